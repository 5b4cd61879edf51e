//! Compares the ledger with what the platform says once the faults are over.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::balancer::Call;
use super::cluster::{Cluster, REPLICAS};
use super::comes_true;
use super::journal::Cost;
use super::ledger::{Record, record};
use super::load::METERS;
use super::scene::{Scene, text};
use crate::{PATIENCE, Service};

/// How many of a check's differences are spelt out.
const SHOWN: usize = 3;

/// Every check is made, whatever the others find.
pub async fn all(cluster: &Cluster, scene: &Scene) {
    scene.journal.begin_phase("checks".to_owned(), Cost::Nothing);
    let outcomes = [
        outboxes_empty(cluster).await,
        usage_is_exact(scene).await,
        each_change_has_one_entry(scene).await,
        chains_verify(scene).await,
        webhooks_arrived(cluster, scene).await,
        the_revoked_stay_out(scene).await,
    ];
    for error in outcomes.into_iter().filter_map(Result::err) {
        scene.journal.violation(format!("{error:#}"));
    }
}

pub async fn outboxes_empty(cluster: &Cluster) -> Result<()> {
    for service in Service::ALL {
        until_no_rows(cluster, &format!("{}.outbox", service.name())).await?;
    }
    Ok(())
}

/// What the owners' logs hold, read as a customer would.
pub async fn audit_entries(scene: &Scene) -> Result<BTreeMap<Record, i64>> {
    let mut found = BTreeMap::new();
    for owner in &scene.owners {
        for page in pages(scene, &owner.key, "/v1/account/audit-log?limit=100&").await? {
            for entry in page["data"].as_array().context("a page has no entries")? {
                let target = entry["target_resource_id"].as_str().unwrap_or_default();
                *found.entry(record(&owner.id, &text(&entry["action"])?, target)).or_default() += 1;
            }
        }
    }
    Ok(found)
}

async fn usage_is_exact(scene: &Scene) -> Result<()> {
    let mut found = BTreeMap::new();
    for owner in &scene.owners {
        let series = scene.balancer.expect(200, &Call::get(&owner.key, "/v1/usage/series")).await?;
        let days = series["buckets"].as_array().context("a series has no buckets")?;
        for meter in METERS {
            let total = days.iter().filter_map(|day| day["totals"][meter].as_i64()).sum();
            found.insert((owner.id.clone(), meter.to_owned()), total);
        }
    }
    compare("usage totals", &scene.ledger().usage, &found)
}

async fn each_change_has_one_entry(scene: &Scene) -> Result<()> {
    let found = audit_entries(scene).await?;
    compare("audit entries", &scene.ledger().audit_entries, &found)
}

async fn chains_verify(scene: &Scene) -> Result<()> {
    let mut verified = 0;
    for page in pages(scene, &scene.staff_key, "/v1/admin/audit-log/verify?").await? {
        ensure!(page["intact"] == true, "an audit chain is broken: {}", page["faults"]);
        verified += page["entries"].as_i64().unwrap_or_default();
    }
    let due: i64 = scene.ledger().audit_entries.values().sum();
    ensure!(verified >= due, "the chains hold {verified} entries, and {due} were acknowledged");
    Ok(())
}

/// An event may arrive more than once, but always under one `webhook-id`.
async fn webhooks_arrived(cluster: &Cluster, scene: &Scene) -> Result<()> {
    until_no_rows(cluster, "integration.deliveries WHERE due_at IS NOT NULL").await?;
    let mut ids = BTreeMap::<Record, BTreeSet<String>>::new();
    for sent in scene.receiver.received() {
        let event = sent.json();
        let subject = event["data"].get("subject").unwrap_or(&event["data"]["api_key_id"]);
        let told = record(&sent.path[1..], &text(&event["type"])?, &text(subject)?);
        ids.entry(told).or_default().insert(sent.header("webhook-id").to_owned());
    }
    let found = ids.into_iter().map(|(told, ids)| (told, ids.len() as i64)).collect();
    let due = scene.ledger().webhooks.iter().map(|told| (told.clone(), 1)).collect();
    compare("webhooks", &due, &found)
}

/// Each was tried as soon as its revocation was answered. No later fault may have undone that.
async fn the_revoked_stay_out(scene: &Scene) -> Result<()> {
    let mut shut_out = scene.ledger().shut_out.clone();
    for (guest, owner) in
        scene.guests.iter().flat_map(|it| scene.owners.iter().map(move |o| (it, o)))
    {
        shut_out.push((Call::get(&guest.key, "/v1/usage").acting_as(&owner.id), 403));
    }
    for (call, refusal) in shut_out {
        for gateway in 0..REPLICAS {
            let refused = scene.balancer.expect(refusal, &call.via(gateway)).await;
            refused.context("a revocation was undone")?;
        }
    }
    Ok(())
}

fn compare<K: Ord + Debug>(
    what: &str,
    acknowledged: &BTreeMap<K, i64>,
    found: &BTreeMap<K, i64>,
) -> Result<()> {
    let keys: BTreeSet<_> = acknowledged.keys().chain(found.keys()).collect();
    let differences = keys.iter().filter_map(|key| {
        let [due, has] = [acknowledged, found].map(|side| side.get(key).copied().unwrap_or(0));
        (due != has).then(|| format!("{key:?}: acknowledged {due}, found {has}"))
    });
    let differences: Vec<_> = differences.collect();
    ensure!(
        differences.is_empty(),
        "{} of {} {what} differ from the ledger, such as\n    {}",
        differences.len(),
        keys.len(),
        differences[..differences.len().min(SHOWN)].join("\n    ")
    );
    Ok(())
}

/// `path` ends with `?` or `&`.
async fn pages(scene: &Scene, key: &str, path: &str) -> Result<Vec<Value>> {
    let (mut pages, mut next) = (Vec::new(), Some(path.trim_end_matches(['?', '&']).to_owned()));
    while let Some(page) = next {
        let page = scene.balancer.expect(200, &Call::get(key, page)).await?;
        next = page["next_cursor"].as_str().map(|cursor| format!("{path}cursor={cursor}"));
        pages.push(page);
    }
    Ok(pages)
}

/// The one thing that is not asked through the API: whether background work is still to come.
async fn until_no_rows(cluster: &Cluster, rows: &str) -> Result<()> {
    let mut connection = PgConnection::connect(&cluster.postgres.url("postgres")).await?;
    let mut left = Ok(0);
    let is_empty = comes_true(async || {
        let count = AssertSqlSafe(format!("SELECT count(*) FROM {rows}"));
        left = sqlx::query_scalar::<_, i64>(count).fetch_one(&mut connection).await;
        !matches!(left, Ok(1..))
    });
    let (is_empty, left) = (is_empty.await, left?);
    ensure!(is_empty, "after {PATIENCE:?}, {left} rows are left in {rows}");
    Ok(())
}
