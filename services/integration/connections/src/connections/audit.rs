//! Audit entries about connections. They name credentials, and never show one.

use std::collections::BTreeSet;

use driftstack_api::AuditAction;
use driftstack_api::audit::AuditEntry;
use serde_json::{Value, json};

use super::Row;
use super::config::Object;

pub(super) fn entry<const N: usize>(
    action: AuditAction,
    row: &Row,
    more: [(&str, Value); N],
) -> AuditEntry {
    let facts = [("name", row.name.as_str().into()), ("provider", row.provider.as_str().into())];
    let payload = facts.into_iter().chain(more).collect();
    AuditEntry::new(row.account_id, action).target(row.id).payload(payload)
}

/// `credentials` names those that were given, replaced or removed.
pub(super) fn update_entry(old: &Row, new: &Row, credentials: Vec<String>) -> AuditEntry {
    let settings = differing(&old.settings, &new.settings);
    let changed = [
        (old.name != new.name).then_some("name"),
        (!settings.is_empty()).then_some("settings"),
        (!credentials.is_empty()).then_some("credentials"),
    ];
    let shown = |row: &Row| {
        let mut shown = json!({ "name": row.name, "paused": row.sponsorship.ended_at.is_some() });
        for key in &settings {
            shown[format!("settings.{key}")] = row.settings.get(key).cloned().unwrap_or_default();
        }
        shown
    };
    let changed = ("changed", changed.into_iter().flatten().collect());
    entry(
        AuditAction::IntegrationUpdated,
        new,
        [changed, ("changed_credentials", credentials.into())],
    )
    .changes(&shown(old), &shown(new))
}

/// The keys, of either object, under which the two differ.
pub(super) fn differing(old: &Object, new: &Object) -> Vec<String> {
    let keys: BTreeSet<_> = old.keys().chain(new.keys()).collect();
    keys.into_iter().filter(|key| old.get(*key) != new.get(*key)).cloned().collect()
}
