//! Typed ids: a prefix and a UUID in the API, a `uuid` column in PostgreSQL.

use uuid::Uuid;
use uuid::fmt::Hyphenated;

/// Declares an id type: `define_id!(InviteId, "inv_", "invite")`.
#[macro_export]
macro_rules! define_id {
    ($name:ident, $prefix:literal, $noun:literal) => {
        #[doc = concat!("The id of one ", $noun, ": `", $prefix, "` and a UUID.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, sqlx::Type)]
        #[sqlx(transparent)]
        pub struct $name(pub $crate::__macro::uuid::Uuid);

        impl $name {
            /// A new id, which sorts after those that this process made earlier.
            pub fn generate() -> Self {
                Self($crate::__macro::uuid::Uuid::now_v7())
            }

            /// Reads an id that names the request's resource. A malformed one is `bad_request`.
            pub fn parse(text: &str) -> $crate::Result<Self> {
                $crate::id::parse($prefix, text).map(Self).ok_or_else(|| {
                    $crate::Error::bad_request(concat!(
                        "The ",
                        $noun,
                        " id must be `",
                        $prefix,
                        "` and a lower-case UUID."
                    ))
                })
            }

            /// Reads an id from a field. A malformed one is `validation_failed`, naming the field.
            pub fn parse_field(field: &str, text: &str) -> $crate::Result<Self> {
                $crate::id::parse($prefix, text).map(Self).ok_or_else(|| {
                    let reason = concat!("must be `", $prefix, "` and a lower-case UUID");
                    $crate::Error::invalid(field, reason)
                })
            }

            /// The error for an id that is unknown, or another account's.
            pub fn not_found(self) -> $crate::Error {
                $crate::Error::not_found(format!("There is no {} {self}.", $noun))
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    };
}

define_id!(AccountId, "acc_", "account");
define_id!(ApiKeyId, "key_", "API key");
define_id!(WebSessionId, "wsess_", "web session");
define_id!(StaffKeyId, "stf_", "staff key");

/// Reads `prefix` and a UUID in the one spelling that we write, so equal ids are equal strings.
pub fn parse(prefix: &str, text: &str) -> Option<Uuid> {
    let uuid = text.strip_prefix(prefix)?;
    let canonical = uuid.len() == 36 && !uuid.bytes().any(|byte| byte.is_ascii_uppercase());
    Uuid::try_parse(uuid).ok().filter(|_| canonical)
}

/// The UUID for an id that the operator's product chose: itself if it is one, and otherwise its
/// UUIDv5 under the account's.
pub fn from_operator(account: AccountId, id: &str) -> Uuid {
    id.parse().map_or_else(|_| Uuid::new_v5(&account.0, id.as_bytes()), Hyphenated::into_uuid)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_has_one_spelling() {
        let id = AccountId::parse("acc_0190a6b2-7c1e-7abc-8def-0123456789ab").unwrap();
        assert_eq!(id.to_string(), "acc_0190a6b2-7c1e-7abc-8def-0123456789ab");
        for other in [
            "key_0190a6b2-7c1e-7abc-8def-0123456789ab",
            "acc_0190A6B2-7C1E-7ABC-8DEF-0123456789AB",
            "acc_0190a6b27c1e7abc8def0123456789ab",
            "acc_",
        ] {
            assert!(AccountId::parse(other).is_err(), "{other}");
        }
    }
}
