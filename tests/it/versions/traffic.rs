//! Calls by account, version and operation.

use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::version_sync_service_client::VersionSyncServiceClient;
use driftstack_proto::internal::v1::{RecordTrafficRequest, TrafficRecord};
use driftstack_tests::Service;

use super::*;

/// Reports one call to `GET /v1/whoami`, as a gateway would.
pub async fn report(platform: &TestPlatform, batch: i64, account: &Account, at: Time) {
    let records = vec![TrafficRecord {
        account_id: account.id.clone(),
        version: "v1".to_owned(),
        operation: WHO_AM_I.to_owned(),
        calls: 1,
        first_at: Some(clock::to_proto(at)),
        last_at: Some(clock::to_proto(at)),
    }];
    let request =
        RecordTrafficRequest { gateway_id: uuid::Uuid::max().to_string(), batch, records };
    let mut usage = VersionSyncServiceClient::new(
        Peer::new(&platform.context().settings, Service::Usage).unwrap(),
    );
    usage.record_traffic(request).await.unwrap();
}

#[tokio::test]
async fn a_call_counts_for_its_caller_in_the_version_that_served_it() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let grace = platform.member_of(&ada, "grace@example.com", "admin").await;
    platform.clock.advance(TimeDelta::days(2));
    for path in ["/v1/whoami", "/api/v1/whoami", "/v2/whoami"] {
        ada.get(path).await.expect(200);
    }
    by_rpc(&ada, WHO_AM_I).await;
    for _ in 0..3 {
        grace.acting_as(&ada).get("/v1/usage").await.expect(200);
    }
    platform.anonymous().post("/v1/auth/logout", json!({})).await;
    platform.anonymous().get("/v1/whoami").await.expect(401);
    platform.staff().header("x-org-id", &ada.id).get("/v1/usage").await.expect(200);

    let page = counted(&platform, "days=1", 10).await;
    let items = page["items"].as_array().unwrap().iter();
    assert_eq!(
        items.map(|it| json!([it["account_id"], it["route"], it["calls"]])).collect::<Value>(),
        json!([
            [ada.id, "GET /v2/whoami", 4],
            [grace.id, "GET /v1/usage", 3],
            [ada.id, "GET /v1/whoami", 2],
            [null, "POST /v1/auth/logout", 1],
        ])
    );
    assert_eq!([&page["total"], &page["accounts"]], [4, 2]);
    assert_eq!(page["items"][0]["last_called_at"], "2031-01-03T00:00:00.000Z");
    for (query, calls) in [
        ("version=v2", 4),
        ("operation=WhoAmI", 6),
        ("operation=GET+/v1/whoami", 2),
        (&format!("account_id={}&days=1", grace.id), 3),
        ("limit=1&offset=1", 3),
    ] {
        counted(&platform, query, calls).await;
    }
    assert_eq!(counted(&platform, "days=1&offset=9", 0).await["total"], 4);
}

#[tokio::test]
async fn a_batch_counts_once_and_is_forgotten_after_the_retention() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let once = |batch| report(&platform, batch, &ada, platform.clock.now());
    tokio::join!(once(1), once(1));
    for batch in [2, 2, 1] {
        once(batch).await;
    }
    counted(&platform, "", 2).await;
    platform.clock.advance(TimeDelta::days(31));
    counted(&platform, "", 0).await;
    counted(&platform, "days=90", 2).await;

    platform.clock.advance(TimeDelta::days(61));
    once(3).await;
    let sql = platform.sql("usage").await;
    let kept = async || {
        let calls = sqlx::query_scalar::<_, i64>("SELECT calls FROM traffic");
        calls.fetch_all(&sql).await.unwrap()
    };
    eventually(async || (kept().await == [1]).then_some(())).await;
}
