//! `google.api.http`: every URL that reached a method must still reach it, and mean the same.

use std::fmt;
use std::ops::Range;

use driftstack_proto::google::api::HttpRule;
use driftstack_proto::google::api::http_rule::Pattern;
use driftstack_proto::rules;
use driftstack_transcode::{Segment, Template};
use prost_reflect::{MessageDescriptor, MethodDescriptor};

use super::Pair;
use super::table::Table;
use crate::finding::Findings;
use crate::rule::Rule;

pub struct Route {
    pub verb: String,
    pub path: String,
    pub template: Option<Template>,
    /// The path with its variables' names left out.
    shape: String,
    /// The segments that each variable takes, and its field.
    variables: Vec<(Range<usize>, FieldPath)>,
    body: FieldPath,
    response_body: FieldPath,
}

/// A dotted path of fields. Two are equal if their numbers are: a rename has a rule of its own.
struct FieldPath {
    text: String,
    numbers: Option<Vec<u32>>,
}

pub fn compare(found: &mut Findings, table: &Table, pair: Pair<MethodDescriptor>) {
    let [_, method] = pair;
    let name = method.full_name();
    let [old, new] = pair.map(Route::all_of);
    let mut is_known = vec![false; new.len()];
    for before in &old {
        let find = |test: &dyn Fn(&Route) -> bool| {
            new.iter().enumerate().find(|(_, route)| route.shape == before.shape && test(route))
        };
        let kept = find(&|route| route.verb == before.verb);
        if let Some((index, after)) = kept.or_else(|| find(&|route| route.verb == "*")) {
            is_known[index] |= after.verb == before.verb;
            compare_bindings(found, method, [before, after]);
        } else if let Some((index, after)) = find(&|route| !old.iter().any(|it| it.is_at(route))) {
            is_known[index] = true;
            let what = format!("`{before}` of `{name}` is now a {}", after.verb);
            found.add(Rule::ROUTE_SAME_VERB, method, what);
        } else {
            found.add(
                Rule::ROUTE_NO_DELETE,
                method,
                format!("`{before}` no longer calls `{name}`"),
            );
        }
    }
    for (route, _) in new.iter().zip(is_known).filter(|(_, is_known)| !is_known) {
        let what = format!("`{route}` now calls `{name}`");
        table.added(found, Rule::ROUTE_ADDED, method, &what, [route]);
    }
}

fn compare_bindings(found: &mut Findings, method: &MethodDescriptor, [old, new]: Pair<Route>) {
    if old.variables != new.variables {
        let what = format!("`{old}` became `{new}`, which sets other fields of the request");
        found.add(Rule::ROUTE_SAME_PATH_FIELDS, method, what);
    }
    let property = |option| format!("`{option}` in the route `{new}`");
    found.same(Rule::ROUTE_SAME_BODY, method, &property("body"), [&old.body, &new.body]);
    let bodies = [&old.response_body, &new.response_body];
    found.same(Rule::ROUTE_SAME_RESPONSE_BODY, method, &property("response_body"), bodies);
}

impl Route {
    /// The main route and the additional ones. Which of them is the main one is no matter.
    pub fn all_of(method: &MethodDescriptor) -> Vec<Self> {
        let Some(main) = rules::http(method) else { return Vec::new() };
        let rules = [&main].into_iter().chain(&main.additional_bindings);
        rules.filter_map(|rule| Self::new(method, rule)).collect()
    }

    fn new(method: &MethodDescriptor, rule: &HttpRule) -> Option<Self> {
        let (verb, path) = match rule.pattern.as_ref()? {
            Pattern::Get(path) => ("GET", path),
            Pattern::Put(path) => ("PUT", path),
            Pattern::Post(path) => ("POST", path),
            Pattern::Delete(path) => ("DELETE", path),
            Pattern::Patch(path) => ("PATCH", path),
            Pattern::Custom(custom) => (custom.kind.as_str(), &custom.path),
        };
        // Another gateway may take a template that ours does not. It is compared as text.
        let template = path.parse::<Template>().ok();
        let variables = template.iter().flat_map(Template::variables);
        Some(Self {
            verb: verb.to_owned(),
            path: path.clone(),
            shape: template.as_ref().map_or_else(|| path.clone(), shape),
            variables: variables
                .map(|it| (it.segments.clone(), FieldPath::new(method.input(), &it.field)))
                .collect(),
            body: FieldPath::new(method.input(), &rule.body),
            response_body: FieldPath::new(method.output(), &rule.response_body),
            template,
        })
    }

    pub fn is_at(&self, other: &Self) -> bool {
        self.verb == other.verb && self.shape == other.shape
    }
}

fn shape(template: &Template) -> String {
    let segments = template.segments().iter().flat_map(|segment| match segment {
        Segment::Literal(text) => ["/", text],
        Segment::One => ["/", "*"],
        Segment::Rest => ["/", "**"],
    });
    segments.chain(template.custom_verb().into_iter().flat_map(|verb| [":", verb])).collect()
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.verb, self.path)
    }
}

impl FieldPath {
    fn new(root: MessageDescriptor, text: &str) -> Self {
        let mut message = Some(root);
        let numbers = text.split('.').map(|name| {
            let field = message.take()?.get_field_by_name(name)?;
            message = field.kind().as_message().cloned();
            Some(field.number())
        });
        Self { numbers: numbers.collect(), text: text.to_owned() }
    }
}

impl PartialEq for FieldPath {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text || (self.numbers.is_some() && self.numbers == other.numbers)
    }
}

impl fmt::Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
