//! The headers that the gateway reads and writes.

use driftstack_proto::options::v1::ActAs;
use serde_json::{Value, json};

use crate::components::Components;
use crate::routes::Route;

/// A response header: its name, its JSON type and what it says.
pub type Header = (&'static str, &'static str, &'static str);

pub const REQUEST_ID: Header =
    ("X-Request-Id", "string", "The request's id: the one that you sent, or else a new one.");
const TRACE_ID: Header =
    ("X-Trace-Id", "string", "The id of the trace: the one in `Traceparent`, or else a new one.");
pub const LOCATION: Header = ("Location", "string", "Where to go next.");
pub const DISPOSITION: Header = ("Content-Disposition", "string", "A name to save the file under.");
pub const REPLAYED: Header =
    ("Idempotent-Replayed", "boolean", "Sent with the stored answer to an earlier request.");
pub const RETRY_AFTER: Header = ("Retry-After", "integer", "How many seconds to wait.");
pub const AUTHENTICATE: Header = ("WWW-Authenticate", "string", "`Bearer`.");
pub const RATE_LIMIT: [Header; 7] = [
    ("X-RateLimit-Bucket", "string", "The rate limit that the call drew on."),
    ("X-RateLimit-Limit", "integer", "The largest burst of calls."),
    ("X-RateLimit-Remaining", "integer", "How many calls are left after this one."),
    ("X-RateLimit-Reset", "string", "When the bucket is full again, as an RFC 3339 time."),
    ("RateLimit-Limit", "integer", "The largest burst of calls."),
    ("RateLimit-Remaining", "integer", "How many calls are left after this one."),
    ("RateLimit-Reset", "integer", "How many seconds until the bucket is full again."),
];

/// A response's `headers`: these, and those that every response has.
pub fn of_response(components: &mut Components, headers: &[Header]) -> Value {
    let entry = |header @ (name, kind, description): Header| {
        let required = [REQUEST_ID, TRACE_ID, LOCATION, AUTHENTICATE].contains(&header);
        let object =
            json!({"description": description, "required": required, "schema": {"type": kind}});
        (name, components.add("headers", name, object))
    };
    headers.iter().copied().chain([REQUEST_ID, TRACE_ID]).map(entry).collect()
}

/// The header parameters that have an effect on the route.
pub fn of_request(components: &mut Components, route: &Route) -> Vec<Value> {
    let mut parameters = Vec::new();
    let mut add = |component: &str, name: &str, description: &str, schema: Value| {
        let parameter =
            json!({"name": name, "in": "header", "description": description, "schema": schema});
        parameters.push(components.add("parameters", component, parameter));
    };
    if route.has_account() && route.rules.act_as() != ActAs::Ignored {
        let description = "The id (`acc_…`) of an owner whose team you are on. The call then \
                           works on their account. Any other account is `forbidden`.";
        add("ActAs", "X-Driftstack-Account", description, json!({"type": "string"}));
    }
    if route.has_account() {
        let description = "The id (`acc_…`) of the organization. A web session picks one with it, \
                           and a staff key must. With an API key it must be the account that the \
                           call works on. Any other is `not_found`.";
        add("Organization", "X-Org-Id", description, json!({"type": "string"}));
    }
    if route.takes_idempotency_key() && route.is_ours() {
        let description = "Makes a retry safe: for 24 hours, a repeat of the request with this \
                           key gets the first answer and changes nothing.";
        let schema = json!({"type": "string", "minLength": 1, "maxLength": 255});
        add("IdempotencyKey", "Idempotency-Key", description, schema);
    } else if route.takes_idempotency_key() {
        let description = "Handed to the service, which may use it to recognise a retry.";
        add("ForwardedIdempotencyKey", "Idempotency-Key", description, json!({"type": "string"}));
    }
    parameters
}
