//! The files of a data folder.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use driftstack_api::token;
use driftstack_local::DataDir;
use driftstack_settings::{Secrets, Service, Settings, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub const DEFAULT_DATA_DIR: &str = ".driftstack";

const READY: &str = "dev.json";
const CREDENTIALS: &str = "credentials.json";
const SECRETS: &str = "secrets.toml";

/// A data folder that this process has locked.
pub struct Folder(DataDir);

/// `dev.json`, which exists only while an instance is ready for requests.
#[derive(Serialize, Deserialize)]
pub struct Ready {
    pub url: String,
    pub staff_key: String,
    pub owner: Owner,
    /// Where each service listens, by its name.
    pub services: BTreeMap<String, SocketAddr>,
}

/// What one start leaves for the next. Any of it may be empty, or no longer work.
#[derive(Default, Serialize, Deserialize)]
pub struct Credentials {
    pub staff_key: String,
    pub owner: Owner,
    /// The id of the owner's newest `account.password_changed` entry when the password last worked.
    pub password_change: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Owner {
    pub id: String,
    pub email: String,
    pub password: String,
    pub key: String,
}

/// A shell that removes `dev.json` when this value is dropped or this process is killed.
pub struct Announcement(Child);

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        let folder = Self(DataDir::open(path)?);
        // A power cut leaves the file behind.
        let stale = folder.ready_file();
        fs::remove_file(&stale)
            .or_else(not_found_is(()))
            .with_context(|| format!("cannot remove {}", stale.display()))?;
        Ok(folder)
    }

    pub fn postgres(&self) -> PathBuf {
        self.0.path().join("postgres")
    }

    pub fn mail(&self) -> PathBuf {
        self.0.path().join("mail")
    }

    pub fn git_cache(&self) -> PathBuf {
        self.0.path().join("git-cache")
    }

    pub fn settings_file(&self) -> PathBuf {
        self.0.path().join("driftstack.toml")
    }

    pub fn ready_file(&self) -> PathBuf {
        self.0.path().join(READY)
    }

    /// Generates them on first use.
    pub fn secrets(&self) -> Result<Secrets> {
        let path = self.0.path().join(SECRETS);
        if !path.exists() {
            ensure!(
                !self.postgres().exists(),
                "{} is missing, and the database beside it cannot be used without it: \
                 restore it, or choose another folder with --data-dir",
                path.display()
            );
            let [service, sealing, chain] = std::array::from_fn(|_| token::random());
            let text = format!(
                "[secrets]\nservice = \"{service}\"\nsealing_keys = [\"{sealing}\"]\n\
                 audit_chain_key = \"{chain}\"\n"
            );
            self.0.write_private(SECRETS, text)?;
        }
        Ok(Settings::from_sources([Source::File(&path)])?.secrets)
    }

    pub fn credentials(&self) -> Result<Credentials> {
        Ok(read_json(&self.0.path().join(CREDENTIALS))?.unwrap_or_default())
    }

    pub fn save(&self, credentials: &Credentials) -> Result<()> {
        self.0.write_private(CREDENTIALS, serde_json::to_string_pretty(credentials)? + "\n")
    }

    pub fn announce(&self, ready: &Ready) -> Result<Announcement> {
        let shell = Command::new("/bin/sh")
            .args(["-c", r#"read -r _; command -p rm -f -- "$0""#])
            .arg(self.ready_file())
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let announcement = Announcement(shell.context("cannot run /bin/sh")?);
        self.0.write_private(READY, serde_json::to_string_pretty(ready)? + "\n")?;
        Ok(announcement)
    }
}

impl Drop for Announcement {
    fn drop(&mut self) {
        // Waiting closes the shell's input first.
        let _ = self.0.wait();
    }
}

impl Ready {
    /// `None` if no instance is ready in that folder.
    pub fn read(data_dir: &Path) -> Result<Option<Self>> {
        read_json(&data_dir.join(READY))
    }

    /// Settings with which to call the instance's services.
    pub fn service_settings(&self, data_dir: &Path) -> Result<Settings> {
        let mut settings = Settings::from_sources([Source::File(&data_dir.join(SECRETS))])?;
        for service in Service::ALL {
            let address = self.services.get(service.name());
            settings.services[service].listen =
                *address.with_context(|| format!("it runs no {} service", service.name()))?;
        }
        Ok(settings)
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    let read = || -> Result<Option<T>> {
        let bytes = fs::read(path).map(Some).or_else(not_found_is(None))?;
        Ok(bytes.map(|bytes| serde_json::from_slice(&bytes)).transpose()?)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

fn not_found_is<T>(value: T) -> impl FnOnce(io::Error) -> io::Result<T> {
    |error| if error.kind() == io::ErrorKind::NotFound { Ok(value) } else { Err(error) }
}
