//! The servers that the scene's customer runs, on loopback.

use driftstack_api::Clock;
use driftstack_tests::{GitRepository, GitServer, Receiver, Value, json};
use ring::hmac;

use crate::providers::forge::{Flavor, Forge, REPOSITORY, TOKEN};
use crate::sso::issuer::Issuer;

pub const RULE: &str = r#"<group name="local,"><rule id="100001" level="5"><description>ssh</description></rule></group>"#;

pub struct Outside {
    pub receiver: Receiver,
    pub issuer: Issuer,
    pub forge: Forge,
    pub git: GitServer,
    _repository: GitRepository,
}

impl Outside {
    pub async fn start(clock: Clock) -> Self {
        let git = GitServer::start(TOKEN).await;
        let (repository, forge) = (git.create(REPOSITORY), Forge::new(Flavor::GitHub, git.url()));
        repository.commit("main", &[("rules/ssh.xml", RULE)]);
        let served = forge.clone();
        git.delegate(move |request| {
            let forge = served.clone();
            async move { forge.answer(request).await }
        });
        let (receiver, issuer) = (Receiver::start().await, Issuer::on(clock).await);
        Self { receiver, issuer, forge, git, _repository: repository }
    }

    pub fn urls(&self) -> Value {
        json!({"receiver": self.receiver.url(), "issuer": self.issuer.url, "forge": self.forge.url()})
    }
}

/// An HMAC-SHA256, in hex.
pub fn sign(secret: &str, text: &str) -> String {
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()), text.as_bytes());
    tag.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}
