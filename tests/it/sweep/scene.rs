//! The accounts that one method is tried with.

use driftstack_tests::{Account, Client, TestPlatform, Value, json};

pub struct Scene<'p> {
    pub platform: &'p TestPlatform,
    pub owner: Account,
    /// On the owner's team, with the role `member`.
    pub reader: Account,
    pub stranger: Account,
    /// A name for the owner's resources, which no answer to another tenant may hold.
    pub private_name: String,
    number: usize,
}

/// The name of the keys that the sweep makes for itself.
const SWEEP_KEY: &str = "sweep";

impl<'p> Scene<'p> {
    pub async fn new(platform: &'p TestPlatform, number: usize) -> Self {
        let owner = platform.account(&format!("owner-{number}@example.com")).await;
        let reader =
            platform.member_of(&owner, &format!("reader-{number}@example.com"), "member").await;
        let stranger = platform.account(&format!("stranger-{number}@example.com")).await;
        Self {
            platform,
            owner,
            reader,
            stranger,
            private_name: format!("private-{number}"),
            number,
        }
    }

    /// An address that has no account yet.
    pub fn email(&self, name: &str) -> String {
        format!("{name}-{}@example.com", self.number)
    }

    /// Makes something as the owner, and gives its id.
    pub async fn create(&self, path: &str, body: Value) -> Value {
        let reply = self.owner.post(path, body).await;
        assert!(reply.status < 300, "{}", reply.text());
        reply.json()["id"].take()
    }

    pub async fn key_with(&self, scopes: &[&str]) -> Client {
        let key = self
            .owner
            .post("/v1/api-keys", json!({"name": SWEEP_KEY, "scopes": scopes}))
            .await
            .expect(201);
        self.platform.with_key(key["plaintext"].as_str().unwrap())
    }

    /// The ids in the owner's audit log, bar those of the sweep's own keys, and of its reader's
    /// rightful look at a session's state, which is the one read that is audited.
    pub async fn log(&self) -> Vec<Value> {
        let log = self.owner.get("/v1/account/audit-log?limit=100").await.expect(200);
        let entries = log["data"].as_array().unwrap().iter();
        entries
            .filter(|entry| entry["payload"]["name"] != SWEEP_KEY)
            .filter(|entry| entry["payload"]["operation"] != "state")
            .map(|entry| entry["id"].clone())
            .collect()
    }
}
