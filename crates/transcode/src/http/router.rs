//! Finds the route of a request.

use std::collections::BTreeMap;

use super::path::PathValues;
use super::template::{Segment, Template};

/// The HTTP verb of a route that takes every verb.
const ANY_VERB: &str = "*";

/// A tree of routes, one level for each path segment.
pub struct Router<T> {
    root: Node<T>,
}

#[derive(Debug)]
pub enum Lookup<'r, 'p, T> {
    Found(&'r T, PathValues<'p>),
    /// The path has routes, but only for these verbs, which are sorted.
    WrongVerb(Vec<&'r str>),
    NotFound,
}

struct Node<T> {
    literals: BTreeMap<String, Node<T>>,
    one: Option<Box<Node<T>>>,
    /// The routes that end here.
    routes: Vec<Route<T>>,
    /// The routes that end here with `**`.
    rest_routes: Vec<Route<T>>,
}

struct Route<T> {
    verb: String,
    custom_verb: Option<String>,
    value: T,
}

impl<T> Router<T> {
    /// Adds a route, or returns the value of the one that has the same verb and shape.
    /// The names of variables are not part of the shape.
    pub fn insert(&mut self, verb: &str, template: &Template, value: T) -> Result<(), &T> {
        let mut node = &mut self.root;
        for segment in template.segments() {
            node = match segment {
                Segment::Literal(text) => node.literals.entry(text.clone()).or_default(),
                Segment::One => node.one.get_or_insert_default(),
                Segment::Rest => node,
            };
        }
        let routes = match template.segments().last() {
            Some(Segment::Rest) => &mut node.rest_routes,
            _ => &mut node.routes,
        };
        let custom_verb = template.custom_verb().map(str::to_owned);
        let holder = routes.iter().position(|it| it.verb == verb && it.custom_verb == custom_verb);
        if let Some(holder) = holder {
            return Err(&routes[holder].value);
        }
        let at = if verb == ANY_VERB { routes.len() } else { 0 };
        routes.insert(at, Route { verb: verb.to_owned(), custom_verb, value });
        Ok(())
    }

    /// Finds the route of a path that is still percent-encoded and has no query. From left to
    /// right, a literal is tried before `*`, and `*` before `**`.
    pub fn find<'r, 'p>(&'r self, verb: &str, path: &'p str) -> Lookup<'r, 'p, T> {
        let Some(path) = path.strip_prefix('/') else { return Lookup::NotFound };
        // A colon is part of the last segment unless a route of this path declares that verb.
        let with_verb = path.rsplit_once(':').map(|(path, custom_verb)| (path, Some(custom_verb)));
        for (path, custom_verb) in with_verb.into_iter().chain([(path, None)]) {
            let mut search = Search { verb, custom_verb, other_verbs: Vec::new() };
            if let Some(value) = search.below(&self.root, Some(path)) {
                return Lookup::Found(value, PathValues::new(path));
            }
            if !search.other_verbs.is_empty() {
                search.other_verbs.sort_unstable();
                search.other_verbs.dedup();
                return Lookup::WrongVerb(search.other_verbs);
            }
        }
        Lookup::NotFound
    }
}

struct Search<'r, 'q> {
    verb: &'q str,
    custom_verb: Option<&'q str>,
    other_verbs: Vec<&'r str>,
}

impl<'r> Search<'r, '_> {
    /// A node can match only the segment at its own depth, so no node is visited twice.
    fn below<T>(&mut self, node: &'r Node<T>, path: Option<&str>) -> Option<&'r T> {
        let Some(path) = path else {
            return self.among(&node.routes).or_else(|| self.among(&node.rest_routes));
        };
        let (segment, rest) = path.split_once('/').map_or((path, None), |(a, b)| (a, Some(b)));
        let one = node.one.as_deref().filter(|_| !segment.is_empty());
        let mut children = node.literals.get(segment).into_iter().chain(one);
        children.find_map(|child| self.below(child, rest)).or_else(|| self.among(&node.rest_routes))
    }

    fn among<T>(&mut self, routes: &'r [Route<T>]) -> Option<&'r T> {
        let custom_verb = self.custom_verb;
        let routes = routes.iter().filter(|route| route.custom_verb.as_deref() == custom_verb);
        let found = routes.clone().find(|route| route.verb == self.verb || route.verb == ANY_VERB);
        if found.is_none() {
            self.other_verbs.extend(routes.map(|route| route.verb.as_str()));
        }
        Some(&found?.value)
    }
}

impl<T> Default for Router<T> {
    fn default() -> Self {
        Self { root: Node::default() }
    }
}

impl<T> Default for Node<T> {
    fn default() -> Self {
        Self { literals: BTreeMap::new(), one: None, routes: Vec::new(), rest_routes: Vec::new() }
    }
}
