//! Git hosts and CI systems, each played by a stand-in on loopback.

mod failures;
pub mod forge;
mod github;
mod jenkins;
mod listings;
mod pipelines;
mod pushes;
mod reviews;

use driftstack_connections::connections::config::{self, GitHub, GitHubAuth};
use driftstack_providers::providers::{GitHost, Providers};
use driftstack_settings::Secret;
use driftstack_tests::{Account, Client, Reply, TestPlatform, Value, json};
use forge::{Flavor, Forge, TOKEN};

const GIT_HOSTS: [Flavor; 3] = [Flavor::GitHub, Flavor::GitLab, Flavor::Gitea];

struct Rig {
    platform: TestPlatform,
    owner: Account,
}

/// One integration, as its organization's owner calls it.
struct Integration {
    client: Client,
    path: String,
}

impl Rig {
    async fn start() -> Self {
        Self::with_settings("").await
    }

    async fn with_settings(settings: &str) -> Self {
        let settings = format!("outbound.allow_private_targets = true\n{settings}");
        let platform = TestPlatform::with_settings(&settings).await;
        Self { owner: platform.account("ada@example.com").await, platform }
    }

    async fn connect(&self, flavor: Flavor, kind: &str) -> (Forge, Integration) {
        let forge = Forge::start(flavor).await;
        let integration = self.create(forge.integration(kind)).await;
        (forge, integration)
    }

    /// An integration that has one more setting, or another value for one.
    async fn create_with(
        &self,
        forge: &Forge,
        kind: &str,
        setting: &str,
        value: Value,
    ) -> Integration {
        let mut body = forge.integration(kind);
        body["settings"][setting] = value;
        self.create(body).await
    }

    async fn create(&self, body: Value) -> Integration {
        let list = format!("/v1/platform/organizations/{}/integrations", self.owner.id);
        let made = self.owner.post(&list, body).await.expect(200);
        let path = format!("{list}/{}", made["id"].as_str().unwrap());
        Integration { client: (*self.owner).clone(), path }
    }

    /// What publishing talks to, without a repository's content in the way.
    fn host(&self, forge: &Forge) -> GitHost {
        let (base_url, token) = (forge.url().parse().unwrap(), Secret::new(TOKEN));
        let flavor = forge.state().flavor;
        let config = if flavor.provider() == "github" {
            config::GitHost::GitHub(GitHub {
                api_url: config::url_under(&base_url, ["api", "v3"]),
                base_url,
                organization: None,
                auth: GitHubAuth::Token(token),
                webhook_secret: None,
            })
        } else {
            let host = config::Forge { base_url, organization: None, token, webhook_secret: None };
            match flavor {
                Flavor::GitLab => config::GitHost::GitLab(host),
                _ => config::GitHost::Gitea(host),
            }
        };
        GitHost::new(&Providers::new(self.platform.context()).unwrap(), config)
    }
}

impl Integration {
    async fn get(&self, rest: &str) -> Reply {
        self.client.get(format!("{}/{rest}", self.path)).await
    }

    async fn test(&self) -> Value {
        self.client.post(format!("{}/test", self.path), json!({})).await.expect(200)
    }

    async fn trigger(&self, body: Value) -> Reply {
        self.client.post(format!("{}/pipeline-runs", self.path), body).await
    }

    async fn read(&self, run: &Value) -> Reply {
        self.get(&format!("pipeline-runs/{}", run["external_run_id"].as_str().unwrap())).await
    }

    fn with_idempotency_key(&self, key: &str) -> Self {
        Self { client: self.client.header("idempotency-key", key), path: self.path.clone() }
    }
}

fn assert_says(problem: &Value, words: &str) {
    assert!(problem["detail"].as_str().unwrap().contains(words), "{problem}");
}
