use std::sync::Arc;

use driftstack_api::Origin;
use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_net::upstream::Peer;
use driftstack_proto::internal::v1::AppendEntriesRequest;
use driftstack_proto::internal::v1::audit_intake_service_client::AuditIntakeServiceClient;
use driftstack_runtime::Context;
use driftstack_settings::Secret;
use driftstack_tests::{Account, Service, TestPlatform, Value, json};
use tokio::net::TcpListener;
use uuid::Uuid;

use super::{
    NOBODY, VERIFY, append, blank_account, entry, intact, pages, platform, read_log, tamper,
    verify, with,
};

#[tokio::test]
async fn the_database_refuses_to_change_the_log() {
    let platform = platform().await;
    let ada = account_with_five_entries(&platform, 0).await;
    let sql = platform.sql("audit").await;
    for statement in [
        "UPDATE entries SET action = 'other'",
        "DELETE FROM entries",
        "TRUNCATE entries",
        "DELETE FROM heads",
        "TRUNCATE heads",
        "DELETE FROM chain_key",
    ] {
        let error = sqlx::raw_sql(statement).execute(&sql).await.unwrap_err();
        assert!(error.to_string().contains("append-only"), "{statement}: {error}");
    }
    assert_eq!(verify(&platform, &ada).await, intact(5));
}

#[tokio::test]
async fn an_edit_to_any_field_is_named() {
    let platform = platform().await;
    let edits = [
        "id = gen_random_uuid()",
        "occurred_at = occurred_at + interval '1 microsecond'",
        "actor_type = 'staff'",
        "actor_account_id = ''",
        "actor_key_id = 'key_other'",
        "action = 'report.viewed'",
        "target_resource_id = NULL",
        "payload = '{\"n\": 3}'",
        "ip_address = '::1'",
        "user_agent = 'curl'",
        "mac = sha256(mac)",
    ];
    for (case, edit) in edits.into_iter().enumerate() {
        let ada = account_with_five_entries(&platform, case).await;
        tamper(
            &platform,
            &ada,
            &format!("UPDATE entries SET {edit} WHERE {{own}} AND position = 3"),
        )
        .await;
        let report = verify(&platform, &ada).await;
        assert_eq!(fault(&report), ("edited", 3), "{edit}");
        assert_eq!(report["faults"][0]["entry_id"], read_log(&ada, "").await[2]["id"], "{edit}");
        assert_eq!(
            (&report["faults"][0]["account_id"], &report["entries"]),
            (&json!(ada.id), &json!(2))
        );
    }
    let whole = platform.staff().get(VERIFY).await.expect(200);
    assert_eq!(whole["faults"].as_array().unwrap().len(), edits.len());
}

#[tokio::test]
async fn every_other_tampering_is_named_and_no_later_append_hides_it() {
    const CUT: &str = "DELETE FROM entries WHERE {own} AND position > 3;";
    const NO_HEAD: &str = "DELETE FROM heads WHERE {own};";
    const HEAD_AT_3: &str = "UPDATE heads SET position = 3,
        entry_mac = (SELECT mac FROM entries WHERE {own} AND position = 3) WHERE {own};";
    const SWAP: &str = "UPDATE entries SET position = 9 WHERE {own} AND position = 2;
        UPDATE entries SET position = 2 WHERE {own} AND position = 3;
        UPDATE entries SET position = 3 WHERE {own} AND position = 9;";
    const FORGE: &str =
        "INSERT INTO entries (account_id, id, position, occurred_at, actor_type, action, mac)
        VALUES ({account}, gen_random_uuid(), 6, now(), 'staff', 'forged', sha256(''));";

    let platform = platform().await;
    let cases: [(&[&str], _); 11] = [
        (&["DELETE FROM entries WHERE {own} AND position = 1"], ("missing", 1)),
        (&["DELETE FROM entries WHERE {own} AND position = 3"], ("missing", 3)),
        (&["DELETE FROM entries WHERE {own}"], ("missing", 1)),
        (&[CUT], ("missing", 4)),
        (&[NO_HEAD], ("missing", 6)),
        (&[CUT, NO_HEAD], ("missing", 4)),
        (&[CUT, HEAD_AT_3], ("edited", 4)),
        (&[CUT, "UPDATE heads SET position = 0 WHERE {own}"], ("missing", 4)),
        (&["UPDATE heads SET position = 9223372036854775807 WHERE {own}"], ("edited", 6)),
        (&[SWAP], ("edited", 2)),
        (&[FORGE], ("edited", 6)),
    ];
    for (case, (statements, expected)) in cases.into_iter().enumerate() {
        let ada = account_with_five_entries(&platform, case).await;
        tamper(&platform, &ada, &statements.concat()).await;
        assert_eq!(fault(&verify(&platform, &ada).await), expected, "{statements:?}");

        for id in ["later", "later still"] {
            assert_eq!(append(&platform, [entry(&ada, id)]).await, (1, 0), "{statements:?}");
            assert_eq!(fault(&verify(&platform, &ada).await).1, expected.1, "{statements:?}");
        }
    }
}

#[tokio::test]
async fn an_earlier_head_that_was_put_back_is_named() {
    let platform = platform().await;
    let ada = account_with_five_entries(&platform, 0).await;
    tamper(&platform, &ada, "CREATE TABLE saved AS SELECT * FROM heads").await;
    append(&platform, [entry(&ada, "sixth")]).await;
    tamper(&platform, &ada, "DELETE FROM heads; INSERT INTO heads SELECT * FROM saved").await;
    assert_eq!(fault(&verify(&platform, &ada).await), ("edited", 6));

    append(&platform, [entry(&ada, "seventh")]).await;
    assert_eq!(fault(&verify(&platform, &ada).await), ("missing", 7));
}

#[tokio::test]
async fn a_chain_that_was_moved_to_another_account_is_named() {
    let platform = platform().await;
    account_with_five_entries(&platform, 0).await;
    let bob = blank_account(&platform, "bob@example.com").await;
    let moves =
        "UPDATE entries SET account_id = {account}; UPDATE heads SET account_id = {account}";
    tamper(&platform, &bob, moves).await;
    assert_eq!(fault(&verify(&platform, &bob).await), ("edited", 1));
}

#[tokio::test]
async fn a_large_log_is_checked_in_bounded_calls_that_miss_nothing() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    let small = (1..=600).map(|n| AccountId(Uuid::from_u128(n)));
    let large = std::iter::repeat_n(AccountId::parse(&ada.id).unwrap(), 10_050);
    let records = small.chain(large).map(|account| {
        AuditEntry::named(account, "account.login")
            .into_record(&Origin::default(), platform.clock.now())
    });
    let records: Vec<_> = records.collect();
    let mut intake = AuditIntakeServiceClient::new(
        Peer::new(&platform.context().settings, Service::Audit).unwrap(),
    );
    for batch in records.chunks(1000) {
        intake.append_entries(AppendEntriesRequest { records: batch.to_vec() }).await.unwrap();
    }

    let calls = pages(&platform.staff(), &format!("{VERIFY}?")).await;
    let counts = |field| calls.iter().map(|call| call[field].as_i64().unwrap()).collect::<Vec<_>>();
    assert_eq!(
        (counts("accounts"), counts("entries")),
        (vec![500, 100, 1], vec![500, 10_000, 150])
    );
    assert!(calls.iter().all(|call| call["intact"] == true));

    tamper(&platform, &ada, "DELETE FROM entries WHERE {own} AND position = 10001").await;
    let calls = pages(&platform.staff(), &format!("{VERIFY}?account_id={}", ada.id)).await;
    assert_eq!((calls.len(), fault(&calls[1])), (2, ("missing", 10_001)));
}

#[tokio::test]
async fn a_check_of_something_that_does_not_exist_is_refused() {
    let platform = platform().await;
    let ada = blank_account(&platform, "ada@example.com").await;
    assert_eq!(verify(&platform, &ada).await, with(intact(0), json!({"accounts": 0})));
    let staff = platform.staff();
    staff.get(format!("{VERIFY}?account_id={NOBODY}")).await.problem(404, "not_found");
    staff.get(format!("{VERIFY}?account_id=ada")).await.problem(400, "validation_failed");
    staff.get(format!("{VERIFY}?cursor=made-up")).await.problem(400, "bad_request");
}

#[tokio::test]
async fn a_second_replica_continues_the_chain_and_one_with_another_key_does_not_start() {
    let platform = platform().await;
    let ada = account_with_five_entries(&platform, 0).await;
    let start_replica = async |key: Option<Secret>| {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut settings = (*platform.context().settings).clone();
        settings.secrets.audit_chain_key = key;
        settings.services[Service::Audit].addresses =
            vec![listener.local_addr().unwrap().to_string()];
        let context = Context { settings: Arc::new(settings), clock: platform.clock.clone() };
        let peer = Peer::new(&context.settings, Service::Audit).unwrap();
        driftstack_audit::start(context, listener).await.map(|running| (running, peer))
    };

    let key = platform.context().settings.secrets.audit_chain_key.clone();
    let (_running, peer) = start_replica(key).await.unwrap();
    let record = AuditEntry::named(AccountId::parse(&ada.id).unwrap(), "account.login")
        .into_record(&Origin::default(), platform.clock.now());
    let mut intake = AuditIntakeServiceClient::new(peer);
    let (second, _) = tokio::join!(
        intake.append_entries(AppendEntriesRequest { records: vec![record] }),
        append(&platform, [entry(&ada, "first replica")]),
    );
    second.unwrap();
    assert_eq!(verify(&platform, &ada).await, intact(7));

    for key in [Some(Secret::new("another-key".repeat(4))), None] {
        let error = start_replica(key).await.err().unwrap().to_string();
        assert!(error.contains("`secrets.audit_chain_key`"), "{error}");
        assert!(!error.contains("another-key"), "{error}");
    }
}

/// Its entries' times follow their positions.
async fn account_with_five_entries(platform: &TestPlatform, case: usize) -> Account {
    let account = blank_account(platform, &format!("ada{case}@example.com")).await;
    let entries = (1..=5).map(|n| {
        let fields = json!({"payload": {"n": n}, "timestamp": format!("2026-05-0{n}T00:00:00Z")});
        with(entry(&account, n), fields)
    });
    append(platform, entries).await;
    account
}

/// The kind and position of the report's one fault.
#[track_caller]
fn fault(report: &Value) -> (&str, i64) {
    let [fault] = report["faults"].as_array().unwrap().as_slice() else {
        panic!("expected one fault in {report}");
    };
    assert_eq!(report["intact"], false);
    (fault["kind"].as_str().unwrap(), fault["position"].as_i64().unwrap())
}
