//! Replicas and databases that stop answering without hanging up.

use driftstack::listen_on_loopback;
use driftstack_tests::{Service, TestDatabase, TestPlatform, eventually, json};
use rustix::process::Signal;
use tokio::io::copy_bidirectional;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::task::JoinSet;

/// A way to a database on which no byte moves while `flows` is false.
async fn relay_to(database: &TestDatabase, flows: &watch::Sender<bool>) -> (String, JoinSet<()>) {
    let listener = listen_on_loopback(0).await.unwrap();
    let mut url: url::Url = database.url().parse().unwrap();
    let port = url.port().unwrap();
    url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
    let (flows, mut server) = (flows.subscribe(), JoinSet::new());
    server.spawn(async move {
        let mut connections = JoinSet::new();
        while let Ok((mut near, _)) = listener.accept().await {
            let mut far = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
            let mut flows = flows.clone();
            connections.spawn(async move {
                let mut copying = std::pin::pin!(copy_bidirectional(&mut near, &mut far));
                loop {
                    let is_flowing = *flows.borrow_and_update();
                    tokio::select! {
                        biased;
                        changed = flows.changed() => if changed.is_err() { return },
                        _ = &mut copying, if is_flowing => return,
                    }
                }
            });
        }
    });
    (url.into(), server)
}

#[tokio::test]
async fn a_call_that_waits_on_a_silent_database_gets_a_503() {
    let (database, flows) = (TestDatabase::migrated().await, watch::Sender::new(true));
    let (url, _relay) = relay_to(&database, &flows).await;
    let platform =
        TestPlatform::with_settings(&format!("services.session.database_url = '{url}'")).await;
    let ada = platform.account("ada@example.com").await;

    let mut stall =
        <sqlx::PgConnection as sqlx::Connection>::connect(&database.url()).await.unwrap();
    sqlx::raw_sql("BEGIN; LOCK session.profiles").execute(&mut stall).await.unwrap();
    let silence = async {
        let waiting =
            "SELECT FROM pg_locks WHERE NOT granted AND relation = 'session.profiles'::regclass";
        eventually(async || sqlx::query(waiting).fetch_optional(&mut stall).await.unwrap()).await;
        flows.send_replace(false);
    };
    tokio::join!(ada.get("/v1/profiles"), silence).0.problem(503, "unavailable");

    drop(stall);
    flows.send_replace(true);
    eventually(async || (ada.get("/v1/profiles").await.status == 200).then_some(())).await;
}

#[tokio::test]
async fn a_frozen_replica_fails_its_calls_and_loses_its_locks() {
    let platform = TestPlatform::with_settings("database.lock_timeout_seconds = 1").await;
    let ada = platform.account("ada@example.com").await;
    let own = format!(
        "database.lock_timeout_seconds = 600\ndatabase.idle_transaction_timeout_seconds = 5\n\
         mail.directory = {:?}",
        platform.mail_folder()
    );
    let (replica, address) = platform.spawn_replica(Service::Team, &own).await;
    let gateway = platform.start_gateway(&format!("services.team.addresses = ['{address}']")).await;
    let rename = async |name: &str| ada.patch("/v1/account/me", json!({"name": name})).await;

    let sql = platform.sql("team").await;
    let mut first_in_line = sql.begin().await.unwrap();
    sqlx::raw_sql("SELECT FROM accounts FOR UPDATE").execute(&mut *first_in_line).await.unwrap();
    rename("impatient").await.problem(503, "unavailable");

    let far = ada.via(&gateway);
    let freeze_holding_the_lock = async {
        let waiting = "SELECT FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event_type = 'Lock'";
        eventually(async || sqlx::query(waiting).fetch_optional(&sql).await.unwrap()).await;
        replica.signal(Signal::STOP);
        first_in_line.commit().await.unwrap();
        eventually(async || match rename("living").await {
            reply if reply.status == 200 => Some(()),
            reply => {
                reply.problem(503, "unavailable");
                None
            }
        })
        .await;
    };
    let held_up = far.patch("/v1/account/me", json!({"name": "frozen"}));
    tokio::join!(held_up, freeze_holding_the_lock).0.problem(503, "unavailable");

    replica.signal(Signal::CONT);
    let me =
        eventually(async || Some(far.get("/v1/account/me").await).filter(|it| it.status == 200));
    assert_eq!(me.await.json()["name"], "living");
}

#[tokio::test]
async fn a_statement_that_runs_on_is_a_503() {
    let platform = TestPlatform::with_settings("database.statement_timeout_seconds = 2").await;
    let ada = platform.account("ada@example.com").await;
    let mut stall = platform.sql("session").await.begin().await.unwrap();
    sqlx::raw_sql("LOCK profiles").execute(&mut *stall).await.unwrap();
    ada.get("/v1/profiles").await.problem(503, "unavailable");
}

#[tokio::test]
async fn a_peer_that_overruns_a_time_out_of_ours_is_a_503() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let mut stall = platform.sql("team").await.begin().await.unwrap();
    sqlx::raw_sql("LOCK api_keys").execute(&mut *stall).await.unwrap();
    ada.get("/v1/usage").await.problem(503, "unavailable");
}

#[tokio::test]
async fn a_write_is_not_sent_to_a_replica_that_has_never_spoken() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let mute = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let live = platform.context().settings.services[Service::Session].listen;
    let addresses = format!("['{}', '{live}']", mute.local_addr().unwrap());
    let gateway =
        platform.start_gateway(&format!("services.session.addresses = {addresses}")).await;
    for name in ["a", "b"] {
        ada.via(&gateway).post("/v1/profiles", json!({"name": name})).await.expect(200);
    }
}
