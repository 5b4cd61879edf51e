//! Usage by meter, and the series over any range.

use chrono::TimeDelta;
use driftstack_api::clock;
use driftstack_api::clock::Time;
use driftstack_tests::{Client, TestPlatform, Value, json};

use crate::team::assert_invalid;
use crate::usage::{NOW, event, event_at, folded, platform_at, record, with};

const SERIES: &str = "/v2/usage/series";

/// The start and the navigations of each bucket, which must cover the range exactly.
async fn series(client: &Client, query: &str) -> Vec<(String, i64)> {
    let series = client.get(format!("{SERIES}?{query}")).await.expect(200);
    let (mut reached, mut totals) = (&series["from"], Vec::new());
    for bucket in series["buckets"].as_array().unwrap() {
        assert_eq!(&bucket["start"], reached, "{query}");
        let hour = reached.as_str().unwrap().strip_suffix(":00:00.000Z").unwrap();
        totals.push((hour.to_owned(), bucket["totals"]["navigate"].as_i64().unwrap()));
        reached = &bucket["end"];
    }
    assert_eq!(reached, &series["to"], "{query}");
    totals
}

fn expected<const N: usize>(buckets: [(&str, i64); N]) -> [(String, i64); N] {
    buckets.map(|(start, total)| (start.to_owned(), total))
}

#[tokio::test]
async fn each_meter_has_one_name_and_its_quota_the_operators_own_included() {
    let platform = TestPlatform::with_settings(
        "meters.token = { plural = 'tokens' }\ntiers.free.quotas.token = 100",
    )
    .await;
    platform.clock.set(NOW.parse().unwrap());
    let ada = platform.account_on("ada@example.com", "free").await;
    let of = |meter, id, quantity| with(event(&ada, id, quantity), "meter", meter);
    record(&platform, [of("token", "a", 130), of("session_minute", "b", 12), event(&ada, "c", 7)])
        .await;

    let unused = json!({"used": 0, "limit": null, "remaining": null, "overage": 0});
    let usage = ada.get("/v2/usage").await.expect(200);
    assert_eq!(
        usage,
        json!({
            "period_start": "2026-05-01T00:00:00.000Z",
            "period_end": "2026-06-01T00:00:00.000Z",
            "tier": "free",
            "meters": {
                "token": {"used": 130, "limit": 100, "remaining": 0, "overage": 30},
                "session_minute": {"used": 12, "limit": 30, "remaining": 18, "overage": 0},
                "navigate": {"used": 7, "limit": null, "remaining": null, "overage": 0},
                "interact": unused, "wait": unused, "state_capture": unused,
                "screenshot_capture": unused,
            },
            "caps": {"concurrent_sessions": 1, "profiles": 1},
        })
    );
    let in_v1 = ada.get("/v1/usage").await.expect(200);
    for (name, meter) in usage["meters"].as_object().unwrap() {
        assert_eq!(meter["used"], in_v1["totals"][name]);
    }

    let quota = json!({"custom_quotas": {"token": 130}});
    platform.staff().patch(format!("/v1/admin/accounts/{}", ada.id), quota).await.expect(200);
    let member = platform.member_of(&ada, "bob@example.com", "member").await.acting_as(&ada);
    assert_eq!(
        member.get("/v2/usage").await.expect(200)["meters"]["token"],
        json!({"used": 130, "limit": 130, "remaining": 0, "overage": 0})
    );
    let tokens = member.get(format!("{SERIES}?meter=token&from=2026-05-09")).await.expect(200);
    assert_eq!(
        tokens["buckets"],
        json!([{
            "start": "2026-05-09T00:00:00.000Z",
            "end": "2026-05-10T00:00:00.000Z",
            "totals": {"token": 130},
        }])
    );
}

#[tokio::test]
async fn a_series_reads_ranges_as_people_type_them() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    let times =
        ["04-30T21:59:59", "04-30T22:00:00", "05-01T00:00:00", "05-02T23:59:59", "05-09T12:00:00"];
    let events = times.into_iter().zip([1, 10, 100, 1000, 10_000]);
    record(&platform, events.map(|(at, n)| event_at(&ada, at, n, &format!("2026-{at}Z")))).await;

    assert_eq!(
        series(&ada, "from=2026-05-01&to=2026-05-03").await,
        expected([("2026-05-01T00", 100), ("2026-05-02T00", 1000), ("2026-05-03T00", 0)])
    );
    for from in ["2026-05-01T00:00:00%2B02:00", "2026-05-01T00:00:00+02:00", "2026-04-30+22:15Z"] {
        assert_eq!(
            series(&ada, &format!("from={from}&to=2026-05-02T00:00:00Z")).await,
            expected([("2026-04-30T22", 10), ("2026-05-01T00", 100)])
        );
    }
    assert_eq!(
        series(&ada, "from=2026-03&interval=month").await,
        expected([("2026-03-01T00", 0), ("2026-04-01T00", 11), ("2026-05-01T00", 11_100)])
    );
    for (query, length, last) in [
        ("", 30, ("2026-05-09T00", 10_000)),
        ("interval=hour", 24, ("2026-05-09T12", 10_000)),
        ("interval=month", 12, ("2026-05-01T00", 11_100)),
        ("to=2026-04", 30, ("2026-04-30T00", 11)),
        ("interval=hour&from=2026-05-01T00:00Z&to=2026-06-11T16:00Z", 1000, ("2026-06-11T15", 0)),
    ] {
        let buckets = series(&ada, query).await;
        assert_eq!((buckets.len(), &buckets[length - 1..]), (length, &expected([last])[..]));
    }

    let in_v1 = ada.get("/v1/usage/series?days=10").await.expect(200);
    let in_v2 = ada.get(format!("{SERIES}?from=2026-04-29&to=2026-05-08")).await.expect(200);
    let totals = |series: &Value| crate::team::column(&series["buckets"], "totals");
    assert_eq!(totals(&in_v1), totals(&in_v2));
}

#[tokio::test]
async fn a_range_that_cannot_be_served_is_refused_with_its_cause() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    for (query, field, cause) in [
        ("from=05/01/2026", "from", "2026-05-01"),
        ("to=2026-05-01T09:00:00", "to", "zone"),
        ("from=2026-05-02&to=2026-05-01", "from", "earlier than `to`"),
        ("from=2027-01-01", "from", "future"),
        ("interval=hour&from=2026-05-01&to=2026-06-11T16:01Z", "from", "1000 hours"),
        ("from=0001-01-01&to=9998-12-31", "from", "1000 days"),
        ("to=9999-12-31", "to", "9999"),
        ("to=0001-01-01", "to", "9999"),
        ("interval=week", "interval", "month"),
        ("meter=navigates", "meter", "`navigate`"),
        ("meter=nothing", "meter", "one of"),
    ] {
        let reply = ada.get(format!("{SERIES}?{query}")).await;
        assert!(reply.text().contains(cause), "{query}: {reply:?}");
        assert_invalid(reply, field);
    }
}

#[tokio::test]
async fn every_bucket_is_the_sum_of_its_events_whether_they_are_folded_or_pending() {
    let platform = platform_at(NOW).await;
    let (ada, bob) =
        (platform.account("ada@example.com").await, platform.account("bob@example.com").await);
    let now: Time = NOW.parse().unwrap();
    let events: Vec<_> = (0..400).map(|n| (now - TimeDelta::minutes(n * 137), n + 1)).collect();
    let (early, pending): (Vec<_>, Vec<_>) = events.iter().copied().partition(|(_, n)| n % 2 == 0);
    let early =
        early.iter().map(|(at, n)| event_at(&ada, &n.to_string(), *n, &clock::to_text(*at)));
    record(&platform, early.chain([event(&bob, "other", 5)])).await;
    folded(&platform).await;

    // While this is held, reads go on and no fold can finish.
    let sql = platform.sql("usage").await;
    let mut hold = sql.begin().await.unwrap();
    sqlx::raw_sql("LOCK rollups IN SHARE MODE").execute(&mut *hold).await.unwrap();
    sqlx::query(
        "INSERT INTO pending_batches (recorded_at, account_ids, meters, quantities, times)
         VALUES (now(), array_fill($1::uuid, ARRAY[200]), array_fill('navigate'::text, ARRAY[200]), $2, $3)",
    )
    .bind(ada.id.strip_prefix("acc_"))
    .bind(pending.iter().map(|(_, n)| *n).collect::<Vec<_>>())
    .bind(pending.iter().map(|(at, _)| *at).collect::<Vec<_>>())
    .execute(&sql)
    .await
    .unwrap();

    let check = async || {
        for (back, hours) in [(900, 901), (700, 30), (300, 5), (36, 24), (250, 240), (0, 1)] {
            let from = now - TimeDelta::hours(back);
            let [from, to] = [from, from + TimeDelta::hours(hours)].map(clock::to_text);
            for interval in ["hour", "day", "month"] {
                let path = format!("{SERIES}?from={from}&to={to}&interval={interval}");
                let series = ada.get(&path).await.expect(200);
                assert_eq!((&series["from"], &series["to"]), (&json!(from), &json!(to)));
                for bucket in series["buckets"].as_array().unwrap() {
                    let time = |end: &str| bucket[end].as_str().unwrap().parse::<Time>().unwrap();
                    let range = time("start")..time("end");
                    let inside = events.iter().filter(|(at, _)| range.contains(at));
                    let sum: i64 = inside.map(|(_, n)| n).sum();
                    assert_eq!(bucket["totals"]["navigate"], sum, "{path}: {bucket}");
                }
            }
        }
    };
    check().await;
    hold.rollback().await.unwrap();
    folded(&platform).await;
    // The events themselves are never read, so their number costs nothing.
    sqlx::raw_sql("TRUNCATE events").execute(&sql).await.unwrap();
    check().await;
}
