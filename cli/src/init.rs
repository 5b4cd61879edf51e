//! `driftstack init`: a settings file and fresh secrets for a new install.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, chown};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use driftstack_api::token;
use serde_json::json;
use url::Url;

use crate::output::Output;

const SETTINGS: &str = "driftstack.toml";
const SECRETS: &str = "secrets";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  driftstack init /etc/driftstack --site-url https://api.example.com \\
    --database-url postgres://driftstack:…@127.0.0.1/driftstack --smtp-url smtps://…@smtp.example.com

Other users of a machine can read a command's arguments, so a URL with a password is better given in
its variable.")]
pub struct Init {
    /// Where driftstack.toml and secrets/ are written
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Where customers will reach the gateway, such as https://api.example.com
    #[arg(long, value_name = "URL")]
    site_url: String,
    /// A PostgreSQL database that exists, and a role that owns it
    #[arg(long, value_name = "URL", env = "DRIFTSTACK_DATABASE__URL", hide_env_values = true)]
    database_url: String,
    /// A Redis, which several gateways need in order to share rate limits
    #[arg(long, value_name = "URL", env = "DRIFTSTACK_REDIS__URL", hide_env_values = true)]
    redis_url: Option<String>,
    /// The mail server: smtps://… for TLS, or smtp://…?tls=required for STARTTLS
    #[arg(long, value_name = "URL", env = "DRIFTSTACK_MAIL__SMTP_URL", hide_env_values = true)]
    #[arg(required_unless_present = "mail_dir", conflicts_with = "mail_dir")]
    smtp_url: Option<String>,
    /// Write mail to files in this folder, and send none
    #[arg(long, value_name = "DIR")]
    mail_dir: Option<PathBuf>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

/// The secret files that the settings name so far, and their text.
#[derive(Default)]
struct Draft {
    secrets: Vec<(String, String)>,
}

impl Init {
    pub fn run(self) -> Result<()> {
        let mut draft = Draft::default();
        let settings = self.settings(&mut draft)?;
        // The settings come last, so they exist only if all that they name does.
        let files = draft.secrets.into_iter().chain([(SETTINGS.to_owned(), settings)]);
        let files: Vec<_> = files.map(|(name, text)| (self.folder.join(name), text)).collect();
        for (path, _) in files.iter().rev() {
            ensure!(
                path.symlink_metadata().is_err(),
                "{} exists, and nothing was written: new keys could not open what an install has \
                 stored. Edit the files that are there, or choose another folder",
                path.display()
            );
        }
        write_all(&self.folder, &files)?;

        let config = self.folder.join(SETTINGS).display().to_string();
        let paths: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
        Output { json: self.json }.show(&json!({"config": config, "files": paths}), |_| {
            format!(
                "Wrote\n  {}\n\nKeep a copy of {} apart from the database's backups, which are of no \
                 use without it. Next:\n\n  driftstack doctor --config {config}\n  \
                 driftstack serve --config {config}",
                paths.join("\n  "),
                self.folder.join(SECRETS).display(),
            )
        })
    }

    fn settings(&self, draft: &mut Draft) -> Result<String> {
        let site = url("--site-url", &self.site_url, &["https", "http"])?;
        let from = format!("Driftstack <no-reply@{}>", site.domain().unwrap_or("localhost"));
        url("--database-url", &self.database_url, &["postgres", "postgresql"])?;
        let database = draft.secret("database-url", &self.database_url);
        let redis = match &self.redis_url {
            Some(text) => {
                url("--redis-url", text, &["redis", "rediss", "redis+unix", "unix"])?;
                format!("url = {}", draft.secret("redis-url", text))
            }
            None => format!("# url = {{ file = \"{SECRETS}/redis-url\" }}"),
        };
        let mail = match (&self.smtp_url, &self.mail_dir) {
            (Some(text), _) => {
                url("--smtp-url", text, &["smtps", "smtp"])?;
                format!("smtp_url = {}", draft.secret("smtp-url", text))
            }
            (None, folder) => {
                let folder = std::path::absolute(folder.as_ref().context("give --smtp-url")?)?;
                format!("directory = {}", quoted(&folder.to_string_lossy()))
            }
        };
        Ok(format!(
            include_str!("init.toml.in"),
            site = quoted(site.as_str().trim_end_matches('/')),
            database = database,
            redis = redis,
            from = quoted(&from),
            mail = mail,
            service = draft.secret("service", &token::random()),
            sealing_key = draft.secret("sealing-key", &token::random()),
            audit_chain_key = draft.secret("audit-chain-key", &token::random()),
        ))
    }
}

impl Draft {
    /// Gives the TOML that reads the secret back.
    fn secret(&mut self, name: &str, text: &str) -> String {
        let name = format!("{SECRETS}/{name}");
        let value = format!("{{ file = \"{name}\" }}");
        self.secrets.push((name, format!("{}\n", text.trim())));
        value
    }
}

/// A refusal never quotes the URL, which may hold a password.
fn url(flag: &str, text: &str, schemes: &[&str]) -> Result<Url> {
    let url = Url::parse(text.trim()).ok().filter(|url| schemes.contains(&url.scheme()));
    url.with_context(|| {
        format!(
            "{flag} must be a URL such as {}://…, with any password percent-encoded",
            schemes[0]
        )
    })
}

fn quoted(text: &str) -> toml::Value {
    text.into()
}

/// Writes every file or none. Under `sudo` they go to the folder's owner, who must read them.
fn write_all(folder: &Path, files: &[(PathBuf, String)]) -> Result<()> {
    let secrets = folder.join(SECRETS);
    let made = DirBuilder::new().recursive(true).mode(0o700).create(&secrets);
    made.with_context(|| format!("cannot create {}", secrets.display()))?;
    let owner = folder.metadata()?;
    let hand_over = |path: &Path| {
        if rustix::process::geteuid().is_root() {
            chown(path, Some(owner.uid()), Some(owner.gid()))?;
        }
        io::Result::Ok(())
    };
    let mut written = Vec::new();
    let outcome = files.iter().try_for_each(|(path, text)| {
        let mut write = || {
            let mut file =
                OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)?;
            written.push(path);
            file.write_all(text.as_bytes())?;
            hand_over(path)?;
            file.sync_all()
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    });
    if outcome.is_err() {
        written.into_iter().for_each(|path| drop(fs::remove_file(path)));
    }
    outcome?;
    hand_over(&secrets)?;
    File::open(&secrets)?.sync_all()?;
    Ok(File::open(folder)?.sync_all()?)
}
