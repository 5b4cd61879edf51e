//! Events, and all that carries them: webhooks, the inbox and Slack.

mod connections;
mod deliveries;
mod departures;
mod endpoints;
mod feedback;
mod intake;
mod notifications;
mod outages;
mod quotas;
mod replicas;
mod slack;

use std::ops::Range;

use driftstack_tests::{
    Account, Client, Method, Receiver, Reply, TestPlatform, Value, eventually, json,
};

const READY: &str = "report.ready";
const SETTINGS: &str =
    "outbound.allow_private_targets = true\nevents.extra_types = ['report.ready']\n";
/// For a receiver that holds its answers: no attempt ends before the test's patience does.
const NO_TIMEOUT: &str = "webhooks.timeout_seconds = 600";

/// A platform that may call loopback receivers, and an account on it.
async fn start(settings: &str) -> (TestPlatform, Account) {
    let platform = TestPlatform::with_settings(&format!("{SETTINGS}{settings}")).await;
    let ada = platform.account("ada@example.com").await;
    (platform, ada)
}

fn event(account: &Account, id: impl ToString) -> Value {
    json!({"id": id.to_string(), "account_id": account.id, "type": READY, "data": {"n": id.to_string()}})
}

async fn publish(staff: &Client, account: &Account, ids: Range<usize>) {
    let events: Value = ids.clone().map(|id| event(account, id)).collect();
    let counts = staff.post("/v1/admin/events", json!({"events": events})).await.expect(200);
    assert_eq!(counts["accepted"], ids.len());
}

fn platform_path(account: &Account, rest: &str) -> String {
    format!("/v1/platform/organizations/{}/{rest}", account.id)
}

/// One field of each item of an array.
fn each(items: &Value, field: &str) -> Vec<Value> {
    items.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

async fn inbox(client: &Client) -> Value {
    client.get("/v1/notifications?limit=200").await.expect(200)["items"].take()
}

/// The payloads of the account's entries with this action, newest first, once there are `count`.
async fn audited(client: &Client, action: &str, count: usize) -> Vec<Value> {
    let path = format!("/v1/account/audit-log?action={action}");
    let payloads = async || each(&client.get(&path).await.expect(200)["data"], "payload");
    eventually(async || Some(payloads().await).filter(|found| found.len() == count)).await
}

/// Waits until the account has been told of `id` by a notification of this type and by such a mail.
async fn told(platform: &TestPlatform, owner: &Account, id: &str, kind: &str, subject: &str) {
    eventually(async || {
        let mut mails = platform.mails_to(&owner.email).into_iter();
        let mail = mails.find(|mail| mail.subject.contains(subject) && mail.body.contains(id))?;
        let link = mail.body.lines().find_map(|line| line.strip_prefix(platform.url())).unwrap();
        assert_eq!(platform.anonymous().get(link).await.status, 200, "{link}");
        let inbox = inbox(owner).await;
        let is_it = |item: &Value| item["type"] == kind && item["data"].to_string().contains(id);
        inbox.as_array()?.iter().any(is_it).then_some(())
    })
    .await;
}

/// Asserts a refusal whose `detail` has this text.
#[track_caller]
fn refused(reply: Reply, status: u16, cause: &str) {
    let problem = reply.expect(status);
    assert!(problem["detail"].as_str().unwrap().contains(cause), "no {cause:?} in {problem}");
}

/// A webhook endpoint, and the server behind it.
struct Hook {
    owner: Client,
    path: String,
    secret: String,
    receiver: Receiver,
}

impl Hook {
    async fn new(owner: &Client, events: &[&str]) -> Self {
        let receiver = Receiver::start().await;
        let new = json!({"url": format!("{}/hook?from=us", receiver.url()), "events": events});
        let made = owner.post("/v1/webhooks", new).await.expect(201);
        let path = format!("/v1/webhooks/{}", made["id"].as_str().unwrap());
        let secret = made["secret"].as_str().unwrap().to_owned();
        Self { owner: owner.clone(), path, secret, receiver }
    }

    /// The same endpoint, as `client` reaches it under `/v2`.
    fn in_v2(self, client: &Client) -> Self {
        Self { owner: client.clone(), path: self.path.replace("/v1/", "/v2/"), ..self }
    }

    fn id(&self) -> &str {
        self.path.rsplit('/').next().unwrap()
    }

    async fn get(&self) -> Value {
        self.owner.get(&self.path).await.expect(200)
    }

    /// The endpoint, once a JSON pointer into it finds this value.
    async fn when(&self, pointer: &str, value: impl Into<Value>) -> Value {
        let value = value.into();
        eventually(async || Some(self.get().await).filter(|it| it.pointer(pointer) == Some(&value)))
            .await
    }

    async fn patch(&self, body: Value) -> Reply {
        self.owner.patch(&self.path, body).await
    }

    async fn post(&self, action: &str) -> Reply {
        self.owner.post(format!("{}/{action}", self.path), json!({})).await
    }

    /// The numbers of the events that the receiver was sent after its first `skipped` requests.
    fn numbers_after(&self, skipped: usize) -> Vec<usize> {
        let sent = self.receiver.received().into_iter().skip(skipped);
        let mut numbers: Vec<_> =
            sent.map(|sent| sent.json()["data"]["n"].as_str().unwrap().parse().unwrap()).collect();
        numbers.sort_unstable();
        numbers
    }

    /// Newest first.
    async fn deliveries(&self) -> Value {
        let path = format!("/v1/webhooks/{}/deliveries?limit=100", self.id());
        self.owner.get(path).await.expect(200)["data"].take()
    }

    /// The newest delivery, once it has this status and this many attempts.
    async fn newest_when(&self, status: &str, attempts: u32) -> Value {
        let wanted = |newest: &Value| newest["status"] == status && newest["attempts"] == attempts;
        eventually(async || Some(self.deliveries().await.get(0)?.clone()).filter(wanted)).await
    }

    async fn replay(&self, delivery: &Value) -> Reply {
        let id = delivery["id"].as_str().unwrap();
        self.owner.post(format!("/v1/webhook-deliveries/{id}/replay"), json!({})).await
    }
}

/// An open notification stream.
struct Counts {
    response: reqwest::Response,
    unread_text: String,
}

impl Counts {
    /// `Err` is the status of a refusal.
    async fn try_open(client: &Client) -> Result<Self, u16> {
        let response = client.request(Method::GET, "/notifications/stream").send().await.unwrap();
        match response.status().as_u16() {
            200 => Ok(Self { response, unread_text: String::new() }),
            status => Err(status),
        }
    }

    async fn open(client: &Client) -> Self {
        Self::try_open(client).await.unwrap()
    }

    /// The `data` of the next event.
    async fn next(&mut self) -> Value {
        loop {
            if let Some((event, rest)) = self.unread_text.clone().split_once("\n\n") {
                self.unread_text = rest.to_owned();
                if let Some((_, data)) = event.split_once("\ndata: ") {
                    return data.parse().unwrap();
                }
                continue;
            }
            let chunk = self.response.chunk().await.unwrap().expect("the stream ended");
            self.unread_text += str::from_utf8(&chunk).unwrap();
        }
    }

    async fn expect(&mut self, unread: u32) {
        assert_eq!(self.next().await, json!({"type": "count", "unread": unread}));
    }
}
