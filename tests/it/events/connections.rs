//! Storing connections. Nothing here contacts a provider.

use driftstack_tests::{TestPlatform, Value, json};

use super::{each, platform_path, refused};

const TOKEN: &str = "s3cret-token";
const HOST: &str = "https://provider.invalid";

fn new(kind: &str, provider: &str, settings: Value, credentials: Value) -> Value {
    let name = format!("{kind} {provider}");
    json!({"name": name, "kind": kind, "provider": provider, "settings": settings, "credentials": credentials})
}

#[tokio::test]
async fn every_kind_and_provider_is_stored_and_no_credential_is_ever_shown() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let (path, token) = (platform_path(&ada, "integrations"), json!({"token": TOKEN}));
    let key = format!("-----BEGIN PRIVATE KEY-----\n{TOKEN}\n-----END PRIVATE KEY-----\n");
    let app = json!({"app_id": 1, "installation_id": "2", "private_key": key});
    let workflow = json!({"base_url": HOST, "repository": "acme/rules", "workflow": 42});
    let login = json!({"token": TOKEN, "username": "ci"});
    for new in [
        new("git", "github", json!({"base_url": HOST, "organization": "acme"}), app),
        new("git", "gitlab", json!({}), json!({"token": TOKEN, "webhook_secret": TOKEN})),
        new("git", "gitea", json!({"base_url": HOST}), token.clone()),
        new("git", "git", json!({"base_url": HOST, "repositories": ["rules.git"]}), json!({})),
        new("ci", "github", workflow.clone(), token.clone()),
        new("ci", "gitea", workflow, token.clone()),
        new("ci", "gitlab", json!({"repository": "a/b/c", "inputs_as": "inputs"}), token.clone()),
        new("ci", "jenkins", json!({"base_url": HOST, "job": "a/b", "multibranch": true}), login),
        new("messaging", "slack", json!({"api_url": HOST, "channel": "#soc"}), token),
    ] {
        let made = ada
            .header("idempotency-key", new["name"].as_str().unwrap())
            .post(&path, new.clone())
            .await
            .expect(200);
        assert_eq!((&made["settings"], &made["last_test"]), (&new["settings"], &json!(null)));
        let fields: Vec<_> = new["credentials"].as_object().unwrap().keys().collect();
        assert_eq!(made["credential_fields"], json!(fields));
        let (provider, id) = (made["provider"].as_str().unwrap(), made["id"].as_str().unwrap());
        let push_url = format!("{}/v1/webhooks/git/{provider}?integration_id={id}", platform.url());
        let reports_pushes = new["kind"] == "git" && provider != "git";
        assert_eq!(made["webhook_url"], json!(reports_pushes.then_some(push_url)));
    }
    let page = ada.get(format!("{path}?kind=ci&provider=gitea")).await.expect(200);
    assert_eq!(
        (each(&page["items"], "name"), &page["total"]),
        (vec![json!("ci gitea")], &json!(1))
    );

    let stored = sqlx::query_scalar(
        "SELECT string_agg(concat(connections::text, encode(credentials, 'escape')), '')
             || (SELECT string_agg(encode(answer, 'escape'), '') FROM idempotency_keys)
         FROM connections",
    );
    let stored: String = stored.fetch_one(&platform.sql("integration").await).await.unwrap();
    for text in [stored, ada.get(&path).await.text(), ada.get("/v1/account/audit-log").await.text()]
    {
        assert!(text.contains("ci jenkins") && !text.contains(TOKEN), "{text}");
    }
}

#[tokio::test]
async fn a_bad_setting_or_credential_is_named_and_never_quoted() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let (path, token) = (platform_path(&ada, "integrations"), || json!({"token": TOKEN}));
    let gitea = |base_url: &str| new("git", "gitea", json!({"base_url": base_url}), token());
    let github = |credentials| new("git", "github", json!({}), credentials);
    let slack = |settings, credentials| new("messaging", "slack", settings, credentials);
    let local = platform.url().replace("http", "https");
    for (new, status, cause) in [
        (new("git", "github", json!({"org": "acme"}), token()), 422, "`settings.org`"),
        (github(json!({"tokn": TOKEN})), 422, "`credentials.tokn`"),
        (new("git", "jenkins", json!({}), token()), 400, "`provider`"),
        (github(json!({})), 400, "`credentials.token` is required"),
        (github(json!({"token": [TOKEN]})), 400, "`credentials.token` must be a string"),
        (github(json!({"token": format!("{TOKEN}\r\nx: y")})), 400, "`credentials.token`"),
        (github(json!({"app_id": 1, "private_key": TOKEN})), 400, "`credentials.installation_id`"),
        (github(json!({"private_key": TOKEN})), 400, "`credentials.private_key`"),
        (gitea(""), 400, "`settings.base_url` is required"),
        (gitea("provider.invalid"), 400, "`settings.base_url` must be a full URL"),
        (gitea(&format!("https://me:{TOKEN}@provider.invalid")), 400, "user name or password"),
        (gitea(&local), 422, "`settings.base_url` must not lead to"),
        (
            new("ci", "gitlab", json!({"repository": "a/../b"}), token()),
            400,
            "`settings.repository`",
        ),
        (slack(json!({}), token()), 400, "`settings.channel`"),
        (slack(json!({"channel": "a", "events": ["x"]}), token()), 400, "`settings.events[0]`"),
        (
            slack(json!({}), json!({"webhook_url": format!("{local}/{TOKEN}")})),
            422,
            "`credentials.webhook_url`",
        ),
    ] {
        let reply = ada.post(&path, new).await;
        assert!(!reply.text().contains(TOKEN), "{reply:?}");
        refused(reply, status, cause);
    }
    assert_eq!(ada.get(&path).await.expect(200)["total"], 0);
}

#[tokio::test]
async fn a_patch_replaces_whole_objects_and_no_secret_follows_a_new_address() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let all = platform_path(&ada, "integrations");
    let credentials = json!({"token": TOKEN, "webhook_secret": TOKEN});
    let first = new("git", "github", json!({"organization": "acme"}), credentials.clone());
    let made = ada.post(&all, first.clone()).await.expect(200);
    ada.post(&all, first).await.problem(409, "conflict");
    ada.post(&all, new("git", "gitlab", json!({}), credentials)).await.expect(200);
    let path = format!("{all}/{}", made["id"].as_str().unwrap());

    let same_host = json!({"base_url": "https://github.com/"});
    let kept = ada.patch(&path, json!({"name": "SOC", "settings": same_host})).await.expect(200);
    assert_eq!((&kept["settings"], &kept["name"]), (&same_host, &json!("SOC")));
    assert_eq!(kept["credential_fields"], made["credential_fields"]);
    ada.patch(&path, json!({"name": "git gitlab"})).await.problem(409, "conflict");
    refused(ada.patch(&path, json!({"credentials": null})).await, 400, "`credentials.token`");
    for field in ["base_url", "api_url"] {
        ada.patch(&path, json!({"settings": {field: HOST}})).await.problem(422, "unprocessable");
    }
    let moved = json!({"settings": {"base_url": HOST}, "credentials": {"token": "another"}});
    assert_eq!(ada.patch(&path, moved).await.expect(200)["credential_fields"], json!(["token"]));
    ada.patch(&path, json!({"settings": null})).await.problem(422, "unprocessable");

    let bob = platform.account("bob@example.com").await;
    bob.delete(path.replace(&ada.id, &bob.id)).await.problem(404, "not_found");
    ada.delete(&path).await.expect(204);
    ada.delete(&path).await.problem(404, "not_found");
}
