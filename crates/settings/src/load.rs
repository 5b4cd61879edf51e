//! Reads the settings' sources, and lays them over one another.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use toml::{Table, Value};

use super::Settings;

const DEFAULTS: &str = include_str!("defaults.toml");
const ENV_PREFIX: &str = "DRIFTSTACK_";
/// What a web page or a word processor puts in place of a space or a quote.
const TYPESET: [char; 5] = ['\u{a0}', '‘', '’', '“', '”'];

/// The keys whose values are paths, which a file gives relative to itself. `*` is any key.
const PATH_KEYS: &[&[&str]] = &[
    &["gateway", "tls", "certificate"],
    &["gateway", "tls", "key"],
    &["git", "cache_directory"],
    &["mail", "authority"],
    &["mail", "directory"],
    &["mounts", "*", "protos"],
    &["mounts", "*", "descriptor_set"],
    &["mounts", "*", "tls", "authority"],
    &["mounts", "*", "tls", "certificate"],
    &["mounts", "*", "tls", "key"],
    &["redis", "authority"],
    &["service_tls", "authority"],
    &["service_tls", "certificate"],
    &["service_tls", "key"],
];

/// One layer of settings.
pub enum Source<'a> {
    File(&'a Path),
    /// TOML text. Its paths are relative to the working folder.
    Text(&'a str),
    /// `DRIFTSTACK_<SECTION>__<KEY>` variables, from the process's environment.
    Environment,
}

impl Settings {
    /// The defaults, then the file, then the environment.
    pub fn load(file: Option<&Path>) -> Result<Self> {
        Self::from_sources(file.map(Source::File).into_iter().chain([Source::Environment]))
    }

    /// The defaults, then each source in turn.
    pub fn from_sources<'a>(sources: impl IntoIterator<Item = Source<'a>>) -> Result<Self> {
        let mut table = parse(DEFAULTS, Path::new(""))?;
        for source in sources {
            let layer = match source {
                Source::File(path) => read_text(path)
                    .and_then(|text| parse(&text, path.parent().unwrap_or(Path::new(""))))
                    .with_context(|| format!("cannot read the settings in {}", path.display()))?,
                Source::Text(text) => parse(text, Path::new(""))?,
                Source::Environment => {
                    let variables = std::env::vars_os().filter_map(|(name, value)| {
                        Some((name.into_string().ok()?, value.into_string().ok()?))
                    });
                    from_variables(variables, &table)?
                }
            };
            merge(&mut table, layer);
        }
        let settings: Self = serde_path_to_error::deserialize(table).map_err(|error| {
            anyhow!("the setting `{}` is wrong: {}", error.path(), explain(error.inner().message()))
        })?;
        settings.check()?;
        Ok(settings)
    }
}

fn read_text(path: &Path) -> Result<String> {
    driftstack_api::text::decode(&fs::read(path)?)
}

fn parse(text: &str, folder: &Path) -> Result<Table> {
    // The parser's own report quotes the line, which may hold a secret.
    let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        let index = before.matches('\n').count();
        let is_typeset = text.lines().nth(index).is_some_and(|line| line.contains(TYPESET));
        let hint = if is_typeset { "; retype its no-break spaces and curly quotes" } else { "" };
        let repeated = error.span().filter(|_| error.message() == "duplicate key");
        match repeated.and_then(|span| text.get(span)) {
            Some(key) => anyhow!("line {}: `{key}` is there twice; join the two", index + 1),
            None => anyhow!("line {}: {}{hint}", index + 1, error.message()),
        }
    })?;
    for keys in PATH_KEYS {
        anchor(&mut table, keys, folder);
    }
    read_secret_files(&mut table, folder)?;
    Ok(table)
}

/// Makes the path under `keys` relative to `folder`.
fn anchor(table: &mut Table, keys: &[&str], folder: &Path) {
    let Some((wanted, deeper)) = keys.split_first() else { return };
    for (_, value) in table.iter_mut().filter(|(key, _)| *wanted == "*" || key == wanted) {
        match value {
            Value::Table(table) => anchor(table, deeper, folder),
            Value::String(path) if deeper.is_empty() => {
                *path = folder.join(&path).display().to_string()
            }
            _ => {}
        }
    }
}

/// Replaces each `{ file = "path" }` with the file's text.
fn read_secret_files(table: &mut Table, folder: &Path) -> Result<()> {
    fn visit(value: &mut Value, folder: &Path) -> Result<()> {
        match value {
            Value::Array(items) => items.iter_mut().try_for_each(|item| visit(item, folder)),
            Value::Table(table) => match table.get("file").and_then(Value::as_str) {
                Some(file) if table.len() == 1 => {
                    let path = folder.join(file);
                    let text = read_text(&path)
                        .with_context(|| format!("cannot read {}", path.display()))?;
                    *value = text.trim().into();
                    Ok(())
                }
                _ => read_secret_files(table, folder),
            },
            _ => Ok(()),
        }
    }
    table.iter_mut().try_for_each(|(_, value)| visit(value, folder))
}

/// A variable is text, unless it is written as a TOML array or table, what it replaces is not text,
/// or it is a short number that replaces nothing. A list may also be separated by commas.
pub(super) fn from_variables(
    variables: impl Iterator<Item = (String, String)>,
    current: &Table,
) -> Result<Table> {
    let mut layer = Table::new();
    for (name, text) in variables {
        let Some(path) = name.strip_prefix(ENV_PREFIX).map(str::to_ascii_lowercase) else {
            continue;
        };
        // Other `DRIFTSTACK_` variables, such as a client's key or those that Kubernetes makes for
        // each Service, are not settings.
        if !path.contains("__") {
            ensure!(
                !resembles_setting(&path, current),
                "the variable {name} needs two underscores between a section and its key, as in \
                 DRIFTSTACK_DATABASE__URL"
            );
            continue;
        }
        let mut keys = path.split("__");
        let section = keys.next().and_then(|key| current.get(key));
        let replaced = keys.fold(section, |value, key| value?.get(key));
        let text = text.trim();
        let value = match (replaced, text.parse::<Value>()) {
            (_, Ok(value @ (Value::Array(_) | Value::Table(_)))) => value,
            (Some(Value::Array(_)), _) => text
                .split(',')
                .map(str::trim)
                .filter(|item| !item.is_empty())
                .collect::<Vec<_>>()
                .into(),
            (Some(Value::Integer(_) | Value::Float(_) | Value::Boolean(_)), Ok(value)) => value,
            // No secret is this short.
            (None, Ok(value @ Value::Integer(_))) if text.len() < 20 => value,
            _ => text.into(),
        };
        let nested = path
            .rsplit("__")
            .fold(value, |value, key| Table::from_iter([(key.to_owned(), value)]).into());
        if let Value::Table(nested) = nested {
            merge(&mut layer, nested);
        }
    }
    read_secret_files(&mut layer, Path::new(""))?;
    Ok(layer)
}

/// Whether a name starts with a section and ends with a key, even one that has no default.
fn resembles_setting(name: &str, current: &Table) -> bool {
    let mut keys =
        DEFAULTS.lines().filter_map(|line| line.trim_start_matches("# ").split_once(" = "));
    current.keys().any(|section| name.starts_with(&format!("{section}_")))
        && keys.any(|(key, _)| name.ends_with(&format!("_{key}")))
}

fn merge(base: &mut Table, layer: Table) {
    for (key, value) in layer {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(base)), Value::Table(layer)) => merge(base, layer),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// Puts serde's message in an operator's words. It would also quote a value of the wrong type, which
/// may be a secret in the wrong place.
fn explain(message: &str) -> &str {
    let expected = message.rfind("expected ").filter(|_| message.starts_with("invalid "));
    match expected.map_or(message, |at| &message[at..]).trim_end() {
        "expected a nonzero u32" | "expected a nonzero u64" => {
            "expected a whole number above 0, without quotes"
        }
        "expected u32" | "expected i64" | "expected usize" => {
            "expected a whole number, without quotes"
        }
        "expected a boolean" => "expected true or false, without quotes",
        "expected a sequence" => "expected a list, in [ ]",
        other if other.starts_with("relative URL") => {
            "expected a full URL that starts with https:// or http://, with no wildcard"
        }
        other => other,
    }
}
