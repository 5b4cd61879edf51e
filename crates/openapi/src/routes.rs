//! Bindings as OpenAPI can hold them: one verb each, and one parameter for each wildcard.

use std::collections::HashMap;

use driftstack_proto::options::v1::MethodRules;
use driftstack_proto::{rules, versions};
use driftstack_transcode::{Binding, BodyKind, Segment, Template};
use prost_reflect::MethodDescriptor;

use crate::{Deprecation, Deprecations, Error};

const ANY_VERB: &str = "*";
const USUAL_VERBS: [&str; 5] = ["GET", "POST", "PUT", "PATCH", "DELETE"];

pub struct Route {
    pub method: MethodDescriptor,
    pub rules: MethodRules,
    pub binding: Binding,
    pub verb: String,
    pub path: String,
    /// The parameters' names in `path`, each with its index in the template's segments.
    pub wildcards: Vec<(String, usize)>,
    pub operation_id: String,
    pub deprecation: Option<Deprecation>,
}

impl Route {
    pub fn is_ours(&self) -> bool {
        crate::is_ours(self.method.full_name())
    }

    /// Whether it is called with a customer's credential, on one account.
    pub fn has_account(&self) -> bool {
        !self.rules.public && !self.rules.staff
    }

    pub fn reads_credential(&self) -> bool {
        !self.rules.public || !self.rules.optional_scope.is_empty()
    }

    pub fn has_body(&self) -> bool {
        self.binding.body_kind() != BodyKind::None && self.verb != "GET"
    }

    pub fn has_rate_limit(&self) -> bool {
        self.has_account() || self.rules.per_address_per_minute > 0
    }

    pub fn takes_idempotency_key(&self) -> bool {
        self.verb == "POST" && !self.rules.public && !self.method.is_server_streaming()
    }

    /// The fields that the path sets, by their dotted names.
    pub fn path_fields(&self) -> Vec<&str> {
        self.binding.template().variables().iter().map(|it| it.field.as_str()).collect()
    }
}

pub fn of(sources: &[versions::Route], deprecations: &Deprecations) -> Result<Vec<Route>, Error> {
    let mut sources: Vec<_> =
        sources.iter().filter(|it| !it.method.is_client_streaming()).collect();
    sources
        .sort_by_key(|&it| (it.method.parent_service().full_name(), it.method.index(), it.index));
    let mut declared = Vec::new();
    for sources in sources.chunk_by(|a, b| a.method == b.method) {
        let bindings = Binding::of_method(&sources[0].method)?;
        for source in sources {
            let binding = bindings.get(source.index).map(|binding| match &source.inherited_by {
                Some(version) => binding.under(version),
                None => binding.clone(),
            });
            declared.extend(binding.map(|binding| (*source, binding)));
        }
    }
    // Where OpenAPI cannot tell two routes apart, the one that the router tries first is shown.
    declared.sort_by_key(|(_, binding)| breadth(binding));

    let mut routes = Vec::<Route>::new();
    let mut names_by_shape = HashMap::new();
    for (source, binding) in declared {
        let method = &source.method;
        let key = (source.prefix().to_owned(), method.full_name().to_owned());
        let template = binding.template();
        // Paths that differ only in their parameters' names are one path to OpenAPI.
        let names: &Vec<String> =
            names_by_shape.entry(render(template, &[])).or_insert_with(|| names(template));
        let path = render(template, names);
        let own_verb = [binding.verb()];
        let is_any = own_verb == [ANY_VERB];
        for verb in if is_any { &USUAL_VERBS[..] } else { &own_verb } {
            match routes.iter().find(|other| other.path == path && other.verb == *verb) {
                Some(other) if breadth(&other.binding) == breadth(&binding) => {
                    return Err(Error::SameRoute {
                        first: other.method.full_name().to_owned(),
                        second: method.full_name().to_owned(),
                        route: format!("{verb} {template}"),
                    });
                }
                Some(_) => {}
                None => routes.push(Route {
                    rules: rules::method(method),
                    operation_id: operation_id(source, is_any.then_some(verb)),
                    deprecation: deprecations.operations.get(&key).cloned(),
                    method: method.clone(),
                    binding: binding.clone(),
                    verb: (*verb).to_owned(),
                    path: path.clone(),
                    wildcards: names.iter().cloned().zip(wildcards(template)).collect(),
                }),
            }
        }
    }
    Ok(routes)
}

fn breadth(binding: &Binding) -> (bool, bool) {
    (binding.template().segments().last() == Some(&Segment::Rest), binding.verb() == ANY_VERB)
}

/// It depends on nothing but its own method and version, so no other change renames a client's
/// function.
fn operation_id(route: &versions::Route, verb: Option<&str>) -> String {
    let number = (route.index > 0).then(|| (route.index + 1).to_string());
    let heir = route.inherited_by.as_deref();
    let parts = [Some(route.method.full_name()), number.as_deref(), verb, heir];
    parts.into_iter().flatten().collect::<Vec<_>>().join(".")
}

fn wildcards(template: &Template) -> impl Iterator<Item = usize> {
    let segments = template.segments().iter().enumerate();
    segments.filter(|(_, it)| !matches!(it, Segment::Literal(_))).map(|(index, _)| index)
}

/// A parameter cannot hold a `/`, so `{name=shelves/*/books/*}` becomes two of them.
fn names(template: &Template) -> Vec<String> {
    let name = |index: usize| {
        let variable = template.variables().iter().find(|it| it.segments.contains(&index));
        let Some(variable) = variable else { return format!("segment-{}", index + 1) };
        let inside = || wildcards(template).filter(|other| variable.segments.contains(other));
        match inside().count() {
            1 => variable.field.clone(),
            _ => format!("{}-{}", variable.field, inside().filter(|it| *it <= index).count()),
        }
    };
    wildcards(template).map(name).collect()
}

/// A wildcard with no name is written `{}`.
fn render(template: &Template, names: &[String]) -> String {
    let mut names = names.iter();
    let segments = template.segments().iter().map(|segment| match segment {
        Segment::Literal(text) => format!("/{text}"),
        _ => format!("/{{{}}}", names.next().map_or("", String::as_str)),
    });
    segments.chain(template.custom_verb().map(|verb| format!(":{verb}"))).collect()
}
