//! What the release says about the scene.

use driftstack_tests::{Value, json};

use crate::scene::Scene;

/// Asked in both versions.
const OF_THE_ACCOUNT: [&str; 18] = [
    "whoami",
    "account/me",
    "account/email-preferences",
    "account/web-sessions",
    "account/audit-log?limit=100",
    "account/audit-log?limit=2",
    "api-keys",
    "team/members",
    "team/invites",
    "usage",
    "usage/series",
    "webhooks",
    "notifications",
    "profiles",
    "sessions",
    "platform/projects",
    "team/owners",
    "account/rate-limits",
];

/// Each is a `caller`, a `path`, a `status` and a `body`.
pub async fn ask(scene: &Scene<'_>) -> Vec<Value> {
    let at = |name: &str, rest: &str| scene.fact(&format!("/paths/{name}")) + rest;
    let mut paths = vec![
        "/v2/account/audit-log/verify".to_owned(),
        at("webhook", "/deliveries"),
        at("binding", "/runs"),
        at("workspace", ""),
    ];
    for version in ["v1", "v2"] {
        paths.extend(OF_THE_ACCOUNT.map(|path| format!("/{version}/{path}")));
    }
    paths.retain(|path| path != "/v1/account/audit-log?limit=100");
    paths.extend(["/quality-gate", "/versions", "/rules"].map(|rest| at("project", rest)));
    let lists = ["identity-providers", "integrations", "git-bindings", "feedback-reports"];
    paths.extend(lists.map(|list| scene.under(list)));

    let mut questions: Vec<_> = paths.into_iter().map(|path| ("owner", path)).collect();
    for caller in ["web_session", "made_by_admin", "admin", "rotated", "revoked"] {
        questions.push((caller, "/v2/whoami".to_owned()));
    }
    questions.extend([
        ("sso_session", "/v2/usage".to_owned()),
        ("made_by_admin", "/v2/usage".to_owned()),
        ("admin", "/v2/team/owners".to_owned()),
        ("leaver", "/v2/team/owners".to_owned()),
        ("staff", format!("/v1/admin/accounts/{}", scene.fact("/ids/owner"))),
        ("staff", "/v1/admin/deprecations".to_owned()),
    ]);

    let mut answers = Vec::new();
    for (caller, path) in questions {
        let answer = get(scene, caller, &path).await;
        // A cursor that a client holds is a stored format too.
        let cursor = answer["body"]["next_cursor"].as_str().map(str::to_owned);
        answers.push(answer);
        if let Some(cursor) = cursor {
            let joint = if path.contains('?') { '&' } else { '?' };
            answers.push(get(scene, caller, &format!("{path}{joint}cursor={cursor}")).await);
        }
    }
    answers
}

async fn get(scene: &Scene<'_>, caller: &str, path: &str) -> Value {
    let reply = scene.client(caller).get(path).await;
    let mut body = reply.expect(if caller == "revoked" { 401 } else { 200 });
    if reply.status != 200 {
        body = json!({"code": body["code"]});
    }
    json!({"caller": caller, "path": path, "status": reply.status, "body": body})
}
