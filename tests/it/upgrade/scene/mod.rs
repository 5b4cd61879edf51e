//! A customer who uses every part of the platform, through its API alone.
//!
//! It is what a release's dump holds, and the load under which columns are added. A new table needs
//! a step here that fills it.

mod outside;
mod projects;
mod records;
mod team;

use std::path::PathBuf;

use driftstack::mailbox;
use driftstack_tests::{Client, Value, eventually, json};
pub use outside::{Outside, sign};

pub const SETTINGS: &str = "site.url = 'https://api.example.com'
gateway.per_address_limits = false
outbound.allow_private_targets = true
events.extra_types = ['report.ready']
";
pub const PASSWORD: &str = "a password of the old days";

pub struct Scene<'a> {
    pub visitor: Client,
    pub staff: Client,
    pub mail: PathBuf,
    pub outside: &'a Outside,
    /// Of every address, so that one platform can take several scenes.
    pub domain: &'a str,
    /// The ids, credentials and answers that it was given, by name.
    pub facts: Value,
}

impl Scene<'_> {
    pub async fn play(&mut self) {
        self.build_team().await;
        self.sign_in_with_provider().await;
        self.keep_records().await;
        self.pause_an_endpoint().await;
        self.browse().await;
        self.publish_rules().await;
    }

    #[track_caller]
    pub fn fact(&self, pointer: &str) -> String {
        let fact = self.facts.pointer(pointer).and_then(Value::as_str);
        fact.unwrap_or_else(|| panic!("there is no fact {pointer}")).to_owned()
    }

    /// A client with the credential of that name.
    pub fn client(&self, name: &str) -> Client {
        let holder = || self.visitor.with_key(&self.fact(&format!("/credentials/{name}")));
        match name {
            "staff" => self.staff.clone(),
            "sso_session" => holder().header("x-driftstack-account", self.fact("/ids/owner")),
            _ => holder(),
        }
    }

    /// Makes an account, whose id and key are then facts under its name.
    pub async fn account(&mut self, name: &str, tier: &str) -> Client {
        let new = json!({"email": self.email(name), "tier": tier});
        let mut account = self.staff.post("/v1/admin/accounts", new).await.expect(201);
        self.facts["ids"][name] = account["id"].take();
        self.facts["credentials"][name] = account["api_key"].take();
        self.client(name)
    }

    pub fn email(&self, name: &str) -> String {
        format!("{name}@{}", self.domain)
    }

    /// A path under the owner's organization.
    pub fn under(&self, rest: &str) -> String {
        format!("/v1/platform/organizations/{}/{rest}", self.fact("/ids/owner"))
    }

    /// Makes something as the owner, and notes its id and its path under `name`.
    async fn create(&mut self, name: &str, list: &str, body: Value) -> Value {
        let reply = self.client("owner").post(list, body).await;
        assert!(reply.status < 300, "{list}: {reply:?}");
        let made = reply.json();
        self.facts["paths"][name] = format!("{list}/{}", made["id"].as_str().unwrap()).into();
        self.facts["ids"][name] = made["id"].clone();
        made
    }

    async fn mailed_token(&self, name: &str) -> String {
        eventually(async || {
            let mails = mailbox::mails_to(&self.mail, &self.email(name)).unwrap();
            mails.iter().rev().find_map(|mail| mail.token().map(str::to_owned))
        })
        .await
    }
}
