//! The cases of what is wrong with a contract by itself.

use driftstack_contract::Rule::*;

use super::{Case, case};

const ROUTES: &str = "message M { string id = 1; string key = 2; }
    service S { rpc R(M) returns (M) { option (http).get = '/a/{id}'; } }
    service T { rpc R(M) returns (M) { option (http) = { $ }; } }";

const ALIASES: &str = "message M { string a = 1 [(field).aliases = 'x']; $ }";

const FLATTENED: &str = "message Outer { string id = 1; Inner inner = 2 [(field).flatten = true]; }
    message Deep { string id = 1; }
    message Inner { $ }";

const SIBLINGS: &str = "message Part { string id = 1; } message M { $ }";

/// A new field of this type, with the rules that break its default and those that do not.
fn default(kind: &str, value: &str, [broken, kept]: [&str; 2]) -> Case {
    let field = |rules| format!("{kind} a = 1 [(field) = {{ default_value: '{value}' {rules} }}];");
    case(FIELD_DEFAULT_VALID, "message M { $ }", ["", &field(broken), &field(kept)])
}

fn typed(kind: &str, values: [&str; 2]) -> Case {
    let [broken, kept] = values.map(|it| format!("{kind} a = 1 [(field).default_value = '{it}'];"));
    case(FIELD_DEFAULT_VALID, "enum E { E_A = 0; } message M { $ }", ["", &broken, &kept])
}

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    vec![
        case(ROUTE_NO_CLASH, ROUTES, ["", "get: '/a/{key}'", "get: '/a/search'"]),
        case(ROUTE_NO_CLASH, ROUTES, ["get: '/b'", "get: '/b' additional_bindings { get: '/a/{id}' }", "get: '/b' additional_bindings { put: '/a/{id}' }"]),
        case(FIELD_ALIAS_NO_CLASH, ALIASES, ["", "string b = 2 [(field).aliases = 'a'];", "string b = 2 [(field).aliases = 'c'];"]),
        case(FIELD_ALIAS_NO_CLASH, ALIASES, ["", "string b = 2 [(field).aliases = 'x'];", "message N { string b = 2 [(field).aliases = 'x']; }"]),
        case(FIELD_ALIAS_NO_CLASH, ALIASES, ["", "string x = 2;", "string y = 2;"]),
        case(FIELD_FLATTEN_NO_CLASH, FLATTENED, ["", "int32 id = 1;", "int32 inner = 1;"]),
        case(FIELD_FLATTEN_NO_CLASH, FLATTENED, ["", "Deep deep = 1 [(field).flatten = true];", "Deep deep = 1;"]),
        case(FIELD_FLATTEN_NO_CLASH, SIBLINGS, [
            "",
            "Part a = 1 [(field).flatten = true]; Part b = 2 [(field).flatten = true];",
            "oneof one { Part a = 1 [(field).flatten = true]; Part b = 2 [(field).flatten = true]; }",
        ]),
        default("int32", "1", ["min: 2", "min: 1"]),
        default("uint64", "9", ["max: 8", "max: 9"]),
        default("double", "1.5", ["max: 1", "min: 1 max: 2"]),
        default("string", "éé", ["min_len: 3", "max_len: 2"]),
        default("string", "abc", ["max_len: 2", "min_len: 3"]),
        default("string", "abc", ["pattern: '^b'", "pattern: 'b'"]),
        default("string", "a ", ["trim: true", "format: FORMAT_LINE"]),
        default("string", "nobody", ["format: FORMAT_EMAIL", "trim: true"]),
        default("string", "ada@example.com", ["max_len: 1", "format: FORMAT_EMAIL"]),
        typed("uint32", ["-1", "1"]),
        typed("bool", ["yes", "true"]),
        typed("E", ["b", "a"]),
    ]
}
