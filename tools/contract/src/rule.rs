//! Every rule, with its class and what to do instead. `docs/versioning.md` says when each applies.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Breaking,
    Additive,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Breaking => "breaking",
            Self::Additive => "additive",
        })
    }
}

macro_rules! rules {
    ($($group:ident, $class:ident { $($($id:ident)|+ => $advice:literal,)+ })+) => {
        /// A kind of change. A variant is spelled as the id that is printed.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
        pub enum Rule { $($($($id,)+)+)+ }

        impl Rule {
            $(pub const $group: &[Self] = &[$($(Self::$id,)+)+];)+

            pub fn all() -> impl Iterator<Item = Self> {
                [$(Self::$group),+].into_iter().flatten().copied()
            }

            pub fn class(self) -> Class {
                match self { $($($(Self::$id)|+)|+ => Class::$class,)+ }
            }

            pub(crate) fn advice(self) -> &'static str {
                match self { $($($(Self::$id)|+ => $advice,)+)+ }
            }
        }
    };
}

rules! {
    BUF, Breaking {
        FILE_NO_DELETE => "Keep the file under its name: generated code imports it by that path.",
        ENUM_NO_DELETE | EXTENSION_NO_DELETE | MESSAGE_NO_DELETE | SERVICE_NO_DELETE
            => "Keep it in this file, and mark it `deprecated = true`.",
        ENUM_VALUE_NO_DELETE | FIELD_NO_DELETE | RPC_NO_DELETE
            => "Keep it, and mark it `deprecated = true` until the next major version.",
        ONEOF_NO_DELETE => "Keep the oneof under its name, and deprecate its fields.",
        EXTENSION_MESSAGE_NO_DELETE => "Keep the range: others may have declared extensions in it.",
        RESERVED_ENUM_NO_DELETE | RESERVED_MESSAGE_NO_DELETE
            => "Keep it reserved, and use a name and number that were never used.",
        FILE_SAME_PACKAGE => "Keep the package, and start the new one in a new file.",
        FILE_SAME_SYNTAX | ENUM_SAME_TYPE | ENUM_SAME_JSON_FORMAT | MESSAGE_SAME_JSON_FORMAT
        | FIELD_SAME_UTF8_VALIDATION
            => "Keep the file's syntax, and use the other one in new files only.",
        FILE_SAME_CC_ENABLE_ARENAS | FILE_SAME_CC_GENERIC_SERVICES | FILE_SAME_CSHARP_NAMESPACE
        | FILE_SAME_GO_PACKAGE | FILE_SAME_JAVA_GENERIC_SERVICES | FILE_SAME_JAVA_MULTIPLE_FILES
        | FILE_SAME_JAVA_OUTER_CLASSNAME | FILE_SAME_JAVA_PACKAGE | FILE_SAME_OBJC_CLASS_PREFIX
        | FILE_SAME_OPTIMIZE_FOR | FILE_SAME_PHP_CLASS_PREFIX | FILE_SAME_PHP_METADATA_NAMESPACE
        | FILE_SAME_PHP_NAMESPACE | FILE_SAME_PY_GENERIC_SERVICES | FILE_SAME_RUBY_PACKAGE
        | FILE_SAME_SWIFT_PREFIX | FIELD_SAME_CPP_STRING_TYPE | FIELD_SAME_JAVA_UTF8_VALIDATION
        | FIELD_SAME_JSTYPE | MESSAGE_NO_REMOVE_STANDARD_DESCRIPTOR_ACCESSOR
            => "Keep the option as it was: code that uses the generated types depends on it.",
        ENUM_VALUE_SAME_NAME => "Keep the name: JSON carries it. Explain the value in its comment.",
        FIELD_SAME_NAME | FIELD_SAME_JSON_NAME
            => "Keep the name. Accept another in requests with `aliases`, or add a second field.",
        FIELD_SAME_CARDINALITY | FIELD_SAME_DEFAULT | FIELD_SAME_ONEOF | FIELD_SAME_TYPE
            => "Keep the field as it was, and add a new one for the new shape.",
        MESSAGE_SAME_REQUIRED_FIELDS
            => "Keep the `required` fields as they were, and make new ones `optional`.",
        RPC_SAME_CLIENT_STREAMING | RPC_SAME_IDEMPOTENCY_LEVEL | RPC_SAME_REQUEST_TYPE
        | RPC_SAME_RESPONSE_TYPE | RPC_SAME_SERVER_STREAMING
            => "Keep the RPC as it was, and add a new one for the new shape.",
    }
    POLICY, Breaking {
        ROUTE_NO_DELETE | ROUTE_SAME_VERB => "Keep the old route in `additional_bindings`.",
        ROUTE_SAME_BODY | ROUTE_SAME_PATH_FIELDS | ROUTE_SAME_RESPONSE_BODY
            => "Keep this route as it was, and add one with another path for the new shape.",
        RPC_SAME_STATUS => "Keep the status, or add a new RPC that answers with the new one.",
        RPC_ACCESS_NO_TIGHTEN => "Keep the old rule, and put what needs more in a new RPC.",
        RPC_ACT_AS_NO_CHANGE => "Keep `act_as`, and add a new RPC that treats teams the new way.",
        RPC_SAME_ORGANIZATION_FIELD => "Keep it, so that a request works on the same account.",
        RPC_ERROR_NO_DELETE => "Keep the code in `errors`, and go on answering with it.",
        RPC_HEADER_NO_DELETE => "Keep the header in `request_headers`, and go on heeding it.",
        RPC_SIZE_NO_TIGHTEN => "Keep the old size, or raise it.",
        RPC_MULTIPART_NO_DELETE => "Keep `multipart: true`.",
        RPC_SAME_METER => "Keep the meter, and put what is counted differently in a new RPC.",
        RPC_SAME_AUDIT => "Keep it: customers filter their audit logs by it.",
        FIELD_NO_NEW_REQUIRED => "Let requests leave it out, and give it a `default_value`.",
        FIELD_LIMIT_NO_TIGHTEN => "Keep the old limit, or put the tighter one on a new field.",
        FIELD_PATTERN_NO_TIGHTEN
            => "Keep the pattern as it was, or remove it: no other is known to accept as much.",
        FIELD_FORMAT_NO_TIGHTEN => "Keep the old format, or put the tighter one on a new field.",
        FIELD_EMAIL_NO_DELETE => "Keep `FORMAT_EMAIL`, and add a new field for other text.",
        FIELD_SAME_TRIM => "Keep `trim` as it was, so that a request keeps its meaning.",
        FIELD_SAME_DEFAULT_VALUE => "Keep the default: callers who want another value can send it.",
        FIELD_ALIAS_NO_DELETE => "Keep the name as an alias of this field alone.",
        FIELD_SAME_FLATTEN => "Keep `flatten` as it was, and add a new field for the new shape.",
        FIELD_NO_NEW_NULL => "Keep the field always set, and add a new `optional` one.",
        ENUM_VALUE_NO_ADD_TO_RESPONSE
            => "Put the new case in a new field. A set that is meant to grow should be a string.",
        ENUM_VALUE_SAME_FIRST_NAME => "Keep the old name first: JSON is written with it.",
        ERROR_SAME_TYPE | ERROR_SAME_STATUS => "Keep the error as it was, and add a new error type.",
    }
    FAULTS, Breaking {
        ROUTE_NO_CLASH => "Give it another path or verb.",
        FIELD_ALIAS_NO_CLASH => "Give each name to one field alone.",
        FIELD_FLATTEN_NO_CLASH => "Give the newer field another name, or do not flatten.",
        FIELD_DEFAULT_VALID => "Choose a default that a request could send.",
    }
    ADDITIONS, Additive {
        SERVICE_ADDED | RPC_ADDED | ROUTE_ADDED | MESSAGE_ADDED | FIELD_ADDED | ENUM_ADDED
        | ENUM_VALUE_ADDED | ERROR_ADDED | DEPRECATION_CHANGED | RPC_LOOSENED | RPC_ERROR_ADDED
        | RPC_AUDIT_ADDED | FIELD_LOOSENED | FIELD_ALIAS_ADDED | FIELD_NEVER_NULL
            => "Clients need do nothing.",
    }
    VERSIONS, Breaking {
        FROZEN_NO_CHANGE => "Undo the change, and make it in the active version.",
        FROZEN_NO_THAW => "Freeze it again, and make the change in the active version.",
        LISTED_RPC_EXISTS => "Name it as `package.Service.Method`.",
        ROUTE_IN_OWN_VERSION => "Start the path with the version of its package.",
        VERSION_NO_DELETE => "List it again. A version is retired by a sunset, and stays listed.",
        VERSION_NOT_LISTED => "List it in versions.toml, or move the file to the active version.",
    }
    INHERITANCE, Breaking {
        INHERITED_ROUTE_NO_DELETE => "Keep `inherits` as it was.",
        INHERITED_ROUTE_SAME_SHAPE => "Keep the old shape, or give the new one another path.",
        INHERITED_RPC_NO_DELETE => "List it in the version's `keeps` in versions.toml.",
        NEVER_SUNSET_NO_DELETE => "List it again: others rely on its address for good.",
    }
    SNAPSHOTS, Additive {
        SNAPSHOT_OUT_OF_DATE => "Run `make snapshot`, and commit what it writes.",
    }
}

impl Rule {
    /// Whether a finding of this rule makes the command exit with 1.
    pub fn fails(self) -> bool {
        self.class() == Class::Breaking || self == Self::SNAPSHOT_OUT_OF_DATE
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
