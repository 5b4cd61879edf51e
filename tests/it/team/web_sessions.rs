//! Listing, refreshing and ending web sessions.

use super::*;

const SESSIONS: &str = "/v1/account/web-sessions";

async fn refresh(platform: &TestPlatform, token: &str) -> Reply {
    auth(platform, "refresh", json!({"token": token})).await
}

async fn log_out(platform: &TestPlatform, token: &str) {
    assert_eq!(
        auth(platform, "logout", json!({"token": token})).await.expect(200),
        json!({"ok": true})
    );
}

#[tokio::test]
async fn the_list_shows_live_sessions_and_marks_the_callers() {
    let platform = start().await;
    let first = Session::register(&platform, ADA).await;
    log_out(&platform, &Session::log_in(&platform, ADA).await.token).await;
    platform.clock.advance(TimeDelta::days(1));
    let firefox =
        "Mozilla/5.0 (Macintosh; Intel Mac OS X 14.5; rv:127.0) Gecko/20100101 Firefox/127.0";
    let browser = platform.anonymous().header("user-agent", firefox);
    let login = browser.post("/v1/auth/login", json!({"email": ADA, "password": PASSWORD})).await;
    let second = Session::of(&platform, login);

    let sessions = list(&second.client, SESSIONS).await;
    assert_eq!(column(&sessions, "current"), json!([true, false]));
    let id =
        text(&whoami(&second.client).await.expect(200)["api_key_id"]).replace("wsk_", "wsess_");
    assert_eq!(
        sessions[0],
        json!({
            "id": id, "os": "macOS", "browser": "Firefox", "current": true,
            "last_used_at": after(&platform, TimeDelta::zero()),
            "expires_at": after(&platform, TimeDelta::days(30)),
        })
    );

    platform.clock.advance(TimeDelta::days(29) - MILLISECOND);
    warm(&first.client).await;
    platform.clock.advance(MILLISECOND);
    whoami(&first.client).await.problem(401, "unauthorized");
    refresh(&platform, &first.token).await.problem(400, "invalid_auth_token");
    assert_eq!(column(&list(&second.client, SESSIONS).await, "id"), json!([id]));
}

#[tokio::test]
async fn a_refresh_extends_the_session_and_stops_the_old_token_at_once() {
    let platform = start().await;
    let old = Session::register(&platform, ADA).await;
    let ids = column(&list(&old.client, SESSIONS).await, "id");
    platform.clock.advance(TimeDelta::days(20));
    warm(&old.client).await;

    let refreshed = refresh(&platform, &old.token).await;
    whoami(&old.client).await.problem(401, "unauthorized");
    refresh(&platform, &old.token).await.problem(400, "invalid_auth_token");
    assert_eq!(refreshed.json()["session"]["expires_at"], after(&platform, TimeDelta::days(30)));

    let new = Session::of(&platform, refreshed);
    platform.clock.advance(TimeDelta::days(20));
    assert_eq!(column(&list(&new.client, SESSIONS).await, "id"), ids);
    let entries = audited(&platform, &new.client, "account.web_session_refreshed").await;
    assert_eq!(column(&entries, "target_resource_id"), ids);
}

#[tokio::test]
async fn a_logout_holds_at_once_and_may_be_repeated() {
    let platform = start().await;
    let ada = Session::register(&platform, ADA).await;
    let key = Key::mint(&ada.client, &["read"]).await;
    warm(&ada.client).await;

    log_out(&platform, &ada.token).await;
    whoami(&ada.client).await.problem(401, "unauthorized");
    refresh(&platform, &ada.token).await.problem(400, "invalid_auth_token");

    let version = access_version(&platform, ADA).await;
    log_out(&platform, &ada.token).await;
    assert!(access_version(&platform, ADA).await > version);
    log_out(&platform, NO_SUCH_TOKEN).await;
    let entries = audited(&platform, &key.client, "account.logout").await;
    assert_eq!(column(&entries, "actor_account_id"), json!([ada.account_id]));
}

#[tokio::test]
async fn an_api_key_is_no_token_to_refresh_or_log_out() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    refresh(&platform, &ada.key).await.problem(400, "invalid_auth_token");
    log_out(&platform, &ada.key).await;
    whoami(&ada).await.expect(200);
}

#[tokio::test]
async fn only_its_own_account_revokes_a_session_and_that_holds_at_once() {
    let platform = start().await;
    let kept = Session::register(&platform, ADA).await;
    let ended = Session::log_in(&platform, ADA).await;
    let id = list(&kept.client, SESSIONS).await[0]["id"].take();
    let path = format!("{SESSIONS}/{}", text(&id));
    platform.account(EVE).await.delete(&path).await.problem(404, "not_found");
    kept.client.delete(format!("{SESSIONS}/wsess_{NO_SUCH_UUID}")).await.problem(404, "not_found");
    kept.client.delete(format!("{SESSIONS}/7")).await.problem(400, "bad_request");
    warm(&ended.client).await;

    for _ in 0..2 {
        kept.client.delete(&path).await.expect(204);
        whoami(&ended.client).await.problem(401, "unauthorized");
    }
    let entries = audited(&platform, &kept.client, "account.web_session_revoked").await;
    assert_eq!(column(&entries, "payload"), json!([{"scope": "single"}]));
    assert_eq!(entries[0]["target_resource_id"], id);
}

#[tokio::test]
async fn a_session_can_end_all_the_others() {
    let platform = start().await;
    let kept = Session::register(&platform, ADA).await;
    let others = [Session::log_in(&platform, ADA).await, Session::log_in(&platform, ADA).await];
    let bob = Session::register(&platform, BOB).await;
    let path = format!("{SESSIONS}?keep=current");
    assert_invalid(kept.client.delete(SESSIONS).await, "keep");
    assert_invalid(kept.client.delete(format!("{SESSIONS}?keep=none")).await, "keep");
    let key = Key::mint(&kept.client, &["account_owner"]).await;
    key.client.delete(&path).await.problem(400, "bad_request");
    warm(&others[0].client).await;

    assert_eq!(kept.client.delete(&path).await.expect(200), json!({"revoked": 2}));
    for other in &others {
        whoami(&other.client).await.problem(401, "unauthorized");
    }
    whoami(&bob.client).await.expect(200);
    assert_eq!(kept.client.delete(&path).await.expect(200), json!({"revoked": 0}));
    let entries = audited(&platform, &kept.client, "account.web_session_revoked").await;
    assert_eq!(column(&entries, "payload"), json!([{"scope": "all_except_current", "revoked": 2}]));
}

#[tokio::test]
async fn a_session_is_refreshed_twenty_times_at_once_and_then_once_a_minute() {
    let platform = start().await;
    let mut session = Session::register(&platform, ADA).await;
    for allowed in [20, 1] {
        for _ in 0..allowed {
            session = Session::of(&platform, refresh(&platform, &session.token).await);
        }
        let refused = refresh(&platform, &session.token).await;
        refused.problem(429, "rate_limited");
        assert_eq!(refused.header("retry-after"), "60");
        platform.clock.advance(TimeDelta::minutes(1));
    }
    let entries = audited(&platform, &session.client, "account.web_session_refreshed").await;
    assert_eq!(entries.as_array().unwrap().len(), 21);
}

#[tokio::test]
async fn expired_sessions_links_and_invites_are_swept() {
    let platform = start().await;
    let team = platform.sql("team").await;
    for email in [ADA, BOB] {
        platform.clock.advance(TimeDelta::days(38));
        invite(&Session::register(&platform, email).await.client, EVE, "member").await.expect(202);
        reset_token(&platform, email).await;
    }
    platform.restart_service(driftstack_tests::Service::Team).await;
    let counts = "SELECT ARRAY[(SELECT count(*) FROM web_sessions), (SELECT count(*) FROM invites),
        (SELECT count(*) FROM mailed_tokens)]";
    eventually(async || {
        let counts: Vec<i64> = sqlx::query_scalar(counts).fetch_one(&team).await.unwrap();
        (counts == [1, 1, 1]).then_some(())
    })
    .await;
}
