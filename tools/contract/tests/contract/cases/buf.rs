//! The cases of buf's rules.

use driftstack_contract::Rule::{self, *};

use super::{Case, GONE, case};

const FIELDS: &str =
    "message M { $ } message N {} message O {} enum E { E_A = 0; } enum F { F_A = 0; }";
const VALUES: &str = "enum E { E_A = 0; $ }";
const RPCS: &str = "message A {} message B {} service S { $ }";
const PROTO2: &str = "syntax = 'proto2'; package PACKAGE; message M { $ }";

#[rustfmt::skip]
pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        case(FILE_NO_DELETE, "$", ["message M {}", GONE, "message M {} message N {}"]),
        case(FILE_SAME_PACKAGE, "syntax = 'proto3'; $ message M {}", ["package PACKAGE;", "package PACKAGE.v2;", "package /* */ PACKAGE;"]),
        case(MESSAGE_NO_DELETE, "$", ["message M {} message N {}", "message M {}", "message N {} message M {}"]),
        case(MESSAGE_NO_DELETE, "$", ["message M { message N { enum E { A = 0; } } }", "message N {}", "message M { message N { enum E { A = 0; } } } message N {}"]),
        case(ENUM_NO_DELETE, "$", ["enum E { A = 0; }", "message M { enum E { A = 0; } }", "enum E { option deprecated = true; A = 0; }"]),
        case(SERVICE_NO_DELETE, "$", ["service S {}", "service T {}", "service T {} service S {}"]),
        case(EXTENSION_NO_DELETE, PROTO2, ["extensions 5 to 9; extend M { optional int32 x = 5; }", "extensions 5 to 9;", "extensions 5 to 9; extend M { optional int32 y = 6; optional int32 x = 5; }"]),
        case(FIELD_SAME_TYPE, PROTO2, ["extensions 5; extend M { optional int32 x = 5; }", "extensions 5; extend M { repeated string y = 5; }", "extend M { optional int32 x = 5; } extensions 5;"]),
        case(EXTENSION_MESSAGE_NO_DELETE, PROTO2, ["extensions 5 to 9;", "extensions 5 to 8;", "extensions 5 to 6, 7 to max;"]),
        case(MESSAGE_SAME_REQUIRED_FIELDS, PROTO2, ["", "required int32 a = 1;", "optional int32 a = 1;"]),
        case(FIELD_SAME_DEFAULT, PROTO2, ["optional int32 a = 1;", "optional int32 a = 1 [default = 2];", "optional int32 a = 1 [default = 0];"]),
        case(FIELD_SAME_JAVA_UTF8_VALIDATION, "syntax = 'proto2'; package PACKAGE; $ message M { optional string a = 1; }", ["", "option java_string_check_utf8 = true;", "option java_string_check_utf8 = false;"]),

        case(FIELD_NO_DELETE, FIELDS, ["string a = 1;", "reserved 1; reserved 'a';", "string a = 1 [deprecated = true];"]),
        case(FIELD_NO_DELETE, FIELDS, ["string a = 1;", "string a = 2;", "string b = 2; string a = 1;"]),
        case(FIELD_NO_DELETE, FIELDS, ["map<string, N> a = 1; optional int32 b = 2;", "", "optional int32 b = 2; map<string, N> a = 1;"]),
        case(FIELD_SAME_NAME, FIELDS, ["string a = 1;", "string b = 1;", "string a = 1; string b = 2;"]),
        case(FIELD_SAME_NAME, FIELDS, ["optional string a = 1;", "optional string b = 1 [json_name = 'a'];", "optional string a = 1 [json_name = 'a'];"]),
        case(FIELD_SAME_NAME, FIELDS, ["map<string, N> a = 1;", "map<string, N> b = 1;", "map<string, .PACKAGE.N> a = 1;"]),
        case(FIELD_SAME_JSON_NAME, FIELDS, ["string a_b = 1;", "string a_b = 1 [json_name = 'a_b'];", "string a_b = 1 [json_name = 'aB'];"]),
        case(FIELD_SAME_TYPE, FIELDS, ["int32 a = 1;", "int64 a = 1;", "int32 a = 1; int64 b = 2;"]),
        case(FIELD_SAME_TYPE, FIELDS, ["int32 a = 1;", "string a = 1;", "int32 a = 0x1;"]),
        case(FIELD_SAME_TYPE, FIELDS, ["string a = 1;", "N a = 1;", "string a = 1; N b = 2;"]),
        case(FIELD_SAME_TYPE, FIELDS, ["N a = 1;", "O a = 1;", ".PACKAGE.N a = 1;"]),
        case(FIELD_SAME_TYPE, FIELDS, ["E a = 1;", "F a = 1;", "PACKAGE.E a = 1;"]),
        case(FIELD_SAME_TYPE, FIELDS, ["map<string, int32> a = 1;", "map<string, N> a = 1;", "map< string , int32 > a = 1;"]),
        case(FIELD_SAME_CARDINALITY, FIELDS, ["string a = 1;", "repeated string a = 1;", "string a = 1; repeated string b = 2;"]),
        case(FIELD_SAME_CARDINALITY, FIELDS, ["string a = 1; N n = 2;", "optional string a = 1; N n = 2;", "string a = 1; optional N n = 2;"]),
        case(FIELD_SAME_CARDINALITY, FIELDS, ["repeated int32 a = 1;", "map<string, int32> a = 1;", "repeated int32 a = 1 [packed = false];"]),
        case(FIELD_SAME_ONEOF, FIELDS, ["string a = 1;", "oneof o { string a = 1; }", "string a = 1; oneof o { string b = 2; }"]),
        case(FIELD_SAME_ONEOF, FIELDS, ["optional string a = 1;", "oneof o { string a = 1; }", "oneof o { string b = 2; } optional string a = 1;"]),
        case(ONEOF_NO_DELETE, FIELDS, ["oneof o { N a = 1; }", "oneof p { N a = 1; }", "oneof o { N a = 1; O b = 2; }"]),
        case(FIELD_SAME_JSTYPE, FIELDS, ["int64 a = 1;", "int64 a = 1 [jstype = JS_STRING];", "int64 a = 1 [jstype = JS_NORMAL];"]),
        case(FIELD_SAME_CPP_STRING_TYPE, FIELDS, ["bytes a = 1 [ctype = STRING_PIECE];", "bytes a = 1 [ctype = CORD];", "bytes a = 1;"]),
        case(FIELD_SAME_CPP_STRING_TYPE, FIELDS, ["string a = 1;", "string a = 1 [ctype = STRING_PIECE];", "string a = 1 [ctype = STRING];"]),
        case(RESERVED_MESSAGE_NO_DELETE, FIELDS, ["reserved 1 to 5;", "reserved 1 to 2, 4 to 5;", "reserved 4 to max, 1 to 3;"]),
        case(RESERVED_MESSAGE_NO_DELETE, FIELDS, ["reserved 'a';", "string a = 1;", "reserved 'b', 'a';"]),
        case(MESSAGE_NO_REMOVE_STANDARD_DESCRIPTOR_ACCESSOR, FIELDS, ["", "option no_standard_descriptor_accessor = true;", "option no_standard_descriptor_accessor = false;"]),

        case(ENUM_VALUE_NO_DELETE, VALUES, ["E_B = 1;", "reserved 1;", "E_B = 1 [deprecated = true];"]),
        case(ENUM_VALUE_SAME_NAME, VALUES, ["E_B = 1;", "E_C = 1;", "option allow_alias = true; E_B = 1; E_C = 1;"]),
        case(ENUM_VALUE_SAME_NAME, VALUES, ["option allow_alias = true; E_B = 1; E_C = 1;", "E_B = 1;", "option allow_alias = true; E_C = 1; E_B = 1;"]),
        case(RESERVED_ENUM_NO_DELETE, VALUES, ["reserved 1 to 3;", "reserved 1 to 2;", "reserved 1, 2, 3 to max;"]),
        case(RESERVED_ENUM_NO_DELETE, VALUES, ["reserved 'E_B';", "", "reserved 'E_B', 'E_C';"]),

        case(RPC_NO_DELETE, RPCS, ["rpc R(A) returns (B);", "rpc Q(A) returns (B);", "rpc Q(A) returns (B); rpc R(A) returns (B);"]),
        case(RPC_SAME_REQUEST_TYPE, RPCS, ["rpc R(A) returns (B);", "rpc R(B) returns (B);", "rpc R(PACKAGE.A) returns (B);"]),
        case(RPC_SAME_RESPONSE_TYPE, RPCS, ["rpc R(A) returns (B);", "rpc R(A) returns (A);", "rpc R(A) returns (PACKAGE.B);"]),
        case(RPC_SAME_CLIENT_STREAMING, RPCS, ["rpc R(A) returns (B);", "rpc R(stream A) returns (B);", "rpc R(A) returns (B); rpc Q(stream A) returns (B);"]),
        case(RPC_SAME_SERVER_STREAMING, RPCS, ["rpc R(A) returns (stream B);", "rpc R(A) returns (B);", "rpc R(A) returns (stream B) {}"]),
        case(RPC_SAME_IDEMPOTENCY_LEVEL, RPCS, ["rpc R(A) returns (B);", "rpc R(A) returns (B) { option idempotency_level = NO_SIDE_EFFECTS; }", "rpc R(A) returns (B) { option idempotency_level = IDEMPOTENCY_UNKNOWN; }"]),
    ];

    let either = "syntax = $; package PACKAGE; message M { optional string a = 1; } enum E { A = 0; }";
    for rule in [FILE_SAME_SYNTAX, ENUM_SAME_TYPE, ENUM_SAME_JSON_FORMAT, MESSAGE_SAME_JSON_FORMAT, FIELD_SAME_UTF8_VALIDATION] {
        cases.push(case(rule, either, ["'proto3'", "'proto2'", "\"proto3\""]));
    }
    cases.push(case(ENUM_SAME_TYPE, either, ["'proto2'", "'proto3'", "\"proto2\""]));

    // Each option goes from unset to another value, and nearly so to its default.
    for &rule in Rule::BUF {
        let id = rule.to_string().to_lowercase();
        let Some(option) = id.strip_prefix("file_same_") else { continue };
        let values = match option {
            "package" | "syntax" => continue,
            "optimize_for" => ["CODE_SIZE", "SPEED"],
            "cc_enable_arenas" => ["false", "true"],
            _ if option.ends_with("services") || option.ends_with("files") => ["true", "false"],
            _ => ["'Other'", "''"],
        };
        let [other, default] = values.map(|value| format!("option {option} = {value};"));
        cases.push(case(rule, "$", ["", &other, &default]));
    }
    cases
}
