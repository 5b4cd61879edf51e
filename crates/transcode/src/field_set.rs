//! Keeps the path, the query and the body from setting the same field.

use crate::error::InputError;
use crate::plan::{Cardinality, FieldPlan};

/// The fields of one message that are spoken for, wholly or in part.
#[derive(Clone, Debug, Default)]
pub struct FieldSet {
    claims: Vec<Claim>,
}

#[derive(Clone, Debug)]
struct Claim {
    name: String,
    index: usize,
    oneof: Option<usize>,
    /// Empty when the whole field is claimed.
    inner: FieldSet,
}

impl FieldSet {
    pub const EMPTY: &'static FieldSet = &FieldSet { claims: Vec::new() };

    /// Adds the field that `path` leads to. Only a list may be claimed again, and only one member
    /// of a oneof may be claimed.
    pub fn claim(&mut self, path: &[&FieldPlan]) -> Result<(), InputError> {
        let Some((field, rest)) = path.split_first() else { return Ok(()) };
        if let Some(claim) = self.claims.iter_mut().find(|claim| claim.index == field.index) {
            return match field.cardinality {
                Cardinality::List { .. } => Ok(()),
                _ if rest.is_empty() || claim.inner.claims.is_empty() => {
                    Err(InputError::given_twice())
                }
                _ => claim.inner.claim(rest),
            };
        }
        if let Some(rival) = self.rival_of(field) {
            return Err(InputError::rival_of(rival));
        }
        let mut inner = FieldSet::default();
        inner.claim(rest)?;
        let name = field.name.clone();
        self.claims.push(Claim { name, index: field.index, oneof: field.oneof, inner });
        Ok(())
    }

    /// What is claimed inside the field that `path` leads to, or `None` if all of it is.
    pub fn inside(&self, path: &[&FieldPlan]) -> Option<&FieldSet> {
        path.iter().try_fold(self, |set, field| {
            match set.claims.iter().find(|claim| claim.index == field.index) {
                Some(claim) if claim.inner.claims.is_empty() => None,
                Some(claim) => Some(&claim.inner),
                None => Some(FieldSet::EMPTY),
            }
        })
    }

    /// The name of another member of the field's oneof that is claimed.
    pub fn rival_of(&self, field: &FieldPlan) -> Option<&str> {
        let oneof = Some(field.oneof?);
        let rival = self.claims.iter().find(|it| it.oneof == oneof && it.index != field.index)?;
        Some(&rival.name)
    }
}
