//! The fields of a request that go in its path and its query.

use driftstack_proto::rules;
use driftstack_transcode::Segment;
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};
use serde_json::{Value, json};

use crate::Error;
use crate::comments::{self, described};
use crate::components::Components;
use crate::routes::Route;
use crate::schema::{self, request};

/// Dotted names multiply with each level of messages, so only this many levels are listed.
const MAX_QUERY_DEPTH: usize = 4;

pub fn in_path(components: &mut Components, route: &Route) -> Result<Vec<Value>, Error> {
    let template = route.binding.template();
    let mut parameters = Vec::new();
    for (name, index) in &route.wildcards {
        let variable = template.variables().iter().find(|it| it.segments.contains(index));
        let field = variable.and_then(|it| resolve(route.method.input(), &it.field));
        let comment = field.as_ref().map(comments::of_field).unwrap_or_default();
        let mut parameter =
            described(json!({"name": name, "in": "path", "required": true}), &comment);
        parameter["schema"] = json!({"type": "string"});
        match (variable, field) {
            (Some(variable), _) if variable.segments.len() > 1 => {
                let note = format!("One part of `{}`, in `{template}`.", variable.field);
                parameter = described(parameter, &note);
            }
            (_, Some(field)) => parameter["schema"] = request::field(components, &field, &[])?,
            _ => {}
        }
        if template.segments()[*index] == Segment::Rest {
            parameter = described(parameter, "It may hold `/`, which must not be escaped.");
        }
        parameters.push(parameter);
    }
    Ok(parameters)
}

pub fn in_query(components: &mut Components, route: &Route) -> Result<Vec<Value>, Error> {
    if route.binding.body() == Some("*") {
        return Ok(Vec::new());
    }
    let mut taken = route.path_fields();
    taken.extend(route.binding.body());
    let mut query = Query { components, parameters: Vec::new(), within: Vec::new() };
    query.add(route.method.input(), "", &taken, true)?;
    Ok(query.parameters)
}

struct Query<'a> {
    components: &'a mut Components,
    parameters: Vec<Value>,
    /// The messages around the one being listed.
    within: Vec<MessageDescriptor>,
}

impl Query<'_> {
    /// `is_needed` says whether a request must have this message, and so its required fields.
    fn add(
        &mut self,
        message: MessageDescriptor,
        prefix: &str,
        taken: &[&str],
        is_needed: bool,
    ) -> Result<(), Error> {
        if self.within.contains(&message) || self.within.len() == MAX_QUERY_DEPTH {
            return Ok(());
        }
        self.within.push(message.clone());
        for field in request::free_fields(&message, taken) {
            let name = format!("{prefix}{}", field.name());
            let required = is_needed && request::is_required(&field, taken);
            if let Some(inner) = schema::object_of(&field) {
                let taken = request::inside(taken, &field);
                self.add(inner, &format!("{name}."), &taken, required || !taken.is_empty())?;
            } else if schema::is_text(&field) {
                let schema = request::field(self.components, &field, &[])?;
                let parameter =
                    json!({"name": name, "in": "query", "required": required, "schema": schema});
                let mut parameter = schema::annotated(self.components, parameter, &field);
                for alias in rules::field(&field).aliases {
                    parameter =
                        described(parameter, &format!("Also accepted as `{prefix}{alias}`."));
                }
                self.parameters.push(parameter);
            }
        }
        self.within.pop();
        Ok(())
    }
}

fn resolve(message: MessageDescriptor, dotted: &str) -> Option<FieldDescriptor> {
    let Some((first, rest)) = dotted.split_once('.') else {
        return message.get_field_by_name(dotted);
    };
    match message.get_field_by_name(first)?.kind() {
        Kind::Message(inner) => resolve(inner, rest),
        _ => None,
    }
}
