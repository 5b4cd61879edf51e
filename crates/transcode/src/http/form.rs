//! `multipart/form-data` bodies.

use super::parameter::{self, Resolved};
use super::request::put_http_body;
use crate::codec::Dialect;
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::input::{Reader, Target};
use crate::plan::{Cardinality, FieldPlan, Kind, MessagePlan, Plans, Shape};
use crate::wire::Encode;

/// One part of a form. It sets the field of that name, or adds an item to it if it is a list.
///
/// A scalar is read as in a query. A `bytes` field takes the data as it is, and an `HttpBody` takes
/// the content type too. Any other message, a whole list of messages, or a map is read as JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormPart {
    pub name: String,
    pub content_type: Option<String>,
    pub data: Vec<u8>,
}

/// Writes the parts as fields of `plan`, and notes in `keys` the top-level fields that they name.
pub fn encode<'a>(
    plans: &'a Plans,
    plan: &'a MessagePlan,
    reserved: &FieldSet,
    parts: &[FormPart],
    keys: &mut Vec<&'a FieldPlan>,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let mut given = FieldSet::default();
    for part in parts {
        let name = &part.name;
        let target = parameter::resolve(plans, plan, name)?.filter(|target| target.is_complete);
        let found = target.and_then(|target| Some((reserved.inside(&target.path)?, target)));
        let (inside, target) = found.ok_or_else(|| InputError::unknown().within(name))?;

        claim(&target, reserved, &mut given).map_err(|error| error.within(name))?;
        if keys.iter().all(|key| key.index != target.path[0].index) {
            keys.push(target.path[0]);
        }
        parameter::put_inside(target.parents(), out, |out| put(plans, &target, inside, part, out))
            .map_err(|error| error.within(name))?;
    }
    Ok(())
}

fn claim(
    target: &Resolved<'_>,
    reserved: &FieldSet,
    given: &mut FieldSet,
) -> Result<(), InputError> {
    for (depth, field) in target.path.iter().enumerate() {
        let rival = reserved.inside(&target.path[..depth]).and_then(|set| set.rival_of(field));
        if let Some(rival) = rival {
            return Err(InputError::rival_of(rival));
        }
    }
    given.claim(&target.path)
}

fn put(
    plans: &Plans,
    target: &Resolved<'_>,
    reserved: &FieldSet,
    part: &FormPart,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let field = target.field;
    match plans.message_of(field) {
        None if field.kind == Kind::Bytes => out.put_bytes_field(field.tag.number, &part.data),
        Some(plan) if plan.shape == Shape::Transparent && plan.fields[0].kind == Kind::Bytes => {
            let open = out.open(field.tag);
            out.put_bytes_field(plan.fields[0].tag.number, &part.data);
            out.close(open);
        }
        Some(plan) if plan.shape == Shape::HttpBody => {
            let open = out.open(field.tag);
            put_http_body(part.content_type.as_deref().unwrap_or_default(), &part.data, out);
            out.close(open);
        }
        _ if parameter::is_text(plans, field) => {
            parameter::put_text(plans, field, parameter::utf8(&part.data)?, out)?;
        }
        _ => put_json(plans, target, reserved, part, out)?,
    }
    Ok(())
}

fn put_json(
    plans: &Plans,
    target: &Resolved<'_>,
    reserved: &FieldSet,
    part: &FormPart,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    let field = target.field;
    let json = part.data.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&part.data).trim_ascii();
    let is_item =
        matches!(field.cardinality, Cardinality::List { .. }) && !matches!(json, [] | [b'[', ..]);
    let read_as = if is_item { Target::Item(field) } else { Target::Field(field, reserved) };
    let reader = Reader::new(plans, Dialect::Rest, out).at_depth(target.path.len());
    reader.document(read_as, &part.data).map_err(|error| match error {
        InputError::Malformed(cause) => {
            InputError::Malformed(format!("The form part `{}` cannot be read. {cause}", part.name))
        }
        error => error,
    })
}
