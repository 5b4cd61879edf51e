//! Accounts, sign-in, keys, teams and mail.

mod account;
mod api_keys;
mod invites;
mod mail;
mod members;
mod password_reset;
pub mod races;
mod sign_up;
mod staff;
mod web_sessions;

use chrono::TimeDelta;
use driftstack_api::clock;
use driftstack_tests::{Account, Client, Reply, TestPlatform, Value, eventually, json};

pub const ADA: &str = "ada@example.com";
pub const BOB: &str = "bob@example.com";
pub const EVE: &str = "eve@example.com";
const PASSWORD: &str = "correct horse battery";
const OTHER_PASSWORD: &str = "another long password";
pub const NO_SUCH_UUID: &str = "0190a6b2-7c1e-7abc-8def-0123456789ab";
const NO_SUCH_TOKEN: &str = "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA";
const MILLISECOND: TimeDelta = TimeDelta::milliseconds(1);

/// A platform whose clock stands still, so that times in answers can be compared exactly.
pub async fn start() -> TestPlatform {
    let platform = TestPlatform::start().await;
    platform.clock.advance(TimeDelta::zero());
    platform
}

/// A time this far from the platform's now, as REST writes it.
fn after(platform: &TestPlatform, delay: TimeDelta) -> String {
    clock::to_text(platform.clock.now() + delay)
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

/// One field of each item of a list.
pub fn column(items: &Value, field: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

async fn list(client: &Client, path: &str) -> Value {
    client.get(path).await.expect(200)["data"].take()
}

#[track_caller]
pub fn assert_invalid(reply: Reply, field: &str) {
    let problem = reply.problem(400, "validation_failed");
    assert!(text(&problem["detail"]).contains(&format!("`{field}")), "{field}: {problem}");
}

async fn auth(platform: &TestPlatform, route: &str, body: Value) -> Reply {
    platform.anonymous().post(format!("/v1/auth/{route}"), body).await
}

async fn sign_up(platform: &TestPlatform, email: &str, password: &str) -> Reply {
    auth(platform, "signup", json!({"email": email, "password": password})).await
}

async fn verify(platform: &TestPlatform, token: &str) -> Reply {
    auth(platform, "verify-email", json!({"token": token})).await
}

async fn log_in(platform: &TestPlatform, email: &str, password: &str) -> Reply {
    auth(platform, "login", json!({"email": email, "password": password})).await
}

/// Asks for a reset link, and gives its token.
async fn reset_token(platform: &TestPlatform, email: &str) -> String {
    auth(platform, "password-reset/request", json!({"email": email})).await.expect(200);
    platform.mailed_token(email)
}

async fn reset(platform: &TestPlatform, token: &str, password: &str) -> Reply {
    let body = json!({"token": token, "new_password": password});
    auth(platform, "password-reset/confirm", body).await
}

struct Session {
    client: Client,
    token: String,
    account_id: String,
}

impl Session {
    #[track_caller]
    fn of(platform: &TestPlatform, reply: Reply) -> Self {
        let session = &reply.expect(200)["session"];
        let token = text(&session["token"]).to_owned();
        let account_id = text(&session["account_id"]).to_owned();
        Self { client: platform.with_key(&token), token, account_id }
    }

    /// Signs up with [`PASSWORD`], and verifies.
    async fn register(platform: &TestPlatform, email: &str) -> Self {
        sign_up(platform, email, PASSWORD).await.expect(200);
        Self::of(platform, verify(platform, &platform.mailed_token(email)).await)
    }

    async fn log_in(platform: &TestPlatform, email: &str) -> Self {
        Self::of(platform, log_in(platform, email, PASSWORD).await)
    }
}

pub struct Key {
    pub client: Client,
    pub id: String,
    path: String,
}

impl Key {
    #[track_caller]
    pub fn of(minter: &Client, reply: Reply) -> Self {
        let key = reply.expect(201);
        let id = text(&key["id"]).to_owned();
        let client = minter.with_key(text(&key["plaintext"])).header("x-driftstack-account", "");
        Self { client, path: format!("/v1/api-keys/{id}"), id }
    }

    pub async fn mint(minter: &Client, scopes: &[&str]) -> Self {
        Self::of(minter, create_key(minter, scopes).await)
    }

    async fn rotate(&self, client: &Client) -> Reply {
        client.post(format!("{}/rotate", self.path), json!({})).await
    }
}

pub async fn create_key(client: &Client, scopes: &[&str]) -> Reply {
    client.post("/v1/api-keys", json!({"name": "deploy", "scopes": scopes})).await
}

pub async fn invite(owner: &Client, email: &str, role: &str) -> Reply {
    owner.post("/v1/team/invites", json!({"email": email, "role": role})).await
}

async fn invite_to(admin: &Client, owner: &Account, email: &str) -> Reply {
    admin.post("/v1/team/invites", json!({"email": email, "owner_account_id": owner.id})).await
}

pub async fn accept(client: &Client, token: &str) -> Reply {
    client.post("/v1/team/invites/accept", json!({"token": token})).await
}

/// The route that removes `member` from the one team that they are on.
async fn membership_path(member: &Account) -> String {
    let teams = list(member, "/v1/team/owners").await;
    format!("/v1/team/members/{}", text(&teams[0]["membership_id"]))
}

pub async fn update_account(platform: &TestPlatform, id: &str, body: Value) -> Reply {
    platform.staff().patch(format!("/v1/admin/accounts/{id}"), body).await
}

/// Makes the gateway cache the caller, so that only an announced revocation can stop the next call.
pub async fn warm(client: &Client) {
    for _ in 0..3 {
        client.get("/v1/account/email-preferences").await.expect(200);
    }
}

pub async fn whoami(client: &Client) -> Reply {
    client.get("/v1/whoami").await
}

/// The entries of one action in the client's log, newest first, once none is still on its way.
pub async fn audited(platform: &TestPlatform, client: &Client, action: &str) -> Value {
    let team = platform.sql("team").await;
    let drained = "SELECT NOT EXISTS (SELECT FROM outbox WHERE destination = 'audit')";
    eventually(async || {
        sqlx::query_scalar::<_, bool>(drained).fetch_one(&team).await.unwrap().then_some(())
    })
    .await;
    list(client, &format!("/v1/account/audit-log?action={action}")).await
}

pub async fn access_version(platform: &TestPlatform, email: &str) -> i64 {
    let query = sqlx::query_scalar("SELECT access_version FROM accounts WHERE email = $1");
    query.bind(email).fetch_one(&platform.sql("team").await).await.unwrap()
}
