//! Who may call a method. A change is additive only if everyone who could call it still can.

use std::fmt;

use driftstack_proto::options::v1::{ActAs, MethodRules};
use driftstack_proto::{rules, scopes};
use prost_reflect::MethodDescriptor;

use super::Pair;
use crate::finding::Findings;
use crate::rule::Rule;

#[derive(PartialEq, Eq)]
enum Access {
    Public,
    Authenticated,
    Scope(String),
    Staff,
    /// As in protos that do not use our options. The gateway does not serve such a method.
    Unstated,
}

pub fn compare(found: &mut Findings, pair: Pair<MethodDescriptor>) {
    let [_, method] = pair;
    let stated = pair.map(rules::method);
    let [old, new] = stated.each_ref().map(Access::of);
    let rule =
        if new.admits_all_of(&old) { Rule::RPC_LOOSENED } else { Rule::RPC_ACCESS_NO_TIGHTEN };
    found.same(rule, method, "access rule", [&old, &new]);

    // Gaining it refuses credentials that were ignored, and losing it ignores ones that counted.
    let optional_scopes = stated.each_ref().map(|rules| &rules.optional_scope);
    found.same(Rule::RPC_ACCESS_NO_TIGHTEN, method, "`optional_scope`", optional_scopes);
    let open = stated.each_ref().map(|rules| rules.open_to_sso);
    let rule = if open[0] { Rule::RPC_ACCESS_NO_TIGHTEN } else { Rule::RPC_LOOSENED };
    found.same(rule, method, "`open_to_sso`", open);

    // To name a field that no old request has changes no old request.
    let fields = stated.each_ref().map(|rules| &rules.organization_field);
    if !fields[0].is_empty() || pair[0].input().get_field_by_name(fields[1]).is_some() {
        found.same(Rule::RPC_SAME_ORGANIZATION_FIELD, method, "`organization_field`", fields);
    }

    let works_on_an_account = match [&old, &new] {
        [Access::Public | Access::Staff, _] | [_, Access::Public | Access::Staff] => false,
        // Without our options, the default of `act_as` merely echoes a change of verb.
        [Access::Unstated, Access::Unstated] => rules::is_read(pair[0]) == rules::is_read(pair[1]),
        _ => true,
    };
    if works_on_an_account {
        let act_as = stated.each_ref().map(MethodRules::act_as);
        // To or from `ACT_AS_IGNORED`, the same request works on another account.
        let is_looser = act_as == [ActAs::Admin, ActAs::Member];
        let rule = if is_looser { Rule::RPC_LOOSENED } else { Rule::RPC_ACT_AS_NO_CHANGE };
        found.same(rule, method, "`act_as`", act_as.map(|it| it.as_str_name()));
    }
}

impl Access {
    /// Of several rules, which the gateway refuses, the strictest counts.
    fn of(rules: &MethodRules) -> Self {
        match rules {
            MethodRules { staff: true, .. } => Self::Staff,
            MethodRules { scope, .. } if !scope.is_empty() => Self::Scope(scope.clone()),
            MethodRules { authenticated: true, .. } => Self::Authenticated,
            MethodRules { public: true, .. } => Self::Public,
            _ => Self::Unstated,
        }
    }

    fn admits_all_of(&self, old: &Self) -> bool {
        match (old, self) {
            (_, Self::Public) | (Self::Scope(_), Self::Authenticated) => true,
            (Self::Scope(old), Self::Scope(new)) => {
                let holdable = scopes::BUILT_IN.into_iter().chain([old.as_str()]);
                let mut sufficient = holdable.filter(|held| scopes::satisfy(&[held], old));
                sufficient.all(|held| scopes::satisfy(&[held], new))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Public => f.write_str("public"),
            Self::Authenticated => f.write_str("authenticated"),
            Self::Scope(scope) => write!(f, "scope: \"{scope}\""),
            Self::Staff => f.write_str("staff"),
            Self::Unstated => Ok(()),
        }
    }
}
