//! `driftstack admin`: accounts, audit checks, and finding the platform.

use driftstack_tests::programs::Process;
use driftstack_tests::{Service, TestPlatform, json};

use super::{admin, admin_on};

#[tokio::test]
async fn accounts_are_created_found_and_changed() {
    let platform = TestPlatform::start().await;
    let run = async |arguments: &str| Process::run(&mut admin_on(&platform, arguments)).await;
    let made = run("accounts create ada+ops@example.com --tier api_starter --json").await.json();
    let id = made["id"].as_str().unwrap();
    let ada = platform.with_key(made["api_key"].as_str().unwrap());
    assert!(run("accounts create bo@example.com").await.success().contains("ds_live_"));
    run("accounts create BO@example.com").await.failure("409 email_already_registered");

    let listed = run("accounts list --tier api_starter").await.success();
    assert!(listed.contains(id) && listed.ends_with("1 of 1\n"), "{listed}");
    assert_eq!(run("accounts get ADA+ops@example.com --json").await.json()["id"], id);
    run("accounts get eve@example.com").await.failure("eve@example.com has no account");
    run("accounts get ../../whoami").await.failure("`acc_` and a UUID");

    let update = async |flags: &str| run(&format!("accounts update {id} --json {flags}")).await;
    update("--tier api_scale --profiles 3 --quota session_minute=9 --quota wait=1").await.success();
    let quotas = ada.get("/v1/usage").await.expect(200)["quotas"].clone();
    assert_eq!([&quotas["profiles_limit"], &quotas["session_minutes_limit"]], [3, 9]);
    update("--rate-limit global=50,1/2 --until 2999-01-01T00:00:00Z").await.success();
    assert_eq!(ada.get("/v1/usage").await.header("x-ratelimit-limit"), "50");

    let account = update("--profiles default --quota wait=default").await.json();
    assert_eq!(account["custom_profiles"], json!(null));
    assert_eq!(account["custom_quotas"], json!({"session_minute": 9}));
    assert_eq!(account["rate_limit_overrides"]["global"]["per_seconds"], 2);
    update("--tier gold").await.failure("`tier`");
}

#[tokio::test]
async fn verify_names_the_first_edited_or_missing_entry() {
    let platform = TestPlatform::start().await;
    let run = async |arguments: &str| Process::run(&mut admin_on(&platform, arguments)).await;
    let (ada, bo) =
        (platform.account("ada@example.com").await, platform.account("bo@example.com").await);
    for account in [&ada, &bo] {
        for action in ["report.made", "report.shared", "report.deleted"] {
            let flags =
                format!(r#"--account {} --action {action} --payload {{"n":1}}"#, account.id);
            run(&format!("audit record {flags}")).await.success();
        }
    }
    let entry =
        ada.get("/v1/account/audit-log?action=report.shared").await.expect(200)["data"][0].clone();
    assert_eq!((&entry["actor_type"], &entry["payload"]), (&json!("staff"), &json!({"n": 1})));
    let findings = run("audit verify --json").await.json();
    assert_eq!((&findings["intact"], &findings["accounts"]), (&json!(true), &json!(2)));

    // A superuser can switch off the triggers that keep the log append-only.
    let sql = platform.sql("audit").await;
    let tamper = async |statement: &str, account: &str| {
        let statement = format!(
            "SET session_replication_role = replica;
             {statement} WHERE action = 'report.shared' AND account_id = '{}'",
            &account["acc_".len()..]
        );
        sqlx::raw_sql(sqlx::AssertSqlSafe(statement)).execute(&sql).await.unwrap();
    };
    tamper("UPDATE entries SET action = 'report.read'", &ada.id).await;
    let report = run("audit verify").await.failure("not intact").stdout;
    assert!(
        report.contains(entry["id"].as_str().unwrap()) && report.contains("edited"),
        "{report}"
    );
    run("audit verify --account bo@example.com").await.success();

    tamper("DELETE FROM entries", &bo.id).await;
    let report = run("audit verify --account bo@example.com").await.failure("not intact").stdout;
    assert!(report.contains("missing") && !report.contains(&ada.id), "{report}");
}

#[tokio::test]
async fn staff_keys_are_managed_with_the_service_secret() {
    let platform = TestPlatform::start().await;
    let settings = &platform.context().settings;
    let run = async |arguments: &str| {
        let mut command = admin(arguments);
        command.env("DRIFTSTACK_SECRETS__SERVICE", settings.service_secret().unwrap().expose());
        command.env(
            "DRIFTSTACK_SERVICES__TEAM__ADDRESSES",
            settings.addresses(Service::Team).join(","),
        );
        Process::run(&mut command).await
    };
    let key = run("staff-keys create billing --json").await.json();
    let (id, plaintext) = (key["id"].as_str().unwrap(), key["plaintext"].as_str().unwrap());
    platform.with_key(plaintext).get("/v1/admin/accounts").await.expect(200);
    let listed = run("staff-keys list").await.success();
    assert!(listed.contains(id) && !listed.contains(plaintext), "{listed}");

    run(&format!("staff-keys revoke {id}")).await.success();
    platform.with_key(plaintext).get("/v1/admin/accounts").await.expect(401);
    run("staff-keys revoke billing").await.failure("`stf_`");
    platform.stop_service(Service::Team).await;
    run("staff-keys list").await.failure("unavailable");
}

#[tokio::test]
async fn a_command_goes_only_where_it_was_told_to() {
    let (platform, folder) = (TestPlatform::start().await, tempfile::tempdir().unwrap());
    let customer = platform.account("ada@example.com").await;
    Process::run(admin_on(&platform, "accounts list --key").arg(&customer.key))
        .await
        .failure("403");
    let mut elsewhere = admin_on(&platform, "accounts list --data-dir");
    Process::run(elsewhere.arg(folder.path())).await.failure("no `driftstack dev` is running");

    let mut keyless = admin("accounts list --url");
    keyless.arg(platform.url()).current_dir(folder.path());
    Process::run(&mut keyless).await.failure("give a staff key");
    let mut schemeless = admin_on(&platform, "accounts list --url localhost:8080");
    Process::run(&mut schemeless).await.failure("must start with http");
}
