//! TLS to real PostgreSQL, Redis and SMTP servers that take nothing else, under a private authority.

use std::fs::{self, Permissions};
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use driftstack_local::{Durability, Postgres};
use driftstack_settings::Secret;
use driftstack_tests::programs::Process;
use driftstack_tests::{Authority, Issued, TestPlatform, eventually, json};
use tokio::process::Command;

async fn complaint(settings: &str) -> String {
    format!("{:#}", TestPlatform::try_with_settings(settings).await.err().unwrap())
}

#[tokio::test]
async fn postgresql_is_verified_in_full() {
    let (ours, theirs) = (Authority::generate(), Authority::generate());
    let (folder, issued) = (tempfile::tempdir().unwrap(), ours.issue("127.0.0.1"));
    let start = || Postgres::start(folder.path(), Durability::Throwaway);
    start().await.unwrap().stop().await.unwrap();
    let cluster = folder.path().join("cluster");
    let owner = cluster.metadata().unwrap().uid();
    for (name, contents) in [
        ("server.crt", fs::read(&issued.certificate).unwrap()),
        ("server.key", fs::read(&issued.key).unwrap()),
        ("postgresql.auto.conf", "ssl = on\n".into()),
        ("pg_hba.conf", "hostssl all all 127.0.0.1/32 md5\n".into()),
    ] {
        let path = cluster.join(name);
        fs::write(&path, contents).unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o600)).unwrap();
        chown(&path, Some(owner), None).unwrap();
    }
    let postgres = start().await.unwrap();

    let url = |query: &str| format!("database.url = '{}?{query}'", postgres.url("postgres"));
    let trusting = |authority: &Authority| {
        url(&format!("sslmode=verify-full&sslrootcert={}", authority.path.display()))
    };
    for (settings, cause) in [
        (url("sslmode=disable"), "no encryption"),
        (trusting(&theirs), "UnknownIssuer"),
        (trusting(&ours).replace("127.0.0.1", "localhost"), "not valid for name"),
    ] {
        let error = complaint(&settings).await;
        assert!(error.contains("PostgreSQL") && error.contains(cause), "{error}");
    }
    let platform = TestPlatform::with_settings(&trusting(&ours)).await;
    platform.account("ada@example.com").await.get("/v1/usage").await.expect(200);
}

#[tokio::test]
async fn redis_is_used_over_tls_and_done_without_under_a_wrong_authority() {
    let (ours, theirs) = (Authority::generate(), Authority::generate());
    let Issued { certificate, key } = ours.issue("127.0.0.1");
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let arguments = format!(
        "--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no --requirepass sesame"
    );
    let mut command = Command::new("redis-server");
    command.current_dir(key.parent().unwrap()).args(arguments.split(' ')).args(["--save", ""]);
    command.arg("--tls-cert-file").arg(&certificate).arg("--tls-key-file").arg(&key);
    let mut server = Process::spawn(&mut command);
    server.wait_until(|server| server.stdout().contains("Ready to accept")).await;

    let url = format!("rediss://:sesame@127.0.0.1:{port}");
    let trusting = |authority: &Authority| {
        format!("redis = {{ url = '{url}', authority = {:?} }}", authority.path)
    };
    let platform = TestPlatform::with_settings(&trusting(&ours)).await;
    let owner = platform.account("ada@example.com").await;
    let client = driftstack_net::redis::client(&Secret::new(&url), Some(&ours.path)).unwrap();
    eventually(async || {
        owner.get("/v1/whoami").await.expect(200);
        let mut keys = redis::cmd("KEYS");
        keys.arg(format!("driftstack:rate:{}:*", owner.id));
        keys.query::<Vec<String>>(&mut client.get_connection().unwrap()).unwrap().pop()
    })
    .await;

    let mut gateway = platform.spawn_monitored("gateway", &trusting(&theirs)).await;
    gateway.client().with_key(&owner.key).get("/v1/whoami").await.expect(200);
    gateway.process.wait_until(|gateway| gateway.stderr().contains("UnknownIssuer")).await;
    let error = complaint(&trusting(&ours).replace("rediss:", "redis:")).await;
    assert!(error.contains("must start with rediss://") && !error.contains("sesame"), "{error}");
}

#[tokio::test]
async fn mail_goes_by_tls_or_starttls_with_a_login_and_waits_while_either_is_wrong() {
    let (ours, theirs) = (Authority::generate(), Authority::generate());
    let Issued { certificate, key } = ours.issue("127.0.0.1");
    let root = env!("CARGO_MANIFEST_DIR");
    for (mode, scheme, query) in [("tls", "smtps", ""), ("starttls", "smtp", "?tls=required")] {
        let mut python = Command::new(format!("{root}/../target/venv/bin/python"));
        python.arg(format!("{root}/it/tls/smtp_server.py")).arg(mode);
        let mut server = Process::spawn(python.arg(&certificate).arg(&key).arg("p@ss"));
        server.wait_until(|server| server.stdout().contains('\n')).await;
        let port = server.stdout().trim().to_owned();

        for (authority, password, failure) in [
            (&theirs, "p%40ss", Some("UnknownIssuer")),
            (&ours, "wrong", Some("535")),
            (&ours, "p%40ss", None),
        ] {
            let platform = TestPlatform::with_settings(&format!(
                "mail.smtp_url = '{scheme}://ada:{password}@127.0.0.1:{port}{query}'
                 mail.authority = {:?}",
                authority.path
            ))
            .await;
            let invite = json!({"email": "bob@example.com", "role": "member"});
            let owner = platform.account("ada@example.com").await;
            owner.post("/v1/team/invites", invite).await.expect(202);
            let Some(cause) = failure else {
                server.wait_until(|server| server.stdout().contains("RCPT bob@")).await;
                continue;
            };
            let team = platform.sql("team").await;
            let waiting = "SELECT 1 FROM outbox
                           WHERE available_at IS NOT NULL AND strpos(last_error, $1) > 0";
            eventually(async || {
                sqlx::query(waiting).bind(cause).fetch_optional(&team).await.unwrap()
            })
            .await;
            assert!(!server.stdout().contains("RCPT"));
        }
    }
    let plain = format!("mail = {{ smtp_url = 'smtp://127.0.0.1', authority = {:?} }}", ours.path);
    assert!(complaint(&plain).await.contains("?tls=required"));
}
