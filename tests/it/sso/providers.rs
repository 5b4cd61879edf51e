use super::issuer::SECRET;
use super::*;

#[tokio::test]
async fn a_provider_is_saved_with_its_defaults_and_is_not_contacted() {
    let rig = Rig::start().await;
    let page = rig.owner.get(providers_of(&rig.owner)).await.expect(200);
    let (site, made) = (rig.platform.url(), &page["items"][0]);
    let expected = json!({
        "id": rig.provider, "organization_id": rig.owner.id, "name": "Staff login", "kind": "oidc",
        "issuer": rig.issuer.url, "client_id": issuer::CLIENT_ID,
        "discovery_url": format!("{}/.well-known/openid-configuration", rig.issuer.url),
        "scopes": ["openid", "email", "profile"], "default_role": "member", "effective_role": "member",
        "allowed_domains": [], "enabled": true, "require_verified_email": true,
        "login_url": format!("{site}{}", rig.start_path()),
        "redirect_uri": format!("{site}/v2/auth/sso/{}/callback", text(&made["id"])),
        "created_at": made["created_at"], "updated_at": made["created_at"],
    });
    assert_eq!(page, json!({"items": [expected], "total": 1, "limit": 50, "offset": 0}));
    assert!(rig.issuer.state().requests.is_empty());
}

#[tokio::test]
async fn the_secret_is_sealed_and_is_in_no_audit_entry() {
    let rig = Rig::start().await;
    rig.change(json!({"client_secret": SECRET, "name": "Renamed"})).await;
    let sql = "SELECT encode(sealed_secret, 'escape') || it::text FROM identity_providers AS it";
    let row: String =
        sqlx::query_scalar(sql).fetch_one(&rig.platform.sql("team").await).await.unwrap();
    assert!(!(row + &rig.owner.get("/v1/account/audit-log").await.text()).contains("hush"));
    let entries = rig.audited("identity_provider.updated").await;
    assert_eq!(entries[0]["payload"]["changed"], json!(["name", "client_secret"]));
}

#[tokio::test]
async fn only_the_role_admin_makes_admins() {
    let rig = Rig::start().await;
    for role in ["engineer", "reviewer", "content_lead", "read_only", "member", "admin"] {
        let provider = rig.change(json!({"default_role": role})).await;
        let effective = if role == "admin" { "admin" } else { "member" };
        assert_eq!([&provider["default_role"], &provider["effective_role"]], [role, effective]);
    }
}

#[tokio::test]
async fn a_bad_field_is_named_and_nothing_is_stored() {
    let rig = Rig::start().await;
    for (field, value) in [
        ("default_role", json!("owner")),
        ("kind", json!("saml")),
        ("name", json!(" ")),
        ("client_secret", json!(null)),
        ("issuer", json!("login.example.com")),
        ("issuer", json!("https://login.example.com/?tenant=1")),
        ("issuer", json!("https://login.example.com/.well-known/openid-configuration")),
        ("scopes", json!(["email"])),
        ("scopes", json!(["openid email"])),
        ("allowed_domains", json!(["*.example.com"])),
    ] {
        let body = merged(rig.issuer.as_provider(), json!({field: value}));
        let created = rig.owner.post(providers_of(&rig.owner), body).await;
        for reply in [created, rig.owner.patch(rig.provider_path(), json!({field: value})).await] {
            let problem = reply.problem(400, "validation_failed");
            assert!(text(&problem["detail"]).contains(field), "{problem}");
        }
    }
    assert_eq!(rig.owner.get(providers_of(&rig.owner)).await.expect(200)["total"], 1);
    assert!(rig.audited("identity_provider.updated").await.is_empty());
}

#[tokio::test]
async fn an_address_that_the_server_may_not_call_is_refused() {
    let platform = TestPlatform::start().await;
    let (owner, issuer) = (platform.account(ANN).await, Issuer::start(&platform).await);
    let private = issuer.url.replace("http:", "https:");
    for changes in [
        json!({}),
        json!({"issuer": private}),
        json!({"issuer": "https://login.example.com", "discovery_url": private}),
    ] {
        let body = merged(issuer.as_provider(), changes);
        owner.post(providers_of(&owner), body).await.problem(422, "unprocessable");
    }
}

#[tokio::test]
async fn a_stored_secret_never_follows_a_new_address() {
    let rig = Rig::start().await;
    let elsewhere = format!("{}/other/", rig.issuer.url);
    for field in ["issuer", "discovery_url"] {
        let reply = rig.owner.patch(rig.provider_path(), json!({field: elsewhere})).await;
        assert!(text(&reply.problem(422, "unprocessable")["detail"]).contains("client_secret"));
    }
    let same = rig.change(json!({"issuer": rig.issuer.url, "discovery_url": null})).await;
    rig.change(json!({"discovery_url": same["discovery_url"]})).await;

    let moved = rig.change(json!({"issuer": elsewhere, "client_secret": "new"})).await;
    assert_eq!(moved["issuer"], elsewhere);
    assert_eq!(moved["discovery_url"], format!("{elsewhere}.well-known/openid-configuration"));
}

#[tokio::test]
async fn removing_a_member_disables_the_providers_that_they_created_or_last_changed() {
    let rig = Rig::start().await;
    let bob = rig.platform.member_of(&rig.owner, "bob@example.com", "admin").await;
    let (as_bob, list) = (bob.acting_as(&rig.owner), providers_of(&rig.owner));
    let named = |name| merged(rig.issuer.as_provider(), json!({"name": name}));
    rig.owner.post(&list, named("untouched")).await.expect(200);
    let created = as_bob.post(&list, named("created")).await.expect(200);
    let created = format!("{list}/{}", text(&created["id"]));
    rig.owner.patch(created, json!({"default_role": "admin"})).await.expect(200);
    as_bob.patch(rig.provider_path(), json!({"name": "changed"})).await.expect(200);
    let ann = rig.ann().await;
    ann.client.get("/v1/usage").await.expect(200);

    rig.remove(&bob.id).await;
    let page = rig.owner.get(format!("{list}?sort=name&order=asc")).await.expect(200);
    let items = page["items"].as_array().unwrap().iter();
    let states: Value = items.map(|item| json!([item["name"], item["enabled"]])).collect();
    assert_eq!(states, json!([["changed", false], ["created", false], ["untouched", true]]));
    assert_eq!(rig.audited("identity_provider.disabled").await.len(), 2);
    ann.client.get("/v1/usage").await.problem(401, "unauthorized");
    assert_refused(rig.platform.anonymous().get(rig.start_path()).await, "provider_disabled");
}
