//! The inbox and its live count.

use chrono::TimeDelta;
use driftstack_tests::{Client, Service, Value, eventually, json};

use super::{Counts, each, inbox, publish, refused, start};

const READ: &str = "/v1/notifications/read";

async fn numbers(client: &Client, query: &str) -> Vec<Value> {
    let page = client.get(format!("/notifications?{query}")).await.expect(200);
    each(&each(&page["items"], "data").into(), "n")
}

#[tokio::test]
async fn each_reader_has_their_own_marks() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "member").await;
    let member = bob.acting_as(&ada);
    publish(&platform.staff(), &ada, 0..3).await;
    let middle = inbox(&ada).await[1]["id"].take();

    for _ in 0..2 {
        assert_eq!(
            member.post(READ, json!({"ids": [middle, middle]})).await.expect(200)["unread"],
            2
        );
    }
    assert_eq!(bob.post(READ, json!({"ids": [middle]})).await.expect(200)["unread"], 0);
    assert_eq!(each(&inbox(&member).await, "read"), [false, true, false]);
    assert_eq!(numbers(&member, "unread=true").await, ["2", "0"]);
    assert_eq!(numbers(&member, "unread=false").await, ["1"]);
    assert_eq!(numbers(&ada, "unread=true").await, ["2", "1", "0"]);

    assert_eq!(ada.post(READ, json!({"all": true})).await.expect(200), json!({"unread": 0}));
    publish(&platform.staff(), &ada, 3..4).await;
    assert_eq!(numbers(&ada, "unread=true").await, ["3"]);
    assert_eq!(numbers(&member, "unread=true").await, ["3", "2", "0"]);

    refused(ada.post(READ, json!({})).await, 400, "`ids` is required");
    refused(ada.post(READ, json!({"ids": ["1"]})).await, 400, "`ids[0]`");
    refused(ada.post(READ, json!({"ids": [middle], "all": true})).await, 400, "`all`");
}

#[tokio::test]
async fn the_unread_count_of_a_long_inbox_stays_exact_as_it_is_marked_and_swept() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "member").await.acting_as(&ada);
    let mark_newest = async |reader: &Client, count: usize| {
        let ids = &each(&inbox(reader).await, "id")[..count];
        reader.post(READ, json!({"ids": ids})).await.expect(200)["unread"].take()
    };
    publish(&platform.staff(), &ada, 0..1100).await;
    assert_eq!(mark_newest(&ada, 200).await, 900);
    bob.post(READ, json!({"all": true})).await.expect(200);
    platform.clock.advance(TimeDelta::days(31));
    publish(&platform.staff(), &ada, 1100..2100).await;
    assert_eq!([mark_newest(&ada, 10).await, mark_newest(&bob, 100).await], [1890, 900]);

    platform.restart_service(Service::Integration).await;
    let sql = platform.sql("integration").await;
    let oldest = || sqlx::query("SELECT FROM tallies WHERE bucket = 1 LIMIT 1");
    eventually(async || oldest().fetch_optional(&sql).await.unwrap().is_none().then_some(())).await;
    eventually(async || (ada.get("/v1/notifications").await.status == 200).then_some(())).await;
    assert_eq!([mark_newest(&ada, 10).await, mark_newest(&bob, 1).await], [990, 900]);
}

#[tokio::test]
async fn events_that_share_a_time_are_each_on_one_page() {
    let (platform, ada) = start("").await;
    publish(&platform.staff(), &ada, 0..5).await;
    let first = ada.get("/v1/notifications?limit=3").await.expect(200);
    let cursor = first["next_cursor"].as_str().unwrap();
    let second = ada.get(format!("/v1/notifications?cursor={cursor}")).await.expect(200);
    assert_eq!((&first["has_more"], &second["next_cursor"]), (&json!(true), &json!(null)));
    let paged = [each(&first["items"], "id"), each(&second["items"], "id")].concat();
    assert_eq!(paged, each(&inbox(&ada).await, "id"));
}

#[tokio::test]
async fn a_stream_follows_its_readers_count_until_they_are_removed() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "member").await.acting_as(&ada);
    publish(&platform.staff(), &ada, 0..1).await;
    let mut counts = Counts::open(&bob).await;
    counts.expect(1).await;
    ada.post(READ, json!({"all": true})).await.expect(200);
    publish(&platform.staff(), &ada, 1..3).await;
    counts.expect(3).await;
    bob.post(READ, json!({"all": true})).await.expect(200);
    counts.expect(0).await;

    let membership = ada.get("/v1/team/members").await.expect(200)["data"][0]["id"].take();
    ada.delete(format!("/v1/team/members/{}", membership.as_str().unwrap())).await.expect(204);
    assert_eq!(counts.next().await["code"], "forbidden");
}

#[tokio::test]
async fn a_stopping_service_ends_its_streams_and_frees_their_places() {
    let (platform, ada) = start("").await;
    let mut counts = Counts::open(&ada).await;
    counts.expect(0).await;
    platform.stop_service(Service::Integration).await;
    assert_eq!(counts.next().await["detail"], "The service is stopping. Open the stream again.");
    let leases =
        sqlx::query("SELECT FROM streams").fetch_all(&platform.sql("integration").await).await;
    assert_eq!(leases.unwrap().len(), 0);
}
