use driftstack_tests::{Client, Method, Service, Value, json};
use tokio::net::TcpListener;

use super::{LOG, extend, listed};
use crate::audit::{append, blank_account, entry, platform, with};
use crate::team::{Key, assert_invalid};

/// An open stream of Server-Sent Events.
struct Tail {
    response: reqwest::Response,
    unread: Vec<u8>,
}

impl Tail {
    /// Also gives the place that it starts after.
    async fn open(client: &Client, query: &str) -> (Self, i64) {
        let request = client.request(Method::GET, format!("{LOG}/stream?{query}"));
        let response = request.send().await.unwrap().error_for_status().unwrap();
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        let mut tail = Self { response, unread: Vec::new() };
        let start = tail.next().await;
        assert_eq!(start.get("entry"), Some(&Value::Null));
        (tail, start["sequence"].as_i64().unwrap())
    }

    /// The `data` of the next event.
    async fn next(&mut self) -> Value {
        loop {
            while let Some(end) = self.unread.iter().position(|byte| *byte == b'\n') {
                let line: Vec<_> = self.unread.drain(..=end).collect();
                if let Some(data) = line.strip_prefix(b"data: ") {
                    return serde_json::from_slice(data).unwrap();
                }
            }
            self.unread.extend(self.response.chunk().await.unwrap().expect("the stream ended"));
        }
    }

    async fn expect(&mut self, sequences: impl Iterator<Item = i64>) {
        for sequence in sequences {
            let message = self.next().await;
            assert_eq!([&message["sequence"], &message["entry"]["sequence"]], [sequence; 2]);
        }
    }

    /// The problem that ends the stream.
    async fn error(&mut self) -> Value {
        loop {
            let message = self.next().await;
            if message.get("code").is_some() {
                return message;
            }
        }
    }
}

#[tokio::test]
async fn a_stream_starts_at_the_head_and_sends_its_own_accounts_entries_as_listed() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let bob = blank_account(&platform, "bob@example.com").await;
    extend(&platform, &ada, 1..=3).await;
    let (mut tail, start) = Tail::open(&ada, "").await;
    assert_eq!(start, 3);

    extend(&platform, &bob, 1..=5).await;
    let late = json!({"timestamp": "2026-01-01T00:00:00Z", "ip_address": "::1"});
    append(&platform, [with(entry(&ada, "late"), late)]).await;
    assert_eq!(tail.next().await, json!({"sequence": 4, "entry": listed(&ada, "").await[3]}));
    assert_invalid(ada.get(format!("{LOG}/stream?after_sequence=5")).await, "after_sequence");
}

#[tokio::test]
async fn a_stream_on_another_replica_resumes_amid_racing_appends_with_no_gap_or_repeat() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    extend(&platform, &ada, 1..=250).await;
    let (mut tail, _) = Tail::open(&ada, "after_sequence=0").await;
    tail.expect(1..=250).await;
    platform.restart_service(Service::Audit).await;
    assert_eq!(tail.error().await["detail"], "The service is stopping. Open the stream again.");

    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    let _replica = driftstack_audit::start(platform.context().clone(), listener).await.unwrap();
    let gateway =
        platform.start_gateway(&format!("services.audit.addresses = ['{address}']")).await;
    let write = async |first: i64| {
        for batch in 0..10 {
            extend(&platform, &ada, first + batch * 5..=first + batch * 5 + 4).await;
        }
    };
    let read = async {
        let (mut tail, start) = Tail::open(&ada.via(&gateway), "after_sequence=120").await;
        tail.expect(start + 1..=350).await;
        (tail, start)
    };
    let ((), (), (mut tail, start)) = tokio::join!(write(1000), write(2000), read);
    assert_eq!(start, 120);
    extend(&platform, &ada, 3000..=3000).await;
    tail.expect(351..=351).await;
}

#[tokio::test]
async fn a_stream_shows_a_member_no_addresses_and_ends_with_its_access() {
    let platform = platform().await;
    let ada = platform.account("ada@example.com").await;
    let bob = platform.member_of(&ada, "bob@example.com", "member").await;
    let key = Key::mint(&ada, &["read:audit"]).await;
    let (mut members, _) = Tail::open(&bob.acting_as(&ada), "after_sequence=0").await;
    let (mut keys, _) = Tail::open(&key.client, "after_sequence=0").await;
    assert_eq!(members.next().await["entry"]["ip_address"], Value::Null);
    assert_eq!(keys.next().await["entry"]["ip_address"], "127.0.0.1");

    bob.delete(format!("/v2/team/owners/{}", ada.id)).await.expect(204);
    ada.delete(format!("/v1/api-keys/{}", key.id)).await.expect(204);
    assert_eq!(members.error().await["code"], "forbidden");
    assert_eq!(keys.error().await["code"], "revoked_key");
}
