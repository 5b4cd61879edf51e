//! Reads typed fields from `settings` or `credentials`. No error quotes a value.

use driftstack_api::{Error, Result};
use driftstack_settings::Secret;
use serde_json::Value;
use url::Url;

use super::{Object, url_under};

const MAX_LINE_CHARS: usize = 2048;
const MAX_PEM_BYTES: usize = 16 << 10;
const MAX_PATH_CHARS: usize = 255;
const MAX_ITEMS: usize = 100;

pub struct Fields<'o> {
    /// The object's name in the request.
    name: &'static str,
    object: &'o Object,
    /// The fields that were given, cleaned.
    pub kept: Object,
    /// Each URL that would be called, under its field's name.
    pub urls: Vec<(String, Url)>,
}

impl<'o> Fields<'o> {
    /// Refuses a field that is not `known`, before anything else, since a misspelt name would
    /// otherwise be reported as a missing one.
    pub fn new(name: &'static str, object: &'o Object, known: &[&str]) -> Result<Self> {
        if let Some(key) = object.keys().find(|key| !known.contains(&key.as_str())) {
            let key: String = key.chars().filter(|c| !c.is_control()).take(64).collect();
            return Err(Error::unknown_field(format!("{name}.{key}")));
        }
        Ok(Self { name, object, kept: Object::new(), urls: Vec::new() })
    }

    pub fn invalid(&self, key: &str, reason: impl Into<String>) -> Error {
        Error::invalid(format!("{}.{key}", self.name), reason)
    }

    /// Makes any reader's field a required one: `fields.required("job", Fields::path)`.
    pub fn required<T>(
        &mut self,
        key: &str,
        read: fn(&mut Self, &str) -> Result<Option<T>>,
    ) -> Result<T> {
        read(self, key)?.ok_or_else(|| self.invalid(key, "is required"))
    }

    pub fn line(&mut self, key: &str) -> Result<Option<String>> {
        self.read(key, line)
    }

    /// A name, or an id that may be written as a number.
    pub fn id(&mut self, key: &str) -> Result<Option<String>> {
        self.read(key, |value| value.as_u64().map_or_else(|| line(value), |n| Ok(n.to_string())))
    }

    /// Such as `acme/rules`.
    pub fn path(&mut self, key: &str) -> Result<Option<String>> {
        self.read(key, path)
    }

    pub fn paths(&mut self, key: &str) -> Result<Option<Vec<String>>> {
        self.read(key, |value| list(value, path))
    }

    pub fn lines(&mut self, key: &str) -> Result<Option<Vec<String>>> {
        self.read(key, |value| list(value, line))
    }

    pub fn flag(&mut self, key: &str) -> Result<Option<bool>> {
        self.read(key, |value| value.as_bool().ok_or_else(|| "must be true or false".to_owned()))
    }

    pub fn secret(&mut self, key: &str) -> Result<Option<Secret>> {
        Ok(self.line(key)?.map(Secret::new))
    }

    /// A secret that travels in a header as it is.
    pub fn token(&mut self, key: &str) -> Result<Option<Secret>> {
        match self.line(key)? {
            Some(token) if !token.bytes().all(|byte| byte.is_ascii_graphic()) => {
                Err(self.invalid(key, "must be ASCII, with no spaces"))
            }
            token => Ok(token.map(Secret::new)),
        }
    }

    pub fn private_key(&mut self, key: &str) -> Result<Option<Secret>> {
        Ok(self.read(key, private_key)?.map(Secret::new))
    }

    pub fn url(&mut self, key: &str) -> Result<Option<Url>> {
        let Some(text) = self.line(key)? else { return Ok(None) };
        let url = Url::parse(&text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url
            .ok_or_else(|| self.invalid(key, "must be a full URL, such as https://example.com"))?;
        if !url.username().is_empty() || url.password().is_some() {
            return Err(self.invalid(key, "must not hold a user name or password"));
        }
        self.urls.push((format!("{}.{key}", self.name), url.clone()));
        Ok(Some(url))
    }

    /// A URL that paths are added to. A final slash makes no difference.
    pub fn root_url(&mut self, key: &str) -> Result<Option<Url>> {
        match self.url(key)? {
            Some(url) if url.query().is_some() || url.fragment().is_some() => {
                Err(self.invalid(key, "must not have a query or a fragment"))
            }
            url => Ok(url.map(|url| url_under(&url, []))),
        }
    }

    /// Null and blank text, as an empty form field sends, count as left out.
    fn read<T: Clone + Into<Value>>(
        &mut self,
        key: &str,
        clean: impl FnOnce(&Value) -> Result<T, String>,
    ) -> Result<Option<T>> {
        let value = match self.object.get(key) {
            None | Some(Value::Null) => return Ok(None),
            Some(Value::String(text)) if text.trim().is_empty() => return Ok(None),
            Some(value) => value,
        };
        let cleaned = clean(value).map_err(|reason| self.invalid(key, reason))?;
        let kept = if value.is_number() { value.clone() } else { cleaned.clone().into() };
        self.kept.insert(key.to_owned(), kept);
        Ok(Some(cleaned))
    }
}

fn line(value: &Value) -> Result<String, String> {
    let text = value.as_str().ok_or("must be a string")?.trim();
    if text.chars().any(char::is_control) {
        return Err("must be one line, with no control characters".to_owned());
    }
    if text.chars().count() > MAX_LINE_CHARS {
        return Err(format!("must have at most {MAX_LINE_CHARS} characters"));
    }
    Ok(text.to_owned())
}

fn path(value: &Value) -> Result<String, String> {
    let text = line(value)?;
    let text = text.trim_matches('/');
    if text.chars().count() > MAX_PATH_CHARS {
        return Err(format!("must have at most {MAX_PATH_CHARS} characters"));
    }
    if text.contains('\\') || text.split('/').any(|part| matches!(part, "" | "." | "..")) {
        return Err("must be a name or a path, such as acme/rules, and not a URL".to_owned());
    }
    Ok(text.to_owned())
}

fn list(value: &Value, item: fn(&Value) -> Result<String, String>) -> Result<Vec<String>, String> {
    let items = value.as_array().ok_or("must be an array of strings")?;
    if items.len() > MAX_ITEMS {
        return Err(format!("must have at most {MAX_ITEMS} items"));
    }
    let item = |value| item(value).map_err(|reason| format!("has an item that {reason}"));
    items.iter().map(item).collect()
}

/// Takes Windows line ends, and the `\n` that a key gains on its way through a variable.
fn private_key(value: &Value) -> Result<String, String> {
    let text = value.as_str().ok_or("must be a string")?.trim_start_matches('\u{feff}');
    let text = text.replace("\\n", "\n").replace('\r', "");
    let text = text.trim();
    let is_pem = ["RSA PRIVATE KEY", "PRIVATE KEY"].iter().any(|label| {
        text.starts_with(&format!("-----BEGIN {label}-----"))
            && text.ends_with(&format!("-----END {label}-----"))
    });
    if !is_pem || text.len() > MAX_PEM_BYTES {
        return Err("must be the whole of an unencrypted RSA key's .pem file".to_owned());
    }
    Ok(text.to_owned())
}
