//! The whole platform in a test's process, and the short cuts that set a scene.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use driftstack::mailbox::{self, Mail};
use driftstack::{Gateway, Platform, StaffKeys, listen_on_loopback};
use driftstack_api::Clock;
use driftstack_local::Redis;
use driftstack_runtime::Context;
use driftstack_settings::{Secret, Service, Settings, Source};
use serde_json::json;
use sqlx::PgPool;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use tempfile::{NamedTempFile, TempDir};
use tokio::sync::Mutex;

use crate::programs::{Process, program};
use crate::servers::{self, TestDatabase};
use crate::{Account, Client};

/// Tests hold locks on purpose, and an unoptimised build on a busy machine is slow in a transaction.
const UNHURRIED: &str = "database.lock_timeout_seconds = 600
database.statement_timeout_seconds = 600
database.idle_transaction_timeout_seconds = 600
";

pub struct TestPlatform {
    pub clock: Clock,
    context: Context,
    /// The harness's settings, then the test's.
    layers: [String; 2],
    url: String,
    client: Client,
    staff_key: String,
    platform: Mutex<Platform>,
    mail: TempDir,
    database: TestDatabase,
    _own_redis: Option<Redis>,
}

impl TestPlatform {
    pub async fn start() -> Self {
        Self::with_settings("").await
    }

    /// Lays TOML over the harness's settings, in which per-address limits are off.
    pub async fn with_settings(settings: &str) -> Self {
        Self::launch(settings, true).await.unwrap()
    }

    /// [`Self::with_settings`], for settings that may be refused.
    pub async fn try_with_settings(settings: &str) -> Result<Self> {
        Self::launch(settings, true).await
    }

    pub async fn without_redis() -> Self {
        Self::without_redis_with_settings("").await
    }

    pub async fn without_redis_with_settings(settings: &str) -> Self {
        Self::launch(settings, false).await.unwrap()
    }

    async fn launch(own: &str, with_redis: bool) -> Result<Self> {
        let (database, mail) = (TestDatabase::migrated().await, tempfile::tempdir()?);
        let listener = listen_on_loopback(0).await?;
        let base = format!(
            "{}{UNHURRIED}site.url = 'http://{}'\ngateway.per_address_limits = false\n",
            database.settings(),
            listener.local_addr()?
        );
        let mut settings = Settings::from_sources([Source::Text(&base), Source::Text(own)])?;
        if settings.mail.smtp_url.is_none() {
            settings.mail.directory.get_or_insert_with(|| mail.path().to_owned());
        }
        let mut own_redis = None;
        if with_redis && settings.redis.url.is_none() {
            // Every test calls from 127.0.0.1, so they cannot share the counts by address.
            if settings.gateway.per_address_limits {
                own_redis = Some(servers::start_redis().await?);
            }
            let url = own_redis.as_ref().map_or_else(|| database.redis_url(), Redis::url);
            settings.redis.url = Some(Secret::new(url));
        }

        let clock = Clock::system();
        let platform = Platform::start(settings, clock.clone(), listener).await?;
        let context = platform.context().clone();
        Ok(Self {
            staff_key: StaffKeys::new(&context.settings)?.create("tests").await?.plaintext,
            clock,
            context,
            layers: [base, own.to_owned()],
            url: platform.url().to_owned(),
            client: Client::new(platform.url()),
            platform: Mutex::new(platform),
            mail,
            database,
            _own_redis: own_redis,
        })
    }

    /// Such as `http://127.0.0.1:41234`.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// What the services were started with. `Peer::new` with them calls one directly.
    pub fn context(&self) -> &Context {
        &self.context
    }

    pub fn anonymous(&self) -> Client {
        self.client.clone()
    }

    pub fn with_key(&self, key: &str) -> Client {
        self.client.with_key(key)
    }

    pub fn staff(&self) -> Client {
        self.with_key(&self.staff_key)
    }

    pub fn staff_key(&self) -> &str {
        &self.staff_key
    }

    /// An account on the tier whose limits are least in a test's way.
    pub async fn account(&self, email: &str) -> Account {
        self.account_on(email, "enterprise").await
    }

    pub async fn account_on(&self, email: &str, tier: &str) -> Account {
        let request = json!({"email": email, "tier": tier});
        let account = self.staff().post("/v1/admin/accounts", request).await.expect(201);
        let text = |field: &str| account[field].as_str().unwrap().to_owned();
        let key = text("api_key");
        Account { id: text("id"), email: text("email"), client: self.with_key(&key), key }
    }

    /// A new account that has accepted `owner`'s invite as `admin` or `member`.
    pub async fn member_of(&self, owner: &Account, email: &str, role: &str) -> Account {
        let member = self.account(email).await;
        owner.post("/v1/team/invites", json!({"email": email, "role": role})).await.expect(202);
        let token = self.mailed_token(email);
        member.post("/v1/team/invites/accept", json!({"token": token})).await.expect(200);
        member
    }

    /// Oldest first.
    pub fn mails_to(&self, email: &str) -> Vec<Mail> {
        mailbox::mails_to(self.mail_folder(), email).unwrap()
    }

    /// The token in the newest mail to `email` that has one.
    #[track_caller]
    pub fn mailed_token(&self, email: &str) -> String {
        let mails = self.mails_to(email);
        match mails.iter().rev().find_map(Mail::token) {
            Some(token) => token.to_owned(),
            None => panic!("no mail to {email} has a token: {mails:?}"),
        }
    }

    pub fn mail_folder(&self) -> &Path {
        self.context.settings.mail.directory.as_deref().unwrap_or(self.mail.path())
    }

    /// A superuser's pool, whose unqualified names are those of one service's schema.
    pub async fn sql(&self, schema: &str) -> PgPool {
        let options: PgConnectOptions = self.database.url().parse().unwrap();
        PgPoolOptions::new().connect_with(options.options([("search_path", schema)])).await.unwrap()
    }

    /// One more gateway on the same services, with TOML laid over the platform's settings.
    pub async fn start_gateway(&self, settings: &str) -> Gateway {
        self.try_start_gateway(settings).await.unwrap()
    }

    pub async fn try_start_gateway(&self, settings: &str) -> Result<Gateway> {
        let layers = self.layers_under(settings);
        let mut settings = Settings::from_sources(layers.iter().map(|text| Source::Text(text)))?;
        let listener = listen_on_loopback(0).await?;
        settings.gateway.listen = listener.local_addr()?;
        Gateway::start(
            Context { settings: Arc::new(settings), clock: self.clock.clone() },
            listener,
        )
        .await
    }

    /// One more replica of a service, as a real process, and its address. It has TOML laid over the
    /// platform's settings, and the system's clock. No gateway calls it unless it is told to.
    pub async fn spawn_replica(&self, service: Service, settings: &str) -> (Process, String) {
        let name = service.name();
        let config =
            self.settings_file(&format!("services.{name}.listen = '127.0.0.1:0'\n{settings}"));
        let mut process = Process::spawn(
            program(&format!("driftstack-{name}")).arg("--config").arg(config.path()),
        );
        let address = |process: &Process| {
            Some(process.stderr().split_once("is listening on ")?.1.split_once('\n')?.0.to_owned())
        };
        process.wait_until(|process| address(process).is_some()).await;
        let address = address(&process).unwrap();
        (process, address)
    }

    /// A file for a real program: the platform's settings, with TOML laid over them.
    pub fn settings_file(&self, settings: &str) -> NamedTempFile {
        let mut merged = toml::Table::new();
        for layer in self.layers_under(settings) {
            lay_over(&mut merged, layer.parse().unwrap());
        }
        let file = NamedTempFile::new().unwrap();
        std::fs::write(&file, merged.to_string()).unwrap();
        file
    }

    /// The platform's settings, where its servers turned out to be, and then `settings`.
    fn layers_under(&self, settings: &str) -> [String; 4] {
        let [base, own] = self.layers.clone();
        let shared = &self.context.settings;
        let mut found = String::new();
        for service in Service::ALL {
            let address = shared.services[service].listen;
            found += &format!("services.{}.listen = '{address}'\n", service.name());
        }
        if let Some(url) = &shared.redis.url {
            found += &format!("redis.url = '{}'\n", url.expose());
        }
        [base, own, found, settings.to_owned()]
    }

    /// The service's port refuses connections until it is restarted.
    pub async fn stop_service(&self, service: Service) {
        self.platform.lock().await.stop_service(service).await.unwrap();
    }

    /// Starts the service on its old port, first stopping it if it runs.
    pub async fn restart_service(&self, service: Service) {
        self.platform.lock().await.restart_service(service).await.unwrap();
    }
}

fn lay_over(base: &mut toml::Table, layer: toml::Table) {
    for (key, value) in layer {
        match (base.get_mut(&key), value) {
            (Some(toml::Value::Table(base)), toml::Value::Table(layer)) => lay_over(base, layer),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}
