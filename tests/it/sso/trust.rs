//! Whose word is taken, and for how long.

use super::*;
use crate::team::{BOB, Key, warm};

#[tokio::test]
async fn a_new_discovery_address_forgets_everyone_and_ends_their_sessions() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    let session = rig.session(rig.link(&ann, json!({})).await).client;
    warm(&session).await;

    let impostor = Issuer::start(&rig.platform).await;
    impostor.state().discovery["issuer"] = rig.issuer.url.clone().into();
    let admin = rig.platform.member_of(&rig.owner, BOB, "admin").await.acting_as(&rig.owner);
    let moved =
        json!({"discovery_url": impostor.discovery_url(0), "client_secret": issuer::SECRET});
    admin.patch(rig.provider_path(), moved).await.expect(200);

    session.get("/v2/usage").await.problem(401, "unauthorized");
    let anonymous = rig.platform.anonymous();
    let started = anonymous.get(rig.start_path()).await;
    let as_ann = json!({"iss": rig.issuer.url, "sub": "ann", "email": ANN, "email_verified": true});
    impostor.sign_in(&anonymous, &started, as_ann).await.problem(409, "sso_link_required");
    let payload = &rig.audited("identity_provider.updated").await[0]["payload"];
    assert_eq!(payload["forgotten_identities"], 1);
    assert_eq!(payload["changes"]["discovery_url"]["to"], impostor.discovery_url(0));
}

#[tokio::test]
async fn a_provider_goes_with_any_admin_who_changed_it_and_takes_its_admins_keys_along() {
    let rig = Rig::start().await;
    let bob = rig.platform.member_of(&rig.owner, BOB, "admin").await;
    let opened = json!({"default_role": "admin"});
    bob.acting_as(&rig.owner).patch(rig.provider_path(), opened).await.expect(200);
    rig.change(json!({"name": "Renamed"})).await;
    let key = Key::mint(&rig.ann().await.client, &["read"]).await.client;
    warm(&key).await;

    rig.remove(&bob.id).await;
    assert_refused(rig.platform.anonymous().get(rig.start_path()).await, "provider_disabled");
    let mail = rig.platform.mails_to(&rig.owner.email).pop().unwrap();
    assert!(mail.subject.contains("turned off") && mail.body.contains(&rig.provider), "{mail:?}");
    key.get("/v2/usage").await.problem(401, "revoked_key");
    rig.change(json!({"enabled": true})).await;
    key.get("/v2/usage").await.expect(200);
}

#[tokio::test]
async fn a_google_account_must_be_run_by_an_allowed_domain() {
    const GOOGLE: &str = "https://accounts.google.com";
    let rig = Rig::start().await;
    rig.issuer.state().discovery["issuer"] = GOOGLE.into();
    // Discovery stays on the stand-in, so only the name is Google's.
    let discovery_url = rig.issuer.discovery_url(0);
    rig.change(
        json!({"issuer": GOOGLE, "discovery_url": discovery_url, "client_secret": issuer::SECRET}),
    )
    .await;
    rig.session(rig.sign_in(json!({"iss": GOOGLE})).await);

    rig.change(json!({"allowed_domains": ["example.com"]})).await;
    for hd in [json!(null), json!("example.org"), json!(""), json!(true)] {
        assert_refused(rig.sign_in(json!({"iss": GOOGLE, "hd": hd})).await, "domain_not_allowed");
    }
    rig.session(rig.sign_in(json!({"iss": GOOGLE, "hd": "Example.com"})).await);
}

#[tokio::test]
async fn a_code_that_comes_to_another_providers_callback_is_sent_nowhere() {
    let rig = Rig::start().await;
    let eve = rig.platform.account("eve@example.com").await;
    let hostile = Issuer::start(&rig.platform).await;
    for victim_is_older in [false, true] {
        if victim_is_older {
            rig.share_the_callback().await;
        }
        let made = eve.post(providers_of(&eve), hostile.as_provider()).await.expect(200);
        let start = format!("/v1/auth/sso/{}/start", text(&made["id"]));
        let astray = rig.started(rig.platform.anonymous().get(start).await);

        // The hostile provider sends the browser on to the honest one, with its own state.
        let started = rig.begin().await;
        let callback = rig.callback(&started, json!({}));
        let mixed_up = callback.replace(&started.query["state"], &astray.query["state"]);
        assert_refused(astray.browser.get(mixed_up).await, "issuer_mismatch");
        assert_eq!(hostile.count("/token"), 0);
    }
}
