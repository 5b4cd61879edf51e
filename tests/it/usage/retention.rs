use chrono::TimeDelta;

use super::*;

const MONTH: &str = "usage.retention_days = 30";

async fn wait_until_only(platform: &TestPlatform, ids: &[&str]) {
    let sql = platform.sql("usage").await;
    let stored = || sqlx::query_scalar::<_, String>("SELECT id FROM events ORDER BY id");
    eventually(async || (stored().fetch_all(&sql).await.unwrap() == ids).then_some(())).await;
}

#[tokio::test]
async fn old_events_go_their_totals_stay_and_their_repeats_are_refused() {
    let platform = TestPlatform::with_settings(MONTH).await;
    platform.clock.set(NOW.parse().unwrap());
    let ada = platform.account("ada@example.com").await;
    let old = event_at(&ada, "old", 3, NOW);
    record(&platform, [old.clone()]).await;
    platform.clock.advance(TimeDelta::days(20));
    let late = event_at(&ada, "late", 4, NOW);
    record(&platform, [late.clone()]).await;

    // An id is remembered from when it came, and not from when its event occurred.
    platform.clock.advance(TimeDelta::days(11));
    wait_until_only(&platform, &["late"]).await;
    assert_eq!(record(&platform, [late]).await, (0, 1));
    let refusal = send(&platform, [old]).await.problem(400, "validation_failed");
    let detail = "`events[0].occurred_at` must be at most 30 days ago and at most 5 minutes ahead.";
    assert_eq!(refusal["detail"], detail);

    platform.clock.set(NOW.parse().unwrap());
    assert_eq!(navigates(&ada).await, 7);
}

#[tokio::test]
async fn a_longer_retention_does_not_reopen_the_time_that_was_forgotten() {
    let platform = platform_at(NOW).await;
    let ada = platform.account("ada@example.com").await;
    record(&platform, [event_at(&ada, "old", 3, NOW)]).await;
    platform.clock.advance(TimeDelta::days(40));

    // A replica with a shorter setting stands for the time before the setting was raised.
    let mut context = platform.context().clone();
    let mut settings = (*context.settings).clone();
    settings.usage.retention_days = 30.try_into().unwrap();
    context.settings = settings.into();
    let listener = driftstack::listen_on_loopback(0).await.unwrap();
    let earlier = driftstack_usage::start(context, listener).await.unwrap();
    wait_until_only(&platform, &[]).await;
    earlier.stop().await;

    send(&platform, [event_at(&ada, "old", 3, NOW)]).await.problem(400, "validation_failed");
    let newer = event_at(&ada, "newer", 1, "2026-05-09T12:00:01Z");
    assert_eq!(record(&platform, [newer]).await, (1, 0));
}
