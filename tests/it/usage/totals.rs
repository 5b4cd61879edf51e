use driftstack_tests::{Service, TestPlatform, Value, eventually, json};

use super::{NOW, event, event_at, folded, navigates, platform_at, record, with};

#[tokio::test]
async fn the_summary_has_every_meter_under_both_names_and_the_tiers_quotas() {
    let platform = platform_at(NOW).await;
    let ada = platform.account_on("ada@example.com", "api_builder").await;
    let minutes = with(event(&ada, "a", 1234), "meter", "session_minute");
    record(&platform, [minutes, event(&ada, "b", 56_789)]).await;
    assert_eq!(
        ada.get("/v1/usage").await.expect(200),
        json!({
            "period_start": "2026-05-01T00:00:00.000Z",
            "period_end": "2026-06-01T00:00:00.000Z",
            "tier": "api_builder",
            "totals": {
                "session_minute": 1234, "session_minutes": 1234,
                "navigate": 56_789, "navigates": 56_789,
                "interact": 0, "interacts": 0,
                "wait": 0, "waits": 0,
                "state_capture": 0, "state_captures": 0,
                "screenshot_capture": 0, "screenshot_captures": 0,
            },
            "quotas": {
                "session_minutes_limit": 50_000,
                "concurrent_sessions_limit": 5,
                "profiles_limit": 25,
                "session_minute": 50_000,
                "navigate": null, "interact": null, "wait": null,
                "state_capture": null, "screenshot_capture": null,
            },
        })
    );
}

#[tokio::test]
async fn a_member_acting_as_the_owner_reads_the_owners_usage_and_plan() {
    let platform = platform_at(NOW).await;
    let owner = platform.account_on("ada@example.com", "api_scale").await;
    let member = platform.member_of(&owner, "bob@example.com", "member").await;
    record(&platform, [event_at(&owner, "a", 7, "2026-05-08T00:00:00Z")]).await;

    for path in ["/v1/usage", "/v1/usage/series"] {
        let owners = owner.get(path).await.expect(200);
        assert_eq!(member.acting_as(&owner).get(path).await.expect(200), owners);
        assert_ne!(member.get(path).await.expect(200), owners);
    }
    let own = member.get("/v1/usage").await.expect(200);
    assert_eq!(own["quotas"]["profiles_limit"], Value::Null);
    assert_eq!(own["totals"]["navigate"], 0);
}

#[tokio::test]
async fn months_and_days_are_utc_whatever_the_databases_zone() {
    let platform = platform_at("2026-05-31T23:59:59.999Z").await;
    let ada = platform.account("ada@example.com").await;
    sqlx::raw_sql(
        "DO $$ BEGIN
             EXECUTE format('ALTER DATABASE %I SET timezone = ''Pacific/Chatham''', current_database());
         END $$",
    )
    .execute(&platform.sql("usage").await)
    .await
    .unwrap();
    platform.restart_service(Service::Usage).await;
    eventually(async || (ada.get("/v1/usage").await.status == 200).then_some(())).await;

    let events = [
        event_at(&ada, "april", 1, "2026-04-30T23:59:59.999Z"),
        event_at(&ada, "may-begins", 2, "2026-05-01T00:00:00.000Z"),
        event_at(&ada, "may-ends", 4, "2026-05-31T23:59:59.999Z"),
        event_at(&ada, "may-in-tokyo", 8, "2026-06-01T08:59:59+09:00"),
        event_at(&ada, "june", 16, "2026-06-01T00:00:00.000Z"),
    ];
    record(&platform, events).await;
    assert_eq!(navigates(&ada).await, 14);

    platform.clock.set("2026-06-01T00:00:00Z".parse().unwrap());
    assert_eq!(navigates(&ada).await, 16);
    let series = ada.get("/v1/usage/series?days=32").await.expect(200);
    assert_eq!(busy_days(&series), [("2026-04-30", 1), ("2026-05-01", 2), ("2026-05-31", 12)]);
}

#[tokio::test]
async fn the_series_has_a_bucket_for_each_day_up_to_yesterday() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let events = [
        event_at(&ada, "too-early", 1, "2026-04-08T23:59:59.999Z"),
        event_at(&ada, "first", 2, "2026-04-09T00:00:00Z"),
        event_at(&ada, "last", 4, "2026-05-08T23:59:59.999Z"),
        event_at(&ada, "today", 8, "2026-05-09T00:00:00Z"),
    ];
    record(&platform, events).await;

    let series = ada.get("/v1/usage/series").await.expect(200);
    assert_eq!([&series["from_date"], &series["to_date"]], ["2026-04-09", "2026-05-09"]);
    assert_eq!(series["buckets"].as_array().unwrap().len(), 30);
    assert_eq!(busy_days(&series), [("2026-04-09", 2), ("2026-05-08", 4)]);
    let zeros = json!({
        "session_minute": 0, "navigate": 0, "interact": 0,
        "wait": 0, "state_capture": 0, "screenshot_capture": 0,
    });
    assert_eq!(series["buckets"][1], json!({"date": "2026-04-10", "totals": zeros}));

    for days in [1, 90] {
        let series = ada.get(format!("/v1/usage/series?days={days}")).await.expect(200);
        assert_eq!(series["buckets"].as_array().unwrap().len(), days);
    }
    for days in ["0", "91", "-1", "1.5", "week"] {
        ada.get(format!("/v1/usage/series?days={days}")).await.problem(400, "validation_failed");
    }
}

#[tokio::test]
async fn totals_outlive_the_events() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [event_at(&ada, "a", 3, "2026-05-08T00:00:00Z")]).await;
    sqlx::raw_sql("DROP TABLE events").execute(&platform.sql("usage").await).await.unwrap();
    assert_eq!(navigates(&ada).await, 3);
    assert_eq!(busy_days(&ada.get("/v1/usage/series").await.expect(200)), [("2026-05-08", 3)]);
}

#[tokio::test]
async fn a_total_beyond_64_bits_reads_as_the_largest_that_fits() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [event_at(&ada, "a", 1, "2026-05-08T00:00:00Z")]).await;
    folded(&platform).await;
    let sql = platform.sql("usage").await;
    sqlx::query("UPDATE rollups SET total = $1").bind(i64::MAX).execute(&sql).await.unwrap();

    assert_eq!(record(&platform, [event_at(&ada, "b", 9, "2026-05-08T00:00:00Z")]).await, (1, 0));
    assert_eq!(navigates(&ada).await, i64::MAX);
    let series = ada.get("/v1/usage/series").await.expect(200);
    assert_eq!(busy_days(&series), [("2026-05-08", i64::MAX)]);
}

#[tokio::test]
async fn an_operators_own_meter_is_counted_and_shown() {
    let platform = TestPlatform::with_settings("meters.token = {}").await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [with(event(&ada, "a", 42), "meter", "token")]).await;
    assert_eq!(ada.get("/v1/usage").await.expect(200)["totals"]["token"], 42);
    let series = ada.get("/v1/usage/series").await.expect(200);
    assert_eq!(series["buckets"][0]["totals"]["token"], 0);
}

#[tokio::test]
async fn overage_follows_the_months_total_and_the_present_plan() {
    let platform = platform_at(NOW).await;
    let ada = platform.account_on("ada@example.com", "free").await;
    let (staff, path) = (platform.staff(), format!("/v1/admin/accounts/{}", ada.id));
    let overage = async || staff.get(&path).await.expect(200)["overage"].as_bool().unwrap();
    let minutes = |id, quantity| with(event(&ada, id, quantity), "meter", "session_minute");

    record(&platform, [minutes("quota", 30), event(&ada, "has-no-quota", 1000)]).await;
    assert!(!overage().await);
    record(&platform, [minutes("one-more", 1)]).await;
    assert!(overage().await);

    staff.patch(&path, json!({"custom_quotas": {"session_minute": 31}})).await.expect(200);
    assert!(!overage().await);
    assert_eq!(ada.get("/v1/usage").await.expect(200)["quotas"]["session_minutes_limit"], 31);

    staff.patch(&path, json!({"custom_quotas": {"navigate": 999}})).await.expect(200);
    assert!(overage().await);
    platform.clock.set("2026-06-01T00:00:00Z".parse().unwrap());
    assert!(!overage().await);
}

/// The date and count of each bucket that has navigations.
fn busy_days(series: &Value) -> Vec<(&str, i64)> {
    let days = series["buckets"].as_array().unwrap().iter().map(|bucket| {
        (bucket["date"].as_str().unwrap(), bucket["totals"]["navigate"].as_i64().unwrap())
    });
    days.filter(|(_, count)| *count > 0).collect()
}
