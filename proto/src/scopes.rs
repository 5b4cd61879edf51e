//! Which scopes exist, and which satisfy which.

pub const ACCOUNT_OWNER: &str = "account_owner";

/// The scopes that a key may hold, beside the operator's own (`keys.extra_scopes`).
pub const BUILT_IN: [&str; 19] = [
    "read",
    "write",
    ACCOUNT_OWNER,
    "admin",
    "read:sessions",
    "read:profiles",
    "read:webhooks",
    "read:api-keys",
    "read:billing",
    "read:audit",
    "write:sessions",
    "write:profiles",
    "write:webhooks",
    "admin:profiles",
    "admin:webhooks",
    "admin:api-keys",
    "admin:billing",
    "gui_control",
    "driftstack_internal_admin",
];

/// What a web session holds.
pub const WEB_SESSION: [&str; 3] = ["read", "write", ACCOUNT_OWNER];

/// Whether any of the scopes `held` satisfies `needed`.
pub fn satisfy<S: AsRef<str>>(held: &[S], needed: &str) -> bool {
    held.iter().any(|held| covers(held.as_ref(), needed))
}

fn covers(held: &str, needed: &str) -> bool {
    let family = needed.split_once(':').map(|(family, _)| family);
    held == needed
        || match held {
            "read" | "write" => family == Some(held),
            // `admin` is the older name of `account_owner`.
            ACCOUNT_OWNER | "admin" => {
                matches!(needed, "read" | "write" | ACCOUNT_OWNER)
                    || matches!(family, Some("read" | "write" | "admin"))
            }
            _ => false,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn satisfied_by(held: &str) -> Vec<&'static str> {
        BUILT_IN.into_iter().filter(|needed| satisfy(&[held], needed)).collect()
    }

    #[test]
    fn write_grants_no_reads() {
        let writes = ["write", "write:sessions", "write:profiles", "write:webhooks"];
        assert_eq!(satisfied_by("write"), writes);
    }

    #[test]
    fn a_narrow_scope_satisfies_only_itself() {
        for scope in &BUILT_IN[4..] {
            assert_eq!(satisfied_by(scope), [*scope]);
        }
    }

    #[test]
    fn an_owner_lacks_only_the_special_scopes() {
        let lacking: Vec<_> =
            BUILT_IN.into_iter().filter(|needed| !satisfy(&[ACCOUNT_OWNER], needed)).collect();
        assert_eq!(lacking, ["admin", "gui_control", "driftstack_internal_admin"]);
        assert!(satisfy(&["admin"], ACCOUNT_OWNER));
        assert!(satisfy(&["read"], "read:forecasts"));
    }
}
