//! Removing a member.

use super::*;

#[tokio::test]
async fn a_removal_holds_on_the_members_next_request_on_every_gateway() {
    for platform in [TestPlatform::start().await, TestPlatform::without_redis().await] {
        let ada = platform.account(ADA).await;
        let bob = platform.member_of(&ada, BOB, "member").await;
        let other = platform.start_gateway("").await;
        let clients = [bob.acting_as(&ada), bob.acting_as(&ada).via(&other)];
        let (path, mails) = (membership_path(&bob).await, platform.mails_to(BOB));
        for client in &clients {
            warm(client).await;
        }

        ada.delete(&path).await.expect(204);
        for client in &clients {
            client.get("/v1/api-keys").await.problem(403, "forbidden");
        }
        assert_eq!(list(&bob, "/v1/team/owners").await, json!([]));
        assert_eq!(list(&ada, "/v1/team/members").await, json!([]));
        assert_eq!(platform.mails_to(BOB), mails);
    }
}

#[tokio::test]
async fn a_removal_revokes_the_keys_that_the_member_saw_and_no_others() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let (admin, path) = (bob.acting_as(&ada), membership_path(&bob).await);
    let (owners, bobs_own) = (Key::mint(&ada, &["read"]).await, Key::mint(&bob, &["read"]).await);
    let minted = Key::mint(&admin, &["read"]).await;
    let rotated = Key::of(&admin, owners.rotate(&admin).await);
    let rotated_by_owner = Key::of(&ada, minted.rotate(&ada).await);
    warm(&minted.client).await;

    ada.delete(&path).await.expect(204);
    for key in [&minted, &rotated] {
        whoami(&key.client).await.problem(401, "revoked_key");
    }
    for key in [&owners, &bobs_own, &rotated_by_owner] {
        whoami(&key.client).await.expect(200);
    }
    let entries = audited(&platform, &ada, "team.member_removed").await;
    let payload = json!({
        "member_account_id": bob.id, "email": BOB, "role": "admin",
        "revoked_api_key_ids": [minted.id, rotated.id], "revoked_api_key_count": 2,
    });
    assert_eq!(column(&entries, "payload"), json!([payload]));
    assert!(path.ends_with(text(&entries[0]["target_resource_id"])));
    let entries = audited(&platform, &ada, "api_key.revoked").await;
    assert_eq!(column(&entries, "target_resource_id"), json!([rotated.id, minted.id]));
}

#[tokio::test]
async fn a_removal_voids_the_invites_to_and_from_the_member_and_no_others() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let eve = platform.account(EVE).await;
    invite(&ada, BOB, "admin").await.expect(202);
    invite_to(&bob, &ada, EVE).await.expect(202);
    invite(&ada, "carol@example.com", "member").await.expect(202);
    invite(&bob, "dan@example.com", "member").await.expect(202);

    ada.delete(membership_path(&bob).await).await.expect(204);
    for invitee in [&bob, &eve] {
        accept(invitee, &platform.mailed_token(&invitee.email)).await.problem(404, "not_found");
    }
    for (owner, pending) in [(&ada, "carol@example.com"), (&bob, "dan@example.com")] {
        assert_eq!(
            column(&list(owner, "/v1/team/invites").await, "invitee_email"),
            json!([pending])
        );
    }
    let entries = audited(&platform, &ada, "team.invite_revoked").await;
    assert_eq!(column(&entries, "actor_account_id"), json!([ada.id, ada.id]));
    for (email, role) in [(BOB, "admin"), (EVE, "member")] {
        let payload = json!({"invitee_email": email, "role": role, "removed_account_id": bob.id});
        assert!(column(&entries, "payload").as_array().unwrap().contains(&payload), "{entries}");
    }
}

#[tokio::test]
async fn the_entry_of_an_admin_with_many_keys_stays_within_the_limit() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let first = Key::mint(&bob.acting_as(&ada), &["read"]).await;
    let copies = sqlx::query(
        "INSERT INTO api_keys (id, account_id, name, key_prefix, key_hash, scopes, minted_by, created_at)
         SELECT gen_random_uuid(), account_id, name, key_prefix, int4send(n), scopes, minted_by, created_at
         FROM api_keys, generate_series(2, 500) AS n WHERE 'key_' || id = $1",
    );
    copies.bind(&first.id).execute(&platform.sql("team").await).await.unwrap();

    ada.delete(membership_path(&bob).await).await.expect(204);
    let payload = &audited(&platform, &ada, "team.member_removed").await[0]["payload"];
    assert!(payload.to_string().len() <= 16 << 10);
    assert_eq!(payload["revoked_api_key_count"], 500);
}

#[tokio::test]
async fn only_the_owner_removes_a_member_and_a_repeat_is_announced_again() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let path = membership_path(&bob).await;
    bob.delete(&path).await.problem(404, "not_found");
    ada.delete(format!("/v1/team/members/{}", bob.id)).await.problem(400, "bad_request");
    ada.delete(&path).await.expect(204);

    let version = access_version(&platform, ADA).await;
    ada.delete(&path).await.problem(404, "not_found");
    assert!(access_version(&platform, ADA).await > version);
    let entries = audited(&platform, &ada, "team.member_removed").await;
    assert_eq!(column(&column(&entries, "payload"), "revoked_api_key_ids"), json!([[]]));
}
