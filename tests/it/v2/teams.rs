//! Teams: acting as the owner, withdrawing invites, changing roles and leaving.

use driftstack_tests::{Account, Client, Reply, TestPlatform, Value, json};

use crate::team::races::race;
use crate::team::{
    ADA, BOB, EVE, Key, accept, access_version, assert_invalid, audited, column, create_key,
    invite, start, text, warm, whoami,
};

const INVITES: &str = "/v2/team/invites";
const MEMBERS: &str = "/v2/team/members";
const OWNERS: &str = "/v2/team/owners";

async fn items(client: &Client, path: &str) -> Value {
    client.get(path).await.expect(200)["items"].take()
}

/// The route of `member`'s place on the one team that they are on.
async fn place_of(member: &Account) -> String {
    format!("{MEMBERS}/{}", text(&items(member, OWNERS).await[0]["membership_id"]))
}

async fn set_role(client: &Client, place: &str, role: &str) -> Reply {
    client.patch(place, json!({"role": role})).await
}

async fn leave(member: &Client, owner: &Account) -> Reply {
    member.delete(format!("{OWNERS}/{}", owner.id)).await
}

/// Gives the invite's route.
async fn send_invite(client: &Client, email: &str, role: &str) -> String {
    let sent = client.post(INVITES, json!({"email": email, "role": role})).await.expect(202);
    format!("{INVITES}/{}", text(&sent["invite"]["id"]))
}

#[tokio::test]
async fn members_read_the_owners_team_and_admins_change_it() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let eve = platform.member_of(&ada, EVE, "member").await;
    let (admin, member) = (bob.acting_as(&ada), eve.acting_as(&ada));

    let sent = admin.post(INVITES, json!({"email": " New@Example.com"})).await.expect(202);
    assert_eq!(sent["invite"]["invited_by_account_id"], bob.id);
    assert!(platform.mails_to("new@example.com")[0].body.contains(BOB));
    assert_eq!(items(&member, INVITES).await, json!([sent["invite"]]));
    assert_eq!(ada.get("/v1/team/invites").await.expect(200)["data"], json!([sent["invite"]]));
    assert_eq!(column(&items(&member, MEMBERS).await, "member_email"), json!([EVE, BOB]));
    assert_eq!(column(&items(&member, OWNERS).await, "role"), json!(["member"]));
    assert_eq!(items(&bob, INVITES).await, json!([]));
    assert_eq!(member.get("/v1/team/members").await.expect(200)["data"], json!([]));

    member.post(INVITES, json!({"email": "x@example.com"})).await.problem(403, "forbidden");
    set_role(&member, &place_of(&eve).await, "admin").await.problem(403, "forbidden");
    for email in [ADA, BOB] {
        admin.post(INVITES, json!({"email": email})).await.problem(400, "bad_request");
    }
    let as_in_v1 = json!({"email": "x@example.com", "owner_account_id": ada.id});
    bob.post(INVITES, as_in_v1).await.problem(422, "request_validation_failed");
}

#[tokio::test]
async fn a_withdrawn_invite_cannot_be_accepted() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let admin = platform.member_of(&ada, BOB, "admin").await.acting_as(&ada);
    let eve = platform.account(EVE).await;
    let path = send_invite(&ada, EVE, "member").await;
    assert_eq!(send_invite(&ada, EVE, "admin").await, path);

    admin.delete(&path).await.expect(204);
    accept(&eve, &platform.mailed_token(EVE)).await.problem(404, "not_found");
    admin.delete(&path).await.problem(404, "not_found");
    admin.delete(format!("{INVITES}/{}", eve.id)).await.problem(400, "bad_request");
    let entries = audited(&platform, &ada, "team.invite_revoked").await;
    assert_eq!(column(&entries, "payload"), json!([{"invitee_email": EVE, "role": "admin"}]));
    assert!(path.ends_with(text(&entries[0]["target_resource_id"])));
}

#[tokio::test]
async fn an_admin_manages_members_and_themselves_but_no_other_admin() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let eve = platform.member_of(&ada, EVE, "member").await;
    let dan = platform.member_of(&ada, "dan@example.com", "member").await;
    let (admin, bobs, eves) = (bob.acting_as(&ada), place_of(&bob).await, place_of(&eve).await);

    admin.delete(place_of(&dan).await).await.expect(204);
    for _ in 0..2 {
        let promoted = set_role(&admin, &eves, "admin").await.expect(200);
        assert_eq!(promoted["role"], "admin");
        assert_eq!(promoted, ada.get("/v1/team/members").await.expect(200)["data"][0]);
    }
    set_role(&admin, &eves, "member").await.problem(403, "forbidden");
    admin.delete(&eves).await.problem(403, "forbidden");
    for body in [json!({}), json!({"role": null}), json!({"role": "owner"})] {
        assert_invalid(ada.patch(&eves, body).await, "role");
    }

    set_role(&admin, &bobs, "member").await.expect(200);
    set_role(&admin, &bobs, "admin").await.problem(403, "forbidden");
    set_role(&platform.staff().header("x-org-id", &ada.id), &eves, "member").await.expect(200);
    let entries = audited(&platform, &ada, "team.role_changed").await;
    assert_eq!(column(&entries, "actor_account_id"), json!([null, bob.id, bob.id]));
    assert_eq!(
        entries[2]["payload"],
        json!({
            "member_account_id": eve.id, "email": EVE, "previous_role": "member", "role": "admin",
            "revoked_api_key_ids": [], "revoked_api_key_count": 0,
        })
    );
}

#[tokio::test]
async fn every_way_to_stop_being_an_admin_takes_the_same_powers_away() {
    let platform = start().await;
    let eve = platform.account(EVE).await;
    for way in ["demoted", "reinvited", "removed", "left"] {
        let ada = platform.account(&format!("owner-{way}@example.com")).await;
        let bob = platform.member_of(&ada, &format!("{way}@example.com"), "admin").await;
        let (admin, place) = (bob.acting_as(&ada), place_of(&bob).await);
        let (owners, minted) =
            (Key::mint(&ada, &["read"]).await, Key::mint(&admin, &["read"]).await);
        send_invite(&admin, EVE, "admin").await;
        send_invite(&ada, &bob.email, "admin").await;
        let way_back = platform.mailed_token(&bob.email);
        let providers = format!("/v1/platform/organizations/{}/identity-providers", ada.id);
        let provider = json!({
            "name": "login", "issuer": "https://login.example.com", "client_id": "a", "client_secret": "b",
        });
        admin.post(&providers, provider).await.expect(200);
        warm(&minted.client).await;

        match way {
            "demoted" => set_role(&ada, &place, "member").await.expect(200),
            "removed" => ada.delete(&place).await.expect(204),
            "left" => leave(&bob, &ada).await.expect(204),
            _ => {
                invite(&ada, &bob.email, "member").await.expect(202);
                accept(&bob, &platform.mailed_token(&bob.email)).await.expect(200)
            }
        };
        whoami(&minted.client).await.problem(401, "revoked_key");
        whoami(&owners.client).await.expect(200);
        accept(&eve, &platform.mailed_token(EVE)).await.problem(404, "not_found");
        accept(&bob, &way_back).await.problem(404, "not_found");
        assert_eq!(column(&items(&ada, &providers).await, "enabled"), json!([false]), "{way}");

        let revoked = audited(&platform, &ada, "api_key.revoked").await;
        assert_eq!(column(&revoked, "target_resource_id"), json!([minted.id]), "{way}");
        let action = match way {
            "removed" => "team.member_removed",
            "left" => "team.member_left",
            _ => "team.role_changed",
        };
        let payloads = column(&audited(&platform, &ada, action).await, "payload");
        assert_eq!(column(&payloads, "revoked_api_key_ids"), json!([[minted.id]]), "{way}");
    }
}

#[tokio::test]
async fn an_older_invite_does_not_undo_a_promotion() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "member").await;
    send_invite(&ada, BOB, "member").await;
    set_role(&ada, &place_of(&bob).await, "admin").await.expect(200);
    accept(&bob, &platform.mailed_token(BOB)).await.problem(404, "not_found");
}

#[tokio::test]
async fn a_new_role_and_a_departure_hold_on_the_next_request_on_every_gateway() {
    for platform in [TestPlatform::start().await, TestPlatform::without_redis().await] {
        let ada = platform.account(ADA).await;
        let bob = platform.member_of(&ada, BOB, "member").await;
        let (other, place) = (platform.start_gateway("").await, place_of(&bob).await);
        let clients = [bob.acting_as(&ada), bob.acting_as(&ada).via(&other)];
        let warm_all = async || {
            for client in &clients {
                warm(client).await;
            }
        };
        // Only the gateway guards this route, whereas the team service checks roles again.
        for (role, status) in [("admin", 404), ("member", 403)] {
            warm_all().await;
            set_role(&ada, &place, role).await.expect(200);
            for client in &clients {
                let unknown = format!("/v1/webhooks/whk_{}", uuid::Uuid::nil());
                client.delete(unknown).await.expect(status);
            }
        }
        warm_all().await;
        leave(&bob, &ada).await.expect(204);
        for client in &clients {
            client.get(MEMBERS).await.problem(403, "forbidden");
        }
    }
}

#[tokio::test]
async fn only_a_member_leaves_and_only_their_repeat_is_announced_again() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "member").await;
    leave(&ada, &ada).await.problem(400, "bad_request");
    leave(&bob.acting_as(&ada), &ada).await.expect(204);
    assert_eq!((items(&bob, OWNERS).await, items(&ada, MEMBERS).await), (json!([]), json!([])));

    let version = access_version(&platform, ADA).await;
    let eve = platform.account(EVE).await;
    leave(&eve, &ada).await.problem(404, "not_found");
    assert_eq!(access_version(&platform, ADA).await, version);
    leave(&bob, &ada).await.problem(404, "not_found");
    assert!(access_version(&platform, ADA).await > version);
    let entries = audited(&platform, &ada, "team.member_left").await;
    assert_eq!(column(&entries, "actor_account_id"), json!([bob.id]));
}

#[tokio::test]
async fn a_write_that_races_a_demotion_or_a_departure_is_refused_or_undone() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    for (leaves, ends_first) in [(false, false), (false, true), (true, false), (true, true)] {
        let email = format!("{leaves}-{ends_first}@example.com");
        let bob = platform.member_of(&ada, &email, "admin").await;
        let (admin, place) = (bob.acting_as(&ada), place_of(&bob).await);
        let end = async {
            if leaves { leave(&bob, &ada).await } else { set_role(&ada, &place, "member").await }
        };
        let mint = create_key(&admin, &["read"]);
        if ends_first {
            let [ended, minted] = race(&platform, ADA, end, mint).await;
            assert!(ended.status < 300, "{ended:?}");
            minted.problem(403, "forbidden");
        } else {
            let [minted, _] = race(&platform, ADA, mint, end).await;
            whoami(&Key::of(&admin, minted).client).await.problem(401, "revoked_key");
        }
    }
}

#[tokio::test]
async fn of_two_calls_that_meet_the_second_sees_what_the_first_did() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let admin = platform.member_of(&ada, BOB, "admin").await.acting_as(&ada);
    let eve = platform.account(EVE).await;

    let path = send_invite(&ada, EVE, "member").await;
    let token = platform.mailed_token(EVE);
    let replies = race(&platform, ADA, ada.delete(path), accept(&eve, &token)).await;
    assert_eq!(replies.map(|reply| reply.status), [204, 404]);

    let path = send_invite(&ada, EVE, "member").await;
    let token = platform.mailed_token(EVE);
    let replies = race(&platform, ADA, accept(&eve, &token), ada.delete(path)).await;
    assert_eq!(replies.map(|reply| reply.status), [200, 404]);

    let place = place_of(&eve).await;
    let replies = race(&platform, ADA, set_role(&ada, &place, "admin"), admin.delete(&place)).await;
    assert_eq!(replies.map(|reply| reply.status), [200, 403]);

    let replies = race(&platform, ADA, leave(&eve, &ada), set_role(&ada, &place, "member")).await;
    assert_eq!(replies.map(|reply| reply.status), [204, 404]);
}

#[tokio::test]
async fn members_who_come_and_go_between_pages_cause_no_repeat_or_gap() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    for email in ["a@example.com", "b@example.com", "c@example.com"] {
        platform.member_of(&ada, email, "member").await;
    }
    let first = ada.get(format!("{MEMBERS}?limit=1")).await.expect(200);
    ada.delete(format!("{MEMBERS}/{}", text(&first["items"][0]["id"]))).await.expect(204);
    platform.member_of(&ada, "d@example.com", "member").await;
    let rest = items(&ada, &format!("{MEMBERS}?cursor={}", text(&first["next_cursor"]))).await;
    assert_eq!(column(&rest, "member_email"), json!(["b@example.com", "a@example.com"]));
}
