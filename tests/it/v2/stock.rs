//! An account with something in every list, written half through v1 and half through v2.

use std::collections::HashMap;

use chrono::TimeDelta;
use driftstack_tests::{Account, GitRepository, Receiver, TestPlatform, Value, eventually, json};

use super::routes::Route;
use crate::git::{DECODER, plain_integration, rule, served_repository};
use crate::providers::forge::{Flavor, Forge, REPOSITORY};
use crate::sso::issuer::{Issuer, merged};

const PASSWORD: &str = "a long enough password";

pub struct Stock {
    pub platform: TestPlatform,
    pub owner: Account,
    pub forge: Forge,
    pub repository: GitRepository,
    /// The first resource that was made in each collection, by the collection's last segment.
    ids: HashMap<String, String>,
    /// The path, less its version, and the id of each resource that was made.
    pub written: Vec<(String, Value)>,
    plain_git: Value,
    receiver: Receiver,
}

impl Stock {
    /// Only a Git host and a repository to connect to.
    pub async fn empty() -> Self {
        let platform = TestPlatform::with_settings("outbound.allow_private_targets = true").await;
        // Rows then share their times, so that ties have to be broken.
        platform.clock.advance(TimeDelta::zero());
        let owner = platform.account("ada@example.com").await;
        let (server, repository) = served_repository().await;
        Self {
            ids: HashMap::from([("organizations".to_owned(), owner.id.clone())]),
            written: Vec::new(),
            forge: Forge::start(Flavor::GitHub).await,
            plain_git: plain_integration(&server),
            receiver: Receiver::start().await,
            platform,
            owner,
            repository,
        }
    }

    pub async fn full() -> Self {
        let mut stock = Self::empty().await;
        stock.set_password().await;
        for version in ["v1", "v2"] {
            stock.add_people(version).await;
            stock.add_events(version).await;
            stock.add_browsers(version).await;
            stock.add_git(version).await;
            stock.platform.clock.advance(TimeDelta::seconds(1));
        }
        let delivered = stock.fill("/v1/webhooks/{}/deliveries?status=delivered");
        let settled = async || {
            let deliveries = stock.owner.get(&delivered).await.expect(200);
            (deliveries["data"].as_array()?.len() == 2).then_some(())
        };
        eventually(settled).await;
        stock
    }

    pub fn id_in(&self, collection: &str) -> &str {
        self.ids.get(collection).unwrap_or_else(|| panic!("the stock has nothing in {collection}"))
    }

    /// Puts an id of the account's in place of each `{}`.
    pub fn fill(&self, path: &str) -> String {
        let parts: Vec<_> = path.split('/').collect();
        let filled = parts.iter().enumerate().map(|(at, part)| match *part {
            "{}" => self.id_in(parts[at - 1]),
            _ => *part,
        });
        filled.collect::<Vec<_>>().join("/")
    }

    /// The address of a read, less its version. More parameters can be appended, each after a `&`.
    pub fn address(&self, route: &Route) -> String {
        let repository = route.takes("repository").then(|| format!("repository={REPOSITORY}"));
        format!("{}?{}", self.fill(&route.path), repository.unwrap_or_default())
    }

    /// Posts to a path that [`Self::fill`] can fill.
    pub async fn post(&self, version: &str, path: &str, body: Value) -> Value {
        let reply = self.owner.post(self.fill(&format!("/{version}{path}")), body).await;
        assert!(reply.status < 300, "{path}: {}", reply.text());
        reply.json()
    }

    pub async fn create(&mut self, version: &str, path: &str, body: Value) -> Value {
        let id = self.post(version, path, body).await["id"].take();
        let collection = path.rsplit('/').next().unwrap().to_owned();
        self.ids.entry(collection).or_insert(id.as_str().unwrap().to_owned());
        self.written.push((path.to_owned(), id.clone()));
        id
    }

    /// Binds a new project to a folder of its own in the repository.
    pub async fn bind(&mut self, version: &str) {
        let git = merged(self.plain_git.clone(), json!({"name": format!("git {version}")}));
        let git = self.create(version, "/platform/organizations/{}/integrations", git).await;
        let project = self.create(version, "/platform/projects", json!({"name": version})).await;
        let mut binding = json!({
            "project_id": project, "integration_id": git, "repository": REPOSITORY, "branch": "main",
        });
        if self.ids.contains_key("git-bindings") {
            binding = merged(binding, json!({"rules_path": version, "decoders_path": version}));
        }
        self.create(version, "/platform/organizations/{}/git-bindings", binding).await;
    }

    async fn set_password(&self) {
        let (visitor, email) = (self.platform.anonymous(), &self.owner.email);
        visitor.post("/v2/auth/password-reset/request", json!({"email": email})).await.expect(200);
        let reset = json!({"token": self.platform.mailed_token(email), "new_password": PASSWORD});
        visitor.post("/v1/auth/password-reset/confirm", reset).await.expect(200);
    }

    async fn add_people(&mut self, version: &str) {
        let log_in = json!({"email": self.owner.email, "password": PASSWORD});
        self.post(version, "/auth/login", log_in).await;
        self.create(version, "/api-keys", json!({"name": version, "scopes": ["read"]})).await;
        let provider = Issuer::start(&self.platform).await.as_provider();
        let provider = merged(provider, json!({"name": version}));
        self.create(version, "/platform/organizations/{}/identity-providers", provider).await;

        self.post(version, "/team/invites", json!({"email": format!("{version}@example.org")}))
            .await;
        let other = self.platform.account(&format!("{version}@example.com")).await;
        for (host, guest) in [(&self.owner, &other), (&other, &self.owner)] {
            let invites = format!("/{version}/team/invites");
            host.post(&invites, json!({"email": guest.email})).await.expect(202);
            let token = json!({"token": self.platform.mailed_token(&guest.email)});
            guest.post(format!("{invites}/accept"), token).await.expect(200);
        }
    }

    async fn add_events(&mut self, version: &str) {
        let endpoint = json!({"url": self.receiver.url(), "events": ["quota.exceeded"]});
        self.create(version, "/webhooks", endpoint).await;
        self.post(version, "/webhooks/{}/test", json!({})).await;
        for (kind, title) in [("question", "Zebra"), ("bug", "ápple, \"quoted\"")] {
            let report = json!({"kind": kind, "title": title, "description": version});
            self.create(version, "/platform/organizations/{}/feedback-reports", report).await;
        }
    }

    async fn add_browsers(&mut self, version: &str) {
        self.create(version, "/profiles", json!({"name": version})).await;
        let id = self.create(version, "/sessions", json!({"label": version})).await;
        let ended =
            self.owner.delete(format!("/{version}/sessions/{}", id.as_str().unwrap())).await;
        assert_eq!(ended.status, 204);
    }

    async fn add_git(&mut self, version: &str) {
        let host = self.forge.integration("git");
        self.create(version, "/platform/organizations/{}/integrations", host).await;
        self.forge.state().add_repository(&format!("acme/added-for-{version}"));
        self.forge.state().repositories[0].branches.push((format!("for-{version}"), false));

        let rules = rule(100_009, version) + &rule(100_003, version).replace("\"5\"", "\"3\"");
        let files = [
            (format!("rules/{version}/a.xml"), rules),
            (format!("decoders/{version}.xml"), DECODER.repeat(2) + &DECODER.replace("app", "api")),
        ];
        self.repository.commit("main", &files.each_ref().map(|(path, text)| (path.as_str(), text)));
        self.bind(version).await;
        self.post(version, "/platform/organizations/{}/git-bindings/{}/import", json!({})).await;
        self.create(version, "/platform/projects/{}/workspaces", json!({"name": version})).await;
        self.create(version, "/platform/projects/{}/versions", json!({})).await;
    }
}
