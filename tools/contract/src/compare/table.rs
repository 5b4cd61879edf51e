//! The routes of all RPCs together, as one gateway serves them.

use driftstack_proto::rules;
use driftstack_transcode::{Lookup, Router, Segment, Template};
use prost_reflect::{MethodDescriptor, ServiceDescriptor};

use super::routes::Route;
use crate::finding::Findings;
use crate::rule::Rule;

#[derive(Default)]
pub struct Table(Vec<(MethodDescriptor, Route)>);

impl Table {
    pub fn of(services: impl Iterator<Item = ServiceDescriptor>) -> Self {
        let mut entries = Vec::new();
        for service in services.filter(|service| !rules::is_internal(service)) {
            for method in service.methods() {
                entries.extend(Route::all_of(&method).into_iter().map(|it| (method.clone(), it)));
            }
        }
        Self(entries)
    }

    /// Reports each route that is declared twice, at the RPC that did not have it in `old`.
    pub fn clashes(&self, found: &mut Findings, old: &Self) {
        let (mut held, added): (Vec<_>, Vec<_>) = self.0.iter().partition(|(method, route)| {
            old.0.iter().any(|(it, had)| it.full_name() == method.full_name() && had.is_at(route))
        });
        for entry @ (method, route) in added {
            if let Some((holder, _)) = held.iter().find(|(_, other)| other.is_at(route)) {
                let (name, holder) = (method.full_name(), holder.full_name());
                let what = format!("`{route}` of `{name}` is already a route of `{holder}`");
                found.add(Rule::ROUTE_NO_CLASH, method, what);
            }
            held.push(entry);
        }
    }

    /// Reports an addition that brings `routes`, and names the routes of other RPCs that they shadow.
    pub fn added<'a>(
        &self,
        found: &mut Findings,
        rule: Rule,
        method: &MethodDescriptor,
        what: &str,
        routes: impl IntoIterator<Item = &'a Route>,
    ) {
        let mut shadowed = Vec::new();
        for route in routes {
            for (holder, other) in self.0.iter().filter(|(holder, _)| holder != method) {
                if shadows(route, other) == Some(true) {
                    shadowed
                        .push(format!("`{route}` shadows `{other}` of `{}`", holder.full_name()));
                }
            }
        }
        if shadowed.is_empty() {
            return found.add(rule, method, what);
        }
        let what = format!("{what}, and {}", shadowed.join(", and "));
        found.advise(rule, method, what, "Make sure that no client sends a path that fits both.");
    }
}

/// Whether the router gives `route` a request that `other` would get without it.
fn shadows(route: &Route, other: &Route) -> Option<bool> {
    let templates = [route.template.as_ref()?, other.template.as_ref()?];
    if templates[0].custom_verb() != templates[1].custom_verb() {
        return None;
    }
    let path = path_of_both(templates);
    let verb = if route.verb == "*" { &other.verb } else { &route.verb };
    let mut router = Router::default();
    router.insert(&other.verb, templates[1], false).ok()?;
    let was_served = matches!(router.find(verb, &path), Lookup::Found(..));
    router.insert(&route.verb, templates[0], true).ok()?;
    Some(was_served && matches!(router.find(verb, &path), Lookup::Found(true, _)))
}

/// A path that fits both templates, if any does.
fn path_of_both(templates: [&Template; 2]) -> String {
    let fixed = |it: &Template| it.segments().iter().filter(|it| **it != Segment::Rest).count();
    let segments = (0..fixed(templates[0]).max(fixed(templates[1]))).map(|index| {
        let literal = templates.iter().find_map(|template| match template.segments().get(index) {
            Some(Segment::Literal(text)) => Some(text.as_str()),
            _ => None,
        });
        format!("/{}", literal.unwrap_or("*"))
    });
    segments.chain(templates[0].custom_verb().map(|verb| format!(":{verb}"))).collect()
}
