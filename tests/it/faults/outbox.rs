//! Messages that a receiver will not take, and `driftstack admin outbox`.

use driftstack_api::Origin;
use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_store::seal::Sealer;
use driftstack_tests::programs::{Ended, Process, program};
use driftstack_tests::{Account, Service, TestPlatform, Value, eventually, json};
use prost::Message;
use uuid::Uuid;

async fn outbox(platform: &TestPlatform, arguments: &str) -> Ended {
    let config = platform.settings_file("");
    let mut command = program("driftstack");
    command.args(["admin", "outbox"]).args(arguments.split(' '));
    Process::run(command.arg("--config").arg(config.path())).await
}

async fn sql(platform: &TestPlatform, schema: &str, statement: &'static str) {
    sqlx::raw_sql(statement).execute(&platform.sql(schema).await).await.unwrap();
}

/// Queues audit entries, as `(actor type, target)`, that all fall due together.
async fn queue(platform: &TestPlatform, account: &Account, entries: &[(&str, &str)]) {
    let sealer = Sealer::new(&platform.context().settings.secrets.sealing_keys).unwrap();
    let mut transaction = platform.sql("team").await.begin().await.unwrap();
    for (actor_type, target) in entries {
        let entry = AuditEntry::named(AccountId::parse(&account.id).unwrap(), "account.updated");
        let mut record = entry.target(target).into_record(&Origin::default(), platform.clock.now());
        record.actor_type = (*actor_type).to_owned();
        let id = Uuid::now_v7();
        sqlx::query(
            "INSERT INTO outbox (id, destination, payload, available_at) VALUES ($1, 'audit', $2, now())",
        )
        .bind(id)
        .bind(sealer.seal(id.as_bytes(), &record.encode_to_vec()).unwrap())
        .execute(&mut *transaction)
        .await
        .unwrap();
    }
    transaction.commit().await.unwrap();
}

async fn until_logged(account: &Account, targets: &[&str]) {
    eventually(async || {
        let log = account.get("/v1/account/audit-log?action=account.updated").await.expect(200);
        let entries = log["data"].as_array().unwrap().iter();
        let mut found: Vec<_> =
            entries.filter_map(|it| it["target_resource_id"].as_str()).collect();
        found.sort();
        (found == targets).then_some(())
    })
    .await;
}

async fn until_one_is_parked(platform: &TestPlatform) -> Value {
    eventually(async || {
        let mut list = outbox(platform, "list --json").await.json();
        (list["total"] == 1).then(|| list["items"][0].take())
    })
    .await
}

#[tokio::test]
async fn a_message_that_is_always_refused_is_parked_and_reported_and_holds_up_no_other() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    queue(&platform, &ada, &[("system", "a"), ("martian", "b"), ("system", "c")]).await;
    until_logged(&ada, &["a", "c"]).await;
    let parked = until_one_is_parked(&platform).await;
    assert_eq!((&parked["service"], &parked["destination"]), (&json!("team"), &json!("audit")));
    assert!(parked["last_error"].as_str().unwrap().contains("actor_type"), "{parked}");
    let id = parked["id"].as_str().unwrap();
    assert!(outbox(&platform, "list").await.success().contains(id));
    assert!(outbox(&platform, "list --service usage").await.success().contains("No message"));

    assert_eq!(outbox(&platform, &format!("retry {id} --json")).await.json()["queued"], 1);
    assert_eq!(until_one_is_parked(&platform).await["id"], id);
    outbox(&platform, &format!("retry {}", Uuid::nil())).await.failure("no parked message has");
    outbox(&platform, "list --limit 0").await.failure("`limit`");
    platform.stop_service(Service::Usage).await;
    outbox(&platform, "list").await.failure("the usage service");
}

#[tokio::test]
async fn a_message_that_breaks_its_receiver_is_set_apart_then_parked_and_can_be_sent_again() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    sql(
        &platform,
        "audit",
        "ALTER TABLE entries ADD CONSTRAINT bug CHECK (target_resource_id <> 'b')",
    )
    .await;
    queue(&platform, &ada, &[("system", "a"), ("system", "b"), ("system", "c")]).await;
    until_logged(&ada, &["a", "c"]).await;

    let team = platform.sql("team").await;
    let worn_out =
        "UPDATE outbox SET attempts = 1000, available_at = now() WHERE last_error LIKE 'internal%'";
    eventually(async || {
        (sqlx::query(worn_out).execute(&team).await.unwrap().rows_affected() == 1).then_some(())
    })
    .await;
    until_one_is_parked(&platform).await;

    sql(&platform, "audit", "ALTER TABLE entries DROP CONSTRAINT bug").await;
    assert_eq!(outbox(&platform, "retry --all --json").await.json()["queued"], 1);
    until_logged(&ada, &["a", "b", "c"]).await;
}

#[tokio::test]
async fn a_slow_delivery_keeps_its_lease() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let smtp = format!("mail.smtp_url = 'smtp://{}'", silent.local_addr().unwrap());
    let platform = TestPlatform::with_settings(&smtp).await;
    let ada = platform.account("ada@example.com").await;
    ada.post("/v1/team/invites", json!({"email": "bob@example.com"})).await.expect(202);

    let team = platform.sql("team").await;
    let renewed = "SELECT available_at < now() + interval '10 seconds' FROM outbox
        WHERE destination = 'mail' AND attempts = 0 AND available_at > created_at + interval '9 seconds'";
    let is_short: bool =
        eventually(async || sqlx::query_scalar(renewed).fetch_optional(&team).await.unwrap()).await;
    assert!(is_short, "a replica that died now would hold the mail up for long");
}
