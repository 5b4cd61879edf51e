use std::fs;

use super::*;

fn from_bytes(bytes: &[u8]) -> anyhow::Result<Settings> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("driftstack.toml");
    fs::write(&path, bytes).unwrap();
    Settings::from_sources([Source::File(&path)])
}

fn complaint(text: &str) -> String {
    format!("{:#}", from_bytes(text.as_bytes()).unwrap_err())
}

#[test]
fn a_file_is_laid_over_the_defaults_key_by_key() {
    let settings = from_bytes(b"[meters.lookup]\n[tiers.free.quotas]\nlookup = 5").unwrap();
    assert_eq!(settings.meters.len(), 7);
    assert_eq!(settings.tiers["free"].quotas["lookup"], 5);
    assert_eq!(settings.tiers["free"].quotas["session_minute"], 30);
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = "\u{feff}[mail]\r\nfrom = \"Café <a@example.com>\"\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(from_bytes(bytes).unwrap().mail.from, "Café <a@example.com>");
    }
    assert!(format!("{:#}", from_bytes(b"# caf\xe9").unwrap_err()).contains("save it as UTF-8"));
}

#[test]
fn a_mistake_is_named() {
    assert!(complaint("[gateway]\nlistn = 1").contains("gateway.listn"));
    assert!(complaint("gateway.call_timeout_seconds = '20'").contains("without quotes"));
    assert!(complaint("gateway.cors_origins = ['*']").contains("no wildcard"));
    assert!(complaint("gateway.trusted_proxies = ['lb']").contains("10.0.0.0/8"));
    assert!(complaint("telemetry.log_level = 'verbose'").contains("telemetry.log_level"));
    assert!(complaint("telemetry.sample_ratio = 10").contains("from 0 to 1"));
    assert!(complaint("telemetry.otlp_endpoint = 'collector:4318'").contains("http://"));
    assert!(complaint("service_tls.key = 'a.pem'").contains("certificate"));
    assert!(complaint("\nmail.from =\u{a0}'a@example.com'").contains("no-break spaces"));
    assert!(complaint("mail.from = “a@example.com”").contains("curly quotes"));
    assert!(complaint("[services.taem]").contains("services.taem"));
    assert!(complaint("[tiers.free.quotas]\nnope = 1").contains("tiers.free.quotas.nope"));
    assert!(complaint("[services.team]\naddresses = ['http://a:1']").contains("host:port"));
}

#[test]
fn no_complaint_quotes_a_secret() {
    for text in [
        "[secrets]\nservice = hunter2",
        "telemetry.otlp_endpoint = 'https://ada:hunter2@127.0.0.1'",
        "telemetry.otlp_headers = 'authorization=hunter2'",
        "[secrets]\nservice = 'hunter2'",
        "[secrets]\nsealing_keys = 'hunter2'",
        "[database]\nurl = ['hunter2']",
    ] {
        assert!(!complaint(text).contains("hunter2"), "{text}");
    }
    assert!(complaint("\n[secrets]\nservice = hunter2").contains("line 3"));
}

#[test]
fn paths_and_secret_files_are_relative_to_the_settings_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("driftstack.toml");
    fs::write(&path, "mail.directory = 'mail'\nredis.url = { file = 'url' }").unwrap();
    fs::write(folder.path().join("url"), "redis://127.0.0.1\r\n").unwrap();
    let settings = Settings::from_sources([Source::File(&path)]).unwrap();
    assert_eq!(settings.mail.directory, Some(folder.path().join("mail")));
    assert_eq!(settings.redis.url.unwrap().expose(), "redis://127.0.0.1");
}

#[test]
fn a_variable_takes_the_type_of_what_it_replaces() {
    let current = "database.max_connections = 1\nservices.team.addresses = []".parse().unwrap();
    let variables = [
        ("DRIFTSTACK_DATABASE__MAX_CONNECTIONS", "20"),
        ("DRIFTSTACK_SECRETS__SERVICE", "0b010101010101010101010101010101"),
        ("DRIFTSTACK_GATEWAY__WORKERS", "2"),
        ("DRIFTSTACK_SERVICES__TEAM__ADDRESSES", "a:1, b:2"),
        ("DRIFTSTACK_OWNER_KEY", "not a setting"),
        ("DRIFTSTACK_DATABASE_SERVICE_HOST", "from Kubernetes"),
    ];
    let variables = variables.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned()));
    let expected = "database.max_connections = 20\ngateway.workers = 2\n\
                    secrets.service = '0b010101010101010101010101010101'\n\
                    services.team.addresses = ['a:1', 'b:2']";
    assert_eq!(load::from_variables(variables, &current).unwrap(), expected.parse().unwrap());
}

#[test]
fn a_variable_with_one_underscore_or_a_repeated_table_is_named() {
    let current = "database = {}\ngateway = {}\nservices = {}".parse().unwrap();
    for name in ["DATABASE_URL", "GATEWAY_LISTEN", "SERVICES_TEAM_ADDRESSES"] {
        let variable = (format!("DRIFTSTACK_{name}"), "x".to_owned());
        let error = load::from_variables([variable].into_iter(), &current).unwrap_err();
        assert!(error.to_string().contains(&format!("{name} needs two underscores")), "{error}");
    }
    let error = Settings::from_sources([Source::Text("[gateway]\n[mail]\n[gateway]")]).err();
    assert_eq!(error.unwrap().to_string(), "line 3: `gateway` is there twice; join the two");
}
