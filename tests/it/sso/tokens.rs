use super::issuer::CLIENT_ID;
use super::*;

#[tokio::test]
async fn a_token_with_a_wrong_claim_signs_nobody_in() {
    let rig = Rig::start().await;
    let now = rig.platform.clock.now().timestamp();
    for (claims, reason) in [
        (json!({"nonce": "other"}), "nonce_mismatch"),
        (json!({"nonce": null}), "nonce_mismatch"),
        (json!({"iss": format!("{}/", rig.issuer.url)}), "issuer_mismatch"),
        (json!({"aud": "other"}), "audience_mismatch"),
        (json!({"aud": ["other", "another"]}), "audience_mismatch"),
        (json!({"aud": null}), "audience_mismatch"),
        (json!({"aud": [CLIENT_ID, "other"], "azp": "other"}), "audience_mismatch"),
        (json!({"exp": now - 61}), "token_expired"),
        (json!({"iat": now + 61}), "token_expired"),
        (json!({"sub": ""}), "token_invalid"),
        (json!({"sub": "a\0b"}), "token_invalid"),
        (json!({"email_verified": false}), "email_unverified"),
        (json!({"email_verified": "false", "xms_edov": true}), "email_unverified"),
        (json!({"email_verified": null}), "email_unverified"),
    ] {
        assert_refused(rig.sign_in(claims).await, reason);
    }
    assert!(rig.members().await.is_empty());
}

#[tokio::test]
async fn the_ways_in_which_real_providers_differ_are_accepted() {
    let rig = Rig::start().await;
    let now = rig.platform.clock.now().timestamp();
    for claims in [
        json!({"name": format!("Ann\0{}", "é".repeat(500))}),
        json!({"aud": ["other", CLIENT_ID], "azp": CLIENT_ID}),
        json!({"exp": now - 59, "iat": now + 60}),
        json!({"email_verified": "true", "email": "Ann@Example.COM"}),
        json!({"email_verified": null, "xms_edov": true}),
        json!({"updated_at": "2026-01-02T03:04:05.678Z"}),
    ] {
        rig.session(rig.sign_in(claims).await);
    }
    rig.change(json!({"require_verified_email": false})).await;
    rig.session(rig.sign_in(json!({"email_verified": false})).await);
    assert_eq!((rig.members().await.len(), rig.issuer.count("/userinfo")), (1, 0));
}

#[tokio::test]
async fn only_the_providers_own_key_and_an_allowed_algorithm_sign_a_token() {
    let rig = Rig::start().await;
    let (header, jwk) = {
        let state = rig.issuer.state();
        (state.header.clone(), state.jwk.clone())
    };
    for algorithm in ["none", "HS256", "ES384"] {
        rig.issuer.state().header["alg"] = algorithm.into();
        assert_refused(rig.sign_in(json!({})).await, "algorithm_not_allowed");
    }
    rig.issuer.rotate_key();
    rig.issuer.state().header = header;
    rig.issuer.state().jwk = jwk;
    assert_refused(rig.sign_in(json!({})).await, "signature_invalid");
}

#[tokio::test]
async fn keys_are_cached_and_fetched_again_at_most_once_a_minute() {
    let rig = Rig::start().await;
    rig.ann().await;
    rig.ann().await;
    assert_eq!(rig.issuer.count("/keys"), 1);
    rig.issuer.rotate_key();
    rig.ann().await;

    rig.issuer.rotate_key();
    assert_refused(rig.sign_in(json!({})).await, "signature_invalid");
    assert_eq!(rig.issuer.count("/keys"), 2);
    rig.platform.clock.advance(TimeDelta::minutes(1));
    rig.ann().await;
    assert_eq!(rig.issuer.count("/.well-known/openid-configuration"), 1);
}

#[tokio::test]
async fn a_lone_key_needs_no_id() {
    let rig = Rig::start().await;
    rig.issuer.state().jwk.as_object_mut().unwrap().remove("kid");
    rig.ann().await;
    rig.issuer.state().header = json!({"alg": "ES256"});
    rig.ann().await;
}

#[tokio::test]
async fn an_address_and_its_verification_come_from_one_document_about_one_person() {
    let rig = Rig::start().await;
    let (no_address, no_verdict) = (json!({"email": null}), json!({"email_verified": null}));
    let ann = json!({"sub": "ann", "email": ANN, "email_verified": true});
    for (claims, changes, reason) in [
        (&no_address, json!({"sub": "bob"}), "userinfo_failed"),
        (&no_address, json!({"email": "ann"}), "email_missing"),
        (&no_address, json!({"email_verified": null}), "email_unverified"),
        (&no_verdict, json!({"email": "other@example.com"}), "email_unverified"),
        (&no_verdict, json!({"sub": "bob"}), "email_unverified"),
    ] {
        rig.issuer.state().userinfo = merged(ann.clone(), changes);
        assert_refused(rig.sign_in(claims.clone()).await, reason);
    }
    rig.issuer.state().userinfo = ann;
    for claims in [no_address, no_verdict] {
        rig.session(rig.sign_in(claims).await);
    }
}

#[tokio::test]
async fn allowed_domains_hold_at_every_sign_in() {
    let rig = Rig::start().await;
    rig.ann().await;
    let saved = rig
        .change(json!({"allowed_domains": [" @Corp.Example ", "corp.example", "café.example"]}))
        .await;
    assert_eq!(saved["allowed_domains"], json!(["corp.example", "café.example"]));
    for email in [ANN, "ann@eu.corp.example", "ann@notcorp.example", "corp.example@example.com"] {
        assert_refused(rig.sign_in(json!({"email": email})).await, "domain_not_allowed");
    }
    for email in ["ann@CORP.example", "ann@xn--caf-dma.example"] {
        rig.session(rig.sign_in(json!({"email": email})).await);
    }
}
