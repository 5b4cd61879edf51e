//! Getting back into an account by mail.

use super::*;

#[tokio::test]
async fn a_reset_replaces_the_password_and_ends_every_session_but_no_key() {
    let platform = start().await;
    let old = Session::register(&platform, ADA).await;
    let key = Key::mint(&old.client, &["read"]).await;
    let token = reset_token(&platform, ADA).await;
    warm(&old.client).await;

    let new = Session::of(&platform, reset(&platform, &token, OTHER_PASSWORD).await);
    whoami(&old.client).await.problem(401, "unauthorized");
    whoami(&key.client).await.expect(200);
    assert_eq!(
        column(&audited(&platform, &new.client, "account.login").await, "payload"),
        json!([{"method": "password_reset"}, {"method": "email_verification"}])
    );
    let changed = audited(&platform, &new.client, "account.password_changed").await;
    assert_eq!(column(&changed, "actor_account_id"), json!([new.account_id]));
    log_in(&platform, ADA, PASSWORD).await.problem(401, "invalid_credentials");
    log_in(&platform, ADA, OTHER_PASSWORD).await.expect(200);
}

#[tokio::test]
async fn a_request_is_answered_alike_for_any_address() {
    let platform = start().await;
    platform.account(ADA).await;
    for email in [ADA, EVE] {
        assert_eq!(
            auth(&platform, "password-reset/request", json!({"email": email})).await.expect(200),
            json!({"sent": true, "expires_at": after(&platform, TimeDelta::hours(1))})
        );
    }
    assert_eq!([ADA, EVE].map(|email| platform.mails_to(email).len()), [1, 0]);
}

#[tokio::test]
async fn only_the_newest_link_works_once_and_for_an_hour() {
    let platform = start().await;
    for email in [ADA, BOB] {
        platform.account(email).await;
    }
    let replaced = reset_token(&platform, ADA).await;
    let (ada, bob) = (reset_token(&platform, ADA).await, reset_token(&platform, BOB).await);
    reset(&platform, &replaced, PASSWORD).await.problem(400, "invalid_auth_token");
    verify(&platform, &ada).await.problem(400, "invalid_auth_token");

    platform.clock.advance(TimeDelta::hours(1) - MILLISECOND);
    reset(&platform, &ada, PASSWORD).await.expect(200);
    reset(&platform, &ada, OTHER_PASSWORD).await.problem(400, "invalid_auth_token");
    platform.clock.advance(MILLISECOND);
    reset(&platform, &bob, PASSWORD).await.problem(400, "invalid_auth_token");
}

#[tokio::test]
async fn a_refused_password_does_not_use_up_the_link() {
    let platform = start().await;
    platform.account(ADA).await;
    let token = reset_token(&platform, ADA).await;
    assert_invalid(reset(&platform, &token, "too short").await, "new_password");
    reset(&platform, &token, PASSWORD).await.expect(200);
}

#[tokio::test]
async fn an_account_that_staff_made_gets_its_password_by_a_reset_under_either_field_name() {
    let platform = start().await;
    platform.account(ADA).await;
    log_in(&platform, ADA, PASSWORD).await.problem(401, "invalid_credentials");
    let body = json!({"token": reset_token(&platform, ADA).await, "password": PASSWORD});
    auth(&platform, "password-reset/confirm", body).await.expect(200);
    log_in(&platform, ADA, PASSWORD).await.expect(200);
}
