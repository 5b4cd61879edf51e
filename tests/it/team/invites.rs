//! Inviting and accepting.

use super::*;

const INVITES: &str = "/v1/team/invites";

#[tokio::test]
async fn an_invitee_signs_up_accepts_and_is_on_the_team() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    ada.patch("/v1/account/me", json!({"name": "Ada"})).await.expect(200);
    let sent = ada.post(INVITES, json!({"email": " Bob@Example.com"})).await.expect(202);
    assert!(text(&sent["message"]).contains(BOB));
    let (token, invited_at) = (platform.mailed_token(BOB), after(&platform, TimeDelta::zero()));
    let pending = list(&ada, INVITES).await;
    assert!(text(&pending[0]["id"]).starts_with("inv_"));
    assert_eq!(
        pending,
        json!([{
            "id": pending[0]["id"], "owner_account_id": ada.id, "invitee_email": BOB,
            "role": "member", "expires_at": after(&platform, TimeDelta::days(7)),
            "invited_by_account_id": ada.id, "accepted_at": null, "created_at": invited_at,
        }])
    );

    platform.clock.advance(TimeDelta::days(1));
    let bob = Session::register(&platform, BOB).await;
    bob.client.acting_as(&ada).get("/v1/api-keys").await.problem(403, "forbidden");
    let membership =
        accept(&bob.client, &format!("{token}\n")).await.expect(200)["membership"].take();
    bob.client.acting_as(&ada).get("/v1/api-keys").await.expect(200);
    let id = text(&membership["id"]);
    assert!(id.starts_with("mem_"));
    assert_eq!(
        membership,
        json!({
            "id": id, "owner_account_id": ada.id, "member_account_id": bob.account_id,
            "member_email": BOB, "role": "member", "invited_at": invited_at,
            "accepted_at": after(&platform, TimeDelta::zero()), "invited_by_account_id": ada.id,
        })
    );
    assert_eq!(list(&ada, INVITES).await, json!([]));
    assert_eq!(list(&ada, "/v1/team/members").await, json!([membership]));
    assert_eq!(
        list(&bob.client, "/v1/team/owners").await,
        json!([{
            "owner_account_id": ada.id, "owner_email": ADA, "owner_name": "Ada",
            "role": "member", "membership_id": id,
        }])
    );

    for (action, actor, target) in [
        ("team.member_invited", &ada.id, None),
        ("team.invite_accepted", &bob.account_id, Some(id)),
    ] {
        let entries = audited(&platform, &ada, action).await;
        assert_eq!(column(&entries, "payload"), json!([{"invitee_email": BOB, "role": "member"}]));
        assert_eq!(entries[0]["actor_account_id"], *actor);
        assert_eq!(entries[0]["target_resource_id"], json!(target));
    }
}

#[tokio::test]
async fn a_bad_invite_is_refused_and_sends_nothing() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    invite(&ada, "ADA@example.com", "admin").await.problem(400, "bad_request");
    assert_invalid(invite(&ada, "Bob <bob@example.com>", "admin").await, "email");
    assert_invalid(invite(&ada, BOB, "owner").await, "role");
    let malformed = json!({"email": BOB, "owner_account_id": "7"});
    assert_invalid(ada.post(INVITES, malformed).await, "owner_account_id");
    assert_eq!(list(&ada, INVITES).await, json!([]));
    assert_eq!(platform.mails_to(BOB), []);
}

#[tokio::test]
async fn an_invite_works_once_and_only_for_its_address() {
    let platform = start().await;
    let (ada, bob) = (platform.account(ADA).await, platform.account(BOB).await);
    invite(&ada, BOB, "admin").await.expect(202);
    let token = platform.mailed_token(BOB);
    accept(&*platform.account(EVE).await, &token).await.problem(409, "conflict");
    accept(&ada, &token).await.problem(409, "conflict");
    accept(&bob, NO_SUCH_TOKEN).await.problem(404, "not_found");
    assert_invalid(accept(&bob, &token[..19]).await, "token");
    accept(&bob, &token).await.expect(200);
    accept(&bob, &token).await.problem(404, "not_found");
}

#[tokio::test]
async fn an_invite_lasts_seven_days() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let (bob, eve) = (platform.account(BOB).await, platform.account(EVE).await);
    for email in [BOB, EVE] {
        invite(&ada, email, "member").await.expect(202);
    }
    platform.clock.advance(TimeDelta::days(7) - MILLISECOND);
    assert_eq!(column(&list(&ada, INVITES).await, "invitee_email"), json!([EVE, BOB]));
    accept(&bob, &platform.mailed_token(BOB)).await.expect(200);
    platform.clock.advance(MILLISECOND);
    accept(&eve, &platform.mailed_token(EVE)).await.problem(400, "bad_request");
    assert_eq!(list(&ada, INVITES).await, json!([]));

    invite(&ada, EVE, "member").await.expect(202);
    accept(&eve, &platform.mailed_token(EVE)).await.expect(200);
}

#[tokio::test]
async fn inviting_again_replaces_the_token_and_the_role() {
    let platform = start().await;
    let (ada, bob) = (platform.account(ADA).await, platform.account(BOB).await);
    invite(&ada, BOB, "admin").await.expect(202);
    let replaced = platform.mailed_token(BOB);
    invite(&ada, BOB, "member").await.expect(202);
    assert_eq!(column(&list(&ada, INVITES).await, "role"), json!(["member"]));
    accept(&bob, &replaced).await.problem(404, "not_found");
    let accepted = accept(&bob, &platform.mailed_token(BOB)).await.expect(200);
    assert_eq!(accepted["membership"]["role"], "member");
}

#[tokio::test]
async fn accepting_another_role_changes_a_members_access_at_once() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "member").await;
    let (acting, path) = (bob.acting_as(&ada), membership_path(&bob).await);
    for (role, status) in [("admin", 201), ("member", 403)] {
        invite(&ada, BOB, role).await.expect(202);
        warm(&acting).await;
        accept(&bob, &platform.mailed_token(BOB)).await.expect(200);
        create_key(&acting, &["read"]).await.expect(status);
    }
    assert_eq!(membership_path(&bob).await, path);
}

#[tokio::test]
async fn only_an_admin_invites_to_anothers_team() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let admin = platform.member_of(&ada, BOB, "admin").await;
    let member = platform.member_of(&ada, EVE, "member").await;
    let carol = "carol@example.com";
    invite_to(&member, &ada, carol).await.problem(403, "forbidden");
    invite_to(&ada, &admin, carol).await.problem(403, "forbidden");
    let unknown = json!({"email": carol, "owner_account_id": format!("acc_{NO_SUCH_UUID}")});
    admin.post(INVITES, unknown).await.problem(403, "forbidden");
    for email in [ADA, BOB] {
        invite_to(&admin, &ada, email).await.problem(400, "bad_request");
    }

    invite_to(&admin, &ada, carol).await.expect(202);
    assert_eq!(column(&list(&ada, INVITES).await, "invited_by_account_id"), json!([admin.id]));
    assert_eq!(
        audited(&platform, &ada, "team.member_invited").await[0]["actor_account_id"],
        admin.id
    );
    let body = &platform.mails_to(carol)[0].body;
    assert!(body.contains(BOB) && body.contains(ADA), "{body}");
}

#[tokio::test]
async fn the_team_routes_ignore_the_act_as_header() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let acting = bob.acting_as(&ada);
    invite(&acting, EVE, "member").await.expect(202);
    assert_eq!(column(&list(&acting, INVITES).await, "owner_account_id"), json!([bob.id]));
    assert_eq!(list(&ada, INVITES).await, json!([]));
    assert_eq!(list(&acting, "/v1/team/members").await, json!([]));
    acting.delete(membership_path(&bob).await).await.problem(404, "not_found");
}

#[tokio::test]
async fn staff_invite_on_an_owners_behalf() {
    let platform = start().await;
    let (ada, bob) = (platform.account(ADA).await, platform.account(BOB).await);
    invite(&platform.staff().header("x-org-id", &ada.id), BOB, "member").await.expect(202);
    let accepted = accept(&bob, &platform.mailed_token(BOB)).await.expect(200);
    assert_eq!(accepted["membership"]["invited_by_account_id"], Value::Null);
    assert_eq!(audited(&platform, &ada, "team.member_invited").await[0]["actor_type"], "staff");
}
