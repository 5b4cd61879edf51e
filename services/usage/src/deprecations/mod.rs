//! The announcements that a version, an operation or a field is going away.
//!
//! `policy` says what may be announced, `gateways` sees that every gateway shows it, and `notices`
//! mails the accounts that it concerns.

mod gateways;
mod notices;
mod policy;
mod rules;
mod store;

use driftstack_api::clock::Time;
use driftstack_api::{clock, define_id};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::versions::Subject;
pub use notices::{courier, notify_late};
pub use rules::Deprecations;

define_id!(DeprecationId, "dep_", "deprecation");

#[derive(Clone, sqlx::FromRow)]
pub struct Deprecation {
    id: DeprecationId,
    version: Option<String>,
    operation: Option<String>,
    field: Option<String>,
    announced_at: Time,
    sunset_at: Time,
    guide_url: String,
    replacement: Option<String>,
    withdrawn_at: Option<Time>,
}

impl Deprecation {
    fn subject(&self) -> Subject {
        Subject::new(self.version.as_deref(), self.operation.as_deref(), self.field.as_deref())
    }
}

impl From<Deprecation> for pb::Deprecation {
    fn from(it: Deprecation) -> Self {
        Self {
            id: it.id.to_string(),
            version: it.version,
            operation: it.operation,
            field: it.field,
            announced_at: Some(clock::to_proto(it.announced_at)),
            sunset_at: Some(clock::to_proto(it.sunset_at)),
            guide_url: it.guide_url,
            replacement: it.replacement,
            withdrawn_at: it.withdrawn_at.map(clock::to_proto),
        }
    }
}
