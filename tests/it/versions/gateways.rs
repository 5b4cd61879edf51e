//! How an announcement reaches every gateway, and what each does without the usage service.

use driftstack_proto::versions::Registry;
use driftstack_tests::Service;

use super::*;

#[tokio::test]
async fn every_gateway_shows_a_change_once_it_is_answered_and_so_does_one_that_starts_later() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let second = platform.start_gateway("").await;
    let path = announce(&platform, json!({"version": "v1"}), 90).await;
    let is_told = async |client: &Client| told(&client.get("/v1/whoami").await.headers) != NOTHING;
    assert!(is_told(&ada).await && is_told(&ada.via(&second)).await);
    let third = platform.start_gateway("").await;
    assert!(is_told(&ada.via(&third)).await);

    withdraw(&platform, &path).await.expect(200);
    for client in [&*ada, &ada.via(&second), &ada.via(&third)] {
        assert!(!is_told(client).await);
    }
    // A gateway hands in its last counts as it stops.
    third.stop().await;
    counted(&platform, "", 6).await;
}

#[tokio::test]
async fn without_the_usage_service_calls_go_on_and_neither_sunsets_nor_counts_are_forgotten() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    announce(&platform, json!({"version": "v1"}), 90).await;
    platform.stop_service(Service::Usage).await;
    let reply = ada.get("/v1/whoami").await;
    assert!(reply.status == 200 && told(&reply.headers) != NOTHING);
    platform.clock.advance(TimeDelta::days(90));
    ada.get("/v1/whoami").await.problem(410, "gone");
    let late = platform.start_gateway("").await;
    for client in [&*ada, &ada.via(&late)] {
        client.get("/v2/whoami").await.expect(200);
    }

    platform.restart_service(Service::Usage).await;
    let there = platform.anonymous().via(&late);
    eventually(async || (there.get("/v1/whoami").await.status == 410).then_some(())).await;
    eventually(async || (platform.staff().get(DEPRECATIONS).await.status == 200).then_some(()))
        .await;
    counted(&platform, "days=90", 3).await;
}

#[tokio::test]
async fn a_third_version_is_not_served_until_the_oldest_has_passed_its_sunset() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let three = "[versions]
        v1 = {state = 'frozen'}
        v2 = {state = 'frozen', inherits = 'v1'}
        v3 = {state = 'active', inherits = 'v2'}";
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let client =
        Client::new(&format!("http://{}", listener.local_addr().unwrap())).with_key(&ada.key);
    let (context, registry) = (platform.context().clone(), Registry::parse(three).unwrap());
    let _gateway = driftstack_gateway::start_with(
        context,
        listener,
        driftstack_gateway::Options { versions: Some(registry), ..Default::default() },
    )
    .await
    .unwrap();
    let statuses = async || {
        let mut statuses = Vec::new();
        for version in ["v1", "v2", "api/v3"] {
            statuses.push(client.get(format!("/{version}/whoami")).await.status);
        }
        assert!(by_rpc(&client, WHO_AM_I).await.1.is_none());
        statuses
    };

    announce(&platform, json!({"version": "v1"}), 90).await;
    assert_eq!(statuses().await, [200, 200, 404]);
    client.get("/v3/openapi.json").await.problem(404, "not_found");
    assert!(!client.get("/openapi.json").await.text().contains("/v3/"));
    platform.clock.advance(TimeDelta::days(90));
    assert_eq!(statuses().await, [410, 200, 200]);
    assert!(client.get("/v3/openapi.json").await.expect(200)["paths"]["/v3/whoami"].is_object());

    // Before the sunset the three RPC calls were v2's, and after it they are v3's.
    let page = counted(&platform, "days=90", 10).await;
    let items = page["items"].as_array().unwrap().iter();
    let calls: Value = items.map(|it| json!([it["version"], it["calls"]])).collect();
    assert_eq!(calls, json!([["v2", 5], ["v3", 4], ["v1", 1]]));
}
