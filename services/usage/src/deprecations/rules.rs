use driftstack_api::clock::Time;
use driftstack_api::{Error, Origin, Result, clock};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::versions::{State, Subject, registry};
use driftstack_store::{Change, Database};

use super::{Deprecation, DeprecationId, notices, policy, store};

#[derive(Clone)]
pub struct Deprecations {
    pub(super) database: Database,
}

impl Deprecations {
    pub fn new(database: Database) -> Self {
        Self { database }
    }

    pub async fn list_deprecations(&self, include_withdrawn: bool) -> Result<Vec<Deprecation>> {
        store::list(self.database.pool(), include_withdrawn).await
    }

    pub async fn list_versions(&self) -> Result<Vec<pb::Version>> {
        let in_force = self.list_deprecations(false).await?;
        let passed = passed(&in_force, self.database.clock().now());
        let served: Vec<_> = registry().served(|name| passed.contains(&name)).collect();
        let versions = registry().versions.iter().map(|version| {
            let subject = Subject::Version(version.name.clone());
            let deprecation = in_force.iter().find(|it| it.subject() == subject);
            pb::Version {
                name: version.name.clone(),
                active: version.state == State::Active,
                inherits: version.inherits.clone(),
                served: served.iter().any(|it| it.name == version.name),
                sunset_at: deprecation.map(|it| clock::to_proto(it.sunset_at)),
            }
        });
        Ok(versions.collect())
    }

    pub async fn announce_deprecation(
        &self,
        origin: &Origin,
        request: pb::AnnounceDeprecationRequest,
    ) -> Result<pb::AnnounceDeprecationResponse> {
        let subject = policy::subject(&request)?;
        let guide_url = policy::guide_url(&request.guide_url)?;
        let (mut change, in_force) = self.begin(origin).await?;
        let now = change.now();
        let sunset_at =
            policy::sunset(clock::from_proto(request.sunset_at.unwrap_or_default()), now)?;

        let deprecation = match in_force.iter().find(|it| it.subject() == subject) {
            Some(same)
                if (same.sunset_at, &same.guide_url, &same.replacement)
                    == (sunset_at, &guide_url, &request.replacement) =>
            {
                same.clone()
            }
            Some(other) => {
                return Err(Error::conflict(format!(
                    "It is already deprecated, by {}, with its sunset at {}. Postpone or withdraw that.",
                    other.id,
                    clock::to_text(other.sunset_at)
                )));
            }
            None => {
                policy::check_notice(&subject, sunset_at, now)?;
                let passed = passed(&in_force, now);
                match &subject {
                    Subject::Version(version) => {
                        policy::check_successor(registry(), &passed, version)?;
                    }
                    Subject::Operation { version, .. } if passed.contains(&version.as_str()) => {
                        return Err(Error::conflict(format!(
                            "{version} is past its sunset already."
                        )));
                    }
                    _ => {}
                }
                let [version, operation, field] = subject.names().map(|it| it.map(str::to_owned));
                let new = Deprecation {
                    id: DeprecationId::generate(),
                    version,
                    operation,
                    field,
                    announced_at: now,
                    sunset_at,
                    guide_url,
                    replacement: request.replacement,
                    withdrawn_at: None,
                };
                store::save(&mut change, &new).await?;
                notices::notify(&mut change, &new, None).await?;
                new
            }
        };
        let deprecation = Some(deprecation.into());
        self.finish(change, pb::AnnounceDeprecationResponse { deprecation }).await
    }

    pub async fn postpone_deprecation(
        &self,
        origin: &Origin,
        id: DeprecationId,
        sunset_at: Time,
    ) -> Result<pb::PostponeDeprecationResponse> {
        let (mut change, in_force) = self.begin(origin).await?;
        let mut deprecation = store::get(&mut change, id).await?;
        if deprecation.withdrawn_at.is_some() {
            return Err(Error::conflict("It was withdrawn. Announce it again."));
        }
        let sunset_at = policy::sunset(sunset_at, change.now())?;
        if sunset_at != deprecation.sunset_at {
            let floor = deprecation.sunset_at.max(change.now());
            if sunset_at <= floor {
                let reason = format!("must be later than {}", clock::to_text(floor));
                return Err(Error::invalid("sunset_at", reason));
            }
            check_revival(&deprecation, &in_force, change.now())?;
            deprecation.sunset_at = sunset_at;
            store::save(&mut change, &deprecation).await?;
        }
        let deprecation = Some(deprecation.into());
        self.finish(change, pb::PostponeDeprecationResponse { deprecation }).await
    }

    pub async fn withdraw_deprecation(
        &self,
        origin: &Origin,
        id: DeprecationId,
    ) -> Result<pb::WithdrawDeprecationResponse> {
        let (mut change, in_force) = self.begin(origin).await?;
        let mut deprecation = store::get(&mut change, id).await?;
        if deprecation.withdrawn_at.is_none() {
            check_revival(&deprecation, &in_force, change.now())?;
            deprecation.withdrawn_at = Some(change.now());
            store::save(&mut change, &deprecation).await?;
            store::drop_unsent_notices(&mut change, id).await?;
        }
        let deprecation = Some(deprecation.into());
        self.finish(change, pb::WithdrawDeprecationResponse { deprecation }).await
    }

    /// Starts the only change to the deprecations that is under way, and reads those in force.
    async fn begin(&self, origin: &Origin) -> Result<(Change, Vec<Deprecation>)> {
        let mut change = self.database.change(origin).await?;
        store::lock_for_change(&mut change).await?;
        let in_force = store::list(change.tx(), false).await?;
        Ok((change, in_force))
    }

    /// A repeat waits for the gateways too, since the first try may have died before it did.
    async fn finish<R: prost::Name>(&self, mut change: Change, response: R) -> Result<R> {
        let revision = store::revision(change.tx()).await?;
        let response = change.commit_answer(response).await?;
        self.wait_for_gateways(revision).await;
        Ok(response)
    }
}

/// The versions that are past their sunsets.
fn passed(in_force: &[Deprecation], now: Time) -> Vec<&str> {
    let whole = in_force.iter().filter(|it| it.operation.is_none() && it.sunset_at <= now);
    whole.filter_map(|it| it.version.as_deref()).collect()
}

fn check_revival(deprecation: &Deprecation, in_force: &[Deprecation], now: Time) -> Result<()> {
    match deprecation.subject() {
        Subject::Version(name) => policy::check_revival(registry(), &passed(in_force, now), &name),
        _ => Ok(()),
    }
}
