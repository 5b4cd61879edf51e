//! `<var name="N">value</var>`, and `$N` in the rest of the file.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::document::{Element, Value};
use crate::reader::{Malformed, TEXT_LIMIT};
use crate::violation::excerpt;

/// The elements whose text the checks read. In all others a variable need only be declared, so a
/// long list that many patterns share costs nothing.
const READ_TEXTS: [&str; 4] = ["description", "if_matched_sid", "if_sid", "parent"];

/// Variables may bring in this many times the file's own size, which keeps the work linear.
pub const MAX_GROWTH: usize = 8;

/// The first use of a variable that was not declared.
pub struct Unknown {
    pub line: u32,
    pub name: String,
}

/// Replaces variables in place. A variable's own value is never expanded.
pub fn expand(elements: &mut [Element], file_len: usize) -> Result<Option<Unknown>, Malformed> {
    let budget = file_len.saturating_mul(MAX_GROWTH).max(TEXT_LIMIT);
    let mut scope = Scope { values: HashMap::new(), budget, unknown: None };
    for element in elements {
        if element.is("var") {
            if let Some(name) = element.attribute("name") {
                let name = name.text.to_ascii_lowercase();
                scope.values.entry(name).or_insert_with(|| element.text.text.clone());
            }
        } else if !scope.values.is_empty() {
            for (_, value) in &mut element.attributes {
                scope.resolve(value, element.line, true)?;
            }
            let is_read = READ_TEXTS.iter().any(|name| element.is(name));
            scope.resolve(&mut element.text, element.line, is_read)?;
        }
    }
    Ok(scope.unknown)
}

struct Scope<'a> {
    values: HashMap<String, Cow<'a, str>>,
    budget: usize,
    unknown: Option<Unknown>,
}

impl Scope<'_> {
    fn resolve(&mut self, value: &mut Value, line: u32, replace: bool) -> Result<(), Malformed> {
        let Some((before, uses)) = value.text.split_once('$') else { return Ok(()) };
        let mut expanded = before.to_owned();
        for piece in uses.split('$') {
            let (name, after) =
                piece.split_at(piece.find(['.', '|', ',', ' ']).unwrap_or(piece.len()));
            let is_variable = !name.is_empty() && !name.starts_with('(');
            match is_variable.then(|| self.values.get(&name.to_ascii_lowercase())) {
                Some(Some(found)) if replace => {
                    self.budget =
                        self.budget.checked_sub(found.len()).ok_or_else(|| Malformed {
                            line,
                            message: format!(
                                "Variables expand to over {MAX_GROWTH} times the file's size."
                            ),
                        })?;
                    expanded.extend([found, after]);
                    continue;
                }
                Some(None) => {
                    value.unresolved = true;
                    self.unknown.get_or_insert_with(|| Unknown { line, name: excerpt(name) });
                }
                _ => {}
            }
            expanded.extend(["$", piece]);
        }
        value.text = expanded.into();
        Ok(())
    }
}
