//! Identity providers, and signing in through them.

mod accounts;
mod flow;
pub mod issuer;
mod providers;
mod sessions;
mod teams;
mod tokens;
mod trust;

use chrono::TimeDelta;
use driftstack_tests::{Account, Client, Reply, TestPlatform, Value, json};
use issuer::{Fields, Issuer, fields, merged};

const ANN: &str = "ann@example.com";

/// An organization with one identity provider, on a platform whose clock stands still.
struct Rig {
    platform: TestPlatform,
    owner: Account,
    issuer: Issuer,
    provider: String,
}

/// A sign-in that the provider has yet to answer.
struct Started {
    /// A client that holds the sign-in's cookie.
    browser: Client,
    /// The authorization request.
    query: Fields,
}

struct Session {
    client: Client,
    token: String,
    account_id: String,
}

impl Rig {
    async fn start() -> Self {
        Self::with_settings("").await
    }

    async fn with_settings(settings: &str) -> Self {
        let settings = format!("outbound.allow_private_targets = true\n{settings}");
        let platform = TestPlatform::with_settings(&settings).await;
        platform.clock.advance(TimeDelta::zero());
        let owner = platform.account("owner@example.com").await;
        let issuer = Issuer::start(&platform).await;
        let made = owner.post(providers_of(&owner), issuer.as_provider()).await.expect(200);
        Self { platform, owner, issuer, provider: text(&made["id"]).to_owned() }
    }

    fn provider_path(&self) -> String {
        format!("{}/{}", providers_of(&self.owner), self.provider)
    }

    async fn change(&self, changes: Value) -> Value {
        self.owner.patch(self.provider_path(), changes).await.expect(200)
    }

    fn start_path(&self) -> String {
        format!("/v1/auth/sso/{}/start", self.provider)
    }

    async fn begin(&self) -> Started {
        self.started(self.platform.anonymous().get(self.start_path()).await)
    }

    #[track_caller]
    fn started(&self, reply: Reply) -> Started {
        let url = match reply.status {
            302 => reply.header("location").to_owned(),
            _ => text(&reply.expect(200)["authorization_url"]).to_owned(),
        };
        let cookie = reply.header("set-cookie").split(';').next().unwrap();
        let browser = self.platform.anonymous().header("cookie", format!("theme=é; {cookie}"));
        Started { browser, query: fields(url.split_once('?').unwrap().1) }
    }

    /// Where the provider sends the browser for Ann, whose ID token has these changes.
    fn callback(&self, started: &Started, claims: Value) -> String {
        let ann = json!({"sub": "ann", "email": ANN, "email_verified": true});
        let mut all = ann.as_object().unwrap().clone();
        all.extend(claims.as_object().unwrap().clone());
        self.issuer.callback(&started.query, all.into())
    }

    fn callback_path(&self) -> String {
        format!("/v2/auth/sso/{}/callback", self.provider)
    }

    /// Makes every provider so far like those that were added before each had its own callback.
    async fn share_the_callback(&self) {
        let team = self.platform.sql("team").await;
        sqlx::query("DELETE FROM provider_callbacks").execute(&team).await.unwrap();
    }

    async fn finish(&self, started: &Started, claims: Value) -> Reply {
        started.browser.get(self.callback(started, claims)).await
    }

    async fn sign_in(&self, claims: Value) -> Reply {
        self.finish(&self.begin().await, claims).await
    }

    async fn ann(&self) -> Session {
        self.session(self.sign_in(json!({})).await)
    }

    async fn begin_link(&self, holder: &Client) -> Started {
        self.started(holder.post(format!("/v1/auth/sso/{}/link", self.provider), json!({})).await)
    }

    async fn link(&self, holder: &Client, claims: Value) -> Reply {
        self.finish(&self.begin_link(holder).await, claims).await
    }

    #[track_caller]
    fn session(&self, reply: Reply) -> Session {
        let session = &reply.expect(200)["session"];
        let [token, account_id] = ["token", "account_id"].map(|key| text(&session[key]).to_owned());
        Session { client: self.platform.with_key(&token), token, account_id }
    }

    async fn members(&self) -> Vec<Value> {
        self.owner.get("/v1/team/members").await.expect(200)["data"].as_array().unwrap().clone()
    }

    async fn remove(&self, account_id: &str) {
        let members = self.members().await;
        let member = members.iter().find(|member| member["member_account_id"] == account_id);
        let path = format!("/v1/team/members/{}", text(&member.unwrap()["id"]));
        assert_eq!(self.owner.delete(path).await.status, 204);
    }

    async fn invite(&self, account: &Account, role: &str) {
        let invite = json!({"email": account.email, "role": role});
        self.owner.post("/v1/team/invites", invite).await.expect(202);
        let token = self.platform.mailed_token(&account.email);
        account.post("/v1/team/invites/accept", json!({"token": token})).await.expect(200);
    }

    /// The owner's audit entries with this action, newest first.
    async fn audited(&self, action: &str) -> Vec<Value> {
        let log = self.owner.get(format!("/v1/account/audit-log?action={action}")).await;
        log.expect(200)["data"].as_array().unwrap().clone()
    }
}

fn providers_of(owner: &Account) -> String {
    format!("/v1/platform/organizations/{}/identity-providers", owner.id)
}

#[track_caller]
fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

#[track_caller]
fn assert_refused(reply: Reply, reason: &str) {
    let problem = reply.problem(401, "sso_failed");
    assert_eq!(problem["details"]["reason"], reason, "{problem}");
    assert!(!reply.text().contains("hush"));
}
