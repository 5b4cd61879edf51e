//! What commands print: text for people, or JSON for programs.

use std::io::{self, Write};

use anyhow::{Context, Result};
use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    pub fn show(self, answer: &Value, as_text: impl FnOnce(&Value) -> String) -> Result<()> {
        print(&if self.json { format!("{answer:#}") } else { as_text(answer) })
    }
}

/// A reader that has left, such as `head`, is no failure.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

/// One object, a line for each of `keys`.
pub fn fields(object: &Value, keys: &[&str]) -> String {
    align(keys.iter().map(|key| vec![(*key).to_owned(), cell(&object[key])]).collect())
}

/// An array of objects, a column for each of `keys`.
pub fn table(objects: &Value, keys: &[&str]) -> String {
    let heading = keys.iter().map(|key| key.to_uppercase()).collect();
    let objects = objects.as_array().into_iter().flatten();
    let rows = objects.map(|object| keys.iter().map(|key| cell(&object[key])).collect());
    align(std::iter::once(heading).chain(rows).collect())
}

/// Control characters are escaped, so that a customer's text cannot drive the terminal.
pub fn cell(value: &Value) -> String {
    let text = match value {
        Value::Null => "-".to_owned(),
        Value::Object(object) if object.is_empty() => "-".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

fn align(rows: Vec<Vec<String>>) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_table_lines_up_and_escapes_control_characters() {
        let rows = json!([{"name": "Zoë", "keys": 2}, {"name": "\u{1b}[2J", "keys": null}]);
        assert_eq!(table(&rows, &["name", "keys"]), "NAME       KEYS\nZoë        2\n\\u{1b}[2J  -");
    }
}
