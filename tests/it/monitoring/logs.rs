//! JSON logs, and what is never in them.

use driftstack_api::clock::Time;
use driftstack_tests::programs::{Process, program};
use driftstack_tests::{Monitored, Receiver, Service, TestPlatform, Value, eventually, json};
use rustix::process::Signal;
use tokio::net::TcpSocket;
use url::Url;

use super::calling;

const VERBOSE: &str = "telemetry.log_format = 'json'
    telemetry.log_level = 'info,driftstack=trace'
    telemetry.access_log = true\n";
const PASSWORD: &str = "correct-horse-battery";
/// Every credential that the test makes up has this in it.
const MADE_UP: &str = "hunter2-hunter2";

async fn log_of(part: Monitored) -> String {
    part.process.stop(Signal::TERM).await.stderr
}

fn lines(log: &str) -> Vec<Value> {
    let parse = |line: &str| {
        let line: Value = line.parse().unwrap_or_else(|_| panic!("not JSON: {line}"));
        line["time"].as_str().unwrap().parse::<Time>().unwrap();
        for key in ["level", "message", "service"] {
            assert!(line[key].as_str().is_some_and(|text| !text.is_empty()), "{line}");
        }
        assert!(line.get("request_id").is_some() && line.get("trace_id").is_some(), "{line}");
        line
    };
    log.lines().map(parse).collect()
}

fn with_password(url: &str, password: &str) -> String {
    let mut url = Url::parse(url).unwrap();
    url.set_password(Some(password)).unwrap();
    url.into()
}

#[tokio::test]
async fn every_line_is_json_with_its_requests_ids_and_none_holds_a_secret() {
    let (platform, collector) = (TestPlatform::start().await, Receiver::start().await);
    collector.answer(401, format!("unknown token {MADE_UP}"));
    let settings = &platform.context().settings;
    let database = settings.database_url(Service::Team).unwrap().expose();
    let redis = settings.redis.url.as_ref().unwrap().expose();
    let unheard = TcpSocket::new_v4().unwrap();
    unheard.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let refusing = unheard.local_addr().unwrap();

    // Redis, SMTP and the collector all fail. Mail still arrives, since the
    // platform's own team service retries it.
    let failing = format!(
        "{VERBOSE}redis.url = '{}'
         mail.smtp_url = 'smtp://ada:{MADE_UP}@{refusing}'
         telemetry.otlp_endpoint = '{}'
         telemetry.otlp_headers.authorization = '{MADE_UP}'\n",
        with_password(redis, MADE_UP),
        collector.url(),
    );
    let mut team = platform.spawn_monitored("team", &failing).await;
    let settings_of_gateway = failing + &calling("team", &team.address);
    let mut gateway = platform.spawn_monitored("gateway", &settings_of_gateway).await;
    let anyone = gateway.client();

    let login = |password: &str| json!({"email": "ada@example.com", "password": password});
    anyone.post("/v1/auth/signup", login(PASSWORD)).await.expect(200);
    team.process.wait_until(|team| team.stderr().contains("SMTP failed")).await;
    let mut logs = vec![log_of(team).await];
    let mailed = async || platform.mails_to("ada@example.com").pop();
    eventually(mailed).await;
    let token = platform.mailed_token("ada@example.com");
    anyone.post("/v1/auth/login", login(PASSWORD)).await.problem(503, "unavailable");
    gateway.process.wait_until(|gateway| gateway.stderr().contains("collector")).await;
    logs.push(log_of(gateway).await);

    let mail = format!("{VERBOSE}mail.directory = {:?}", platform.mail_folder());
    let team = platform.spawn_monitored("team", &mail).await;
    let broken_redis = format!("redis.url = '{}'\n", with_password(redis, MADE_UP));
    let own = calling("team", &team.address) + &broken_redis + VERBOSE;
    let gateway = platform.spawn_monitored("gateway", &own).await;
    let anyone = gateway.client();
    anyone.post("/v1/auth/verify-email", json!({"token": token})).await.expect(200);
    assert_eq!(anyone.post("/v1/auth/login", login(MADE_UP)).await.status, 401);
    let session = anyone.post("/v1/auth/login", login(PASSWORD)).await.expect(200);
    let session = session["session"]["token"].as_str().unwrap();
    let new_key = json!({"name": "ci", "scopes": ["read"]});
    let made = anyone.with_key(session).post("/v1/api-keys", new_key).await;
    let key = made.expect(201)["plaintext"].take();
    let key = key.as_str().unwrap();
    anyone.with_key(key).get(format!("/v1/whoami?token={token}")).await.expect(200);
    anyone.with_key(platform.staff_key()).get("/v1/admin/accounts").await.expect(200);
    let stranger = anyone.with_key(MADE_UP).header("cookie", MADE_UP);
    assert_eq!(stranger.get("/v1/whoami").await.status, 401);
    assert_eq!(anyone.post("/v1/auth/login", json!({"password": [MADE_UP]})).await.status, 400);
    anyone.get("/healthz").await;
    logs.extend([log_of(team).await, log_of(gateway).await]);

    let wrong = format!("{VERBOSE}database.url = '{}'", with_password(database, MADE_UP));
    let wrong = platform.settings_file(&format!("services.audit.listen = '127.0.0.1:0'\n{wrong}"));
    let ended = Process::run(program("driftstack-audit").arg("--config").arg(wrong.path())).await;
    logs.push(ended.failure("password authentication failed").stderr);

    let log = logs.concat();
    let passwords = [database, redis].map(|url| Url::parse(url).unwrap());
    let own = [settings.service_secret().unwrap(), &settings.secrets.sealing_keys[0]];
    let secrets = [PASSWORD, MADE_UP, &token, session, key, platform.staff_key()].into_iter();
    let secrets = secrets.chain(passwords.iter().filter_map(Url::password));
    for secret in secrets.chain(own.map(|secret| secret.expose())) {
        assert!(!log.contains(secret), "{secret} is in {log}");
    }

    let lines = lines(&log);
    let find = |key: &str, text: &str| {
        let has = |line: &&Value| line[key].as_str().is_some_and(|own| own.contains(text));
        lines.iter().find(has).unwrap_or_else(|| panic!("no {key} has {text}: {log}"))
    };
    let access = find("path", "/v1/api-keys");
    for (key, expected) in [
        ("request_id", json!(made.header("x-request-id"))),
        ("trace_id", json!(made.header("x-trace-id"))),
        ("service", json!("gateway")),
        ("verb", json!("POST")),
        ("status", json!(201)),
        ("client", json!("127.0.0.1")),
    ] {
        assert_eq!(access[key], expected, "{access}");
    }
    let (failure, signup) = (find("message", "SMTP failed"), find("path", "/v1/auth/signup"));
    assert_eq!((&failure["service"], &failure["level"]), (&json!("team"), &json!("warn")));
    assert_eq!(failure["request_id"], signup["request_id"]);
    assert_eq!(find("message", "Redis is unavailable")["level"], "warn");
    assert!(!log.contains("/healthz"));
}

#[tokio::test]
async fn the_access_log_is_off_by_default_and_a_level_does_not_silence_it() {
    let platform = TestPlatform::start().await;
    let on = "telemetry = { access_log = true, log_level = 'error,driftstack_kit=info' }";
    for (settings, count) in [("", 0), (on, 1)] {
        let gateway = platform.spawn_monitored("gateway", settings).await;
        gateway.client().header("x-request-id", "r-1").get("/made/up").await;
        let log = log_of(gateway).await;
        let is_access =
            |line: &&str| line.contains("status=404") && line.contains("request_id=\"r-1\"");
        assert_eq!(log.lines().filter(is_access).count(), count, "{log}");
    }
}
