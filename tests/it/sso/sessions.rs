use driftstack_proto::options::v1::ActAs;
use driftstack_proto::{descriptors, rules};

use super::*;

async fn refresh(rig: &Rig, session: &Session) -> Reply {
    rig.platform.anonymous().post("/v1/auth/refresh", json!({"token": session.token})).await
}

async fn assert_ended(rig: &Rig, session: &Session) {
    for path in ["/v1/usage", "/v1/account/me"] {
        session.client.get(path).await.problem(401, "unauthorized");
    }
    assert_eq!(refresh(rig, session).await.json()["code"], "invalid_auth_token");
}

/// A session that the gateway has cached.
async fn in_use(rig: &Rig) -> Session {
    let session = rig.ann().await;
    for _ in 0..3 {
        session.client.get("/v1/usage").await.expect(200);
    }
    session
}

#[tokio::test]
async fn a_session_acts_as_the_organization_with_the_memberships_role() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    let session = rig.session(rig.link(&ann, json!({})).await).client;
    let key = json!({"name": "from sso", "scopes": ["read"]});
    session.get(providers_of(&rig.owner)).await.expect(200);
    session.acting_as(&rig.owner).get("/v1/api-keys").await.expect(200);
    session.post("/v1/api-keys", key.clone()).await.problem(403, "forbidden");

    rig.invite(&ann, "admin").await;
    session.post("/v1/api-keys", key).await.expect(201);
    assert!(rig.owner.get("/v1/api-keys").await.text().contains("from sso"));
    assert!(!ann.get("/v1/api-keys").await.text().contains("from sso"));
    let owners_key = json!({"name": "all", "scopes": ["account_owner"]});
    session.post("/v1/api-keys", owners_key).await.problem(403, "forbidden");
}

#[tokio::test]
async fn a_session_reaches_neither_its_own_account_nor_other_teams_even_once_refreshed() {
    let rig = Rig::start().await;
    let other = rig.platform.account("other@example.com").await;
    let ann = rig.platform.member_of(&other, ANN, "admin").await;
    let first = rig.session(rig.link(&ann, json!({})).await);
    let session = rig.session(refresh(&rig, &first).await).client;

    for elsewhere in [&ann, &other] {
        session.acting_as(elsewhere).get("/v1/api-keys").await.problem(403, "forbidden");
        session
            .header("x-org-id", &elsewhere.id)
            .get("/v1/api-keys")
            .await
            .problem(404, "not_found");
        session.get(providers_of(elsewhere)).await.problem(404, "not_found");
    }
    session.get(rig.start_path()).await.problem(403, "forbidden");
    let served = descriptors().services().filter(|service| !rules::is_internal(service));
    let methods: Vec<_> =
        served.flat_map(|service| service.methods().collect::<Vec<_>>()).collect();
    let mut open = Vec::new();
    for method in methods.iter().filter(|method| rules::method(method).act_as() == ActAs::Ignored) {
        if session.post(rules::rpc_path(method), json!({})).await.status != 403 {
            open.push(method.name());
        }
    }
    assert_eq!(open, ["GetMe", "LeaveTeam"]);

    let me = session.get("/v1/account/me").await.expect(200);
    let [team] = &me["teams"].as_array().unwrap()[..] else { panic!("{me}") };
    assert_eq!([text(&me["id"]), text(&team["owner_account_id"])], [&ann.id, &rig.owner.id]);
    assert_eq!(ann.get("/v1/account/me").await.expect(200)["teams"].as_array().unwrap().len(), 2);
}

#[tokio::test]
async fn a_session_ends_for_good_with_its_membership() {
    let rig = Rig::start().await;
    let ann = rig.platform.account(ANN).await;
    rig.session(rig.link(&ann, json!({})).await);
    let session = in_use(&rig).await;
    rig.remove(&ann.id).await;
    assert_ended(&rig, &session).await;
    rig.invite(&ann, "member").await;
    assert_ended(&rig, &session).await;
    assert_eq!(ann.get("/v1/account/web-sessions").await.expect(200)["data"], json!([]));
}

#[tokio::test]
async fn a_session_ends_for_good_when_its_provider_is_disabled_or_deleted() {
    let rig = Rig::start().await;
    let session = in_use(&rig).await;
    rig.change(json!({"name": "Renamed", "client_secret": issuer::SECRET})).await;
    session.client.get("/v1/usage").await.expect(200);
    for enabled in [false, true] {
        rig.change(json!({"enabled": enabled})).await;
        assert_ended(&rig, &session).await;
    }
    let session = in_use(&rig).await;
    assert_eq!(rig.owner.delete(rig.provider_path()).await.status, 204);
    assert_ended(&rig, &session).await;
}

#[tokio::test]
async fn a_suspended_person_or_organization_is_refused() {
    let rig = Rig::start().await;
    let session = in_use(&rig).await;
    let set = async |id: &str, status: &str| {
        let path = format!("/v1/admin/accounts/{id}");
        rig.platform.staff().patch(path, json!({"status": status})).await.expect(200);
    };
    set(&session.account_id, "suspended").await;
    assert_ended(&rig, &session).await;
    assert_refused(rig.sign_in(json!({})).await, "account_inactive");

    set(&session.account_id, "active").await;
    session.client.get("/v1/usage").await.expect(200);
    set(&rig.owner.id, "suspended").await;
    assert_ended(&rig, &session).await;
    rig.platform.anonymous().get(rig.start_path()).await.problem(404, "not_found");
}
