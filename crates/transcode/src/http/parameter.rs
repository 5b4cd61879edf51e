//! Fields that are named by a dotted path and given as text, outside any JSON.

use crate::MAX_DEPTH;
use crate::codec::Dialect;
use crate::error::InputError;
use crate::input::text::{self, Syntax};
use crate::plan::{Cardinality, FieldPlan, Kind, MessagePlan, Plans, Shape};
use crate::wire::Encode;

/// The field that a dotted name stands for.
pub struct Resolved<'a> {
    /// Every field along the name, `field` last.
    pub path: Vec<&'a FieldPlan>,
    pub field: &'a FieldPlan,
    /// False if the name goes on into what names cannot reach, such as a map or a list of messages.
    pub is_complete: bool,
}

impl<'a> Resolved<'a> {
    pub fn parents(&self) -> &[&'a FieldPlan] {
        &self.path[..self.path.len() - 1]
    }
}

pub fn resolve<'a>(
    plans: &'a Plans,
    mut plan: &'a MessagePlan,
    name: &str,
) -> Result<Option<Resolved<'a>>, InputError> {
    let mut path = Vec::new();
    let mut names = name.split('.').peekable();
    while let Some(field) = names.next().and_then(|name| plan.by_key(Dialect::Rest, name)) {
        if path.len() == MAX_DEPTH {
            return Err(InputError::too_deep());
        }
        path.push(field);
        let is_complete = names.peek().is_none();
        match plans.object_of(field) {
            Some(inner) if !is_complete => plan = inner,
            _ if is_complete || !is_text(plans, field) => {
                return Ok(Some(Resolved { path, field, is_complete }));
            }
            _ => break,
        }
    }
    Ok(None)
}

/// Whether one piece of text can be a value of the field.
pub fn is_text(plans: &Plans, field: &FieldPlan) -> bool {
    let Some(plan) = plans.message_of(field) else { return true };
    field.cardinality != Cardinality::Map
        && match plan.shape {
            Shape::Timestamp | Shape::Duration | Shape::FieldMask => true,
            Shape::Transparent => !matches!(plan.fields[0].kind, Kind::Message(_)),
            _ => false,
        }
}

/// Writes one value of a field for which `is_text` holds.
pub fn put_text(
    plans: &Plans,
    field: &FieldPlan,
    value: &str,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let Some(plan) = plans.message_of(field) else {
        out.put_tag(field.tag);
        return text::scalar(plans, field, value, Syntax::Parameter, out);
    };
    put_inside(&[field], out, |out| match plan.shape {
        Shape::Transparent => put_text(plans, &plan.fields[0], value, out),
        _ => text::message(plan, value, Syntax::Parameter, out),
    })
}

/// Writes inside nested messages. A decoder merges them with their other parts.
pub fn put_inside(
    parents: &[&FieldPlan],
    out: &mut Vec<u8>,
    write: impl FnOnce(&mut Vec<u8>) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let Some((parent, rest)) = parents.split_first() else { return write(out) };
    let open = out.open(parent.tag);
    put_inside(rest, out, write)?;
    out.close(open);
    Ok(())
}

pub fn utf8(bytes: &[u8]) -> Result<&str, InputError> {
    str::from_utf8(bytes).map_err(|_| InputError::invalid("must be UTF-8 text"))
}
