//! The accounts that the load works on, and all else that its workers share.

use std::sync::{Arc, Mutex, MutexGuard};

use anyhow::{Context, Result};
use chrono::{SecondsFormat, TimeDelta, Utc};
use driftstack::StaffKeys;
use serde_json::{Value, json};

use super::balancer::{Balancer, Call};
use super::checks;
use super::cluster::{Cluster, EVENT_TYPE};
use super::journal::Journal;
use super::ledger::Ledger;
use super::load::WORKERS_PER_KIND;
use super::mailroom::Mailroom;
use crate::Receiver;

/// Few, so that workers contend for the same rows.
const OWNERS: usize = 2 * WORKERS_PER_KIND;

pub struct Scene {
    pub balancer: Balancer,
    pub journal: Arc<Journal>,
    pub mailroom: Mailroom,
    /// Every owner's webhook endpoint.
    pub receiver: Receiver,
    pub staff_key: String,
    pub owners: Vec<Account>,
    /// Those who join teams and are removed again.
    pub guests: Vec<Account>,
    /// The time of every usage event, so that no total depends on when the run ends.
    pub yesterday: String,
    ledger: Mutex<Ledger>,
}

pub struct Account {
    pub id: String,
    pub email: String,
    pub key: String,
}

impl Scene {
    pub async fn set(cluster: &Cluster) -> Result<Self> {
        let journal = Arc::new(Journal::new());
        let balancer = Balancer::new(cluster.gateways(), journal.clone());
        let receiver = Receiver::start().await;
        let staff_key = StaffKeys::new(&cluster.settings)?.create("faults").await?.plaintext;

        let mut owners = Vec::new();
        for number in 0..OWNERS + WORKERS_PER_KIND {
            let email = format!("account-{number}@example.com");
            let new = json!({"email": email, "tier": "enterprise"});
            let made =
                balancer.expect(201, &Call::post(&staff_key, "/v1/admin/accounts", new)).await?;
            owners.push(Account { id: text(&made["id"])?, email, key: text(&made["api_key"])? });
        }
        let guests = owners.split_off(OWNERS);
        for owner in &owners {
            let url = format!("{}/{}", receiver.url(), owner.id);
            let endpoint = json!({"url": url, "events": [EVENT_TYPE, "api_key.revoked"]});
            balancer.expect(201, &Call::post(&owner.key, "/v1/webhooks", endpoint)).await?;
        }

        let mail = cluster.settings.mail.directory.clone().context("there is no mail folder")?;
        let yesterday = Utc::now() - TimeDelta::days(1);
        let scene = Self {
            mailroom: Mailroom::new(mail, guests.iter().map(|guest| guest.email.clone())),
            yesterday: yesterday.to_rfc3339_opts(SecondsFormat::Secs, true),
            ledger: Mutex::default(),
            balancer,
            journal,
            receiver,
            staff_key,
            owners,
            guests,
        };
        checks::outboxes_empty(cluster).await?;
        let entries_of_set_up = checks::audit_entries(&scene).await?;
        scene.ledger().audit_entries = entries_of_set_up;
        Ok(scene)
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap()
    }
}

pub fn text(value: &Value) -> Result<String> {
    value.as_str().map(str::to_owned).with_context(|| format!("expected text, got {value}"))
}
