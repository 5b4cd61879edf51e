//! What an admin set up stops when they stop being one, and all stops while an account is suspended.

use chrono::TimeDelta;
use driftstack_tests::{Client, Receiver, Value, eventually, json};

use super::{Hook, READY, audited, each, platform_path, publish, refused, start, told};

async fn connect(client: &Client, list: &str, new: Value) -> String {
    client.post(list, new).await.expect(200)["id"].as_str().unwrap().to_owned()
}

fn slack(receiver: &Receiver) -> Value {
    json!({
        "name": receiver.url(), "kind": "messaging", "provider": "slack",
        "settings": {"events": [READY]}, "credentials": {"webhook_url": receiver.url()},
    })
}

#[tokio::test]
async fn a_removal_pauses_what_the_admin_pointed_outwards_until_the_owner_resumes_it() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let (admin, staff) = (bob.acting_as(&ada), platform.staff());
    let made = Hook::new(&admin, &[READY]).await.in_v2(&ada);
    let (moved, relabelled) = (Hook::new(&ada, &[READY]).await, Hook::new(&ada, &[READY]).await);
    admin.patch(&moved.path, json!({"url": moved.receiver.url()})).await.expect(200);
    admin.patch(&relabelled.path, json!({"description": "Ours"})).await.expect(200);
    let (list, outside) = (platform_path(&ada, "integrations"), Receiver::start().await);
    let channel = connect(&admin, &list, slack(&outside)).await;
    let host = json!({
        "name": "git", "kind": "git", "provider": "gitea",
        "settings": {"base_url": outside.url()}, "credentials": {"token": "bobs"},
    });
    let host = connect(&admin, &list, host).await;
    made.receiver.answer(500, "");
    publish(&staff, &ada, 0..1).await;
    let queued = made.newest_when("pending", 1).await;
    outside.wait_for(1).await;
    moved.receiver.wait_for(1).await;

    let membership = ada.get("/v1/team/members").await.expect(200)["data"][0]["id"].take();
    ada.delete(format!("/v1/team/members/{}", membership.as_str().unwrap())).await.expect(204);
    for id in [made.id(), moved.id()] {
        told(&platform, &ada, id, "webhook_endpoint.paused", "was paused").await;
    }
    for id in [&channel, &host] {
        told(&platform, &ada, id, "integration.paused", "was paused").await;
    }
    assert_eq!(audited(&ada, "webhook_endpoint.paused", 2).await[0]["admin_account_id"], bob.id);
    assert!(made.when("/delivery_counts/failed", 1).await["admin_left_at"].is_string());
    refused(made.replay(&queued).await, 409, "paused");
    refused(ada.get(format!("{list}/{host}/repositories")).await, 422, "resume");
    assert_eq!(
        ada.post(format!("{list}/{channel}/test"), json!({})).await.expect(200)["ok"],
        false
    );
    let list = list.replace("/v1/", "/v2/");
    let paused = ada.get(format!("{list}?paused=true")).await.expect(200)["items"].take();
    assert_eq!(paused[1]["last_test"]["error"]["code"], "paused");
    publish(&staff, &ada, 1..2).await;
    relabelled.receiver.wait_for(2).await;

    made.receiver.answer(200, "");
    made.patch(json!({"active": true})).await.expect(200);
    assert_eq!(made.post("replay").await.expect(202)["queued"], 2);
    ada.post(format!("{list}/{channel}/resume"), json!({})).await.expect(200);
    publish(&staff, &ada, 2..3).await;
    made.when("/delivery_counts/delivered", 3).await;
    assert!(outside.wait_for(2).await[1].body.contains("n: 2"));
    assert_eq!(moved.numbers_after(0), [0]);
}

#[tokio::test]
async fn no_event_follows_a_removal_that_is_not_reported_even_to_what_an_earlier_release_made() {
    let (platform, ada) = start("").await;
    let admin = platform.member_of(&ada, "bob@example.com", "admin").await.acting_as(&ada);
    let sql = platform.sql("integration").await;
    let (old, owners) = (Hook::new(&admin, &[READY]).await, Hook::new(&admin, &[READY]).await);
    let (old, owners) = (old.in_v2(&ada), owners.in_v2(&ada));
    old.patch(json!({"description": "The owner's words"})).await.expect(200);
    owners.patch(json!({"url": owners.receiver.url()})).await.expect(200);
    let outside = Receiver::start().await;
    let channel = connect(&admin, &platform_path(&ada, "integrations"), slack(&outside)).await;
    audited(&ada, "integration.created", 1).await;
    audited(&ada, "webhook_endpoint.updated", 2).await;
    sqlx::query("DELETE FROM sponsorships").execute(&sql).await.unwrap();
    let new = Hook::new(&admin, &[READY]).await.in_v2(&ada);
    publish(&platform.staff(), &ada, 0..1).await;
    for receiver in [&old.receiver, &new.receiver, &outside] {
        receiver.wait_for(1).await;
    }

    sqlx::query("DELETE FROM memberships").execute(&platform.sql("team").await).await.unwrap();
    publish(&platform.staff(), &ada, 1..20).await;
    owners.when("/delivery_counts/delivered", 20).await;
    for hook in [&old, &new] {
        assert_eq!(hook.when("/delivery_counts/failed", 19).await["state"], "paused");
        assert_eq!(hook.numbers_after(0), [0]);
    }
    told(&platform, &ada, &channel, "integration.paused", "was paused").await;
    assert_eq!(outside.received().len(), 1);
    audited(&ada, "webhook_endpoint.paused", 2).await;
}

#[tokio::test]
async fn a_suspended_account_is_sent_nothing_and_can_catch_up_afterwards() {
    let (platform, ada) = start("").await;
    let (staff, sql) = (platform.staff(), platform.sql("integration").await);
    platform.clock.advance(TimeDelta::zero());
    let hook = Hook::new(&ada, &[READY]).await.in_v2(&ada);
    let account = format!("/v1/admin/accounts/{}", ada.id);
    staff.patch(&account, json!({"status": "suspended"})).await.expect(200);
    publish(&staff, &ada, 0..1).await;
    let failed = || sqlx::query("SELECT FROM deliveries WHERE status = 'failed'");
    eventually(async || failed().fetch_optional(&sql).await.unwrap()).await;
    assert_eq!(hook.receiver.received().len(), 0);

    staff.patch(&account, json!({"status": "active"})).await.expect(200);
    assert_eq!(each(&hook.deliveries().await, "attempts"), [0]);
    hook.post("replay").await.expect(202);
    hook.receiver.wait_for(1).await;
}

#[tokio::test]
async fn an_admins_headers_and_switched_off_endpoints_go_with_them_too() {
    let (platform, ada) = start("webhooks.disable_after_failures = 1").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let off = Hook::new(&bob.acting_as(&ada), &[READY]).await.in_v2(&ada);
    off.receiver.answer(500, "");
    publish(&platform.staff(), &ada, 0..1).await;
    off.when("/state", "switched_off").await;
    let keyed = Hook::new(&ada, &[READY]).await.in_v2(&ada);
    let headers = json!({"headers": {"x-api-key": "bobs own"}});
    bob.acting_as(&ada).patch(&keyed.path, headers).await.expect(200);

    bob.delete(format!("/v2/team/owners/{}", ada.id)).await.expect(204);
    keyed.when("/state", "paused").await;
    told(&platform, &ada, off.id(), "webhook_endpoint.paused", "was paused").await;
    off.receiver.answer(200, "");
    off.patch(json!({"active": true})).await.expect(200);
    off.post("replay").await.expect(202);
    off.when("/delivery_counts/delivered", 1).await;
}

#[tokio::test]
async fn what_an_earlier_releases_replica_changes_is_traced_afresh() {
    let (platform, ada) = start("").await;
    let bob = platform.member_of(&ada, "bob@example.com", "admin").await;
    let (admin, sql) = (bob.acting_as(&ada), platform.sql("integration").await);
    let hook = Hook::new(&admin, &[READY]).await.in_v2(&ada);
    let outside = Receiver::start().await;
    let channel = connect(&admin, &platform_path(&ada, "integrations"), slack(&outside)).await;
    audited(&ada, "integration.created", 1).await;
    // Such a replica writes the audit entry and the row, and knows of no sponsors.
    let as_earlier = "UPDATE sponsorships SET admins = '{}';
        UPDATE endpoints SET url = url || '/bobs'; UPDATE connections SET revision = revision + 1";
    sqlx::raw_sql(as_earlier).execute(&sql).await.unwrap();

    bob.delete(format!("/v2/team/owners/{}", ada.id)).await.expect(204);
    hook.when("/state", "paused").await;
    told(&platform, &ada, &channel, "integration.paused", "was paused").await;
    sqlx::query("UPDATE endpoints SET active = true").execute(&sql).await.unwrap();
    publish(&platform.staff(), &ada, 0..1).await;
    hook.when("/state", "paused").await;
}
