//! Which paths may name a file or a folder.

use driftstack_api::{Error, Result};

const MAX_PATH_BYTES: usize = 1024;

/// `Err` ends a sentence about the path.
pub fn check_file(path: &str) -> Result<(), &'static str> {
    check_segments(path)?;
    if path.ends_with(".xml") { Ok(()) } else { Err("must end in .xml") }
}

/// Reads a folder as people type it: `rules`, `/rules/` and `./rules` are all `rules/`. The root is
/// empty.
pub fn folder(field: &str, text: &str) -> Result<String> {
    let path = text.strip_prefix("./").unwrap_or(text).trim_matches('/');
    if matches!(path, "" | ".") {
        return Ok(String::new());
    }
    check_segments(path).map_err(|reason| Error::invalid(field, reason))?;
    Ok(format!("{path}/"))
}

/// The folders that hold `path`, each with its final slash, from the root down.
pub fn folders_of(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    std::iter::once("").chain(path.match_indices('/').map(|(at, _)| &path[..=at]))
}

fn check_segments(path: &str) -> Result<(), &'static str> {
    let is_special =
        |segment: &str| matches!(segment, "" | "." | "..") || segment.eq_ignore_ascii_case(".git");
    if path.len() > MAX_PATH_BYTES {
        Err("must be at most 1024 bytes long")
    } else if path.contains('\\') {
        Err("must use / between folders, and have no backslash")
    } else if path.contains(char::REPLACEMENT_CHARACTER) {
        Err("must be valid UTF-8")
    } else if path.contains(char::is_control) {
        Err("must have no control characters")
    } else if path.split('/').any(is_special) {
        Err("must be relative, with no segment that is empty, `.`, `..` or `.git`")
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_has_one_spelling() {
        for typed in ["etc/rules", "etc/rules/", "/etc/rules", "./etc/rules/"] {
            assert_eq!(folder("path", typed).unwrap(), "etc/rules/");
        }
        for typed in ["", "/", ".", "./"] {
            assert_eq!(folder("path", typed).unwrap(), "");
        }
        for typed in ["../rules", "a//b", "a\\b", "a/.GIT"] {
            assert!(folder("path", typed).is_err(), "{typed}");
        }
    }
}
