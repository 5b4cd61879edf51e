use super::*;

#[tokio::test]
async fn a_first_sign_in_makes_a_member_and_later_ones_change_nothing() {
    let rig = Rig::start().await;
    let (first, racing) = tokio::join!(rig.ann(), rig.ann());
    rig.change(json!({"default_role": "admin"})).await;
    let later = rig.session(rig.sign_in(json!({"email": "renamed@example.com"})).await);
    assert_eq!([&racing.account_id, &later.account_id], [&first.account_id; 2]);
    let [member] = &rig.members().await[..] else { panic!("there must be one member") };
    assert_eq!([&member["member_email"], &member["role"]], [ANN, "member"]);

    let logins = rig.audited("sso.login").await;
    assert_eq!((logins.len(), text(&logins[0]["actor_account_id"])), (3, &*first.account_id));
    assert_eq!(rig.audited("team.member_joined").await.len(), 1);
    let namesake = rig.session(rig.sign_in(json!({"sub": "Ann"})).await);
    assert_ne!(namesake.account_id, first.account_id);
}

#[tokio::test]
async fn an_asserted_address_reserves_nothing_and_gets_no_mail() {
    let rig = Rig::start().await;
    let (ann, anonymous) = (rig.ann().await, rig.platform.anonymous());
    for route in ["password-reset/request", "resend-verification"] {
        anonymous.post(format!("/v1/auth/{route}"), json!({"email": ANN})).await.expect(200);
    }
    let staff = rig.platform.staff();
    staff
        .patch(format!("/v1/admin/accounts/{}", ann.account_id), json!({"tier": "enterprise"}))
        .await
        .expect(200);
    assert!(rig.platform.mails_to(ANN).is_empty());

    let password = json!({"email": ANN, "password": "correct horse battery"});
    anonymous.post("/v1/auth/signup", password.clone()).await.expect(200);
    let token = json!({"token": rig.platform.mailed_token(ANN)});
    anonymous.post("/v1/auth/verify-email", token).await.expect(200);
    let own = rig.session(anonymous.post("/v1/auth/login", password).await);
    assert_ne!(own.account_id, ann.account_id);
    assert_eq!(rig.ann().await.account_id, ann.account_id);
    let found = staff.get(format!("/v1/admin/accounts?email={ANN}")).await.expect(200);
    assert_eq!((&found["total"], text(&found["items"][0]["id"])), (&json!(1), &*own.account_id));
}

#[tokio::test]
async fn an_asserted_address_accepts_no_invite() {
    let rig = Rig::start().await;
    let ann = rig.ann().await;
    let other = rig.platform.account("other@example.com").await;
    other.post("/v1/team/invites", json!({"email": ANN})).await.expect(202);
    let token = json!({"token": rig.platform.mailed_token(ANN)});
    ann.client.post("/v1/team/invites/accept", token.clone()).await.problem(403, "forbidden");

    let staff = rig.platform.staff().header("x-org-id", &ann.account_id);
    let key =
        staff.post("/v1/api-keys", json!({"name": "support", "scopes": ["account_owner"]})).await;
    let key = rig.platform.with_key(text(&key.expect(201)["plaintext"]));
    key.post("/v1/team/invites/accept", token).await.problem(409, "conflict");
}

#[tokio::test]
async fn an_existing_account_opens_only_once_its_holder_has_linked_it() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    rig.sign_in(json!({})).await.problem(409, "sso_link_required");
    assert_refused(rig.link(&ann, json!({"email": "bob@example.com"})).await, "email_mismatch");
    assert!(rig.members().await.is_empty());

    assert_eq!(rig.session(rig.link(&ann, json!({})).await).account_id, ann.id);
    assert_eq!(rig.ann().await.account_id, ann.id);
    assert_eq!(rig.members().await[0]["role"], "member");
}

#[tokio::test]
async fn a_credential_sent_to_start_links_too_and_the_role_is_kept() {
    let rig = Rig::start().await;
    let ann = rig.platform.member_of(&rig.owner, ANN, "admin").await;
    let key = ann.post("/v1/api-keys", json!({"name": "ci", "scopes": ["read", "write"]})).await;
    let lesser = rig.platform.with_key(text(&key.expect(201)["plaintext"]));
    lesser.get(rig.start_path()).await.problem(403, "forbidden");
    rig.platform
        .staff()
        .header("x-org-id", &ann.id)
        .get(rig.start_path())
        .await
        .problem(403, "forbidden");
    rig.platform.with_key("unknown").get(rig.start_path()).await.problem(401, "unauthorized");

    let started = rig.started(ann.acting_as(&rig.owner).get(rig.start_path()).await);
    assert_eq!(rig.session(rig.finish(&started, json!({})).await).account_id, ann.id);
    assert_eq!(rig.members().await[0]["role"], "admin");
}

#[tokio::test]
async fn a_link_dies_with_the_credential_that_started_it() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    let started = rig.begin_link(&ann).await;
    let key = ann.get("/v1/whoami").await.expect(200)["api_key_id"].take();
    assert_eq!(ann.delete(format!("/v1/api-keys/{}", text(&key))).await.status, 204);
    assert_refused(rig.finish(&started, json!({})).await, "link_revoked");
}

#[tokio::test]
async fn the_owner_cannot_sign_in_this_way() {
    let rig = Rig::start().await;
    let claims = json!({"email": rig.owner.email});
    assert_refused(rig.link(&rig.owner, claims.clone()).await, "owner_not_allowed");
    rig.sign_in(claims).await.problem(409, "sso_link_required");
}

#[tokio::test]
async fn only_an_invite_brings_a_removed_member_back() {
    let rig = Rig::start().await;
    let bob = rig.platform.member_of(&rig.owner, "bob@example.com", "member").await;
    rig.remove(&bob.id).await;
    assert_refused(
        rig.link(&bob, json!({"sub": "bob", "email": bob.email})).await,
        "member_removed",
    );

    let made_by_sso = rig.ann().await.account_id;
    let ann = rig.platform.account(ANN).await;
    assert_refused(rig.link(&ann, json!({})).await, "already_linked");
    rig.remove(&made_by_sso).await;
    assert_refused(rig.sign_in(json!({})).await, "member_removed");
    assert_refused(rig.link(&ann, json!({})).await, "member_removed");
    assert!(rig.members().await.is_empty());

    rig.invite(&ann, "member").await;
    rig.session(rig.link(&ann, json!({})).await);
    assert_eq!(rig.ann().await.account_id, ann.id);
}

#[tokio::test]
async fn a_new_issuer_forgets_the_linked_identities() {
    let mut rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    let session = rig.session(rig.link(&ann, json!({})).await);
    rig.issuer = Issuer::start(&rig.platform).await;
    rig.change(rig.issuer.as_provider()).await;
    session.client.get("/v1/usage").await.problem(401, "unauthorized");
    rig.sign_in(json!({})).await.problem(409, "sso_link_required");
}
