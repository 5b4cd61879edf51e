//! Which fields an update changes.

use prost_types::FieldMask;

use crate::error::Violation;
use crate::{Error, ErrorType, Result};

/// An `update_mask` that names at least one field, and only fields that may be changed.
#[derive(Debug)]
pub struct UpdateMask(Vec<String>);

impl UpdateMask {
    pub fn new(mask: Option<FieldMask>, fields: &[&str]) -> Result<Self> {
        let paths = mask.unwrap_or_default().paths;
        if paths.is_empty() {
            let reason = format!("must change at least one of {}", fields.join(", "));
            let violation = Violation { field: String::new(), reason };
            return Err(Error::violating(ErrorType::ValidationFailed, vec![violation]));
        }
        if paths.iter().any(|path| !fields.contains(&path.as_str())) {
            let reason = format!("may name only {}", fields.join(", "));
            return Err(Error::invalid("update_mask", reason));
        }
        Ok(Self(paths))
    }

    /// `value` if the field is to be changed, and `None` if it is to be kept.
    pub fn pick<T>(&self, field: &str, value: T) -> Option<T> {
        self.0.iter().any(|path| path == field).then_some(value)
    }

    /// [`Self::pick`], for a field that cannot be cleared.
    pub fn pick_set<T>(&self, field: &str, value: Option<T>) -> Result<Option<T>> {
        let cleared = || Error::invalid(field, "cannot be cleared");
        self.pick(field, value).map(|value| value.ok_or_else(cleared)).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mask(paths: &[&str]) -> Result<UpdateMask> {
        let paths = paths.iter().map(|path| path.to_string()).collect();
        UpdateMask::new(Some(FieldMask { paths }), &["name", "slug"])
    }

    #[test]
    fn only_a_named_field_is_picked() {
        let mask = mask(&["name"]).unwrap();
        assert_eq!((mask.pick("name", 1), mask.pick("slug", 2)), (Some(1), None));
    }

    #[test]
    fn an_empty_mask_and_an_unknown_path_are_refused() {
        let detail = |paths| mask(paths).unwrap_err().detail().to_owned();
        assert_eq!(detail(&[]), "The request must change at least one of name, slug.");
        assert_eq!(detail(&["name", "id"]), "`update_mask` may name only name, slug.");
    }
}
