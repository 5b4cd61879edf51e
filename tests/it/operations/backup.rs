//! docs/operations.md, run as it is written: from nothing to a backup, and from that to a new server.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use driftstack::listen_on_loopback;
use driftstack_local::{Postgres, Redis};
use driftstack_tests::programs::{Ended, Process, free_address, program};
use driftstack_tests::{Client, Receiver, Service, Value, json};
use ring::hmac;
use rustix::process::Signal;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::Command;

use super::{assert_finding, listen_keys, listening, variable};

const PAGE: &str = include_str!("../../../docs/operations.md");

/// The `sh` blocks under these headings. Those marked `shell` need a real machine.
fn commands(headings: &[&str]) -> String {
    let of = |heading: &&str| {
        let mut sections = PAGE.split("\n##").map(|text| text.trim_start_matches(['#', ' ']));
        let section = sections.find(|text| text.starts_with(&format!("{heading}\n"))).unwrap();
        let blocks = section.split("```").skip(1).step_by(2);
        let script: String = blocks.filter_map(|block| block.strip_prefix("sh\n")).collect();
        assert!(!script.is_empty(), "there are no commands under {heading}");
        script
    };
    headings.iter().map(of).collect()
}

/// A machine with a fresh PostgreSQL, and the variables that the page has an operator set.
struct Machine {
    root: TempDir,
    variables: BTreeMap<String, String>,
    _postgres: Postgres,
}

impl Machine {
    async fn new(databases: &str, redis: &Redis) -> Self {
        let (root, postgres) = (tempfile::tempdir().unwrap(), Postgres::start_throwaway().await);
        let postgres = postgres.unwrap();
        let admin = url::Url::parse(&postgres.url("postgres")).unwrap();
        let path = |name: &str| root.path().join(name).display().to_string();
        let programs = PathBuf::from(program("driftstack").as_std().get_program());
        let (programs, others) = (programs.parent().unwrap().display(), std::env::var("PATH"));
        let variables = [
            ("PATH", format!("{programs}:{}", others.unwrap())),
            ("SITE_URL", "https://api.example.com".to_owned()),
            ("SMTP_URL", mail_server().await),
            ("ETC", path("etc")),
            ("BACKUPS", path("backups")),
            ("KEY_BACKUPS", path("keys")),
            ("DATABASES", databases.to_owned()),
            ("DATABASE_ADDRESS", format!("127.0.0.1:{}", admin.port().unwrap())),
            ("AS_POSTGRES", String::new()),
            ("PGHOST", "127.0.0.1".to_owned()),
            ("PGPORT", admin.port().unwrap().to_string()),
            ("PGUSER", admin.username().to_owned()),
            ("PGPASSWORD", admin.password().unwrap().to_owned()),
            ("DRIFTSTACK_CONFIG", path("etc/driftstack.toml")),
            ("DRIFTSTACK_REDIS__URL", redis.url()),
            ("DRIFTSTACK_OUTBOUND__ALLOW_PRIVATE_TARGETS", "true".to_owned()),
        ];
        let mut variables = BTreeMap::from(variables.map(|(name, value)| (name.to_owned(), value)));
        variables.extend(listen_keys().map(|key| (variable(&key), free_address().to_string())));
        let url = format!("http://{}", variables["DRIFTSTACK_GATEWAY__LISTEN"]);
        variables.insert("DRIFTSTACK_URL".to_owned(), url);
        Self { root, variables, _postgres: postgres }
    }

    fn set(&mut self, name: &str, value: impl ToString) {
        self.variables.insert(name.to_owned(), value.to_string());
    }

    fn bash(&self, script: &str) -> Command {
        let mut bash = Command::new("bash");
        bash.args(["-euo", "pipefail", "-c", script]).current_dir(self.root.path());
        bash.env_clear().envs(&self.variables);
        bash
    }

    async fn run(&self, script: &str) -> Ended {
        Process::run(&mut self.bash(script)).await
    }

    async fn serve(&self) -> (Process, Client) {
        let (process, url) = listening(&mut self.bash("exec driftstack serve")).await;
        (process, Client::new(&url))
    }
}

/// An SMTP server that agrees to everything, for as long as the test runs.
async fn mail_server() -> String {
    let listener = listen_on_loopback(0).await.unwrap();
    let url = format!("smtp://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(async move {
                let (reader, mut writer) = stream.into_split();
                let (mut lines, mut in_message) = (BufReader::new(reader).lines(), false);
                writer.write_all(b"220 ready\r\n").await?;
                while let Some(line) = lines.next_line().await? {
                    if in_message && line != "." {
                        continue;
                    }
                    in_message = line == "DATA";
                    writer
                        .write_all(if in_message { b"354 go\r\n" } else { b"250 ok\r\n" })
                        .await?;
                }
                std::io::Result::Ok(())
            });
        }
    });
    url
}

fn only_entry_of(folder: &Path) -> String {
    let entries: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert_eq!(entries.len(), 1, "{entries:?}");
    entries[0].display().to_string()
}

async fn records(owner: &Client) -> [Value; 2] {
    [owner.get("/v1/usage").await.expect(200), owner.get("/v1/account/audit-log").await.expect(200)]
}

/// `own_urls` are the commands with which an operator gives each service its database.
async fn back_up_and_restore(databases: &str, own_urls: [&str; 2]) {
    let (redis, receiver) = (Redis::start().await.unwrap().unwrap(), Receiver::start().await);
    let (old, mut new) =
        tokio::join!(Machine::new(databases, &redis), Machine::new(databases, &redis));
    let set_up = commands(&["Create the database", "Write the settings"]) + &own_urls.concat();
    old.run(&set_up).await.success();
    old.run(&commands(&["Migrate and check"])).await.success();
    let (server, api) = old.serve().await;
    let first_keys = commands(&["Make the first keys"]) + "echo $DRIFTSTACK_STAFF_KEY";
    let printed = old.run(&first_keys).await.success();
    let (account, staff_key) = printed.trim().rsplit_once('\n').unwrap();
    let account: Value = account.parse().unwrap();
    let key = account["api_key"].as_str().unwrap();

    let (owner, staff) = (api.with_key(key), api.with_key(staff_key));
    let event =
        |id: &str| json!({"id": id, "account_id": account["id"], "meter": "wait", "quantity": 7});
    let record = async |staff: &Client, events: Value| {
        staff.post("/v1/admin/usage-events", json!({"events": events})).await.expect(200)
    };
    record(&staff, json!([event("before")])).await;
    let hook = json!({"url": receiver.url(), "events": ["session.failed"]});
    let hook = owner.post("/v1/webhooks", hook).await.expect(201);
    let doomed = json!({"name": "doomed", "scopes": ["read"]});
    let doomed = owner.post("/v1/api-keys", doomed).await.expect(201);
    let revoke = format!("/v1/api-keys/{}", doomed["id"].as_str().unwrap());
    let doomed = doomed["plaintext"].as_str().unwrap();
    let before = driftstack_tests::eventually(async || {
        let found = records(&owner).await;
        let log = found[1].to_string();
        (log.contains("doomed") && log.contains("webhook_endpoint.created")).then_some(found)
    })
    .await;

    old.run(&commands(&["Back up"])).await.success();
    record(&staff, json!([event("after")])).await;
    owner.delete(&revoke).await.expect(204);
    server.stop(Signal::TERM).await.success();

    new.set("BACKUP", only_entry_of(&old.root.path().join("backups")));
    new.set("KEY_BACKUP", only_entry_of(&old.root.path().join("keys")));
    new.set("DRIFTSTACK_STAFF_KEY", staff_key);
    new.run(&(commands(&["Create the database", "Restore"]) + own_urls[0])).await.success();
    let ping = format!("/v1/webhooks/{}/test", hook["id"].as_str().unwrap());
    if own_urls[0].is_empty() {
        the_wrong_keys_are_named(&new, key, &ping).await;
        assert!(receiver.received().is_empty());
    }
    new.run(&commands(&["Migrate and check"])).await.success();
    let (server, api) = new.serve().await;
    let verified = new.run(&commands(&["Verify"])).await.success();
    assert!(verified.split_whitespace().take(2).eq(["intact", "true"]), "{verified}");
    let (owner, staff) = (api.with_key(key), api.with_key(staff_key));
    let after = records(&owner).await;
    assert_eq!((&after[0], &after[0]["totals"]["wait"]), (&before[0], &json!(7)));
    let entries = |log: &Value| log["data"].as_array().unwrap().clone();
    assert!(entries(&after[1]).ends_with(&entries(&before[1])), "{after:#?}");

    owner.post(&ping, json!({})).await.expect(202);
    let sent = receiver.wait_for(1).await.remove(0);
    let (time, signature) = sent.header("x-driftstack-signature").split_once(",v1=").unwrap();
    let secret = hmac::Key::new(hmac::HMAC_SHA256, hook["secret"].as_str().unwrap().as_bytes());
    let expected = hmac::sign(&secret, format!("{}.{}", &time[2..], sent.body).as_bytes());
    assert_eq!(
        signature,
        expected.as_ref().iter().map(|it| format!("{it:02x}")).collect::<String>()
    );

    // What the page says of all that came after the backup, on the Redis that heard of it.
    let counts = record(&staff, json!([event("before"), event("after")])).await;
    assert_eq!(counts, json!({"accepted": 1, "duplicates": 1}));
    api.with_key(doomed).get("/v1/usage").await.expect(200);
    owner.delete(&revoke).await.expect(204);
    api.with_key(doomed).get("/v1/usage").await.expect(401);
    new.run(&commands(&["Verify"])).await.success();
    server.stop(Signal::TERM).await.success();
}

async fn the_wrong_keys_are_named(machine: &Machine, key: &str, ping: &str) {
    let sealing = format!("DRIFTSTACK_SECRETS__SEALING_KEYS={}", "s".repeat(32));
    let chain = format!("DRIFTSTACK_SECRETS__AUDIT_CHAIN_KEY={}", "c".repeat(32));
    let report = machine.run(&format!("{sealing} {chain} driftstack doctor --json")).await;
    let cause = "no key opens these stored values: 1 in endpoints.secret";
    assert_finding(&report, "sealing keys integration", "fail", cause);
    assert_finding(&report, "audit chain key", "fail", "signed with another key");
    let refused = machine.run(&format!("{chain} driftstack serve")).await;
    refused.failure("`secrets.audit_chain_key` is not the key");

    let mut serve = machine.bash(&format!("{sealing} exec driftstack serve"));
    let (mut server, url) = listening(&mut serve).await;
    let owner = Client::new(&url).with_key(key);
    owner.post(ping, json!({})).await.expect(202);
    let cause = "no key in `secrets.sealing_keys` opens a stored value";
    server.wait_until(|server| server.stderr().contains(cause)).await;
    // Until its audit entry has left the outbox, that would need the wrong key in its turn.
    driftstack_tests::eventually(async || {
        let waiting = "psql -Atc 'SELECT count(*) FROM integration.outbox' driftstack";
        (machine.run(waiting).await.success() == "0\n").then_some(())
    })
    .await;
    server.stop(Signal::TERM).await.success();
}

#[tokio::test]
async fn a_backup_restores_on_a_fresh_server_and_missing_keys_are_named() {
    back_up_and_restore("driftstack", ["", ""]).await;
}

#[tokio::test]
async fn a_database_for_each_service_restores_too() {
    let databases = PAGE.split_once("DATABASES=\"").unwrap().1.split_once('"').unwrap().0;
    let each = Service::ALL.map(Service::name).join(" ");
    let files = format!(
        "for it in {each}; do echo $SERVER_URL/driftstack_$it >$ETC/secrets/$it-database-url; done\n"
    );
    let settings = format!(
        "for it in {each}; do
           echo \"[services.$it]\"; echo \"database_url = {{ file = 'secrets/$it-database-url' }}\"
         done >>$DRIFTSTACK_CONFIG\n"
    );
    back_up_and_restore(databases, [&files, &settings]).await;
}
