use driftstack_api::ErrorType;
use driftstack_providers::providers::{Provider, Push, verify_push};
use driftstack_tests::{Value, json};
use ring::hmac;
use tonic::metadata::MetadataMap;

const SECRET: &str = "a shared secret";
const ALL: [Provider; 3] = [Provider::GitHub, Provider::GitLab, Provider::Gitea];

fn metadata(pairs: &[(&'static str, &str)]) -> MetadataMap {
    let mut headers = MetadataMap::new();
    for (name, value) in pairs {
        headers.insert(*name, value.parse().unwrap());
    }
    headers
}

fn signature(secret: &str, body: &str) -> String {
    let tag = hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()), body.as_bytes());
    tag.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn headers(provider: Provider, secret: &str, event: &str, body: &str) -> MetadataMap {
    let hex = signature(secret, body);
    let prefixed = format!("sha256={hex}");
    metadata(&match provider {
        Provider::GitHub => [
            ("x-hub-signature-256", &*prefixed),
            ("x-github-event", event),
            ("x-github-delivery", "d1"),
        ],
        Provider::Gitea => {
            [("x-gitea-signature", &*hex), ("x-gitea-event", event), ("x-gitea-delivery", "d1")]
        }
        Provider::GitLab => {
            let event = if event == "push" { "Push Hook" } else { event };
            [("x-gitlab-token", secret), ("x-gitlab-event", event), ("x-gitlab-event-uuid", "d1")]
        }
    })
}

fn event(provider: Provider, reference: &str, after: &str) -> String {
    let mut event: Value = match provider {
        Provider::GitLab => {
            json!({"project": {"path_with_namespace": "acme/rules"}, "repository": {}})
        }
        _ => json!({"repository": {"full_name": "acme/rules"}}),
    };
    (event["ref"], event["after"]) = (reference.into(), after.into());
    format!("{event:#}\n")
}

fn verify(
    provider: Provider,
    headers: &MetadataMap,
    body: &str,
) -> Result<Option<Push>, ErrorType> {
    verify_push(provider, SECRET, headers, body.as_bytes()).map_err(|error| error.error_type())
}

fn push(delivery_id: &str) -> Result<Option<Push>, ErrorType> {
    let [delivery_id, repository, branch] = [delivery_id, "acme/rules", "a/b c"].map(str::to_owned);
    Ok(Some(Push { delivery_id: Some(delivery_id), repository, branch }))
}

#[test]
fn only_new_commits_on_a_branch_are_a_push() {
    for provider in ALL {
        let send =
            |kind, body: &str| verify(provider, &headers(provider, SECRET, kind, body), body);
        assert_eq!(send("push", &event(provider, "refs/heads/a/b c", "a1")), push("d1"));
        assert_eq!(send("push", &event(provider, "refs/tags/v1", "a1")), Ok(None));
        assert_eq!(send("push", &event(provider, "refs/heads/main", &"0".repeat(40))), Ok(None));
        assert_eq!(send("ping", "{}"), Ok(None));
        for body in ["", "[]", "{}", &event(provider, "refs/heads/\0", "a1")] {
            assert_eq!(send("push", body), Err(ErrorType::BadRequest));
        }
    }
}

#[test]
fn a_bad_proof_is_refused_before_the_body_is_read() {
    for provider in ALL {
        let others = ALL.into_iter().filter(|other| *other != provider);
        let mut bad: Vec<_> = others.map(|other| headers(other, SECRET, "push", "{")).collect();
        bad.push(headers(provider, "another secret", "ping", "{"));
        bad.push(metadata(&[
            ("x-gitea-signature", ""),
            ("x-hub-signature-256", "sha256="),
            ("x-gitlab-token", ""),
        ]));
        if provider != Provider::GitLab {
            bad.push(headers(provider, SECRET, "push", "{ "));
        }
        for headers in bad {
            assert_eq!(verify(provider, &headers, "{"), Err(ErrorType::Unauthorized));
        }
        let unset = verify_push(provider, "", &headers(provider, "", "ping", "{}"), b"{}");
        assert_eq!(unset.unwrap_err().error_type(), ErrorType::Unauthorized);
    }
}

#[test]
fn each_providers_other_spelling_is_understood() {
    let json = event(Provider::GitHub, "refs/heads/a/b c", "a1");
    let form =
        form_urlencoded::Serializer::new(String::new()).append_pair("payload", &json).finish();
    let github = headers(Provider::GitHub, SECRET, "push", &form);
    assert_eq!(verify(Provider::GitHub, &github, &form), push("d1"));

    let hex = signature(SECRET, &json);
    let forgejo =
        [("x-forgejo-signature", &*hex), ("x-forgejo-event", "push"), ("x-forgejo-delivery", "d2")];
    assert_eq!(verify(Provider::Gitea, &metadata(&forgejo), &json), push("d2"));

    let mut gitlab = headers(Provider::GitLab, SECRET, "push", "");
    gitlab.insert("idempotency-key", "d3".parse().unwrap());
    let json = event(Provider::GitLab, "refs/heads/a/b c", "a1");
    assert_eq!(verify(Provider::GitLab, &gitlab, &json), push("d3"));
}
