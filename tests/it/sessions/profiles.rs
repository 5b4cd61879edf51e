//! Profiles, and what they carry between sessions.

use chrono::TimeDelta;
use driftstack_tests::{Service, TestPlatform, Value, json};
use futures_util::future::join_all;

use super::{SETTINGS, Session, Site, browser_turn};

#[tokio::test]
async fn a_profile_carries_every_sites_cookies_and_local_storage_to_the_next_session() {
    let (_turn, plain) = (browser_turn().await, Site::start().await);
    let (secure, trust) = Site::with_tls().await;
    let settings = format!("{SETTINGS}sessions.browser_args = ['{trust}']");
    let platform = TestPlatform::with_settings(&settings).await;
    let owner = platform.account("ada@example.com").await;
    let profile = owner.post("/v1/profiles", json!({"name": "shop"})).await.expect(200);
    let with_profile = json!({"profile_id": profile["id"]});
    let profile_path = format!("/v1/profiles/{}", profile["id"].as_str().unwrap());
    // Cookies do not tell ports apart, so the plain site goes by another name.
    let named = |url: String| url.replace("127.0.0.1", "localhost");
    let storage_at = async |session: &Session, url: String| {
        session.navigate(&url).await.expect(200);
        session.state().await["local_storage"].take()
    };

    let first = Session::create(&owner, with_profile.clone()).await;
    assert_eq!(
        first.get().await["metadata"],
        json!({"profile_id": profile["id"], "profile_name": "shop"})
    );
    let problem =
        owner.post("/v1/sessions", with_profile.clone()).await.problem(409, "profile_in_use");
    assert_eq!(problem["active_session_id"], first.id);
    let sign_in = secure.response(
        200,
        &[("set-cookie", "__Host-login=swordfish; Secure; HttpOnly; Path=/")],
        r"<script>localStorage.token = 'swordfish'; localStorage.packed = '\ud800'</script>",
    );
    let cart = plain.response(
        200,
        &[("set-cookie", "cart=3; Max-Age=86400")],
        "<script>onpagehide = () => localStorage.left = 'yes'</script>",
    );
    first.navigate(&sign_in).await.expect(200);
    first.navigate(&named(cart)).await.expect(200);
    platform.clock.advance(TimeDelta::hours(1));
    first.reaches("destroyed").await;

    let stored = sqlx::query_scalar("SELECT encode(state, 'escape') FROM profiles");
    let stored: String = stored.fetch_one(&platform.sql("session").await).await.unwrap();
    assert!(!stored.contains("swordfish"));
    assert!(owner.get(&profile_path).await.expect(200)["last_used_at"].is_string());

    let second = Session::create(&owner, with_profile.clone()).await;
    assert_eq!(second.state().await["url"], Value::Null);
    assert_eq!(storage_at(&second, named(plain.url("/second"))).await, json!({"left": "yes"}));
    assert_eq!(plain.requests_for("/second"), ["cart=3"]);
    let without = Session::create(&owner, json!({})).await;
    assert_eq!(storage_at(&without, secure.url("/without")).await, json!({}));
    assert_eq!(secure.requests_for("/without"), [""]);
    without.destroy().await;
    let sign_out = plain.response(
        200,
        &[("set-cookie", "cart=; Max-Age=0")],
        "<script>localStorage.clear()</script>",
    );
    second.navigate(&named(sign_out)).await.expect(200);
    platform.restart_service(Service::Session).await;

    let third = Session::create(&owner, with_profile).await;
    assert_eq!(second.get().await["status"], "destroyed");
    assert_eq!(storage_at(&third, named(plain.url("/third"))).await, json!({}));
    assert_eq!(plain.requests_for("/third"), [""]);
    let check =
        secure.page("<script>localStorage.packed = localStorage.packed.charCodeAt(0)</script>");
    let expected = json!({"token": "swordfish", "packed": "55296"});
    assert_eq!(storage_at(&third, check + "?third").await, expected);
    assert_eq!(secure.requests_for("?third"), ["__Host-login=swordfish"]);
    assert!([plain, secure].iter().all(|site| site.requests_for("driftstack").is_empty()));

    // Loading the profile must not leave the browser overlooking certificates.
    let (untrusted, _) = Site::with_tls().await;
    assert_eq!(
        third.navigate(&untrusted.url("/")).await.problem(422, "navigation_failed")["kind"],
        "tls"
    );

    assert_eq!(owner.delete(&profile_path).await.status, 204);
    third.state().await;
    third.destroy().await;
    owner.get(&profile_path).await.problem(404, "not_found");
}

#[tokio::test]
async fn racing_creates_never_pass_the_cap_and_a_deletion_frees_a_slot_and_a_name() {
    let platform = TestPlatform::start().await;
    let owner = platform.account_on("ada@example.com", "solo_manual").await;
    let creates = (0..20).map(|n| owner.post("/v1/profiles", json!({"name": format!("p{n}")})));
    let (made, refused): (Vec<_>, Vec<_>) =
        join_all(creates).await.into_iter().partition(|reply| reply.status == 200);
    assert_eq!(made.len(), 5);
    let facts = json!({"resource": "profile", "current": 5, "limit": 5, "tier": "solo_manual"});
    assert_eq!(refused[0].problem(429, "tier_limit")["details"], facts);

    let gone = made[0].json();
    for _ in 0..2 {
        let path = format!("/v1/profiles/{}", gone["id"].as_str().unwrap());
        assert_eq!(owner.delete(path).await.status, 204);
    }
    owner
        .post("/v1/profiles", json!({"name": made[1].json()["name"]}))
        .await
        .problem(409, "conflict");
    owner.post("/v1/profiles", json!({"name": gone["name"]})).await.expect(200);
    let page = owner.get("/v1/profiles?limit=3").await.expect(200);
    assert_eq!(page["data"][0]["name"], gone["name"]);
    let rest = owner.get(format!("/v1/profiles?cursor={}", page["next_cursor"].as_str().unwrap()));
    assert_eq!(rest.await.expect(200)["data"].as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn an_update_keeps_what_is_absent_and_clears_what_is_null() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("ada@example.com").await;
    let request =
        json!({"name": " 買い物 ", "description": "Notes", "folder": "Work", "tags": ["a"]});
    let id = owner.post("/v1/profiles", request).await.expect(200)["id"].take();
    let path = format!("/v1/profiles/{}", id.as_str().unwrap());
    let after = owner.patch(&path, json!({"folder": null, "tags": ["b", "c"]})).await.expect(200);
    let fields = ["name", "description", "folder", "tags"].map(|field| &after[field]);
    assert_eq!(json!(fields), json!(["買い物", "Notes", null, ["b", "c"]]));
    for bad in [
        json!({}),
        json!({"name": null}),
        json!({"name": " "}),
        json!({"tags": ["a", "a "]}),
        json!({"tags": ["x".repeat(25)]}),
    ] {
        owner.patch(&path, bad).await.problem(400, "validation_failed");
    }
    assert_eq!(owner.get(&path).await.expect(200), after);
}
