use super::*;

#[tokio::test]
async fn a_sign_in_starts_with_a_fresh_state_nonce_challenge_and_cookie() {
    let rig = Rig::start().await;
    // A proxy's own credential, which a browser sends unasked, is not ours to judge.
    let browser = rig.platform.anonymous().header("authorization", "Basic YTpi");
    let reply = browser.get(rig.start_path()).await;
    assert!(reply.header("location").starts_with(&format!("{}/authorize?", rig.issuer.url)));
    assert!(reply.header("set-cookie").ends_with("; Path=/; Max-Age=600; HttpOnly; SameSite=Lax"));
    let (first, second) = (rig.started(reply), rig.begin().await);
    let sent = ["response_type", "scope", "code_challenge_method"].map(|key| &first.query[key]);
    assert_eq!(sent, ["code", "openid email profile", "S256"]);
    for key in ["state", "nonce", "code_challenge"] {
        assert_ne!(first.query[key], second.query[key]);
    }
    let finished = rig.finish(&first, json!({})).await;
    assert!(finished.header("set-cookie").contains("=; Path=/; Max-Age=0;"));
    rig.session(rig.finish(&second, json!({})).await);
}

#[tokio::test]
async fn on_an_https_site_the_cookie_is_secure_and_bound_to_the_host() {
    let rig = Rig::with_settings("site.url = 'https://app.example.com'").await;
    let reply = rig.platform.anonymous().get(rig.start_path()).await;
    let cookie = reply.header("set-cookie");
    assert!(cookie.starts_with("__Host-") && cookie.ends_with("; Secure"), "{cookie}");
    let started = rig.started(reply);
    assert_eq!(
        started.query["redirect_uri"],
        format!("https://app.example.com{}", rig.callback_path())
    );
    rig.session(rig.finish(&started, json!({})).await);
}

#[tokio::test]
async fn a_state_works_once_and_for_ten_minutes() {
    let rig = Rig::start().await;
    let (raced, failed, late) = (rig.begin().await, rig.begin().await, rig.begin().await);
    rig.platform.clock.advance(TimeDelta::seconds(599));
    let (a, b) = tokio::join!(rig.finish(&raced, json!({})), rig.finish(&raced, json!({})));
    let (won, lost) = if a.status == 200 { (a, b) } else { (b, a) };
    rig.session(won);
    assert_refused(lost, "state_invalid");

    assert_refused(rig.finish(&failed, json!({"nonce": "other"})).await, "nonce_mismatch");
    assert_refused(rig.finish(&failed, json!({})).await, "state_invalid");
    rig.platform.clock.advance(TimeDelta::seconds(1));
    assert_refused(rig.finish(&late, json!({})).await, "state_invalid");
    assert_refused(late.browser.get("/v1/auth/sso/callback").await, "state_invalid");
}

#[tokio::test]
async fn only_the_browser_that_started_a_sign_in_can_finish_it() {
    let rig = Rig::start().await;
    let reply = rig.platform.anonymous().get(rig.start_path()).await;
    let name = reply.header("set-cookie").split('=').next().unwrap().to_owned();
    let started = rig.started(reply);
    let callback = rig.callback(&started, json!({}));
    let guessed = format!("{name}={}", started.query["state"]);
    let anonymous = rig.platform.anonymous();
    for other in [anonymous.header("cookie", guessed), anonymous, rig.begin().await.browser] {
        assert_refused(other.get(&callback).await, "cookie_missing");
    }
    assert_eq!(rig.issuer.count("/token"), 0);
    rig.session(started.browser.get(callback).await);
}

#[tokio::test]
async fn a_refusal_or_another_issuer_in_the_callback_ends_the_sign_in() {
    let rig = Rig::start().await;
    for (extra, reason) in [
        ("&error=access_denied&error_description=no".to_owned(), "provider_refused"),
        (format!("&iss={}/", rig.issuer.url), "issuer_mismatch"),
        ("-altered".to_owned(), "token_exchange_failed"),
    ] {
        let started = rig.begin().await;
        assert_refused(
            started.browser.get(rig.callback(&started, json!({})) + &extra).await,
            reason,
        );
    }
    let started = rig.begin().await;
    let named = format!("{}&iss={}", rig.callback(&started, json!({})), rig.issuer.url);
    rig.session(started.browser.get(named).await);
}

#[tokio::test]
async fn a_code_that_went_to_another_provider_signs_nobody_in() {
    let rig = Rig::start().await;
    let other_owner = rig.platform.account("eve@example.com").await;
    let other = Issuer::start(&rig.platform).await;
    let made = other_owner.post(providers_of(&other_owner), other.as_provider()).await.expect(200);
    rig.share_the_callback().await;
    let start = format!("/v1/auth/sso/{}/start", text(&made["id"]));
    let astray = rig.started(rig.platform.anonymous().get(start).await);

    let started = rig.begin().await;
    let callback = rig.callback(&started, json!({}));
    let mixed_up = callback.replace(&started.query["state"], &astray.query["state"]);
    assert_refused(astray.browser.get(mixed_up).await, "token_exchange_failed");
    assert_refused(started.browser.get(callback).await, "token_exchange_failed");
    assert_eq!((other.count("/token"), rig.issuer.count("/token")), (1, 0));
}

#[tokio::test]
async fn a_change_to_the_provider_voids_the_sign_ins_under_way() {
    let rig = Rig::start().await;
    let started = rig.begin().await;
    rig.change(json!({"client_secret": "wrong"})).await;
    assert_refused(rig.finish(&started, json!({})).await, "provider_changed");
    let reply = rig.sign_in(json!({})).await;
    assert!(reply.text().contains("invalid_client"));
    assert_refused(reply, "token_exchange_failed");

    let started = rig.begin().await;
    assert_eq!(rig.owner.delete(rig.provider_path()).await.status, 204);
    assert_refused(rig.finish(&started, json!({})).await, "provider_changed");
    rig.platform.anonymous().get(rig.start_path()).await.problem(404, "not_found");
    rig.owner.delete(rig.provider_path()).await.problem(404, "not_found");
}

#[tokio::test]
async fn a_faulty_discovery_document_is_refused_and_not_kept() {
    let rig = Rig::start().await;
    let sound = rig.issuer.state().discovery.clone();
    for (changes, reason) in [
        (json!({"issuer": format!("{}/", rig.issuer.url)}), "issuer_mismatch"),
        (json!({"authorization_endpoint": "javascript:alert(1)"}), "discovery_failed"),
        (json!({"token_endpoint": null}), "discovery_failed"),
        (json!({"jwks_uri": 7}), "discovery_failed"),
        (json!({"padding": "x".repeat(300_000)}), "discovery_failed"),
    ] {
        rig.issuer.state().discovery = merged(sound.clone(), changes);
        assert_refused(rig.platform.anonymous().get(rig.start_path()).await, reason);
    }
    let in_body = json!({"token_endpoint_auth_methods_supported": ["client_secret_post"]});
    rig.issuer.state().discovery = merged(sound, in_body);
    rig.ann().await;
}

#[tokio::test]
async fn a_browser_is_sent_to_the_console_and_nowhere_else() {
    let rig = Rig::start().await;
    let (anonymous, start) = (rig.platform.anonymous(), rig.start_path() + "?return_to=");
    let done = format!("{}/sso/done#", rig.platform.url());
    let fragment = |reply: Reply| {
        assert_eq!(reply.status, 302, "{}", reply.text());
        reply.header("location").strip_prefix(&done).unwrap().to_owned()
    };
    let started = rig.started(anonymous.get(format!("{start}console")).await);
    let signed_in = fields(fragment(rig.finish(&started, json!({})).await));
    let me = rig.platform.with_key(&signed_in["token"]).get("/v1/account/me").await.expect(200);
    assert_eq!(me["id"], signed_in["account_id"]);
    let again = rig.finish(&started, json!({})).await;
    assert_eq!(fragment(again), "error=sso_failed&reason=state_invalid");

    rig.change(json!({"enabled": false})).await;
    let disabled = anonymous.get(format!("{start}console")).await;
    assert_eq!(fragment(disabled), "error=sso_failed&reason=provider_disabled");
    anonymous.get(format!("{start}https://example.com")).await.problem(400, "validation_failed");
}

#[tokio::test]
async fn signing_in_and_linking_work_under_v2_and_the_addresses_handed_out_outlive_v1() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    rig.invite(&ann, "member").await;
    rig.share_the_callback().await;
    crate::versions::end_v1(&rig.platform).await;

    let link = |version| ann.post(format!("/{version}/auth/sso/{}/link", rig.provider), json!({}));
    link("v1").await.problem(410, "gone");
    let linked = rig.session(rig.finish(&rig.started(link("v2").await), json!({})).await);
    assert_eq!(linked.account_id, ann.id);
    for (start, callback) in [("/v1/", "/v1/"), ("/v2/", "/v1/"), ("/api/v2/", "/v2/")] {
        let reply = rig.platform.anonymous().get(rig.start_path().replace("/v1/", start)).await;
        assert!(!reply.headers.contains_key("sunset"));
        let started = rig.started(reply);
        assert!(started.query["redirect_uri"].ends_with("/v1/auth/sso/callback"));
        let callback = rig.callback(&started, json!({})).replace("/v1/", callback);
        let session = rig.session(started.browser.get(callback).await);
        assert_eq!(session.account_id, ann.id);
    }
}
