//! The keys of the staff routes. They belong to no account, so the log records their changes.

mod handler;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::id::StaffKeyId;

const MARK: &str = "ds_staff_";

#[derive(sqlx::FromRow)]
struct StaffKey {
    id: StaffKeyId,
    name: String,
    key_prefix: String,
    created_at: Time,
    last_used_at: Option<Time>,
    revoked_at: Option<Time>,
}
