//! One route of a method, checked against its messages.

use driftstack_proto::google::api::http_rule::Pattern;
use driftstack_proto::google::api::{HttpBody, HttpRule};
use driftstack_proto::rules;
use prost::Message;
use prost_reflect::MethodDescriptor;

use super::parameter;
use super::template::Template;
use crate::codec::{Codec, Dialect};
use crate::error::{BindingError, OutputError};
use crate::field_set::FieldSet;
use crate::output;
use crate::plan::{FieldPlan, MessagePlan, Plans, Shape};
use crate::wire::Cursor;

/// One `google.api.http` route of a method.
#[derive(Clone, Debug)]
pub struct Binding {
    verb: String,
    pub(super) template: Template,
    pub(super) request: Codec,
    pub(super) body: Body,
    pub(super) body_kind: BodyKind,
    /// What the path sets, and the body's field.
    pub(super) not_in_query: FieldSet,
    /// What the path sets, and an update mask that the body's keys fill.
    pub(super) not_in_body: FieldSet,
    /// The index of the request's field that lists the body's keys.
    pub(super) update_mask: Option<usize>,
    response: Codec,
    /// The index of the response's field that is the whole body.
    response_body: Option<usize>,
}

/// What a route does with a request's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BodyKind {
    None,
    /// It is read as fields, from JSON or from a form.
    Json,
    /// It is passed on as it is, in a `google.api.HttpBody`.
    Raw,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ResponseBody {
    Json(Vec<u8>),
    Raw { content_type: String, data: Vec<u8> },
}

/// The part of the request message that the body fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Body {
    None,
    Whole,
    Field(usize),
}

impl Binding {
    /// The method's main route and then its additional ones; none if it has no `google.api.http`.
    pub fn of_method(method: &MethodDescriptor) -> Result<Vec<Binding>, BindingError> {
        let Some(main) = rules::http(method) else { return Ok(Vec::new()) };
        let error = |reason| BindingError { method: method.full_name().to_owned(), reason };
        if main.additional_bindings.iter().any(|rule| !rule.additional_bindings.is_empty()) {
            return Err(error("`additional_bindings` cannot nest".to_owned()));
        }
        let (request, response) = (Codec::new(&method.input()), Codec::new(&method.output()));
        let rules = [&main].into_iter().chain(&main.additional_bindings);
        rules.map(|rule| Self::new(rule, method, &request, &response).map_err(error)).collect()
    }

    fn new(
        rule: &HttpRule,
        method: &MethodDescriptor,
        request: &Codec,
        response: &Codec,
    ) -> Result<Self, String> {
        // The plans that a route is checked against are not kept. The codecs' have the same indexes.
        let plans = &Plans::of(&method.input());
        let (verb, path) = verb_and_path(rule)?;
        let template = path.parse::<Template>().map_err(|error| error.to_string())?;
        let mut not_in_body = path_fields(plans, &template)?;
        let mut not_in_query = not_in_body.clone();

        let (body, body_plan) = match rule.body.as_str() {
            "" => (Body::None, None),
            _ if matches!(verb, "GET" | "HEAD") => return Err(format!("a {verb} has no body")),
            "*" => (Body::Whole, Some(plans.root())),
            name => {
                let field = top_level(plans.root(), "body", name)?;
                not_in_query = with_body_field(plans, &template, field)?;
                (Body::Field(field.index), plans.object_of(field))
            }
        };
        let body_kind = match body_plan {
            _ if body == Body::None => BodyKind::None,
            Some(plan) if plan.shape == Shape::HttpBody => BodyKind::Raw,
            _ => BodyKind::Json,
        };
        let has_keys = body_plan.is_some_and(|plan| plan.shape == Shape::Object);
        let update_mask = update_mask(plans).filter(|_| verb == "PATCH" && has_keys);
        if let Some(mask) = update_mask {
            not_in_body.claim(&[mask]).map_err(|error| error.within(&mask.name).to_string())?;
        }
        let response_body = match rule.response_body.as_str() {
            "" => None,
            name => {
                Some(top_level(Plans::of(&method.output()).root(), "response_body", name)?.index)
            }
        };
        Ok(Self {
            verb: verb.to_owned(),
            template,
            request: request.clone(),
            body,
            body_kind,
            not_in_query,
            not_in_body,
            update_mask: update_mask.map(|mask| mask.index),
            response: response.clone(),
            response_body,
        })
    }

    /// The same route as a later version serves it: `/v1/usage` under `v2` is `/v2/usage`.
    pub fn under(&self, version: &str) -> Self {
        Self { template: self.template.under(version), ..self.clone() }
    }

    /// The HTTP verb, or `*` for a route that takes them all.
    pub fn verb(&self) -> &str {
        &self.verb
    }

    pub fn template(&self) -> &Template {
        &self.template
    }

    pub fn body_kind(&self) -> BodyKind {
        self.body_kind
    }

    /// The rule's `body`: `*`, or the name of the request's field that the body fills.
    pub fn body(&self) -> Option<&str> {
        match self.body {
            Body::None => None,
            Body::Whole => Some("*"),
            Body::Field(index) => Some(&self.request.plans().root().fields[index].name),
        }
    }

    /// Whether the request's `update_mask` is filled from the keys of the body.
    pub fn fills_update_mask(&self) -> bool {
        self.update_mask.is_some()
    }

    /// The rule's `response_body`: the name of the response's field that is the whole body.
    pub fn response_body(&self) -> Option<&str> {
        self.response_field().map(|field| field.name.as_str())
    }

    /// Whether `decode_response` gives `ResponseBody::Raw`.
    pub fn responds_raw(&self) -> bool {
        let plans = self.response.plans();
        let plan = self.response_field().map_or(Some(plans.root()), |it| plans.object_of(it));
        plan.is_some_and(|plan| plan.shape == Shape::HttpBody)
    }

    /// Turns one response message into a body, or into one piece of a streamed body.
    pub fn decode_response(&self, proto: &[u8]) -> Result<ResponseBody, OutputError> {
        let field = self.response_field();
        if !self.responds_raw() {
            let json = output::to_json(self.response.plans(), Dialect::Rest, field, proto)?;
            return Ok(ResponseBody::Json(json));
        }
        let HttpBody { content_type, data, .. } = match field {
            Some(field) => http_body_in(self.response.plans().root(), field, proto)?,
            None => HttpBody::decode(proto).map_err(|_| OutputError)?,
        };
        Ok(ResponseBody::Raw { content_type, data })
    }

    fn response_field(&self) -> Option<&FieldPlan> {
        self.response_body.map(|index| &self.response.plans().root().fields[index])
    }
}

fn http_body_in(
    plan: &MessagePlan,
    field: &FieldPlan,
    proto: &[u8],
) -> Result<HttpBody, OutputError> {
    let mut body = HttpBody::default();
    let mut input = Cursor(proto);
    while let Some(tag) = input.tag()? {
        let bytes = input.payload(tag)?.bytes;
        match plan.by_number(tag.number) {
            _ if tag == field.tag => body.merge(bytes).map_err(|_| OutputError)?,
            _ if tag.number == field.tag.number => return Err(OutputError),
            Some(other) if other.oneof.is_some() && other.oneof == field.oneof => body.clear(),
            _ => {}
        }
    }
    Ok(body)
}

fn verb_and_path(rule: &HttpRule) -> Result<(&str, &str), String> {
    Ok(match rule.pattern.as_ref().ok_or("it has no verb and path")? {
        Pattern::Get(path) => ("GET", path),
        Pattern::Put(path) => ("PUT", path),
        Pattern::Post(path) => ("POST", path),
        Pattern::Delete(path) => ("DELETE", path),
        Pattern::Patch(path) => ("PATCH", path),
        Pattern::Custom(custom) => {
            let verb = custom.kind.as_str();
            let is_verb = verb.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'-');
            if verb.is_empty() || !(is_verb || verb == "*") {
                return Err(format!("`{verb}` is neither an upper-case HTTP verb nor `*`"));
            }
            (verb, &custom.path)
        }
    })
}

/// The fields that the path sets, each a single value that is not a message.
fn path_fields(plans: &Plans, template: &Template) -> Result<FieldSet, String> {
    let mut fields = FieldSet::default();
    for variable in template.variables() {
        let path = path_of(plans, &variable.field)?;
        fields.claim(&path).map_err(|error| in_path(error, &variable.field))?;
    }
    Ok(fields)
}

/// The body's field and the fields that the path sets outside it.
fn with_body_field(
    plans: &Plans,
    template: &Template,
    body: &FieldPlan,
) -> Result<FieldSet, String> {
    let mut fields = FieldSet::default();
    fields.claim(&[body]).map_err(|error| error.to_string())?;
    for variable in template.variables() {
        match path_of(plans, &variable.field)?.as_slice() {
            [field] if field.index == body.index => {
                return Err(format!("`{}` is both the body and a part of the path", body.name));
            }
            [field, ..] if field.index == body.index => {}
            path => fields.claim(path).map_err(|error| in_path(error, &variable.field))?,
        }
    }
    Ok(fields)
}

fn in_path(error: crate::InputError, name: &str) -> String {
    format!("in the path, {}", error.within(name).to_string().trim_end_matches('.'))
}

fn path_of<'a>(plans: &'a Plans, name: &str) -> Result<Vec<&'a FieldPlan>, String> {
    let root = plans.root();
    let target = parameter::resolve(plans, root, name)
        .ok()
        .flatten()
        .filter(|it| it.path.iter().zip(name.split('.')).all(|(field, name)| field.name == name))
        .ok_or_else(|| format!("the path names `{name}`, which is not a field of {}", root.name))?;
    if !target.field.is_single() || plans.message_of(target.field).is_some() {
        return Err(format!("the path cannot set `{name}`: it is a list, a map or a message"));
    }
    Ok(target.path)
}

fn top_level<'a>(plan: &'a MessagePlan, option: &str, name: &str) -> Result<&'a FieldPlan, String> {
    plan.by_name(name).ok_or_else(|| {
        format!("`{option}` names `{name}`, which is not a top-level field of {}", plan.name)
    })
}

fn update_mask(plans: &Plans) -> Option<&FieldPlan> {
    let field = plans.root().by_name("update_mask").filter(|field| field.is_single())?;
    (plans.message_of(field)?.shape == Shape::FieldMask).then_some(field)
}
