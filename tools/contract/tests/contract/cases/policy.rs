//! The cases of our own rules.

use driftstack_contract::Rule::{self, *};

use super::{Case, case};

const MESSAGES: &str = "
    message In { string id = 1; string other = 2; Part part = 3; }
    message Out { Part part = 1; }
    message Part { string id = 1; }";

/// `Kind` and `Part` are wherever the fields of the request and the response put them.
fn carried(request: &str, response: &str, kind: &str, part: &str) -> String {
    format!(
        "service S {{ rpc R(In) returns (stream Out); }}
        message In {{ {request} }}
        message Out {{ {response} }}
        enum Kind {{ KIND_UNSPECIFIED = 0; KIND_A = 1; {kind} }}
        message Part {{ Kind kind = 1; {part} }}
        message Tree {{ repeated Tree children = 1; oneof leaf {{ Shelf shelf = 2; }} }}
        message Shelf {{ map<string, Part> parts = 1; Tree parent = 2; }}"
    )
}

fn option(rule: Rule, name: &str, fills: [&str; 3]) -> Case {
    let rpc = format!("rpc R(In) returns (Out) {{ option ({name}) = {{ $ }}; }}");
    case(rule, &format!("service S {{ {rpc} }} {MESSAGES}"), fills)
}

fn route(rule: Rule, fills: [&str; 3]) -> Case {
    option(rule, "http", fills)
}

fn method(rule: Rule, fills: [&str; 3]) -> Case {
    option(rule, "method", fills)
}

/// The rules of a field of this type, deep in a request.
fn field(rule: Rule, kind: &str, fills: [&str; 3]) -> Case {
    let part = format!("{kind} a = 2 [(field) = {{ $ }}];");
    case(rule, &carried("Tree tree = 1;", "", "", &part), fills)
}

fn error(rule: Rule, fills: [&str; 3]) -> Case {
    case(rule, "enum E { E_NONE = 0; E_GONE = 1 [(error) = { $ }]; }", fills)
}

pub fn cases() -> Vec<Case> {
    [routes(), methods(), fields(), carriers(), additions()].into_iter().flatten().collect()
}

#[rustfmt::skip]
fn routes() -> Vec<Case> {
    vec![
        route(ROUTE_NO_DELETE, ["get: '/a'", "get: '/b'", "get: '/b' additional_bindings { get: '/a' }"]),
        route(ROUTE_NO_DELETE, ["get: '/a' additional_bindings { post: '/a' }", "get: '/a'", "post: '/a' additional_bindings { get: '/a' }"]),
        route(ROUTE_NO_DELETE, ["get: '/a/{id}'", "get: '/a/{id}:peek'", "get: '/a/{id=*}'"]),
        route(ROUTE_NO_DELETE, ["get: '/a'", "", "custom { kind: 'GET' path: '/a' }"]),
        route(ROUTE_NO_DELETE, ["get: '/a/{id}'", "get: '/a/{id=**}'", "get: '/a/{id=**}' additional_bindings { get: '/a/{id}' }"]),
        route(ROUTE_SAME_VERB, ["put: '/a'", "patch: '/a'", "patch: '/a' additional_bindings { put: '/a' }"]),
        route(ROUTE_SAME_VERB, ["get: '/a'", "delete: '/a'", "custom { kind: '*' path: '/a' }"]),
        route(ROUTE_SAME_PATH_FIELDS, ["get: '/a/{id}/{other}'", "get: '/a/{other}/{id}'", "get: '/a/{id=*}/{other}'"]),
        route(ROUTE_SAME_PATH_FIELDS, ["get: '/a/{part.id}'", "get: '/{part.id=a/*}'", "get: '/a/{part.id=*}'"]),
        route(ROUTE_SAME_BODY, ["post: '/a' body: '*'", "post: '/a' body: 'part'", "post: '/b' body: 'part' additional_bindings { post: '/a' body: '*' }"]),
        route(ROUTE_SAME_BODY, ["post: '/a' body: '*'", "post: '/b' body: '*' additional_bindings { post: '/a' }", "body: '*' post: '/a'"]),
        route(ROUTE_SAME_RESPONSE_BODY, ["get: '/a'", "get: '/a' response_body: 'part'", "get: '/a' additional_bindings { get: '/b' response_body: 'part' }"]),
    ]
}

#[rustfmt::skip]
fn methods() -> Vec<Case> {
    vec![
        method(RPC_SAME_STATUS, ["", "status: 201", "status: 200"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["public: true", "authenticated: true", "public: true per_address_per_minute: 1 bucket: 'slow'"]),
        method(RPC_SAME_STATUS, ["", "may_redirect: true", "may_redirect: false"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["public: true", "public: true optional_scope: 'read'", "public: true open_to_sso: true"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["scope: 'read' open_to_sso: true", "scope: 'read'", "authenticated: true open_to_sso: true"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["authenticated: true", "scope: 'read'", "public: true"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["scope: 'read'", "scope: 'account_owner'", "scope: 'read:audit'"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["scope: 'read:notes'", "scope: 'read'", "authenticated: true"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["scope: 'write'", "scope: 'read'", "scope: 'write:notes'"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["scope: 'account_owner'", "scope: 'gui_control'", "scope: 'admin:api-keys'"]),
        method(RPC_ACCESS_NO_TIGHTEN, ["staff: true", "authenticated: true", "public: true"]),
        method(RPC_ACT_AS_NO_CHANGE, ["scope: 'read' act_as: ACT_AS_MEMBER", "scope: 'read'", "public: true"]),
        method(RPC_ACT_AS_NO_CHANGE, ["scope: 'read' act_as: ACT_AS_ADMIN", "scope: 'read' act_as: ACT_AS_IGNORED", "scope: 'read' act_as: ACT_AS_MEMBER"]),
        method(RPC_ACT_AS_NO_CHANGE, ["scope: 'read' act_as: ACT_AS_IGNORED", "scope: 'read' act_as: ACT_AS_MEMBER", "authenticated: true act_as: ACT_AS_IGNORED"]),
        method(RPC_SAME_ORGANIZATION_FIELD, ["organization_field: 'id'", "", "organization_field: 'id' reaches_out: true"]),
        case(RPC_SAME_ORGANIZATION_FIELD, "service S { rpc R(M) returns (M) { $ }", [
            "} } message M { string id = 1;",
            "option (method).organization_field = 'id'; } } message M { string id = 1;",
            "option (method).organization_field = 'org'; } } message M { string id = 1; string org = 2;",
        ]),
        method(RPC_ERROR_NO_DELETE, ["errors: 'not_found'", "errors: 'gone'", "errors: ['gone', 'not_found']"]),
        method(RPC_HEADER_NO_DELETE, ["request_headers: 'cookie'", "request_headers: 'origin'", "request_headers: ['origin', 'Cookie']"]),
        method(RPC_SIZE_NO_TIGHTEN, ["", "max_request_bytes: 1048575", "max_request_bytes: 1048576"]),
        method(RPC_SIZE_NO_TIGHTEN, ["max_response_bytes: 9000000", "", "max_response_bytes: 9000001"]),
        method(RPC_MULTIPART_NO_DELETE, ["multipart: true", "", "multipart: true max_request_bytes: 2000000"]),
        method(RPC_SAME_METER, ["meter: 'navigate'", "meter: 'interact'", ""]),
        method(RPC_SAME_METER, ["", "meter: 'navigate'", "audit: 'page.opened'"]),
        method(RPC_SAME_AUDIT, ["audit: 'a.made'", "audit: 'a.created'", "audit: 'a.made' audit_target: 'id'"]),
        method(RPC_SAME_AUDIT, ["audit: 'a' audit_target: 'id'", "audit: 'a'", "audit_target: 'id' audit: 'a'"]),
        error(ERROR_SAME_TYPE, ["slug: 'gone'", "slug: 'removed'", "slug: 'gone' title: 'Removed'"]),
        error(ERROR_SAME_STATUS, ["status: 410", "status: 404", "status: 410 title: 'Gone'"]),
        error(ERROR_SAME_STATUS, ["grpc_code: 5", "grpc_code: 9", "grpc_code: 5 title: 'Gone'"]),
    ]
}

#[rustfmt::skip]
fn fields() -> Vec<Case> {
    vec![
        field(FIELD_NO_NEW_REQUIRED, "string", ["", "required: true", "required: false"]),
        field(FIELD_NO_NEW_REQUIRED, "string", ["required: true default_value: 'a'", "required: true", "default_value: 'a'"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "int32", ["min: 1", "min: 2", "min: 0"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "int32", ["max: 100", "max: 99", ""]),
        field(FIELD_LIMIT_NO_TIGHTEN, "int32", ["", "min: 0", "max: 2147483647"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "uint32", ["", "max: 0", "min: 0"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "double", ["min: -5", "min: -4", "min: -6"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "optional string", ["", "min_len: 1", "min_len: 0"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "repeated string", ["max_len: 9", "max_len: 8", "max_len: 10"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "string", ["required: true", "required: true min_len: 2", "required: true min_len: 1"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "repeated string", ["required: true", "required: true min_len: 2", "required: true min_len: 1"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "optional string", ["required: true", "required: true min_len: 1", "required: true min_len: 0"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "uint32", ["required: true", "required: true min: 2", "required: true min: 1"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "repeated uint32", ["required: true", "required: true min: 1", "required: true min: 0"]),
        field(FIELD_LIMIT_NO_TIGHTEN, "double", ["required: true min: 0", "required: true min: 1", "min: 0"]),
        field(FIELD_PATTERN_NO_TIGHTEN, "string", ["pattern: '^a+'", "pattern: '^aa+'", ""]),
        field(FIELD_PATTERN_NO_TIGHTEN, "string", ["", "pattern: '^a'", "pattern: ''"]),
        field(FIELD_FORMAT_NO_TIGHTEN, "string", ["format: FORMAT_LINE", "format: FORMAT_EMAIL", ""]),
        field(FIELD_FORMAT_NO_TIGHTEN, "string", ["", "format: FORMAT_LINE", "format: FORMAT_UNSPECIFIED"]),
        field(FIELD_SAME_TRIM, "string", ["", "trim: true", "trim: false"]),
        field(FIELD_EMAIL_NO_DELETE, "string", ["format: FORMAT_EMAIL", "", "format: FORMAT_EMAIL trim: true"]),
        field(FIELD_EMAIL_NO_DELETE, "string", ["format: FORMAT_EMAIL trim: true", "format: FORMAT_LINE trim: true", "format: FORMAT_EMAIL"]),
        field(FIELD_SAME_DEFAULT_VALUE, "int32", ["default_value: '50'", "default_value: '20'", "default_value: '+50'"]),
        field(FIELD_SAME_DEFAULT_VALUE, "bool", ["", "default_value: 'true'", "default_value: 'false'"]),
        field(FIELD_SAME_DEFAULT_VALUE, "Kind", ["default_value: 'a'", "", "default_value: 'KIND_A'"]),
        field(FIELD_ALIAS_NO_DELETE, "string", ["aliases: 'b'", "aliases: 'c'", "aliases: ['c', 'b']"]),
        case(FIELD_ALIAS_NO_DELETE, &carried("string a = 1 $;", "", "", ""), ["[(field).aliases = 'b']", "; string b = 2", "[(field).aliases = 'b']; string c = 2"]),
    ]
}

/// The same edit breaks or not by whether a request or a response can carry it.
#[rustfmt::skip]
fn carriers() -> Vec<Case> {
    let required = "string b = 9 [(field).required = true];";
    let edit = |rule, [old, changed, near]: [String; 3]| case(rule, "$", [&old, &changed, &near]);
    let [tree, part] = ["Tree tree = 1;", "Part part = 1;"];
    vec![
        edit(FIELD_NO_NEW_REQUIRED, [carried("", tree, "", ""), carried(required, tree, "", ""), carried("", tree, "", required)]),
        edit(FIELD_NO_NEW_REQUIRED, [carried(tree, "", "", ""), carried(tree, "", "", required), carried(tree, required, "", "")]),
        edit(FIELD_NO_NEW_REQUIRED, [carried("", "", "", ""), carried("Part part = 1 [(field).required = true];", "", "", ""), carried(part, "", "", required)]),
        edit(FIELD_LIMIT_NO_TIGHTEN, [
            carried("string a = 1;", "string a = 1;", "", ""),
            carried("string a = 1 [(field).max_len = 1];", "string a = 1;", "", ""),
            carried("string a = 1;", "string a = 1 [(field).max_len = 1];", "", ""),
        ]),
        edit(ENUM_VALUE_NO_ADD_TO_RESPONSE, [carried("", tree, "", ""), carried("", tree, "KIND_B = 2;", ""), carried("", tree, "option allow_alias = true; KIND_B = 1;", "")]),
        edit(ENUM_VALUE_NO_ADD_TO_RESPONSE, [
            carried(tree, "enum Own { A = 0; } Own own = 1;", "", ""),
            carried(tree, "enum Own { A = 0; B = 1; } Own own = 1;", "", ""),
            carried(tree, "enum Own { A = 0; } Own own = 1; Kind kind = 2;", "KIND_B = 2;", ""),
        ]),
        case(ENUM_VALUE_SAME_FIRST_NAME, "service S { rpc R(In) returns (Out); } message In { E e = 1; } message Out { F f = 1; } $", [
            "enum E { option allow_alias = true; E0 = 0; A = 1; B = 1; } enum F { option allow_alias = true; F0 = 0; C = 1; D = 1; }",
            "enum E { option allow_alias = true; E0 = 0; A = 1; B = 1; } enum F { option allow_alias = true; F0 = 0; D = 1; C = 1; }",
            "enum E { option allow_alias = true; E0 = 0; B = 1; A = 1; } enum F { option allow_alias = true; F0 = 0; C = 1; D = 1; }",
        ]),
        edit(FIELD_NO_NEW_NULL, [carried(part, part, "", ""), carried(part, "optional Part part = 1;", "", ""), carried("optional Part part = 1;", part, "", "")]),
        edit(FIELD_SAME_FLATTEN, [carried(part, part, "", ""), carried(part, "Part part = 1 [(field).flatten = true];", "", ""), carried("Part part = 1 [(field).flatten = true];", part, "", "")]),
        edit(FIELD_NEVER_NULL, [carried("", "optional Part part = 1;", "", ""), carried("", part, "", ""), carried(part, "optional Part part = 1;", "", "")]),
        edit(ENUM_VALUE_ADDED, [carried(tree, "", "", ""), carried(tree, "", "KIND_B = 2;", ""), carried(tree, "", "reserved 2;", "")]),
    ]
}

#[rustfmt::skip]
fn additions() -> Vec<Case> {
    vec![
        case(SERVICE_ADDED, "service S {} $", ["", "service T {}", "// service T {}"]),
        case(RPC_ADDED, "message M {} service S { $ }", ["", "rpc R(M) returns (M);", "option (service).upstream = 'team';"]),
        case(MESSAGE_ADDED, "message M { $ }", ["", "message N {}", "map<string, string> a = 1;"]),
        case(FIELD_ADDED, "message M { $ }", ["", "string a = 1;", "reserved 1;"]),
        case(ENUM_ADDED, "enum E { A = 0; } $", ["", "enum F { B = 0; }", "message F {}"]),
        case(ERROR_ADDED, &carried("", "Kind kind = 1;", "$", ""), ["", "KIND_B = 2 [(error).slug = 'b'];", "reserved 2;"]),
        case(DEPRECATION_CHANGED, "message M { string a = 1 $; }", ["", "[deprecated = true]", "[deprecated = false]"]),
        route(ROUTE_ADDED, ["get: '/a/{id}'", "get: '/b/{id}' additional_bindings { get: '/a/{id}' }", "get: '/a/{id=*}'"]),
        method(RPC_LOOSENED, ["scope: 'read'", "authenticated: true", "scope: 'read' per_address_per_minute: 99 charge_owner: true timeout_seconds: 60 open_to_admin_keys: true"]),
        method(RPC_LOOSENED, ["", "multipart: true", "max_request_bytes: 1048576"]),
        method(RPC_ERROR_ADDED, ["errors: ['a', 'b']", "errors: ['a', 'b', 'c']", "errors: ['b', 'a']"]),
        method(RPC_AUDIT_ADDED, ["", "audit: 'a.made'", "audit: ''"]),
        field(FIELD_LOOSENED, "int32", ["max: 5", "max: 6", "max: 5 min: -2147483648"]),
        field(FIELD_LOOSENED, "int32", ["required: true", "default_value: '5'", "required: true default_value: ''"]),
        field(FIELD_ALIAS_ADDED, "string", ["aliases: ['b', 'c']", "aliases: ['b', 'c', 'd']", "aliases: ['c', 'b']"]),
    ]
}
