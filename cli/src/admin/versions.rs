//! `driftstack admin versions`

use anyhow::{Result, ensure};
use driftstack_api::clock;
use driftstack_api::when::When;
use serde_json::{Value, json};

use super::accounts;
use crate::output::{Output, fields, table};
use crate::rest::Rest;

const VERSIONS: &str = "/v1/admin/versions";
const DEPRECATIONS: &str = "/v1/admin/deprecations";
const COLUMNS: [&str; 6] = ["id", "version", "operation", "field", "sunset_at", "withdrawn_at"];

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the versions of the API, and what is deprecated
    List {
        /// Show withdrawn deprecations too
        #[arg(long)]
        all: bool,
    },
    /// Show who called what in the last 30 days, the most calls first
    #[command(disable_version_flag = true)]
    Usage {
        /// Only this account: its id or email address
        #[arg(long)]
        account: Option<String>,
        #[command(flatten)]
        filter: Filter,
    },
    /// Deprecate a version, an operation or a field, and mail the accounts that use it
    #[command(disable_version_flag = true)]
    Announce {
        #[command(flatten)]
        subject: Subject,
        /// A UTC date or a time, at least 90 days away, or six months for a field
        #[arg(long, value_name = "DATE", value_parser = time)]
        sunset: String,
        /// The address of the migration guide
        #[arg(long, value_name = "URL")]
        guide: String,
        /// The name of what to use instead, such as "GET /v2/usage"
        #[arg(long, value_name = "NAME")]
        replacement: Option<String>,
    },
    /// Move a sunset to a later date
    Postpone {
        /// The deprecation's id, as `list` shows it
        id: String,
        /// A UTC date or a time
        #[arg(long, value_name = "DATE", value_parser = time)]
        sunset: String,
    },
    /// Take a deprecation back
    Withdraw {
        /// The deprecation's id, as `list` shows it
        id: String,
    },
}

#[derive(clap::Args, serde::Serialize)]
pub struct Filter {
    /// Only this version, such as v1
    #[arg(long)]
    version: Option<String>,
    /// Only this route, such as "GET /v1/usage", or this method
    #[arg(long)]
    operation: Option<String>,
    /// How many days back to look, up to 90 [default: 30]
    #[arg(long, value_name = "N")]
    days: Option<u32>,
    /// The most lines to show [default: 100]
    #[arg(long, value_name = "N")]
    limit: Option<u32>,
    /// How many lines to skip
    #[arg(long, value_name = "N")]
    offset: Option<u32>,
    #[arg(skip)]
    account_id: Option<String>,
}

#[derive(clap::Args, serde::Serialize)]
#[group(required = true, multiple = true)]
pub struct Subject {
    /// A frozen version, such as v1. With --operation, the version to deprecate it in
    #[arg(long)]
    version: Option<String>,
    /// A route, such as "GET /v1/usage", or a method, such as UsageService.GetUsage
    #[arg(long)]
    operation: Option<String>,
    /// A field, such as driftstack.v1.Me.region
    #[arg(long, conflicts_with_all = ["version", "operation"])]
    field: Option<String>,
}

impl Command {
    pub async fn run(self, api: &Rest, output: Output) -> Result<()> {
        let deprecation = match self {
            Self::List { all } => return list(api, all, output).await,
            Self::Usage { account, mut filter } => {
                if let Some(account) = account {
                    filter.account_id = Some(accounts::id_of(api, &account).await?);
                }
                return output.show(&api.get(&format!("{VERSIONS}/usage"), &filter).await?, usage);
            }
            Self::Announce { subject, sunset, guide, replacement } => {
                let mut request = json!(subject);
                request["sunset_at"] = sunset.into();
                request["guide_url"] = guide.into();
                request["replacement"] = replacement.into();
                api.post(DEPRECATIONS, &request).await?
            }
            Self::Postpone { id, sunset } => {
                api.post(&path(&id, "postpone")?, &json!({"sunset_at": sunset})).await?
            }
            Self::Withdraw { id } => api.post(&path(&id, "withdraw")?, &json!({})).await?,
        };
        let keys = [&COLUMNS[..], &["announced_at", "guide_url", "replacement"]].concat();
        output.show(&deprecation, |deprecation| fields(deprecation, &keys))
    }
}

async fn list(api: &Rest, all: bool, output: Output) -> Result<()> {
    let versions = api.get(VERSIONS, &()).await?;
    let deprecations = api.get(DEPRECATIONS, &[("include_withdrawn", all)]).await?;
    let both = json!({"versions": versions["items"], "deprecations": deprecations["items"]});
    output.show(&both, |both| {
        let versions =
            table(&both["versions"], &["name", "active", "inherits", "served", "sunset_at"]);
        match both["deprecations"].get(0) {
            Some(_) => format!("{versions}\n\n{}", table(&both["deprecations"], &COLUMNS)),
            None => format!("{versions}\n\nNothing is deprecated."),
        }
    })
}

fn usage(page: &Value) -> String {
    let lines =
        table(&page["items"], &["account_id", "version", "route", "calls", "last_called_at"]);
    let shown = page["items"].as_array().map_or(0, Vec::len);
    format!("{lines}\n\n{shown} of {} lines. Accounts: {}", page["total"], page["accounts"])
}

fn path(id: &str, verb: &str) -> Result<String> {
    let id = id.trim();
    ensure!(
        driftstack_api::id::parse("dep_", id).is_some(),
        "name the deprecation by its id, `dep_` and a UUID, which `versions list` shows"
    );
    Ok(format!("{DEPRECATIONS}/{id}/{verb}"))
}

/// A day or a month stands for its start, in UTC.
fn time(text: &str) -> Result<String, String> {
    let when =
        When::of_field("--sunset", Some(text.trim())).map_err(|it| it.detail().to_owned())?;
    Ok(when.map(|when| clock::to_text(when.start)).unwrap_or_default())
}
