use serde_json::{Value, json};

use super::*;
use crate::connections::Kind;

fn github(settings: Value, credentials: Value) -> GitHub {
    let [settings, credentials] = [&settings, &credentials].map(|json| json.as_object().unwrap());
    match read(Kind::Git, "github", settings, credentials).unwrap().config {
        Config::Git(GitHost::GitHub(host)) => host,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_github_api_follows_from_the_base_url() {
    for (settings, api_url) in [
        (json!({}), "https://api.github.com/"),
        (json!({"base_url": "https://GitHub.com/"}), "https://api.github.com/"),
        (json!({"base_url": "https://acme.ghe.com"}), "https://api.acme.ghe.com/"),
        (json!({"base_url": "https://example.com/git/"}), "https://example.com/git/api/v3"),
        (json!({"api_url": "https://example.com/api/"}), "https://example.com/api"),
    ] {
        assert_eq!(github(settings, json!({"token": "t"})).api_url.as_str(), api_url);
    }
}

#[test]
fn an_app_is_read_however_its_ids_and_line_ends_are_written() {
    let pem = "-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----";
    for (id, key) in [(json!(7), pem.replace('\n', "\r\n")), (json!("7"), pem.replace('\n', "\\n"))]
    {
        let host =
            github(json!({}), json!({"app_id": id, "installation_id": id, "private_key": key}));
        assert!(!format!("{host:?}").contains("AAAA"));
        let GitHubAuth::App { app_id, installation_id, private_key } = host.auth else { panic!() };
        assert_eq!((app_id.as_str(), installation_id, private_key.expose()), ("7", 7, pem));
    }
}

#[test]
fn a_segment_cannot_leave_its_place_in_a_url() {
    let base = "https://example.com/gitlab/".parse().unwrap();
    let url = url_under(&base, ["projects", "acme/rules?x"]);
    assert_eq!(url.as_str(), "https://example.com/gitlab/projects/acme%2Frules%3Fx");
}
