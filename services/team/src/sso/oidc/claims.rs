//! Whether an ID token is good, and what it or userinfo says about a person.

use chrono::TimeDelta;
use data_encoding::BASE64URL_NOPAD;
use driftstack_api::validate::normalize_email;
use driftstack_api::{Error, Result};
use openidconnect::core::{
    CoreIdToken, CoreIdTokenClaims, CoreIdTokenVerifier, CoreJsonWebKeySet, CoreJwsSigningAlgorithm,
};
use openidconnect::{
    ClaimsVerificationError as Fault, ClientId, JsonWebKey, Nonce,
    SignatureVerificationError as SignatureFault,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Issuer;
use crate::sso::{Person, Reason};

const CLOCK_SLACK: TimeDelta = TimeDelta::seconds(60);
const ALGORITHMS: [CoreJwsSigningAlgorithm; 2] =
    [CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256, CoreJwsSigningAlgorithm::EcdsaP256Sha256];
const MAX_SUBJECT_BYTES: usize = 255;
const MAX_NAME_CHARS: usize = 120;

#[derive(serde::Deserialize)]
pub struct Profile {
    pub sub: String,
    email: Option<String>,
    email_verified: Option<Value>,
    /// What Microsoft Entra sends in place of `email_verified`.
    xms_edov: Option<Value>,
    name: Option<String>,
    pub hd: Option<Value>,
}

impl Issuer {
    pub(super) async fn verify(&self, jwt: &str, nonce: &Nonce) -> Result<Profile> {
        let token: CoreIdToken = jwt.parse().map_err(|_| malformed())?;
        let check = |keys| self.check(&token, name_lone_key(keys, jwt), nonce);
        let mut outcome = check(self.keys().await?);
        if let Err(Fault::SignatureVerification(
            SignatureFault::NoMatchingKey | SignatureFault::CryptoError(_),
        )) = outcome
        {
            outcome = check(self.newer_keys().await?);
        }
        let party = outcome.map_err(explain)?.authorized_party();
        if party.is_some_and(|party| **party != self.config.client_id) {
            return Err(
                Reason::AudienceMismatch.error("The ID token's `azp` is not the `client_id`.")
            );
        }
        segment(jwt, 1).ok_or_else(malformed)
    }

    fn check<'t>(
        &self,
        token: &'t CoreIdToken,
        keys: CoreJsonWebKeySet,
        nonce: &Nonce,
    ) -> Result<&'t CoreIdTokenClaims, Fault> {
        let (client, now) = (ClientId::new(self.config.client_id.clone()), self.clock.now());
        let verifier =
            CoreIdTokenVerifier::new_public_client(client, self.metadata.issuer().clone(), keys)
                .set_allowed_algs(ALGORITHMS)
                .set_other_audience_verifier_fn(|_| true)
                .set_time_fn(move || now - CLOCK_SLACK)
                .set_issue_time_verifier_fn(move |issued_at| {
                    if issued_at <= now + CLOCK_SLACK { Ok(()) } else { Err(String::new()) }
                });
        token.claims(&verifier, nonce)
    }
}

/// A provider's only key need not have a `kid`, even if its tokens name one.
fn name_lone_key(keys: CoreJsonWebKeySet, jwt: &str) -> CoreJsonWebKeySet {
    let named = || {
        let [key] = &keys.keys()[..] else { return None };
        let mut key = json!(Some(key).filter(|key| key.key_id().is_none())?);
        key["kid"] = segment::<Value>(jwt, 0)?.get("kid")?.clone();
        serde_json::from_value(json!({ "keys": [key] })).ok()
    };
    named().unwrap_or(keys)
}

fn segment<T: DeserializeOwned>(jwt: &str, index: usize) -> Option<T> {
    let bytes = BASE64URL_NOPAD.decode(jwt.split('.').nth(index)?.as_bytes()).ok()?;
    serde_json::from_slice(&bytes).ok()
}

fn explain(fault: Fault) -> Error {
    let (reason, detail) = match fault {
        Fault::InvalidIssuer(_) => (Reason::IssuerMismatch, "is from another issuer"),
        Fault::InvalidAudience(_) => (Reason::AudienceMismatch, "is for another client"),
        Fault::InvalidNonce(_) => (Reason::NonceMismatch, "is from another sign-in"),
        Fault::Expired(_) => {
            (Reason::TokenExpired, "has expired or is dated ahead; check both clocks")
        }
        Fault::SignatureVerification(
            SignatureFault::DisallowedAlg(_)
            | SignatureFault::UnsupportedAlg(_)
            | SignatureFault::NoSignature,
        ) => (Reason::AlgorithmNotAllowed, "must be signed with RS256 or ES256"),
        Fault::SignatureVerification(_) => {
            (Reason::SignatureInvalid, "is not signed by a key of the provider's")
        }
        _ => return malformed(),
    };
    reason.error(format!("The ID token {detail}."))
}

fn malformed() -> Error {
    Reason::TokenInvalid.error("The ID token is not a well-formed, signed JWT.")
}

impl Profile {
    pub fn email(&self) -> Option<String> {
        normalize_email(self.email.as_deref()?)
    }

    /// `None` if the document does not say.
    pub fn verified(&self) -> Option<bool> {
        let said = self.email_verified.as_ref().or(self.xms_edov.as_ref())?;
        Some(*said == true || *said == "true" || *said == "1")
    }

    pub fn into_person(self) -> Result<Person> {
        if !(1..=MAX_SUBJECT_BYTES).contains(&self.sub.len()) || self.sub.contains(char::is_control)
        {
            let detail =
                format!("The ID token's `sub` must be 1 to {MAX_SUBJECT_BYTES} bytes of text.");
            return Err(Reason::TokenInvalid.error(detail));
        }
        let email = self.email().ok_or_else(|| {
            Reason::EmailMissing
                .error("The provider gave no usable address. Is `email` among the `scopes`?")
        })?;
        let name = self.name.as_deref().unwrap_or_default().trim().chars();
        let name: String = name.filter(|c| !c.is_control()).take(MAX_NAME_CHARS).collect();
        Ok(Person {
            email,
            email_verified: self.verified() == Some(true),
            name: Some(name).filter(|name| !name.is_empty()),
            hosted_domain: self.hd.as_ref().and_then(Value::as_str).map(str::to_owned),
            subject: self.sub,
        })
    }
}
