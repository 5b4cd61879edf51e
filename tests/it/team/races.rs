//! Calls that meet. Each test holds the account's row until both are waiting for it, so both have
//! passed every earlier check, and they then go on in a known order.

use super::*;

pub async fn race(
    platform: &TestPlatform,
    email: &str,
    first: impl Future<Output = Reply>,
    second: impl Future<Output = Reply>,
) -> [Reply; 2] {
    let team = platform.sql("team").await;
    let mut holder = team.begin().await.unwrap();
    let hold = sqlx::query("SELECT FROM accounts WHERE email = $1 FOR NO KEY UPDATE");
    hold.bind(email).fetch_one(&mut *holder).await.unwrap();
    let until_waiting = async |calls: i64| {
        let count = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()
            AND application_name = 'driftstack-team' AND wait_event_type = 'Lock'";
        eventually(async || {
            let waiting: i64 = sqlx::query_scalar(count).fetch_one(&team).await.unwrap();
            (waiting >= calls).then_some(())
        })
        .await
    };
    let second = async {
        until_waiting(1).await;
        second.await
    };
    let release = async {
        until_waiting(2).await;
        holder.rollback().await.unwrap();
    };
    let (first, second, ()) = tokio::join!(first, second, release);
    [first, second]
}

#[tokio::test]
async fn an_admins_write_that_follows_their_removal_is_refused() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let key = Key::mint(&ada, &["read"]).await;
    for write in ["mint", "rotate", "revoke", "invite"] {
        let bob = platform.member_of(&ada, &format!("{write}@example.com"), "admin").await;
        let (admin, path) = (bob.acting_as(&ada), membership_path(&bob).await);
        let write = async {
            match write {
                "mint" => create_key(&admin, &["read"]).await,
                "rotate" => key.rotate(&admin).await,
                "revoke" => admin.delete(&key.path).await,
                _ => invite_to(&bob, &ada, EVE).await,
            }
        };
        let [removed, written] = race(&platform, ADA, ada.delete(path), write).await;
        removed.expect(204);
        written.problem(403, "forbidden");
    }
    assert_eq!(column(&list(&ada, "/v1/api-keys").await, "revoked_at"), json!([null, null]));
    assert_eq!(list(&ada, "/v1/team/invites").await, json!([]));
}

#[tokio::test]
async fn a_key_minted_just_before_a_removal_is_revoked_by_it() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    let (admin, path) = (bob.acting_as(&ada), membership_path(&bob).await);
    let [minted, removed] =
        race(&platform, ADA, create_key(&admin, &["read"]), ada.delete(path)).await;
    removed.expect(204);
    whoami(&Key::of(&admin, minted).client).await.problem(401, "revoked_key");
}

#[tokio::test]
async fn an_invite_accepted_just_after_a_removal_does_not_undo_it() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "member").await;
    invite(&ada, BOB, "admin").await.expect(202);
    let (token, path) = (platform.mailed_token(BOB), membership_path(&bob).await);
    let [removed, accepted] = race(&platform, ADA, ada.delete(path), accept(&bob, &token)).await;
    removed.expect(204);
    accepted.problem(404, "not_found");
}

#[tokio::test]
async fn a_single_use_token_serves_one_of_two_racing_calls() {
    let platform = start().await;
    let won_by_first = |[first, second]: [Reply; 2]| {
        second.problem(400, "invalid_auth_token");
        Session::of(&platform, first)
    };
    sign_up(&platform, ADA, PASSWORD).await.expect(200);
    let token = platform.mailed_token(ADA);
    won_by_first(race(&platform, ADA, verify(&platform, &token), verify(&platform, &token)).await);

    let token = reset_token(&platform, ADA).await;
    let resets = (reset(&platform, &token, PASSWORD), reset(&platform, &token, OTHER_PASSWORD));
    let session = won_by_first(race(&platform, ADA, resets.0, resets.1).await);
    log_in(&platform, ADA, PASSWORD).await.expect(200);

    let refresh = || auth(&platform, "refresh", json!({"token": session.token}));
    let ada = won_by_first(race(&platform, ADA, refresh(), refresh()).await);

    let bob = platform.account(BOB).await;
    invite(&ada.client, BOB, "member").await.expect(202);
    let token = platform.mailed_token(BOB);
    let [first, second] = race(&platform, ADA, accept(&bob, &token), accept(&bob, &token)).await;
    first.expect(200);
    second.problem(404, "not_found");
}

#[tokio::test]
async fn two_racing_rotations_each_give_a_lasting_key() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let old = Key::mint(&ada, &["read"]).await;
    let rotations = race(&platform, ADA, old.rotate(&ada), old.rotate(&ada)).await;
    platform.clock.advance(TimeDelta::days(1));
    whoami(&old.client).await.problem(401, "expired_key");
    for reply in rotations {
        whoami(&Key::of(&ada, reply).client).await.expect(200);
    }
}

#[tokio::test]
async fn a_rotation_does_not_bring_back_a_key_revoked_just_before_it() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let key = Key::mint(&ada, &["read"]).await;
    let [revoked, rotated] = race(&platform, ADA, ada.delete(&key.path), key.rotate(&ada)).await;
    revoked.expect(204);
    rotated.problem(400, "bad_request");
}

#[tokio::test]
async fn a_login_that_races_a_reset_keeps_no_session_from_the_old_password() {
    let platform = start().await;
    Session::register(&platform, ADA).await;
    let token = reset_token(&platform, ADA).await;
    let calls = (reset(&platform, &token, OTHER_PASSWORD), log_in(&platform, ADA, PASSWORD));
    let [was_reset, late_login] = race(&platform, ADA, calls.0, calls.1).await;
    was_reset.expect(200);
    late_login.problem(401, "invalid_credentials");

    let token = reset_token(&platform, ADA).await;
    let calls = (log_in(&platform, ADA, OTHER_PASSWORD), reset(&platform, &token, PASSWORD));
    let [early_login, was_reset] = race(&platform, ADA, calls.0, calls.1).await;
    was_reset.expect(200);
    whoami(&Session::of(&platform, early_login).client).await.problem(401, "unauthorized");
}

#[tokio::test]
async fn racing_sign_ups_make_one_account() {
    let platform = start().await;
    let call = || sign_up(&platform, ADA, PASSWORD);
    let (a, b, c) = tokio::join!(call(), call(), call());
    let mut statuses = [a.status, b.status, c.status];
    statuses.sort();
    assert_eq!(statuses, [200, 409, 409]);
    assert_eq!(platform.mails_to(ADA).len(), 1);
}

#[tokio::test]
async fn accounts_that_work_on_each_others_teams_never_deadlock() {
    let platform = start().await;
    let ada = platform.account(ADA).await;
    let bob = platform.member_of(&ada, BOB, "admin").await;
    invite(&bob, ADA, "admin").await.expect(202);
    accept(&ada, &platform.mailed_token(ADA)).await.expect(200);
    let work = async |admin: &Account, owner: &Account| {
        for round in 0..10 {
            let (acting, slug) =
                (admin.acting_as(owner), json!({"slug": format!("slug-{}", round % 2)}));
            let (minted, invited, renamed) = tokio::join!(
                create_key(&acting, &["read"]),
                invite_to(admin, owner, EVE),
                admin.patch("/v1/account/me", slug),
            );
            minted.expect(201);
            invited.expect(202);
            assert!(matches!(renamed.status, 200 | 409), "{renamed:?}");
        }
    };
    tokio::join!(work(&ada, &bob), work(&bob, &ada));
}
