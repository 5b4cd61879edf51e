//! Builds a request message from a path, a query and a body.

use super::binding::{Binding, Body, BodyKind};
use super::form::{self, FormPart};
use super::path::PathValues;
use super::{parameter, query};
use crate::codec::Dialect;
use crate::error::InputError;
use crate::field_set::FieldSet;
use crate::input::{Reader, Target};
use crate::plan::FieldPlan;
use crate::wire::Encode;

/// A request's body. A route that takes none ignores it.
#[derive(Clone, Copy, Debug)]
pub enum RequestBody<'a> {
    Json(&'a [u8]),
    Raw { content_type: &'a str, data: &'a [u8] },
    Form(&'a [FormPart]),
}

impl Binding {
    /// Builds the request message. `query` is still percent-encoded, and has no leading `?`.
    pub fn encode_request(
        &self,
        path: &PathValues<'_>,
        query: &str,
        body: RequestBody<'_>,
    ) -> Result<Vec<u8>, InputError> {
        let plans = self.request.plans();
        let mut out = Vec::with_capacity(body.len() + query.len() + 64);
        self.put_path(path, &mut out)?;

        let query = if self.body == Body::Whole { "" } else { query };
        let given = query::encode(plans, &self.not_in_query, query, &mut out)?;

        let mut keys = Vec::new();
        match self.body_kind {
            BodyKind::None => {}
            BodyKind::Json => self.put_fields(body, &mut keys, &mut out)?,
            BodyKind::Raw => self.put_raw(body, &mut out)?,
        }

        if let Some(mask) = self.update_mask.map(|index| &plans.root().fields[index])
            && given.inside(&[mask]).is_some()
        {
            let open = out.open(mask.tag);
            keys.iter().for_each(|key| out.put_bytes_field(1, key.name.as_bytes()));
            out.close(open);
        }
        Ok(out)
    }

    fn put_path(&self, path: &PathValues<'_>, out: &mut Vec<u8>) -> Result<(), InputError> {
        let plans = self.request.plans();
        for variable in self.template.variables() {
            let value = path.get(&self.template, variable)?;
            if let Some(target) = parameter::resolve(plans, plans.root(), &variable.field)? {
                parameter::put_inside(target.parents(), out, |out| {
                    parameter::put_text(plans, target.field, &value, out)
                })
                .map_err(|error| error.within(&variable.field))?;
            }
        }
        Ok(())
    }

    fn body_field(&self) -> Option<&FieldPlan> {
        match self.body {
            Body::Field(index) => Some(&self.request.plans().root().fields[index]),
            Body::None | Body::Whole => None,
        }
    }

    fn put_fields<'a>(
        &'a self,
        body: RequestBody<'_>,
        keys: &mut Vec<&'a FieldPlan>,
        out: &mut Vec<u8>,
    ) -> Result<(), InputError> {
        let plans = self.request.plans();
        let field = self.body_field();
        let reserved = self.not_in_body.inside(field.as_slice()).unwrap_or(FieldSet::EMPTY);
        match body {
            RequestBody::Json(data) | RequestBody::Raw { data, .. } => {
                let target = match field {
                    Some(field) => Target::Field(field, reserved),
                    None => Target::Message(plans.root(), reserved),
                };
                let reader = Reader::new(plans, Dialect::Rest, out);
                let reader =
                    if self.update_mask.is_some() { reader.noting_keys(keys) } else { reader };
                reader.document(target, data)
            }
            RequestBody::Form(parts) => {
                let plan = field.map_or(Some(plans.root()), |field| plans.object_of(field));
                let plan = plan.filter(|plan| plan.shape.is_object()).ok_or_else(not_a_form)?;
                parameter::put_inside(field.as_slice(), out, |out| {
                    form::encode(plans, plan, reserved, parts, keys, out)
                })
            }
        }
    }

    fn put_raw(&self, body: RequestBody<'_>, out: &mut Vec<u8>) -> Result<(), InputError> {
        let (content_type, data) = match body {
            RequestBody::Raw { content_type, data } => (content_type, data),
            RequestBody::Json(data) => ("application/json", data),
            RequestBody::Form(_) => return Err(not_a_form()),
        };
        parameter::put_inside(self.body_field().as_slice(), out, |out| {
            put_http_body(content_type, data, out);
            Ok(())
        })
    }
}

impl RequestBody<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Json(data) | Self::Raw { data, .. } => data.len(),
            Self::Form(parts) => parts.iter().map(|part| part.name.len() + part.data.len()).sum(),
        }
    }
}

/// Writes the fields of a `google.api.HttpBody`.
pub fn put_http_body(content_type: &str, data: &[u8], out: &mut Vec<u8>) {
    out.put_bytes_field(1, content_type.as_bytes());
    out.put_bytes_field(2, data);
}

fn not_a_form() -> InputError {
    InputError::Malformed("This route does not take its body as a form.".to_owned())
}
