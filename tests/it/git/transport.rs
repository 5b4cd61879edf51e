//! How Git reaches a server, and what it leaves on disk.

use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine;
use driftstack_api::token;
use driftstack_tests::GitStep;

use super::*;

async fn discover(rig: &Rig, integration: &str, body: Value) -> Reply {
    rig.owner.post(rig.path(&format!("integrations/{integration}/discover")), body).await
}

fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let within = |path: PathBuf| if path.is_dir() { files_under(&path) } else { vec![path] };
    children(folder).into_iter().flat_map(within).collect()
}

fn incompressible(bytes: usize) -> Vec<u8> {
    (0..bytes / 32).flat_map(|n| token::hash(n.to_le_bytes())).collect()
}

#[tokio::test]
async fn each_failure_of_the_server_is_the_matching_error_and_a_failed_run() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    let before = bound.read_workspace().await;
    for (theirs, status, code) in [
        (401, 502, "provider_auth_failed"),
        (403, 502, "provider_auth_failed"),
        (404, 422, "unprocessable"),
        (429, 503, "provider_rate_limited"),
        (500, 502, "provider_error"),
        (302, 502, "provider_error"),
    ] {
        rig.server.refuse_next(GitStep::StartFetch, theirs);
        assert_eq!(
            bound.run("import").await.problem(status, code)["details"]["provider_status"],
            theirs
        );
        assert_eq!(bound.get("runs").await[0]["error"]["code"], code);
    }
    assert_eq!(bound.read_workspace().await, before);
    bound.run("import").await.expect(200);
    assert_eq!(bound.record().await["last_error"], Value::Null);
}

#[tokio::test]
async fn a_silent_server_is_a_timeout() {
    let rig = Rig::with_settings("git.timeout_seconds = 1").await;
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    rig.server.stall_next(GitStep::StartFetch);
    bound.run("import").await.problem(504, "provider_timeout");
    assert_eq!(bound.get("runs").await[0]["error"]["code"], "provider_timeout");
}

#[tokio::test]
async fn an_empty_repository_a_missing_branch_and_a_bad_name_each_say_so() {
    let rig = Rig::start().await;
    let integration = rig.connect_plain().await;
    rig.server.create("acme/empty");
    for (body, words) in [
        (json!({"repository": "acme/empty"}), "is empty"),
        (json!({"repository": "acme/empty", "branch": "main"}), "is empty"),
        (json!({"repository": REPOSITORY, "branch": "trunk"}), "no branch `trunk`"),
        (json!({"repository": "acme/none"}), "no such repository"),
    ] {
        assert_says(&discover(&rig, &integration, body).await.problem(422, "unprocessable"), words);
    }
    for (repository, branch) in
        [("../rules", "main"), (REPOSITORY, "--all"), (REPOSITORY, "a:b"), (REPOSITORY, "*")]
    {
        let body = json!({"repository": repository, "branch": branch});
        discover(&rig, &integration, body).await.problem(400, "validation_failed");
    }
}

#[tokio::test]
async fn git_stays_off_loopback_unless_the_operator_allows_it() {
    let (rig, strict) = (Rig::start().await, TestPlatform::start().await);
    let (integration, owner) = (rig.connect_plain().await, strict.account("ada@example.com").await);
    // As if the integration dated from before the operator turned private targets off.
    let row = sqlx::query_scalar("SELECT to_jsonb(connections) FROM connections");
    let mut row: Value = row.fetch_one(&rig.platform.sql("integration").await).await.unwrap();
    row["account_id"] = owner.id.trim_start_matches("acc_").into();
    row["settings"]["base_url"] = rig.server.url().replace("http:", "https:").into();
    let copy = "INSERT INTO connections SELECT * FROM jsonb_populate_record(NULL::connections, $1)";
    sqlx::query(copy).bind(row).execute(&strict.sql("integration").await).await.unwrap();

    let path =
        format!("/v1/platform/organizations/{}/integrations/{integration}/discover", owner.id);
    let refusal = owner.post(path, json!({"repository": REPOSITORY})).await;
    assert_says(&refusal.problem(422, "unprocessable"), "loopback");
}

#[tokio::test]
async fn the_cache_holds_no_credential_is_not_shared_and_mends_itself() {
    let cache = tempfile::tempdir().unwrap();
    let rig = Rig::with_settings(&format!("git.cache_directory = {:?}", cache.path())).await;
    let bound = rig.imported().await;
    bound.put_rules("new.xml", &rule(100_005, "new")).await;
    bound.run("publish").await.expect(200);
    let encoded = base64::prelude::BASE64_STANDARD.encode(format!("git:{TOKEN}"));
    for file in files_under(cache.path()) {
        let content = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
        assert!(!content.contains(TOKEN) && !content.contains(&encoded), "{file:?}");
    }
    let slot = children(cache.path()).pop().unwrap();

    let mut wrong = plain_integration(&rig.server);
    wrong["credentials"]["token"] = "another token".into();
    let body = json!({"repository": REPOSITORY, "branch": "main"});
    discover(&rig, &rig.connect(wrong).await, body.clone())
        .await
        .problem(502, "provider_auth_failed");

    // What a process that was killed in the middle of a fetch leaves.
    fs::remove_file(slot.join("size")).unwrap();
    for reference in files_under(&slot.join("clone.git/refs")) {
        fs::write(reference.with_extension("lock"), "").unwrap();
    }
    let head = rig.repository.commit("main", &[("README.md", "newer")]);
    let calls = (0..4).map(|_| discover(&rig, &bound.integration_id, body.clone()));
    for reply in futures_util::future::join_all(calls).await {
        assert_eq!(reply.expect(200)["commit_sha"], head);
    }
}

#[tokio::test]
async fn a_clone_and_the_cache_keep_within_their_limits() {
    let cache = tempfile::tempdir().unwrap();
    let limits = "git.max_clone_megabytes = 1\ngit.max_cache_megabytes = 1";
    let rig =
        Rig::with_settings(&format!("git.cache_directory = {:?}\n{limits}", cache.path())).await;
    let used =
        || files_under(cache.path()).iter().map(|file| file.metadata().unwrap().len()).sum::<u64>();
    let integration = rig.connect_plain().await;
    rig.repository.commit("heavy", &[("dump.bin", incompressible(2 << 20))]);
    let heavy =
        discover(&rig, &integration, json!({"repository": REPOSITORY, "branch": "heavy"})).await;
    assert_says(&heavy.problem(422, "unprocessable"), "limit of 1 MiB");
    assert_eq!(used(), 0);

    rig.repository.commit("main", &[("logo.png", incompressible(400 << 10))]);
    for _ in 0..4 {
        discover(&rig, &rig.connect_plain().await, json!({"repository": REPOSITORY}))
            .await
            .expect(200);
        assert!(used() <= 1 << 20);
    }
    assert_eq!(children(cache.path()).len(), 2);
}
