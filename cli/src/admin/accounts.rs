//! `driftstack admin accounts`

use anyhow::{Context, Result, ensure};
use driftstack_api::id::AccountId;
use serde_json::{Map, Value, json};

use crate::output::{Output, fields, table};
use crate::rest::{Rest, text};

const PATH: &str = "/v1/admin/accounts";
const COLUMNS: [&str; 6] = ["id", "email", "tier", "status", "overage", "created_at"];
const DETAILS: [&str; 6] = [
    "name",
    "email_verified",
    "custom_concurrent_sessions",
    "custom_profiles",
    "custom_quotas",
    "rate_limit_overrides",
];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Create a verified account, and show its first key
    Create {
        /// The account's address
        email: String,
        /// One of the tiers in the settings [default: accounts.default_tier]
        #[arg(long)]
        tier: Option<String>,
    },
    /// List accounts, newest first
    List(Filter),
    /// Show one account
    Get {
        /// The account's id or email address
        account: String,
    },
    /// Change an account's tier, status or limits
    Update {
        /// The account's id or email address
        account: String,
        #[command(flatten)]
        changes: Changes,
    },
}

#[derive(clap::Args, serde::Serialize)]
pub struct Filter {
    /// Only accounts on this tier
    #[arg(long)]
    tier: Option<String>,
    /// Only accounts that are active, suspended or deleted
    #[arg(long)]
    status: Option<String>,
    /// The most accounts to show
    #[arg(long, value_name = "N")]
    limit: Option<u32>,
    /// How many accounts to skip
    #[arg(long, value_name = "N")]
    offset: Option<u32>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
pub struct Changes {
    /// One of the tiers in the settings
    #[arg(long)]
    tier: Option<String>,
    /// active, suspended or deleted
    #[arg(long)]
    status: Option<String>,
    /// Its own cap on concurrent sessions, or `default` for the tier's
    #[arg(long, value_name = "N", value_parser = cap)]
    concurrent_sessions: Option<Value>,
    /// Its own cap on profiles, or `default` for the tier's
    #[arg(long, value_name = "N", value_parser = cap)]
    profiles: Option<Value>,
    /// Its own monthly quota, such as session_minute=90000, or METER=default. May be repeated
    #[arg(long, value_name = "METER=N", value_parser = quota)]
    quota: Vec<(String, Value)>,
    /// Its own rate limit, such as global=600,10/1, or BUCKET=default. May be repeated
    #[arg(long, value_name = "BUCKET=CAPACITY,REFILL[/SECONDS]", value_parser = rate_limit)]
    rate_limit: Vec<(String, Value)>,
    /// When those rate limits end, such as 2030-01-31T00:00:00Z [default: never]
    #[arg(long, value_name = "TIME", requires = "rate_limit")]
    until: Option<String>,
}

impl Command {
    pub async fn run(self, api: &Rest, output: Output) -> Result<()> {
        let details = |account: &Value| fields(account, &[COLUMNS, DETAILS].concat());
        match self {
            Self::Create { email, tier } => {
                let account = api.post(PATH, &json!({"email": email, "tier": tier})).await?;
                output
                    .show(&account, |account| fields(account, &["id", "email", "tier", "api_key"]))
            }
            Self::List(filter) => output.show(&api.get(PATH, &filter).await?, |page| {
                let shown = page["items"].as_array().map_or(0, Vec::len);
                format!("{}\n\n{shown} of {}", table(&page["items"], &COLUMNS), page["total"])
            }),
            Self::Get { account } => {
                let path = format!("{PATH}/{}", id_of(api, &account).await?);
                output.show(&api.get(&path, &()).await?, details)
            }
            Self::Update { account, changes } => {
                let path = format!("{PATH}/{}", id_of(api, &account).await?);
                let patch = changes.into_patch(&api.get(&path, &()).await?);
                output.show(&api.patch(&path, &patch).await?, details)
            }
        }
    }
}

/// The id of an account that is named by its id or its email address.
pub async fn id_of(api: &Rest, account: &str) -> Result<String> {
    let account = account.trim();
    if account.contains('@') {
        let page = api.get(PATH, &[("email", account)]).await?;
        return text(&page, "/items/0/id")
            .ok()
            .with_context(|| format!("{account} has no account"));
    }
    let is_id = AccountId::parse(account).is_ok();
    ensure!(is_id, "name the account by its email address, or its id: `acc_` and a UUID");
    Ok(account.to_owned())
}

impl Changes {
    /// The API replaces a whole map, so the entries that are not named are carried over.
    fn into_patch(mut self, account: &Value) -> Map<String, Value> {
        for (_, limit) in self.rate_limit.iter_mut().filter(|(_, limit)| limit.is_object()) {
            limit["expires_at"] = json!(self.until);
        }
        let merged = |field: &'static str, changes: Vec<(String, Value)>| {
            let is_changed = !changes.is_empty();
            let mut entries = account[field].as_object().cloned().unwrap_or_default();
            entries.extend(changes);
            entries.retain(|_, value| !value.is_null());
            (field, is_changed.then_some(entries.into()))
        };
        let patch = [
            ("tier", self.tier.map(Value::from)),
            ("status", self.status.map(Value::from)),
            ("custom_concurrent_sessions", self.concurrent_sessions),
            ("custom_profiles", self.profiles),
            merged("custom_quotas", self.quota),
            merged("rate_limit_overrides", self.rate_limit),
        ];
        patch.into_iter().filter_map(|(field, value)| Some((field.to_owned(), value?))).collect()
    }
}

fn cap(text: &str) -> Result<Value> {
    if text == "default" {
        return Ok(Value::Null);
    }
    Ok(text.parse::<u64>().context("expected a whole number, or `default`")?.into())
}

fn quota(text: &str) -> Result<(String, Value)> {
    let (meter, limit) = text.split_once('=').context("expected METER=N")?;
    Ok((meter.to_owned(), cap(limit)?))
}

fn rate_limit(text: &str) -> Result<(String, Value)> {
    let parse = || {
        let (bucket, limit) = text.split_once('=')?;
        if limit == "default" {
            return Some((bucket.to_owned(), Value::Null));
        }
        let number = |text: &str| text.trim().parse::<u32>().ok();
        let (capacity, rate) = limit.split_once(',')?;
        let (refill, seconds) = rate.split_once('/').unwrap_or((rate, "1"));
        let (capacity, refill, seconds) = (number(capacity)?, number(refill)?, number(seconds)?);
        let limit = json!({"capacity": capacity, "refill": refill, "per_seconds": seconds});
        Some((bucket.to_owned(), limit))
    };
    parse().context("expected a limit such as global=600,10/1, or global=default")
}
