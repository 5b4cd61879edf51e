//! Minutes, time limits, and what an end sends.

use chrono::TimeDelta;
use driftstack_tests::{Service, TestPlatform, eventually, json};

use super::{Session, assert_usage, browser_turn, event, session_mails};
use crate::team::update_account;

#[tokio::test]
async fn a_session_is_metered_as_it_runs_split_at_midnight_and_ended_at_its_limits() {
    let _turn = browser_turn().await;
    let settings = "sessions = { heartbeat_seconds = 1, idle_seconds = 600, max_seconds = 900 }";
    let platform = TestPlatform::with_settings(settings).await;
    let owner = platform.account("ada@example.com").await;
    platform.clock.set("2031-03-10T23:57:30Z".parse().unwrap());
    let (idle, used) =
        tokio::join!(Session::create(&owner, json!({})), Session::create(&owner, json!({})));
    assert_usage(&owner, json!({"session_minutes": 2})).await;
    platform.clock.advance(TimeDelta::seconds(270));
    assert_usage(&owner, json!({"session_minutes": 2 * 5})).await;

    // What is counted while the usage service is down reaches it later, once.
    platform.stop_service(Service::Usage).await;
    platform.clock.advance(TimeDelta::seconds(270));
    used.state().await;
    platform.clock.advance(TimeDelta::days(1));
    assert_eq!(idle.reaches("destroyed").await["destroyed_at"], "2031-03-11T00:07:30.000Z");
    assert_eq!(used.reaches("destroyed").await["destroyed_at"], "2031-03-11T00:12:30.000Z");
    platform.restart_service(Service::Usage).await;
    assert_usage(&owner, json!({"session_minutes": 10 + 15, "state_captures": 1})).await;
    let series = owner.get("/v1/usage/series?days=2").await.expect(200);
    let minutes = [0, 1].map(|day| series["buckets"][day]["totals"]["session_minute"].clone());
    assert_eq!(minutes, [3 + 3, 7 + 12]);

    assert_eq!(session_mails(&platform, &owner.email).await, ["Your first session has completed"]);
    for (session, reason, duration_ms) in [(idle, "idle", 600_000), (used, "too_long", 900_000)] {
        session.destroy().await;
        let data = event(&platform, "session.completed", &session).await;
        assert_eq!(data, json!({"session_id": session.id, "duration_ms": duration_ms}));
        let log = owner.get(format!("/v1/account/audit-log?target_resource_id={}", session.id));
        let last = log.await.expect(200)["data"][0].take();
        assert_eq!(
            (&last["actor_type"], &last["payload"]),
            (&json!("system"), &json!({"reason": reason}))
        );
    }
}

#[tokio::test]
async fn a_suspended_accounts_browser_ends_and_staff_can_still_bill_it() {
    let _turn = browser_turn().await;
    let platform = TestPlatform::with_settings(super::SETTINGS).await;
    platform.clock.set("2031-03-10T12:00:00Z".parse().unwrap());
    let owner = platform.account("ada@example.com").await;
    let staff = platform.staff().header("x-org-id", &owner.id);
    let session = Session::create(&owner, json!({})).await.through(&staff);
    update_account(&platform, &owner.id, json!({"status": "suspended"})).await.expect(200);

    assert_eq!(session.reaches("destroyed").await["destroyed_at"], "2031-03-10T12:00:00.000Z");
    assert_usage(&staff, json!({"session_minutes": 1})).await;
    let ended = eventually(async || {
        let log = staff.get("/v2/account/audit-log?action=session.destroyed").await.expect(200);
        log["items"].get(0).cloned()
    });
    assert_eq!(ended.await["payload"], json!({"reason": "suspended"}));
    staff.post("/v2/sessions", json!({})).await.problem(403, "forbidden");
}
