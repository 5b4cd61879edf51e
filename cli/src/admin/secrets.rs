//! `driftstack admin secrets`

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use driftstack_proto::internal::v1::ResealRequest;
use driftstack_settings::{Service, Settings};
use serde_json::{Value, json};

use crate::output::{Output, table};
use crate::progress::Progress;
use crate::replicas::{Replica, addresses_in_use};

/// A value that is in use is left for the next pass.
const MAX_PASSES: usize = 20;
const PASS_DELAY: Duration = Duration::from_millis(250);

#[derive(clap::Subcommand)]
pub enum Command {
    /// Seal every stored secret afresh, under the first of secrets.sealing_keys
    ///
    /// Run it once every replica of every service has the new key first. It is safe beside live
    /// traffic, and to run again. It exits with 0 only when the other keys can be dropped.
    Rotate,
}

/// What became of one column's values that were under another key than the first.
#[derive(Default)]
struct Tally {
    resealed: u64,
    /// By the last pass.
    unreadable: u64,
    in_use: u64,
}

impl Command {
    pub async fn run(self, settings: &Settings, output: Output) -> Result<()> {
        let mut replicas = Vec::new();
        for service in Service::ALL {
            replicas.extend(replicas_of(settings, service).await?);
        }
        let key_id = common_first_key(&replicas)?;
        let mut columns = Vec::new();
        let (mut unreadable, mut in_use) = (0, 0);
        for same_service in replicas.chunk_by(|a, b| a.service == b.service) {
            // Any replica can do the work, and the one with most keys opens most.
            let replica = same_service.iter().max_by_key(|replica| replica.key_ids.len());
            let replica = replica.context("a service has no replica")?;
            for (column, tally) in replica.reseal().await? {
                (unreadable, in_use) = (unreadable + tally.unreadable, in_use + tally.in_use);
                columns.push(json!({
                    "service": replica.service.name(),
                    "column": column,
                    "resealed": tally.resealed,
                    "in_use": tally.in_use,
                    "unreadable": tally.unreadable,
                }));
            }
        }
        let complete = unreadable + in_use == 0;
        let report = json!({
            "key_id": key_id,
            "replicas": replicas.iter().map(Replica::name).collect::<Vec<_>>(),
            "columns": columns,
            "old_keys_can_be_dropped": complete,
        });
        output.show(&report, |report| as_text(report, &replicas, complete))?;
        ensure!(
            unreadable == 0,
            "no key opens {unreadable} of the stored values: put the missing key back in \
             `secrets.sealing_keys`, restart the services and run this again"
        );
        ensure!(
            complete,
            "{in_use} of the values stayed in use: keep the old keys, and run this again"
        );
        Ok(())
    }
}

fn as_text(report: &Value, replicas: &[Replica], complete: bool) -> String {
    let keys = ["service", "column", "resealed", "in_use", "unreadable"];
    let mut text = table(&report["columns"], &keys);
    if complete {
        let names: Vec<_> = replicas.iter().map(Replica::name).collect();
        text += &format!(
            "\n\nEverything is sealed under the first key, which these all seal with:\n  {}\n\
             The other keys can be dropped from `secrets.sealing_keys`.",
            names.join("\n  ")
        );
    }
    text
}

/// Every address of every name is asked, and a name must have one that answers.
async fn replicas_of(settings: &Settings, service: Service) -> Result<Vec<Replica>> {
    let mut replicas = Vec::new();
    for name in settings.addresses(service) {
        let addresses = addresses_in_use(&name).await?;
        ensure!(!addresses.is_empty(), "the {} service at {name} is not running", service.name());
        for address in addresses {
            replicas.push(Replica::ask(settings, service, address).await?);
        }
    }
    Ok(replicas)
}

/// A replica that still seals with an old key would undo the work as it is done.
fn common_first_key(replicas: &[Replica]) -> Result<&str> {
    let first = replicas.first().context("there is no service")?;
    if let Some(other) = replicas.iter().find(|it| it.key_ids.first() != first.key_ids.first()) {
        bail!(
            "{} and {} seal with different keys: restart every replica with the new key first in \
             `secrets.sealing_keys`, and run this again",
            first.name(),
            other.name()
        );
    }
    first.key_ids.first().map(String::as_str).context("a service has no sealing key")
}

impl Replica {
    /// Makes passes until one finds nothing that it could open. Only such a pass shows that no
    /// value was copied behind the one before it.
    async fn reseal(&self) -> Result<BTreeMap<String, Tally>> {
        let mut tallies = BTreeMap::<_, Tally>::new();
        let progress = Progress::new();
        for _ in 0..MAX_PASSES {
            if self.pass(&mut tallies, &progress).await? == 0 {
                break;
            }
            tokio::time::sleep(PASS_DELAY).await;
        }
        Ok(tallies)
    }

    /// Says how many values it found that it could open.
    async fn pass(
        &self,
        tallies: &mut BTreeMap<String, Tally>,
        progress: &Progress,
    ) -> Result<u32> {
        tallies.values_mut().for_each(|tally| (tally.unreadable, tally.in_use) = (0, 0));
        let (mut cursor, mut readable) = (None, 0);
        loop {
            let answer = self.client.clone().reseal(ResealRequest { cursor }).await;
            let batch = answer.map_err(|status| self.explain(status))?.into_inner();
            let tally = tallies.entry(batch.column.clone()).or_default();
            tally.resealed += u64::from(batch.resealed);
            tally.unreadable += u64::from(batch.unreadable);
            tally.in_use += u64::from(batch.found - batch.unreadable - batch.resealed);
            readable += batch.found - batch.unreadable;
            let (service, done) = (self.service.name(), tally.resealed);
            progress.show(format_args!("Resealed {done} in {service}.{}", batch.column));
            cursor = batch.next;
            if cursor.is_none() {
                return Ok(readable);
            }
        }
    }
}
