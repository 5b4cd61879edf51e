//! For each method, a request that its rightful caller succeeds with. One module to a service.

mod events;
mod git;
mod providers;
mod records;
mod sessions;
mod sso;
mod team;

use driftstack_proto::rules;
use driftstack_tests::{Client, TestPlatform, Value};
use prost_reflect::MethodDescriptor;

use super::scene::Scene;

pub enum Who {
    /// The method is meant to be public.
    Anyone,
    Staff,
    Customer(Client),
}

pub struct Case {
    pub who: Who,
    /// The request's fields, those of the path included.
    pub request: Value,
    /// Why a call that is not a read leaves no entry in the owner's log.
    pub unaudited: Option<&'static str>,
    /// It is not a read, yet a read-only member or key may call it.
    pub open_to_readers: bool,
    pub needs_no_scope: bool,
    /// What another tenant gets for an id of the owner's in the path.
    pub status_for_others: u16,
}

impl Case {
    pub fn new(who: Who, request: Value) -> Self {
        Self {
            who,
            request,
            unaudited: None,
            open_to_readers: false,
            needs_no_scope: false,
            status_for_others: 404,
        }
    }

    pub fn owner(scene: &Scene, request: Value) -> Self {
        Self::new(Who::Customer((*scene.owner).clone()), request)
    }

    pub fn unaudited(self, reason: &'static str) -> Self {
        Self { unaudited: Some(reason), ..self }
    }
}

/// A platform with the settings that the cases need.
pub async fn platform() -> TestPlatform {
    TestPlatform::with_settings(
        "outbound.allow_private_targets = true
         events.extra_types = ['report.ready']",
    )
    .await
}

pub async fn find(method: &MethodDescriptor, scene: &Scene<'_>) -> Option<Case> {
    let name = method.full_name().strip_prefix("driftstack.")?;
    // A method whose answer alone has changed takes the request of its namesake.
    let in_v1 = name.replacen("v2.", "v1.", 1);
    match rules::service(method.parent_service()).upstream.as_str() {
        "team" => team::find(name, scene).await.or(sso::find(name, scene).await),
        "usage" | "audit" => records::find(name, scene).await,
        "integration" => events::find(&in_v1, scene)
            .await
            .or(providers::find(&in_v1, scene).await)
            .or(git::find(&in_v1, scene).await),
        "session" => sessions::find(&in_v1, scene).await,
        _ => None,
    }
}
