use std::collections::BTreeSet;

use driftstack_tests::{Value, json};

use super::{ACTION, LOG, append, blank_account, entry, platform, read_log, targets, with};

#[tokio::test]
async fn entries_that_share_a_time_each_appear_once_across_pages() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    append(&platform, (0..60).map(|n| entry(&ada, n))).await;

    let whole = read_log(&ada, "limit=100").await;
    assert_eq!(BTreeSet::from_iter(targets(&whole)).len(), 60);
    for query in ["limit=7", "limit=20", "limit=7&to=2026-05-09T12:00:00Z"] {
        assert_eq!(read_log(&ada, query).await, whole, "{query}");
    }

    let first = ada.get(LOG).await.expect(200);
    assert_eq!(first["data"], json!(whole[..50]));
    append(&platform, [with(entry(&ada, "new"), json!({"timestamp": "2026-05-09T12:00:01Z"}))])
        .await;
    let second = ada.get(format!("{LOG}?cursor={}", first["next_cursor"].as_str().unwrap())).await;
    assert_eq!(
        second.expect(200),
        json!({"data": whole[50..], "has_more": false, "next_cursor": null})
    );
}

#[tokio::test]
async fn filters_narrow_the_log_together() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let bob = blank_account(&platform, "bob@example.com").await;
    let entries = [
        ("c", "report.shared", "staff", "2026-05-03T00:00:00.000999Z"),
        ("a", "report.shared", "customer", "2026-05-01T00:00:00Z"),
        ("d", "report.deleted", "system", "2026-05-04T00:00:00Z"),
        ("b", "report.deleted", "customer", "2026-05-02T00:00:00Z"),
    ];
    let entries = entries.map(|(id, action, actor_type, time)| {
        with(
            entry(&ada, id),
            json!({"action": action, "actor_type": actor_type, "timestamp": time}),
        )
    });
    append(&platform, entries.into_iter().chain([entry(&bob, "a")])).await;

    for (query, expected) in [
        ("", "dcba"),
        ("&action=report.shared", "ca"),
        ("&actor_type=customer", "ba"),
        ("&target_resource_id=a", "a"),
        ("&action=report.deleted&actor_type=customer", "b"),
        ("&from=2026-05-02T00:00:00Z", "dcb"),
        ("&to=2026-05-03T00:00:00.000Z", "cba"),
        ("&from=2026-05-02T02:00:00%2B02:00&to=2026-05-02T00:00:00Z", "b"),
        ("&action=report.shared&target_resource_id=b", ""),
    ] {
        let log = read_log(&ada, &format!("limit=1{query}")).await;
        assert_eq!(targets(&log).concat(), expected, "{query}");
    }
}

#[tokio::test]
async fn an_action_is_known_if_it_is_built_in_or_has_been_recorded() {
    let platform = platform().await;
    let ada = platform.account("ada@example.com").await;
    let bob = platform.account("bob@example.com").await;
    assert_eq!(read_log(&ada, "action=webhook_delivery.replayed").await, [] as [Value; 0]);

    ada.get(format!("{LOG}?action={ACTION}")).await.problem(400, "validation_failed");
    append(&platform, [entry(&bob, "a")]).await;
    assert_eq!(read_log(&ada, &format!("action={ACTION}")).await, [] as [Value; 0]);
}

#[tokio::test]
async fn a_bad_query_is_refused_and_the_parameter_named() {
    let platform = platform().await;
    let ada = platform.account("ada@example.com").await;
    for (query, code) in [
        ("?limit=0", "validation_failed"),
        ("?limit=101", "validation_failed"),
        ("?actor_type=robot", "validation_failed"),
        ("?target_resource_id=%00", "validation_failed"),
        ("?from=monday", "validation_failed"),
        ("?from=2026-05-02T00:00:00Z&to=2026-05-01T00:00:00Z", "validation_failed"),
        ("?cursor=made-up", "bad_request"),
        ("/export?format=xml", "validation_failed"),
    ] {
        let problem = ada.get(format!("{LOG}{query}")).await.problem(400, code);
        let parameter = query.split(['?', '=']).nth(1).unwrap();
        assert!(problem["detail"].as_str().unwrap().contains(parameter), "{problem}");
    }
}

#[tokio::test]
async fn only_the_owner_is_shown_addresses_and_user_agents() {
    let platform = platform().await;
    let owner = platform.account("ada@example.com").await;
    let admin = platform.member_of(&owner, "bob@example.com", "admin").await.acting_as(&owner);
    let origin = json!({"ip_address": "203.0.113.9", "user_agent": "Lynx/2.9"});
    append(&platform, [with(entry(&owner, "marked"), origin)]).await;

    for path in ["", "/export?format=json", "/export?format=csv"] {
        let path = format!("{LOG}{path}");
        let (own, teams) = (owner.get(&path).await.text(), admin.get(&path).await.text());
        assert!(teams.contains("marked"), "{teams}");
        for private in ["203.0.113.9", "Lynx"] {
            assert!(own.contains(private) && !teams.contains(private), "{private} in {path}");
        }
    }
}
