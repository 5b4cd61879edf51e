//! The mixed load. Each worker makes one call at a time and rests between pieces, which bounds it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, ensure};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::balancer::Call;
use super::cluster::{EVENT_TYPE, REPLICAS};
use super::scene::{Account, Scene, text};

pub const WORKERS_PER_KIND: usize = 2;
pub const METERS: [&str; 3] = ["navigate", "interact", "session_minute"];
const ACTION: &str = "report.shared";
const READS: [&str; 5] =
    ["/v1/usage", "/v1/account/me", "/v1/account/audit-log", "/v1/notifications", "/v1/profiles"];
/// A cheap call that any credential with access to an account may make.
const PROBE: &str = "/v1/usage";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Work {
    Usage,
    AuditEntries,
    Events,
    Keys,
    Members,
    Profiles,
    Reads,
}

pub struct Load {
    workers: JoinSet<()>,
    stop: CancellationToken,
}

struct Worker {
    scene: Arc<Scene>,
    kind: Work,
    number: usize,
    random: StdRng,
    names_made: u64,
}

impl Work {
    pub const ALL: [Self; 7] = [
        Self::Usage,
        Self::AuditEntries,
        Self::Events,
        Self::Keys,
        Self::Members,
        Self::Profiles,
        Self::Reads,
    ];
}

impl Load {
    pub fn start(scene: &Arc<Scene>, seed: u64) -> Self {
        let (mut workers, stop) = (JoinSet::new(), CancellationToken::new());
        let mut seeds = StdRng::seed_from_u64(seed);
        for (kind, number) in Work::ALL
            .into_iter()
            .flat_map(|kind| (0..WORKERS_PER_KIND).map(move |number| (kind, number)))
        {
            let random = StdRng::seed_from_u64(seeds.random());
            let worker = Worker { scene: scene.clone(), kind, number, random, names_made: 0 };
            workers.spawn(worker.run(stop.clone()));
        }
        Self { workers, stop }
    }

    /// Each worker finishes its piece, so no call is left whose fate the ledger does not know.
    pub async fn finish(self) {
        self.stop.cancel();
        self.workers.join_all().await;
    }
}

impl Worker {
    async fn run(mut self, stop: CancellationToken) {
        let scene = self.scene.clone();
        while !stop.is_cancelled() {
            scene.journal.work(self.kind, self.piece(&scene)).await;
            tokio::time::sleep(Duration::from_millis(self.random.random_range(50..350))).await;
        }
    }

    async fn piece(&mut self, scene: &Scene) -> Result<()> {
        match self.kind {
            Work::Usage => self.record_usage(scene).await,
            Work::AuditEntries => self.record_audit_entries(scene).await,
            Work::Events => self.publish_events(scene).await,
            // These have an owner each. Another's revocation there would hide a fault in their own.
            Work::Keys => self.mint_and_revoke(scene, &scene.owners[self.number]).await,
            Work::Members => {
                let owner = &scene.owners[WORKERS_PER_KIND + self.number];
                join_and_be_removed(scene, owner, &scene.guests[self.number]).await
            }
            Work::Profiles => self.create_and_delete_profile(scene).await,
            Work::Reads => {
                for path in READS {
                    scene.balancer.expect(200, &Call::get(&self.owner(scene).key, path)).await?;
                }
                Ok(())
            }
        }
    }

    async fn record_usage(&mut self, scene: &Scene) -> Result<()> {
        let mut used = Vec::new();
        let events = self.batch(scene, 50, |worker, account, id| {
            let meter = METERS[worker.random.random_range(0..METERS.len())];
            let quantity = worker.random.random_range(1..=1000_i64);
            used.push((account, meter, quantity));
            json!({
                "id": id, "account_id": account, "meter": meter, "quantity": quantity,
                "occurred_at": scene.yesterday,
            })
        });
        self.send_batch(scene, "/v1/admin/usage-events", "events", events).await?;
        for (account, meter, quantity) in used {
            scene.ledger().used(account, meter, quantity);
        }
        Ok(())
    }

    async fn record_audit_entries(&mut self, scene: &Scene) -> Result<()> {
        let mut made = Vec::new();
        let entries = self.batch(scene, 4, |_, account, id| {
            made.push((account, id.clone()));
            json!({"id": id, "account_id": account, "action": ACTION, "target_resource_id": id})
        });
        self.send_batch(scene, "/v1/admin/audit-entries", "entries", entries).await?;
        made.iter().for_each(|(account, id)| scene.ledger().changed(account, ACTION, id));
        Ok(())
    }

    async fn publish_events(&mut self, scene: &Scene) -> Result<()> {
        let mut made = Vec::new();
        let events = self.batch(scene, 2, |_, account, id| {
            made.push((account, id.clone()));
            json!({"id": id, "account_id": account, "type": EVENT_TYPE, "data": {"subject": id}})
        });
        self.send_batch(scene, "/v1/admin/events", "events", events).await?;
        made.iter().for_each(|(account, id)| scene.ledger().published(account, EVENT_TYPE, id));
        Ok(())
    }

    async fn mint_and_revoke(&mut self, scene: &Scene, owner: &Account) -> Result<()> {
        let new = json!({"name": self.name(), "scopes": ["read"]});
        let mint = Call::post(&owner.key, "/v1/api-keys", new).with_idempotency_key();
        let key = scene.balancer.expect(201, &mint).await?;
        let id = text(&key["id"])?;
        scene.ledger().changed(&owner.id, "api_key.minted", &id);

        let probe = Call::get(&text(&key["plaintext"])?, PROBE);
        let revoke = async {
            scene
                .balancer
                .expect(204, &Call::delete(&owner.key, format!("/v1/api-keys/{id}")))
                .await?;
            let mut ledger = scene.ledger();
            ledger.changed(&owner.id, "api_key.revoked", &id);
            ledger.published(&owner.id, "api_key.revoked", &id);
            Ok(())
        };
        shut_out(scene, &probe, 401, revoke).await?;
        scene.ledger().shut_out.push((probe, 401));
        Ok(())
    }

    async fn create_and_delete_profile(&mut self, scene: &Scene) -> Result<()> {
        let (owner, new) = (self.owner(scene), json!({"name": self.name()}));
        let create = Call::post(&owner.key, "/v1/profiles", new).with_idempotency_key();
        let id = text(&scene.balancer.expect(200, &create).await?["id"])?;
        scene.ledger().changed(&owner.id, "profile.created", &id);
        scene.balancer.expect(204, &Call::delete(&owner.key, format!("/v1/profiles/{id}"))).await?;
        scene.ledger().changed(&owner.id, "profile.deleted", &id);
        Ok(())
    }

    /// Up to `most` records, each made from an account's id and a new id of its own.
    fn batch<'s>(
        &mut self,
        scene: &'s Scene,
        most: usize,
        mut record: impl FnMut(&mut Self, &'s str, String) -> Value,
    ) -> Vec<Value> {
        let records = (0..self.random.random_range(1..=most)).map(|_| {
            let (account, id) = (self.owner(scene), self.name());
            record(self, &account.id, id)
        });
        records.collect()
    }

    /// Some batches rely on their records' ids alone, and some are sent again once acknowledged.
    async fn send_batch(
        &mut self,
        scene: &Scene,
        path: &str,
        list: &str,
        records: Vec<Value>,
    ) -> Result<()> {
        let size = records.len();
        let plain = Call::post(&scene.staff_key, path, json!({ list: records }));
        let has_key = self.random.random_bool(0.5);
        let call = if has_key { plain.clone().with_idempotency_key() } else { plain.clone() };
        let answer = scene.balancer.send(&call).await?;
        let reply = &answer.reply;
        ensure!(reply.status == 200, "POST {path}: expected 200, got {reply:?}");
        let counts = reply.json();
        let was_stored_before = answer.was_retried && !has_key && counts["duplicates"] == size;
        ensure!(counts["accepted"] == size || was_stored_before, "POST {path} of {size}: {counts}");
        if self.random.random_bool(0.1) {
            let counts = scene.balancer.expect(200, &plain).await?;
            ensure!(counts["duplicates"] == size, "POST {path} of {size} repeats: {counts}");
        }
        Ok(())
    }

    fn owner<'s>(&mut self, scene: &'s Scene) -> &'s Account {
        &scene.owners[self.random.random_range(0..scene.owners.len())]
    }

    fn name(&mut self) -> String {
        self.names_made += 1;
        format!("{:?}-{}-{}", self.kind, self.number, self.names_made)
    }
}

async fn join_and_be_removed(scene: &Scene, owner: &Account, guest: &Account) -> Result<()> {
    let invite = json!({"email": guest.email, "role": "member"});
    let invite = Call::post(&owner.key, "/v1/team/invites", invite).with_idempotency_key();
    scene.balancer.expect(202, &invite).await?;
    scene.ledger().changed(&owner.id, "team.member_invited", "");

    let token = json!({"token": scene.mailroom.next_token(&guest.email).await?});
    let accept = Call::post(&guest.key, "/v1/team/invites/accept", token).with_idempotency_key();
    let id = text(&scene.balancer.expect(200, &accept).await?["membership"]["id"])?;
    scene.ledger().changed(&owner.id, "team.invite_accepted", &id);

    let remove = async {
        let remove = Call::delete(&owner.key, format!("/v1/team/members/{id}"));
        let answer = scene.balancer.send(&remove).await?;
        let is_gone =
            answer.reply.status == 204 || (answer.reply.status == 404 && answer.was_retried);
        ensure!(is_gone, "removing a member: {:?}", answer.reply);
        scene.ledger().changed(&owner.id, "team.member_removed", &id);
        Ok(())
    };
    shut_out(scene, &Call::get(&guest.key, PROBE).acting_as(&owner.id), 403, remove).await
}

/// Holds that `probe` works before `revoke`, and gets `refusal` from every gateway as soon as that
/// is answered. It is sent all the while, so that each gateway has a fresh answer in its cache.
async fn shut_out(
    scene: &Scene,
    probe: &Call,
    refusal: u16,
    revoke: impl Future<Output = Result<()>>,
) -> Result<()> {
    let everywhere = || (0..REPLICAS).map(|gateway| probe.via(gateway));
    for probe in everywhere().chain(everywhere()) {
        scene.balancer.expect(200, &probe).await?;
    }
    let is_answered = AtomicBool::new(false);
    let keep_cached = async {
        for probe in everywhere().cycle().take_while(|_| !is_answered.load(Ordering::Relaxed)) {
            let reply = scene.balancer.send(&probe).await?.reply;
            ensure!([200, refusal].contains(&reply.status), "during a revocation: {reply:?}");
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Ok(())
    };
    let revoke_and_try = async {
        let revoked = revoke.await;
        is_answered.store(true, Ordering::Relaxed);
        revoked?;
        scene.ledger().revocations += 1;
        for probe in everywhere() {
            let reply = scene.balancer.send(&probe).await?.reply;
            ensure!(reply.status == refusal, "after its revocation, a caller got {reply:?}");
        }
        Ok(())
    };
    let (kept, revoked): (Result<()>, Result<()>) = tokio::join!(keep_cached, revoke_and_try);
    revoked.and(kept)
}
