use std::path::Path;

use chrono::TimeDelta;
use driftstack_tests::{Value, json};

use super::forge::{APP_ID, Flavor, Forge, INSTALLATION_ID, PKCS1, PKCS8, REPOSITORY, pem};
use super::{Rig, assert_says};

fn app(forge: &Forge, private_key: &str) -> Value {
    let mut body = forge.integration("git");
    body["credentials"] =
        json!({"app_id": APP_ID, "installation_id": INSTALLATION_ID, "private_key": private_key});
    body
}

#[tokio::test]
async fn an_app_signs_in_with_its_key_however_that_was_saved() {
    let rig = Rig::start().await;
    for key in [pem(PKCS1), pem(PKCS8)] {
        for line_end in ["\n", "\r\n", "\\n", " "] {
            let forge = Forge::start(Flavor::GitHub).await;
            let git = rig.create(app(&forge, &key.replace('\n', line_end))).await;
            assert_eq!(git.get("repositories").await.expect(200)[0]["full_name"], REPOSITORY);
        }
    }
}

#[tokio::test]
async fn a_token_is_kept_until_it_nears_its_end_or_is_revoked() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::GitHub).await);
    let git = rig.create(app(&forge, pem(PKCS1))).await;
    for (minutes_later, minted) in [(0, 1), (45, 1), (10, 2)] {
        rig.platform.clock.advance(TimeDelta::minutes(minutes_later));
        git.get("repositories").await.expect(200);
        assert_eq!(forge.calls("POST").len(), minted);
    }
    forge.state().app_tokens.clear();
    git.get("repositories").await.problem(502, "provider_auth_failed");
    git.get("repositories").await.expect(200);
}

#[tokio::test]
async fn knowing_an_apps_ids_does_not_give_its_cached_token() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::GitHub).await);
    rig.create(app(&forge, pem(PKCS1))).await.get("repositories").await.expect(200);
    let keyless = app(&forge, "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----");
    let problem = rig.create(keyless).await.get("repositories").await.problem(422, "unprocessable");
    assert_says(&problem, "`credentials.private_key`");

    let mut other_app = app(&forge, pem(PKCS1));
    other_app["credentials"]["app_id"] = json!("Iv1.other");
    rig.create(other_app).await.get("repositories").await.problem(502, "provider_auth_failed");
}

/// `tests/interop/test_github_description.py` holds the file that this leaves to GitHub's own
/// description of its API.
#[tokio::test]
async fn every_kind_of_request_asks_for_githubs_media_type_and_is_recorded() {
    let rig = Rig::start().await;
    let mut recorded = Vec::new();
    for flavor in [Flavor::GitHub, Flavor::GitHubEnterprise] {
        let (forge, git) = rig.connect(flavor, "git").await;
        git.get("repositories").await.expect(200);
        git.get("branches?repository=acme/rules").await.expect(200);
        rig.create(app(&forge, pem(PKCS1))).await.get("repositories").await.expect(200);
        let narrowed = rig.create_with(&forge, "git", "organization", json!("acme")).await;
        narrowed.get("repositories").await.expect(200);

        let host = rig.host(&forge);
        host.is_protected(REPOSITORY, "release/1").await.unwrap();
        for _ in 0..2 {
            host.open_review(REPOSITORY, "publish/1", "main", "Title", "Body").await.unwrap();
        }
        host.review(REPOSITORY, 1).await.unwrap();

        let ci = rig.create(forge.integration("ci")).await;
        assert_eq!(ci.test().await["ok"], true);
        let run = ci.trigger(json!({"inputs": {"dry": true}})).await.expect(200);
        ci.read(&run).await.expect(200);

        for call in &forge.state().calls {
            assert_eq!(call.header("accept"), "application/vnd.github+json");
            recorded.push(json!({
                "server": format!("{flavor:?}"),
                "verb": call.verb,
                "path": call.path.strip_prefix("/api/v3").unwrap(),
                "query": call.query,
                "content_type": call.header("content-type"),
                "body": call.json(),
                "status": call.status,
            }));
        }
    }
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("github-requests.json");
    std::fs::write(file, Value::from(recorded).to_string()).unwrap();
}
