//! Query strings.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::parameter::{self, Resolved};
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::plan::Plans;

/// Writes the fields that a query sets, and returns them with the `reserved` ones. A parameter
/// that names no field, or a reserved one, is ignored.
pub fn encode<'a>(
    plans: &Plans,
    reserved: &'a FieldSet,
    query: &str,
    out: &mut Vec<u8>,
) -> Result<Cow<'a, FieldSet>, InputError> {
    let mut given = Cow::Borrowed(reserved);
    for pair in query.split('&') {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        let name = decode(name);
        let Ok(name) = str::from_utf8(&name) else { continue };
        let Some(target) = parameter::resolve(plans, plans.root(), name)? else {
            refuse_misspelling(plans, name)?;
            continue;
        };
        if reserved.inside(&target.path).is_some() {
            put(plans, &target, &decode(value), given.to_mut(), out)
                .map_err(|error| error.within(name))?;
        }
    }
    Ok(given)
}

/// `actorType` and `Actor-Type` surely mean `actor_type`. Ignoring them would drop a filter unseen.
fn refuse_misspelling(plans: &Plans, name: &str) -> Result<(), InputError> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    match plans.root().fields.iter().find(|field| letters(&field.name).eq(letters(name))) {
        Some(field) => {
            Err(InputError::invalid(format!("must be spelt `{}`", field.name)).within(name))
        }
        None => Ok(()),
    }
}

fn put(
    plans: &Plans,
    target: &Resolved<'_>,
    value: &[u8],
    given: &mut FieldSet,
    out: &mut Vec<u8>,
) -> Result<(), InputError> {
    if !parameter::is_text(plans, target.field) {
        return Err(InputError::invalid("cannot be given as a query parameter"));
    }
    given.claim(&target.path)?;
    let value = parameter::utf8(value)?;
    parameter::put_inside(target.parents(), out, |out| {
        parameter::put_text(plans, target.field, value, out)
    })
}

/// A `%` that starts no escape stays as it is, as in browsers. The result is bytes so that text
/// in another encoding can be refused rather than mangled.
fn decode(raw: &str) -> Cow<'_, [u8]> {
    if raw.contains('+') {
        Cow::Owned(percent_decode_str(&raw.replace('+', " ")).collect())
    } else {
        percent_decode_str(raw).into()
    }
}
