//! Whether a method can take over another's route with no REST client the wiser.
//!
//! The two have types of their own, so fields and enum values are paired by name, as JSON has them.

use std::collections::BTreeSet;

use driftstack_proto::rules;
use driftstack_proto::versions::Route;
use driftstack_transcode::Binding;
use prost_reflect::{EnumDescriptor, FieldDescriptor, Kind, MessageDescriptor};

use super::{Pair, access, field_rules, methods};
use crate::finding::Findings;
use crate::rule::{Class, Rule};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Request,
    Response,
}

#[derive(Default)]
struct Walk {
    found: Findings,
    seen: BTreeSet<(Side, [String; 2])>,
}

/// The first difference that would break a client, as a sentence with no full stop.
pub fn first_break(routes: Pair<Route>) -> Option<String> {
    let pair @ [_, method] = routes.map(|route| &route.method);
    // A route that does not compile is refused when the version is described.
    let binding = |it: &Route| Binding::of_method(&it.method).ok()?.into_iter().nth(it.index);
    let bindings = [binding(routes[0])?, binding(routes[1])?];

    let mut walk = Walk::default();
    let streams = pair.map(|method| method.is_server_streaming());
    walk.found.same(Rule::RPC_SAME_SERVER_STREAMING, method, "streaming of responses", streams);
    access::compare(&mut walk.found, pair);
    methods::compare_rules(&mut walk.found, pair);
    let bodies = bindings.each_ref().map(|binding| binding.body().unwrap_or_default());
    walk.found.same(Rule::ROUTE_SAME_BODY, method, "`body`", bodies);
    walk.request(pair.map(|method| method.input()), &bindings);
    walk.response(pair.map(|method| method.output()), &bindings);

    let first = walk.found.sorted().into_iter().find(|it| it.class == Class::Breaking)?;
    let advice = format!(". {}", first.rule.advice());
    Some(first.message.strip_suffix(&advice).unwrap_or(&first.message).to_owned())
}

impl Walk {
    /// The fields that the path fills are paired by their places in it.
    fn request(&mut self, messages: [MessageDescriptor; 2], bindings: &[Binding; 2]) {
        let [(old_path, old), (new_path, new)] = [0, 1].map(|at| {
            let variables = bindings[at].template().variables().iter();
            let in_path: Vec<_> =
                variables.filter_map(|it| messages[at].get_field_by_name(&it.field)).collect();
            let others: Vec<_> = messages[at].fields().filter(|it| !in_path.contains(it)).collect();
            (in_path, others)
        });
        for (old, new) in old_path.iter().zip(&new_path) {
            self.field(Side::Request, [old, new]);
        }
        self.members(Side::Request, &messages[1], [old, new]);
    }

    fn response(&mut self, messages: [MessageDescriptor; 2], bindings: &[Binding; 2]) {
        let fields = [0, 1].map(|at| messages[at].get_field_by_name(bindings[at].response_body()?));
        if let [Some(old), Some(new)] = &fields {
            return self.field(Side::Response, [old, new]);
        }
        let bodies = [0, 1].map(|at| match &fields[at] {
            Some(field) if field.is_list() || field.is_map() => None,
            Some(field) => field.kind().as_message().cloned(),
            None => Some(messages[at].clone()),
        });
        match bodies {
            [Some(old), Some(new)] => self.message(Side::Response, [&old, &new]),
            _ => self.breaks(&messages[1], "The response's body is of another kind".to_owned()),
        }
    }

    fn message(&mut self, side: Side, pair: Pair<MessageDescriptor>) {
        if self.seen.insert((side, pair.map(|it| it.full_name().to_owned()))) {
            self.members(side, pair[1], pair.map(|message| keys(side, message, &[])));
        }
    }

    fn members(
        &mut self,
        side: Side,
        at: &MessageDescriptor,
        [old, new]: [Vec<FieldDescriptor>; 2],
    ) {
        for before in &old {
            match new.iter().find(|after| after.name() == before.name()) {
                Some(after) => self.field(side, [before, after]),
                None => self.breaks(at, format!("`{}` has no `{}`", at.full_name(), before.name())),
            }
        }
        let added = new.iter().filter(|after| old.iter().all(|it| it.name() != after.name()));
        for field in added.filter(|it| side == Side::Request && field_rules::is_required(it)) {
            self.breaks(at, format!("The new field `{}` is required", field.full_name()));
        }
    }

    fn field(&mut self, side: Side, pair: Pair<FieldDescriptor>) {
        let [_, field] = pair;
        let forms = pair.map(|it| (it.is_list(), it.is_map(), it.supports_presence()));
        let is_ours = |message: &MessageDescriptor| !message.full_name().starts_with("google.");
        let is_alike = forms[0] == forms[1]
            && match pair.map(FieldDescriptor::kind) {
                [Kind::Message(old), Kind::Message(new)] if is_ours(&old) && is_ours(&new) => {
                    self.message(side, [&old, &new]);
                    true
                }
                [Kind::Message(old), Kind::Message(new)] => old.full_name() == new.full_name(),
                [Kind::Enum(old), Kind::Enum(new)] => match side {
                    Side::Request => names(&old).is_subset(&names(&new)),
                    Side::Response => names(&new).is_subset(&names(&old)),
                },
                [old, new] => old == new,
            };
        match side {
            _ if !is_alike => {
                let what = format!("`{}` is of another type", field.full_name());
                self.breaks(field.parent_message(), what);
            }
            Side::Request => field_rules::compare_in_request(&mut self.found, pair),
            Side::Response => field_rules::compare_in_response(&mut self.found, pair),
        }
    }

    fn breaks(&mut self, at: &MessageDescriptor, what: String) {
        self.found.add(Rule::INHERITED_ROUTE_SAME_SHAPE, at, what);
    }
}

/// The fields that are keys of the message's object. `within` ends a flattening that leads to itself.
fn keys(side: Side, message: &MessageDescriptor, within: &[&str]) -> Vec<FieldDescriptor> {
    let within = [within, &[message.full_name()]].concat();
    let spread = |field: FieldDescriptor| match field.kind() {
        Kind::Message(inner)
            if side == Side::Response
                && rules::field(&field).flatten
                && !within.contains(&inner.full_name()) =>
        {
            keys(side, &inner, &within)
        }
        _ => vec![field],
    };
    message.fields().flat_map(spread).collect()
}

fn names(choices: &EnumDescriptor) -> BTreeSet<String> {
    choices.values().map(|value| rules::rest_name(&value)).collect()
}
