//! Signing up, verifying and logging in.

use super::*;

#[tokio::test]
async fn a_visitor_signs_up_verifies_and_logs_in() {
    let platform = start().await;
    let body =
        json!({"email": " Ada@Example.com ", "password": PASSWORD, "name": " Ada Løvelace "});
    assert_eq!(
        auth(&platform, "signup", body).await.expect(200),
        json!({"verification_email_expires_at": after(&platform, TimeDelta::minutes(30))})
    );
    log_in(&platform, ADA, PASSWORD).await.problem(403, "email_not_verified");
    log_in(&platform, ADA, OTHER_PASSWORD).await.problem(401, "invalid_credentials");

    let pasted = format!(" {}\n", platform.mailed_token(ADA));
    let verified = verify(&platform, &pasted).await;
    assert_eq!(verified.json()["session"]["expires_at"], after(&platform, TimeDelta::days(30)));
    let first = Session::of(&platform, verified);
    let me = first.client.get("/v1/account/me").await.expect(200);
    assert_eq!([&me["email"], &me["name"], &me["tier"]], [ADA, "Ada Løvelace", "free"]);

    let second = Session::log_in(&platform, "ADA@example.com").await;
    assert_eq!(second.account_id, first.account_id);
    let who = whoami(&second.client).await.expect(200);
    assert_eq!(who["scopes"], json!(["read", "write", "account_owner"]));

    let log = async |action| audited(&platform, &first.client, action).await;
    assert_eq!(column(&log("account.created").await, "payload"), json!([{"tier": "free"}]));
    assert_eq!(column(&log("account.email_verified").await, "actor_type"), json!(["system"]));
    let logins = log("account.login").await;
    assert_eq!(
        column(&logins, "payload"),
        json!([{"method": "password"}, {"method": "email_verification"}])
    );
    assert_eq!(logins[0]["actor_key_id"], who["api_key_id"]);
    assert!(text(&who["api_key_id"]).starts_with("wsk_"));
}

#[tokio::test]
async fn a_bad_sign_up_names_its_field_and_stores_nothing() {
    let platform = start().await;
    for (field, value) in [
        ("email", json!("ada")),
        ("email", json!("ada@example.com\r\nBcc: eve@example.com")),
        ("email", json!(null)),
        ("password", json!("eleven char")),
        ("password", json!("x".repeat(129))),
        ("name", json!("  ")),
        ("name", json!("Ada\nLovelace")),
        ("name", json!("x".repeat(121))),
    ] {
        let mut body = json!({"email": ADA, "password": PASSWORD});
        body[field] = value;
        assert_invalid(auth(&platform, "signup", body).await, field);
    }
    assert_eq!(platform.staff().get("/v1/admin/accounts").await.expect(200)["total"], 0);
}

#[tokio::test]
async fn a_password_is_taken_exactly_as_typed() {
    let platform = start().await;
    let password = " pässword with spaces 🔑 ";
    sign_up(&platform, ADA, password).await.expect(200);
    verify(&platform, &platform.mailed_token(ADA)).await.expect(200);
    log_in(&platform, ADA, password.trim()).await.problem(401, "invalid_credentials");
    log_in(&platform, ADA, password).await.expect(200);
}

#[tokio::test]
async fn a_failed_login_does_not_say_whether_the_account_exists() {
    let platform = start().await;
    Session::register(&platform, ADA).await;
    platform.account(BOB).await;
    let detail = async |email| {
        log_in(&platform, email, "short").await.problem(401, "invalid_credentials")["detail"].take()
    };
    assert_eq!(detail(ADA).await, detail(EVE).await);
    assert_eq!(detail(BOB).await, detail(EVE).await);
}

#[tokio::test]
async fn a_verified_address_cannot_be_signed_up_again() {
    let platform = start().await;
    Session::register(&platform, ADA).await;
    let again = sign_up(&platform, "ADA@example.com", OTHER_PASSWORD).await;
    again.problem(409, "email_already_registered");
    log_in(&platform, ADA, PASSWORD).await.expect(200);
}

#[tokio::test]
async fn a_verification_link_works_once_and_for_thirty_minutes() {
    let platform = start().await;
    for email in [ADA, BOB] {
        sign_up(&platform, email, PASSWORD).await.expect(200);
    }
    let [ada, bob] = [ADA, BOB].map(|email| platform.mailed_token(email));
    verify(&platform, NO_SUCH_TOKEN).await.problem(400, "invalid_auth_token");
    reset(&platform, &ada, OTHER_PASSWORD).await.problem(400, "invalid_auth_token");

    platform.clock.advance(TimeDelta::minutes(30) - MILLISECOND);
    verify(&platform, &ada).await.expect(200);
    verify(&platform, &ada).await.problem(400, "invalid_auth_token");
    platform.clock.advance(MILLISECOND);
    verify(&platform, &bob).await.problem(400, "invalid_auth_token");
}

#[tokio::test]
async fn resending_voids_the_earlier_link_and_answers_alike_for_any_address() {
    let platform = start().await;
    sign_up(&platform, ADA, PASSWORD).await.expect(200);
    platform.account(BOB).await;
    let earlier = platform.mailed_token(ADA);
    for email in [ADA, BOB, EVE] {
        assert_eq!(
            auth(&platform, "resend-verification", json!({"email": email})).await.expect(200),
            json!({"sent": true, "expires_at": after(&platform, TimeDelta::minutes(30))})
        );
    }
    assert_eq!([ADA, BOB, EVE].map(|email| platform.mails_to(email).len()), [2, 0, 0]);
    verify(&platform, &earlier).await.problem(400, "invalid_auth_token");
    verify(&platform, &platform.mailed_token(ADA)).await.expect(200);
    log_in(&platform, ADA, PASSWORD).await.expect(200);
}

#[tokio::test]
async fn a_sign_up_that_is_sent_twice_keeps_its_password() {
    let platform = start().await;
    sign_up(&platform, ADA, PASSWORD).await.expect(200);
    sign_up(&platform, ADA, PASSWORD).await.problem(409, "email_already_registered");
    verify(&platform, &platform.mailed_token(ADA)).await.expect(200);
    log_in(&platform, ADA, PASSWORD).await.expect(200);
}

#[tokio::test]
async fn a_strangers_password_is_dropped_when_the_holder_signs_up_and_verifies() {
    let platform = start().await;
    let stranger = json!({"email": ADA, "password": OTHER_PASSWORD, "name": "Not Ada"});
    auth(&platform, "signup", stranger).await.expect(200);
    sign_up(&platform, ADA, PASSWORD).await.problem(409, "email_already_registered");

    let ada = Session::of(&platform, verify(&platform, &platform.mailed_token(ADA)).await);
    log_in(&platform, ADA, OTHER_PASSWORD).await.problem(401, "invalid_credentials");
    assert_eq!(ada.client.get("/v1/account/me").await.expect(200)["name"], Value::Null);

    reset(&platform, &platform.mailed_token(ADA), PASSWORD).await.expect(200);
    log_in(&platform, ADA, PASSWORD).await.expect(200);
}

#[tokio::test]
async fn a_strangers_password_is_replaced_when_the_holder_resets() {
    let platform = start().await;
    sign_up(&platform, ADA, OTHER_PASSWORD).await.expect(200);
    let verification = platform.mailed_token(ADA);
    sign_up(&platform, ADA, PASSWORD).await.problem(409, "email_already_registered");

    reset(&platform, &reset_token(&platform, ADA).await, PASSWORD).await.expect(200);
    log_in(&platform, ADA, OTHER_PASSWORD).await.problem(401, "invalid_credentials");
    log_in(&platform, ADA, PASSWORD).await.expect(200);
    verify(&platform, &verification).await.problem(400, "invalid_auth_token");
}

#[tokio::test]
async fn a_bearer_is_ignored_when_signing_up() {
    let platform = start().await;
    let client = platform.with_key("not a key").header("x-driftstack-account", "nonsense");
    client.post("/v1/auth/signup", json!({"email": ADA, "password": PASSWORD})).await.expect(200);
}

#[tokio::test]
async fn each_public_route_has_its_limit_for_one_address() {
    let platform = TestPlatform::with_settings("gateway.per_address_limits = true").await;
    for (route, limit) in [
        ("signup", 5),
        ("login", 10),
        ("verify-email", 10),
        ("resend-verification", 3),
        ("password-reset/request", 3),
    ] {
        let mut allowed = 0;
        while allowed < 100 && auth(&platform, route, json!({})).await.status != 429 {
            allowed += 1;
        }
        // A slow machine may see a token come back meanwhile.
        assert!((limit..limit * 2).contains(&allowed), "{route}: {allowed}");
    }
}

#[tokio::test]
async fn no_secret_is_stored_in_the_clear() {
    let platform = start().await;
    let ada = Session::register(&platform, ADA).await;
    let key = create_key(&ada.client, &["read"]).await.expect(201);
    invite(&ada.client, BOB, "member").await.expect(202);
    let (invite, reset) = (platform.mailed_token(BOB), reset_token(&platform, ADA).await);

    let dump = "SELECT schema_to_xml('team', false, false, '')::text";
    let dump: String =
        sqlx::query_scalar(dump).fetch_one(&platform.sql("team").await).await.unwrap();
    assert!(dump.contains(ADA) && dump.contains("$argon2id$"));
    let staff_key = platform.staff_key();
    for secret in [PASSWORD, &ada.token, text(&key["plaintext"]), &invite, &reset, staff_key] {
        assert!(!dump.contains(secret), "{secret}");
    }
}
