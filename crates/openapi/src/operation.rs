//! One route as an operation: what it does, who may call it and what body it takes.

use driftstack_proto::options::v1::ActAs;
use driftstack_transcode::BodyKind;
use prost_reflect::MethodDescriptor;
use serde_json::{Value, json};

use crate::comments::{self, described};
use crate::components::Components;
use crate::routes::Route;
use crate::schema::{self, request};
use crate::{Error, headers, parameters, responses};

pub fn describe(components: &mut Components, route: &Route) -> Result<Value, Error> {
    let method = &route.method;
    let comment = comments::of(&method.parent_file(), method.path());
    let summary = comments::first_sentence(&comment);
    let operation = json!({
        "operationId": route.operation_id,
        "tags": [method.parent_service().full_name()],
        "summary": if summary.is_empty() { method.name() } else { &summary },
        "security": security(components, route),
    });
    let mut operation = described(described(operation, &comment), &access_note(route));

    let mut parameters = parameters::in_path(components, route)?;
    parameters.extend(parameters::in_query(components, route)?);
    parameters.extend(headers::of_request(components, route));
    operation["parameters"] = parameters.into();
    if route.has_body() {
        operation["requestBody"] = request_body(components, route)?;
    }
    operation["responses"] = responses::describe(components, route)?;
    if is_deprecated(method) {
        operation["deprecated"] = true.into();
    }
    if route.rules.reaches_out {
        operation["x-reaches-out"] = true.into();
    }
    Ok(match &route.deprecation {
        Some(announced) => announced.mark_operation(operation),
        None => operation,
    })
}

fn is_deprecated(method: &MethodDescriptor) -> bool {
    let options =
        [method.options(), method.parent_service().options(), method.parent_file().options()];
    options.iter().any(schema::says_deprecated)
}

/// The role that each scheme asks for is the method's scope, or `staff`.
fn security(components: &mut Components, route: &Route) -> Value {
    if !route.reads_credential() {
        return json!([]);
    }
    let bearer = json!({
        "type": "http",
        "scheme": "bearer",
        "description": "An API key, a web session's token or a staff key.",
    });
    let api_key = json!({
        "type": "apiKey",
        "in": "header",
        "name": "X-API-Key",
        "description": "The same credentials, for a client that cannot set `Authorization`.",
    });
    components.add("securitySchemes", "bearer", bearer);
    components.add("securitySchemes", "apiKey", api_key);
    if route.rules.public {
        let roles = [&route.rules.optional_scope];
        return json!([{}, {"bearer": roles}, {"apiKey": roles}]);
    }
    let role = if route.rules.staff { "staff" } else { &route.rules.scope };
    let roles = if role.is_empty() { json!([]) } else { json!([role]) };
    json!([{"bearer": roles}, {"apiKey": roles}])
}

fn access_note(route: &Route) -> String {
    let rules = &route.rules;
    let mut note = match &rules.scope {
        _ if !route.reads_credential() => "Needs no credential.".to_owned(),
        _ if rules.public => {
            format!("Needs no credential. One that is sent needs `{}`.", rules.optional_scope)
        }
        _ if rules.staff => "Needs a staff key.".to_owned(),
        scope if scope.is_empty() => "Needs a credential, with any scope.".to_owned(),
        scope => format!("Needs the scope `{scope}`."),
    };
    if route.has_account() {
        note += match rules.act_as() {
            ActAs::Ignored => " It always works on your own account.",
            ActAs::Member => " A team's members and admins may call it on the owner's account.",
            _ => " A team's admins may call it on the owner's account.",
        };
    }
    if rules.per_address_per_minute > 0 {
        note +=
            &format!(" One address may call it {} times a minute.", rules.per_address_per_minute);
    }
    note
}

fn request_body(components: &mut Components, route: &Route) -> Result<Value, Error> {
    let limit = format!("At most {} bytes.", route.rules.max_request_bytes);
    if route.binding.body_kind() == BodyKind::Raw {
        return Ok(json!({"description": limit, "content": {"*/*": {}}}));
    }
    let input = route.method.input();
    let field = route.binding.body().and_then(|name| input.get_field_by_name(name));
    let mut taken = route.path_fields();
    if route.binding.fills_update_mask() {
        taken.push("update_mask");
    }
    let (message, taken) = match &field {
        Some(field) => (schema::object_of(field), request::inside(&taken, field)),
        None => (Some(input.clone()), taken),
    };

    let mut json = match &field {
        Some(field) => request::field(components, field, &taken)?,
        None => request::message(components, &input, &taken)?,
    };
    // No body reads as `{}`, or as no value where an object would not do.
    let mut required = match &message {
        Some(message) => message.fields().any(|it| request::is_required(&it, &taken)),
        None => field.is_some_and(|it| request::is_required(&it, &[])),
    };
    // Our services refuse an update that changes nothing.
    if route.binding.fills_update_mask() && route.is_ours() {
        json["minProperties"] = 1.into();
        required = true;
    }
    let mut content = json!({"application/json": {"schema": json}});
    if let Some(message) = message.filter(|_| route.rules.multipart) {
        content["multipart/form-data"]["schema"] = request::form(components, &message, &taken)?;
    }
    Ok(json!({"description": limit, "required": required, "content": content}))
}
