//! `driftstack doctor`

use std::fs;

use chrono::{Datelike, TimeDelta, Utc};
use driftstack_tests::programs::{Ended, Process, free_address, program};
use driftstack_tests::{Service, TestDatabase, TestPlatform, json};
use rcgen::{CertificateParams, KeyPair};

use super::{Install, assert_finding, variable};
use crate::usage::{event, record, with};

async fn doctor(install: &Install, flags: &str, settings: &[(&str, &str)]) -> Ended {
    let mut command = install.command(format!("driftstack doctor --json {flags}").trim());
    Process::run(command.envs(settings.iter().map(|(key, value)| (variable(key), value)))).await
}

#[tokio::test]
async fn a_new_install_passes_with_warnings_and_nothing_is_changed() {
    let install = Install::on(TestDatabase::empty().await);
    let report = doctor(&install, "", &[("redis.url", &install.database.redis_url())]).await;
    assert!(report.status.success(), "{report:#?}");
    assert_finding(&report, "database.url", "warn", "may lose acknowledged writes");
    assert_finding(&report, "schema usage", "warn", "run `driftstack migrate`");
    assert_finding(&report, "redis", "ok", "runs scripts");
    assert_finding(&report, "mail", "warn", "and not sent");
    assert_finding(&report, "git", "ok", "git version");
    assert_finding(&report, "chromedriver", "", "and Chromium 1");
    assert_finding(&report, "peers", "warn", "no service is running");
    assert_eq!(install.count("pg_namespace WHERE nspname = 'team'").await, 0);
    assert_eq!(fs::read_dir(install.home.path()).unwrap().count(), 1);

    let text = install.run("driftstack doctor --only gateway").await.success();
    let checks: Vec<_> = text.lines().map(|line| line.split_whitespace().nth(1).unwrap()).collect();
    assert_eq!(checks, ["settings", "site", "redis", "gateway", "peers"]);
}

#[tokio::test]
async fn each_fault_has_its_cause_and_remedy_and_no_secret_is_shown() {
    let install = Install::on(TestDatabase::empty().await);
    let closed = free_address();
    let wrong_password = |url: String| {
        let mut url = url::Url::parse(&url).unwrap();
        url.set_password(Some("hunter2")).unwrap();
        url.to_string()
    };
    let settings = fs::read_to_string(install.config()).unwrap();
    fs::write(install.config(), settings.replace("mail.directory", "# ")).unwrap();
    let faults = [
        ("services.audit.database_url", &*wrong_password(install.database.url())),
        ("services.usage.database_url", &format!("postgres://ada:hunter2@{closed}/usage")),
        ("services.session.database_url", "postgres://127.0.0.1:1/hunter2@127.0.0.1/session"),
        ("database.migrate_on_start", "false"),
        ("redis.url", &wrong_password(install.database.redis_url())),
        ("mail.smtp_url", &format!("smtp://ada:hunter2@{closed}")),
        ("git.cache_directory", "driftstack.toml/cache"),
        ("sessions.chromedriver", "/absent/chromedriver"),
        ("gateway.default_locale", "tlh"),
    ];
    let report = doctor(&install, "", &faults).await.failure("9 of the checks failed");
    for (check, status, text) in [
        ("services.audit.database_url", "fail", "password authentication failed"),
        ("services.usage.database_url", "fail", &format!("PostgreSQL at {closed}")),
        ("services.session.database_url", "fail", "is not a PostgreSQL URL"),
        ("schema team", "fail", "run `driftstack migrate`"),
        ("redis", "fail", "WRONGPASS"),
        ("mail", "fail", &format!("cannot use {closed}")),
        ("git", "fail", "change `git.cache_directory`"),
        ("chromedriver", "warn", "apt-get install chromium"),
        ("gateway", "fail", "gateway.default_locale"),
    ] {
        assert_finding(&report, check, status, text);
    }
    let printed = format!("{report:?}");
    let mut secrets = settings.split('\'').filter(|text| text.len() == 43).chain(["hunter2"]);
    assert!(!secrets.any(|secret| printed.contains(secret)), "{printed}");

    let misspelt = doctor(&install, "", &[("database.max_conections", "5")]).await.failure("1 of");
    assert_finding(&misspelt, "settings", "fail", "database.max_conections");
}

#[tokio::test]
async fn a_peer_that_is_down_or_has_other_secrets_is_named() {
    let (platform, install) =
        (TestPlatform::start().await, Install::on(TestDatabase::empty().await));
    fs::copy(platform.settings_file("").path(), install.config()).unwrap();
    let other = "x".repeat(32);
    assert_finding(&doctor(&install, "--only usage", &[]).await, "peer team", "ok", "answers at");
    let report = doctor(&install, "--only usage", &[("secrets.service", &other)]).await;
    assert_finding(&report, "peer team", "fail", "has a different `secrets.service`");
    platform.stop_service(driftstack_tests::Service::Audit).await;
    let report = doctor(&install, "--only usage", &[("secrets.sealing_keys", &other)]).await;
    assert_finding(&report, "peer team", "warn", "has other `secrets.sealing_keys`");
    assert_finding(&report, "peer audit", "fail", "start driftstack-audit");
}

#[tokio::test]
async fn a_certificate_must_fit_its_key_and_be_in_date() {
    let install = Install::on(TestDatabase::empty().await);
    let write = |name: &str, text: String| fs::write(install.home.path().join(name), text).unwrap();
    let key = KeyPair::generate().unwrap();
    write("key.pem", key.serialize_pem());
    write("other.pem", KeyPair::generate().unwrap().serialize_pem());
    for (days, key_file, status, text) in [
        (90, "key.pem", "ok", "is valid until"),
        (20_000, "key.pem", "ok", "is valid until"),
        (5, "key.pem", "warn", "expires at"),
        (-2, "key.pem", "fail", "expired at"),
        (90, "other.pem", "fail", "the certificate and key do not go together"),
        (90, "chain.pem", "fail", "chain.pem holds no unencrypted PEM private key"),
    ] {
        let end = (Utc::now() + TimeDelta::days(days)).date_naive();
        let mut params = CertificateParams::new(["localhost".to_owned()]).unwrap();
        params.not_after = rcgen::date_time_ymd(end.year(), end.month() as u8, end.day() as u8);
        write("chain.pem", params.self_signed(&key).unwrap().pem().replace('\n', "\r\n"));
        let tls = [("gateway.tls.certificate", "chain.pem"), ("gateway.tls.key", key_file)];
        let report = doctor(&install, "--offline", &tls).await;
        let dated =
            if text.ends_with(" at") || status == "ok" { format!(" {end}") } else { String::new() };
        assert_finding(&report, "gateway.tls", status, &format!("{text}{dated}"));
        assert_eq!(report.status.success(), status != "fail");
    }

    let stranger = rcgen::generate_simple_self_signed(["stranger".to_owned()]).unwrap();
    write("stranger.pem", stranger.cert.pem());
    let files = [
        ("service_tls.certificate", "chain.pem"),
        ("service_tls.key", "key.pem"),
        ("service_tls.authority", "stranger.pem"),
        ("mail.authority", "absent.pem"),
    ];
    let report = doctor(&install, "--offline", &files).await;
    assert_finding(&report, "service_tls", "fail", "not signed by `authority`");
    assert_finding(&report, "service_tls.authority", "ok", "is valid until");
    assert_finding(&report, "mail.authority", "fail", "cannot read absent.pem");
}

#[tokio::test]
async fn a_sender_that_the_team_service_would_refuse_is_found_offline() {
    let install = Install::on(TestDatabase::empty().await);
    let report = doctor(&install, "--offline", &[("mail.from", "nobody")]).await;
    assert_finding(&report, "settings", "fail", "`mail.from` must be an address");
}

#[tokio::test]
async fn a_tier_that_left_the_settings_is_named_and_brings_no_overage() {
    let platform = TestPlatform::start().await;
    let ada = platform.account("ada@example.com").await;
    let rename = sqlx::query("UPDATE accounts SET tier = 'gold'");
    rename.execute(&platform.sql("team").await).await.unwrap();
    record(&platform, [with(event(&ada, "1", 500), "meter", "session_minute")]).await;
    let minutes = ada.get("/v2/usage").await.expect(200)["meters"]["session_minute"].take();
    assert_eq!(minutes, json!({"used": 500, "limit": null, "remaining": null, "overage": 0}));
    let account = platform.staff().get(format!("/v1/admin/accounts/{}", ada.id)).await;
    assert_eq!(account.expect(200)["overage"], false);

    let mail = format!("mail.directory = '{}'", platform.mail_folder().display());
    let (team, _) = platform.spawn_replica(Service::Team, &mail).await;
    assert!(team.stderr().contains("not in the settings: `gold` (1)"), "{}", team.stderr());
    let (config, mut doctor) = (platform.settings_file(&mail), program("driftstack"));
    doctor.args(["doctor", "--json", "--only", "team", "--config"]).arg(config.path());
    assert_finding(&Process::run(&mut doctor).await, "tiers", "warn", "`gold` (1)");
}
