//! `driftstack admin audit`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use driftstack_api::token;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::accounts;
use super::records::Route;
use crate::output::{Output, fields, table};
use crate::progress::Progress;
use crate::rest::Rest;

const ENTRIES: Route = Route {
    path: "/v1/admin/audit-entries",
    rpc: "driftstack.admin.v1.AuditAdminService/RecordAuditEntries",
    field: "entries",
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Append one entry from flags, or many from a file
    ///
    /// A file holds a JSON array, {"entries": […]} or JSON lines, each entry being at least {"id",
    /// "account_id", "action"}. An id is stored once for its account, so a file is safe to send
    /// again.
    Record {
        /// A file of entries, or - for standard input, which is the default
        #[arg(conflicts_with = "Entry")]
        file: Option<PathBuf>,
        #[command(flatten)]
        entry: Option<Entry>,
    },
    /// Name each account's first edited or missing entry, and exit with 1 if there is any
    Verify {
        /// Check only the account with this id or email address
        #[arg(long)]
        account: Option<String>,
    },
}

#[derive(clap::Args)]
#[group(requires_all = ["account", "action"])]
pub struct Entry {
    /// The account's id or email address
    #[arg(long, required = false)]
    account: String,
    /// What was done, such as report.shared
    #[arg(long, required = false)]
    action: String,
    /// customer, system or staff
    #[arg(long, value_name = "TYPE", default_value = "staff")]
    actor_type: String,
    /// The id of what it was done to
    #[arg(long, value_name = "ID")]
    target: Option<String>,
    /// Details, as a JSON object
    #[arg(long, value_name = "JSON", value_parser = |text: &str| text.parse::<Value>())]
    payload: Option<Value>,
    /// Text that is unique within the account [default: random]
    #[arg(long)]
    id: Option<String>,
    /// When it was done, such as 2026-05-01T12:00:00Z [default: now]
    #[arg(long, value_name = "TIME")]
    occurred_at: Option<String>,
}

/// What one call found, or all of them together.
#[derive(Serialize, Deserialize)]
struct Findings {
    intact: bool,
    accounts: u64,
    entries: u64,
    faults: Vec<Value>,
    #[serde(skip_serializing)]
    next_cursor: Option<String>,
}

impl Command {
    pub async fn run(self, api: &Rest, output: Output) -> Result<()> {
        match self {
            Self::Record { file, entry: None } => ENTRIES.send_file(api, file, output).await,
            Self::Record { entry: Some(entry), .. } => {
                let entry = json!({
                    "id": entry.id.unwrap_or_else(token::random),
                    "account_id": accounts::id_of(api, &entry.account).await?,
                    "action": entry.action,
                    "actor_type": entry.actor_type,
                    "target_resource_id": entry.target,
                    "payload": entry.payload,
                    "occurred_at": entry.occurred_at,
                });
                ENTRIES.send_one(api, entry, output).await
            }
            Self::Verify { account: None } => verify(api, None, output).await,
            Self::Verify { account: Some(account) } => {
                verify(api, Some(&accounts::id_of(api, &account).await?), output).await
            }
        }
    }
}

async fn verify(api: &Rest, account: Option<&str>, output: Output) -> Result<()> {
    let check = async |cursor: Option<&str>| -> Result<Findings> {
        let query = [("account_id", account), ("cursor", cursor)];
        Ok(serde_json::from_value(api.get("/v1/admin/audit-log/verify", &query).await?)?)
    };
    let progress = Progress::new();
    progress.show("Verifying");
    let mut all = check(None).await?;
    while let Some(cursor) = all.next_cursor {
        progress
            .show(format_args!("Verified {} entries of {} accounts", all.entries, all.accounts));
        let more = check(Some(&cursor)).await?;
        all.intact &= more.intact;
        all.accounts += more.accounts;
        all.entries += more.entries;
        all.faults.extend(more.faults);
        all.next_cursor = more.next_cursor;
    }
    drop(progress);
    output.show(&json!(all), |findings| {
        let summary = fields(findings, &["intact", "accounts", "entries"]);
        if all.intact {
            return summary;
        }
        let columns = ["account_id", "position", "kind", "entry_id", "detail"];
        format!("{summary}\n\n{}", table(&findings["faults"], &columns))
    })?;
    ensure!(all.intact, "the audit log is not intact");
    Ok(())
}
