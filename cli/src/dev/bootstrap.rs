//! Makes the staff key and the owner account, through the APIs that anyone would use.
//!
//! Each step first looks at what is there, and replaces only what does not work. So a first start,
//! a restart, and a start after being killed half-way are all the same procedure.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use driftstack_api::{Clock, token};
use driftstack_settings::Settings;
use serde_json::{Value, json};

use super::folder::{Credentials, Folder, Owner};
use crate::rest::{Rest, text, unless_refused};
use crate::{Platform, StaffKeys, listen_on_loopback, mailbox};

const OWNER_EMAIL: &str = "owner@example.com";
const OWNER_TIER: &str = "api_builder";
const KEY_NAME: &str = "driftstack dev";
/// Longer than a killed process's lease on the mail that it was sending.
pub const MAIL_TIMEOUT: Duration = Duration::from_secs(120);
pub const MAIL_POLL: Duration = Duration::from_millis(50);

/// Works on a short-lived platform of its own, which uses up none of the user's rate limits and
/// whose mail can be read whatever the settings say.
pub async fn run(folder: &Folder, settings: &Settings, demo: bool) -> Result<Credentials> {
    let mut settings = settings.clone();
    settings.redis.url = None;
    settings.gateway.per_address_limits = false;
    settings.gateway.tls = None;
    settings.shutdown.drain_seconds = 0;
    settings.mail.smtp_url = None;
    settings.mail.directory = Some(folder.mail());
    let platform = Platform::start(settings, Clock::system(), listen_on_loopback(0).await?).await?;

    let mut setup = Setup { folder, api: Rest::new(platform.url())?, saved: folder.credentials()? };
    let fresh = setup.saved.owner.id.is_empty();
    let staff_keys = StaffKeys::new(&platform.context().settings)?;
    setup.ensure_staff_key(&staff_keys).await.context("cannot make the staff key")?;
    setup.ensure_account().await.context("cannot make the owner account")?;
    setup.ensure_access().await.context("cannot give the owner a password and a key")?;
    if demo && fresh {
        let filled = super::demo::fill(folder, &platform, &setup.saved).await;
        filled.context("cannot add the sample data")?;
    } else if demo {
        tracing::info!("--demo adds nothing to a data folder that has been used");
    }
    platform.stop().await;
    Ok(setup.saved)
}

struct Setup<'a> {
    folder: &'a Folder,
    api: Rest,
    saved: Credentials,
}

impl Setup<'_> {
    async fn ensure_staff_key(&mut self, keys: &StaffKeys) -> Result<()> {
        if unless_refused(401, self.find_account().await)?.is_some() {
            return Ok(());
        }
        // A key that was made but never saved is of no use to anyone.
        for lost in keys.list().await?.iter().filter(|key| key.name == KEY_NAME) {
            keys.revoke(&lost.id).await?;
        }
        self.saved.staff_key = keys.create(KEY_NAME).await?.plaintext;
        self.folder.save(&self.saved)
    }

    async fn ensure_account(&mut self) -> Result<()> {
        let staff = self.api.with_key(&self.saved.staff_key);
        let mut account = self.find_account().await?;
        if account.is_null() {
            let request = json!({"email": OWNER_EMAIL, "tier": OWNER_TIER});
            account = staff.post("/v1/admin/accounts", &request).await?;
        } else if account["status"] != "active" {
            let path = format!("/v1/admin/accounts/{}", text(&account, "/id")?);
            staff.patch(&path, &json!({"status": "active"})).await?;
        }
        let id = text(&account, "/id")?;
        if id != self.saved.owner.id {
            let key = text(&account, "/api_key").unwrap_or_default();
            self.saved.owner =
                Owner { id, email: OWNER_EMAIL.into(), key, password: String::new() };
            self.saved.password_change = None;
            self.folder.save(&self.saved)?;
        }
        Ok(())
    }

    /// Logs in only if something has changed, so that a plain restart adds nothing to the audit log.
    async fn ensure_access(&mut self) -> Result<()> {
        let answer = unless_refused(401, self.password_change().await)?;
        if answer.as_ref().is_some_and(|id| id.is_some() && *id == self.saved.password_change) {
            return Ok(());
        }
        let session = match self.log_in().await? {
            Some(session) => session,
            None => self.reset_password().await?,
        };
        let session = text(&session, "/session/token")?;
        if answer.is_none() {
            let request = json!({"name": KEY_NAME, "scopes": ["account_owner"]});
            let key = self.api.with_key(&session).post("/v2/api-keys", &request).await?;
            self.saved.owner.key = text(&key, "/plaintext")?;
        }
        self.api.post("/v2/auth/logout", &json!({"token": session})).await?;
        self.saved.password_change = self.password_change().await?;
        self.folder.save(&self.saved)
    }

    /// Null if there is none yet.
    async fn find_account(&self) -> Result<Value> {
        let staff = self.api.with_key(&self.saved.staff_key);
        let page = staff.get("/v1/admin/accounts", &[("email", OWNER_EMAIL)]).await?;
        Ok(page["items"][0].clone())
    }

    /// The id of the newest such entry, read with the owner's key, if their rate limit allows.
    async fn password_change(&self) -> Result<Option<String>> {
        let owner = self.api.with_key(&self.saved.owner.key);
        let query = [("action", "account.password_changed"), ("limit", "1")];
        let page = unless_refused(429, owner.get("/v2/account/audit-log", &query).await)?;
        Ok(page.and_then(|page| text(&page, "/items/0/id").ok()))
    }

    async fn log_in(&self) -> Result<Option<Value>> {
        let password = &self.saved.owner.password;
        if password.is_empty() {
            return Ok(None);
        }
        let request = json!({"email": OWNER_EMAIL, "password": password});
        unless_refused(401, self.api.post("/v2/auth/login", &request).await)
    }

    async fn reset_password(&mut self) -> Result<Value> {
        self.saved.owner.password = token::random();
        self.folder.save(&self.saved)?;
        let mut seen = self.mailed_tokens()?;
        self.api.post("/v2/auth/password-reset/request", &json!({"email": OWNER_EMAIL})).await?;
        let deadline = Instant::now() + MAIL_TIMEOUT;
        loop {
            // An earlier run's mail may arrive only now, with a token that is void.
            for token in
                self.mailed_tokens()?.into_iter().filter(|token| seen.insert(token.clone()))
            {
                let request = json!({"token": token, "new_password": self.saved.owner.password});
                let answer = self.api.post("/v2/auth/password-reset/confirm", &request).await;
                if let Some(session) = unless_refused(400, answer)? {
                    return Ok(session);
                }
            }
            ensure!(Instant::now() < deadline, "no mail came to {}", self.folder.mail().display());
            tokio::time::sleep(MAIL_POLL).await;
        }
    }

    fn mailed_tokens(&self) -> Result<BTreeSet<String>> {
        let mails = mailbox::mails_to(&self.folder.mail(), OWNER_EMAIL)?;
        Ok(mails.iter().filter_map(|mail| mail.token().map(str::to_owned)).collect())
    }
}
