//! The hooks that a Git host sends after a push. The proof is checked before anything is parsed.

use std::borrow::Cow;

use data_encoding::HEXLOWER_PERMISSIVE;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_settings::Secret;
use ring::hmac;
use serde_json::Value;
use tonic::metadata::MetadataMap;

use super::Provider;

const MAX_DELIVERY_ID_BYTES: usize = 255;

/// New commits on a branch.
#[derive(Debug, PartialEq, Eq)]
pub struct Push {
    pub delivery_id: Option<String>,
    pub repository: String,
    pub branch: String,
}

/// `None` is a genuine hook about anything else: a ping, a tag, a deleted branch. `provider` must
/// come from the connection, since Gitea sends GitHub's headers too.
pub fn verify_push(
    provider: Provider,
    secret: &str,
    headers: &MetadataMap,
    body: &[u8],
) -> Result<Option<Push>> {
    let header = |names: &[&str]| {
        let mut values = names.iter().filter_map(|name| headers.get(*name)?.to_str().ok());
        values.find(|value| !value.is_empty())
    };
    let (proved, is_push, delivery_id) = match provider {
        Provider::GitHub => (
            header(&["x-hub-signature-256"])
                .and_then(|signature| signature.strip_prefix("sha256="))
                .is_some_and(|signature| signs(secret, body, signature)),
            header(&["x-github-event"]) == Some("push"),
            header(&["x-github-delivery"]),
        ),
        Provider::GitLab => (
            (headers.get("x-gitlab-token"))
                .is_some_and(|token| Secret::new(secret).matches(token.as_encoded_bytes())),
            header(&["x-gitlab-event"]) == Some("Push Hook"),
            header(&["idempotency-key", "x-gitlab-event-uuid"]),
        ),
        Provider::Gitea => (
            header(&["x-gitea-signature", "x-forgejo-signature"])
                .is_some_and(|signature| signs(secret, body, signature)),
            header(&["x-gitea-event", "x-forgejo-event"]) == Some("push"),
            header(&["x-gitea-delivery", "x-forgejo-delivery"]),
        ),
    };
    if secret.is_empty() || !proved {
        let detail = "The hook's signature or token does not match the integration's secret.";
        return Err(Error::new(ErrorType::Unauthorized, detail));
    }
    if !is_push {
        return Ok(None);
    }

    let malformed = || Error::bad_request("The hook's body is not a push event in JSON.");
    let event: Value = serde_json::from_slice(&payload(provider, body)).map_err(|_| malformed())?;
    let repository = match provider {
        Provider::GitLab => &event["project"]["path_with_namespace"],
        Provider::GitHub | Provider::Gitea => &event["repository"]["full_name"],
    };
    let [Some(repository), Some(reference)] = [repository, &event["ref"]]
        .map(|value| value.as_str().filter(|text| !text.contains(char::is_control)))
    else {
        return Err(malformed());
    };
    let is_deletion = event["deleted"] == true
        || event["after"].as_str().is_some_and(|sha| sha.bytes().all(|digit| digit == b'0'));
    Ok(reference.strip_prefix("refs/heads/").filter(|_| !is_deletion).map(|branch| Push {
        delivery_id: delivery_id.filter(|id| id.len() <= MAX_DELIVERY_ID_BYTES).map(str::to_owned),
        repository: repository.to_owned(),
        branch: branch.to_owned(),
    }))
}

/// Compares in constant time.
fn signs(secret: &str, body: &[u8], hex: &str) -> bool {
    let key = hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes());
    HEXLOWER_PERMISSIVE
        .decode(hex.as_bytes())
        .is_ok_and(|tag| hmac::verify(&key, body, &tag).is_ok())
}

/// A GitHub hook wraps its JSON in a form unless it is told otherwise.
fn payload(provider: Provider, body: &[u8]) -> Cow<'_, [u8]> {
    if provider == Provider::GitHub
        && body.starts_with(b"payload=")
        && let Some((_, json)) = url::form_urlencoded::parse(body).next()
    {
        return json.into_owned().into_bytes().into();
    }
    body.into()
}
