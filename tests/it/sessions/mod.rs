//! Sessions and profiles, on a real Chromium that visits only servers which the test has started.

mod actions;
mod caps;
mod crashes;
mod isolation;
mod lifetime;
mod profiles;
mod replicas;
mod site;
mod teams;

use driftstack::listen_on_loopback;
use driftstack_runtime::Running;
use driftstack_tests::{Client, Gateway, Reply, TestPlatform, Value, eventually, json};
use site::Site;
use tokio::sync::{Semaphore, SemaphorePermit};

const SETTINGS: &str = "outbound.allow_private_targets = true\nsessions.heartbeat_seconds = 1\n";

/// However many tests run at once, only a few have browsers, which would starve one another.
async fn browser_turn() -> SemaphorePermit<'static> {
    static TURNS: Semaphore = Semaphore::const_new(2);
    TURNS.acquire().await.unwrap()
}

/// One session, as one caller sees it.
#[derive(Clone)]
struct Session {
    client: Client,
    id: String,
}

impl Session {
    async fn create(client: &Client, request: Value) -> Self {
        let session = client.post("/v1/sessions", request).await.expect(201);
        assert_eq!(session["status"], "ready");
        Self { client: client.clone(), id: session["id"].as_str().unwrap().to_owned() }
    }

    fn through(&self, client: &Client) -> Self {
        Self { client: client.clone(), id: self.id.clone() }
    }

    async fn post(&self, action: &str, request: Value) -> Reply {
        self.client.post(format!("/v1/sessions/{}/{action}", self.id), request).await
    }

    async fn navigate(&self, url: &str) -> Reply {
        self.post("navigate", json!({"url": url})).await
    }

    async fn interact(&self, action: Value) -> Reply {
        self.post("interact", json!({"action": action})).await
    }

    async fn wait_for(&self, selector: &str) {
        let request = json!({"condition": {"kind": "selector", "selector": selector}});
        assert_eq!(self.post("wait", request).await.expect(200)["satisfied"], true, "{selector}");
    }

    async fn state(&self) -> Value {
        self.client.get(format!("/v1/sessions/{}/state", self.id)).await.expect(200)
    }

    async fn get(&self) -> Value {
        self.client.get(format!("/v1/sessions/{}", self.id)).await.expect(200)
    }

    async fn reaches(&self, status: &str) -> Value {
        eventually(async || Some(self.get().await).filter(|it| it["status"] == status)).await
    }

    async fn destroy(&self) {
        let reply = self.client.delete(format!("/v1/sessions/{}", self.id)).await;
        assert_eq!(reply.status, 204, "{}", reply.text());
    }
}

/// A second replica of the session service, and a gateway that calls it alone.
struct Replica {
    gateway: Gateway,
    _running: Running,
}

impl Replica {
    async fn start(platform: &TestPlatform) -> Self {
        let listener = listen_on_loopback(0).await.unwrap();
        let only = format!("services.session.addresses = ['{}']", listener.local_addr().unwrap());
        let running = driftstack_session::start(platform.context().clone(), listener).await;
        Self { _running: running.unwrap(), gateway: platform.start_gateway(&only).await }
    }

    fn with_key(&self, key: &str) -> Client {
        Client::new(self.gateway.url()).with_key(key)
    }
}

/// Waits until the month's totals have exactly these values.
async fn assert_usage(client: &Client, expected: Value) {
    eventually(async || {
        let totals = client.get("/v1/usage").await.expect(200)["totals"].take();
        // This shows the last totals in the output of a failure.
        println!("{totals}");
        let mut expected = expected.as_object().unwrap().iter();
        expected.all(|(meter, count)| totals[meter] == *count).then_some(())
    })
    .await;
}

/// The `data` of the one event of this type that the session has caused.
async fn event(platform: &TestPlatform, event_type: &str, session: &Session) -> Value {
    let pool = platform.sql("integration").await;
    let sql = "SELECT body::jsonb->>'data' FROM events WHERE type = $1 AND strpos(body, $2) > 0";
    let events: Vec<String> = eventually(async || {
        let query = sqlx::query_scalar(sql).bind(event_type).bind(&session.id);
        Some(query.fetch_all(&pool).await.unwrap()).filter(|events| !events.is_empty())
    })
    .await;
    assert_eq!(events.len(), 1, "{events:?}");
    events[0].parse().unwrap()
}

/// The subjects of the mail about sessions, once nothing more is on its way.
async fn session_mails(platform: &TestPlatform, email: &str) -> Vec<String> {
    for schema in ["session", "team"] {
        let pool = platform.sql(schema).await;
        let left = || sqlx::query_scalar::<_, i64>("SELECT count(*) FROM outbox").fetch_one(&pool);
        eventually(async || (left().await.unwrap() == 0).then_some(())).await;
    }
    let subjects = platform.mails_to(email).into_iter().map(|mail| mail.subject);
    subjects.filter(|subject| subject.contains("session")).collect()
}
