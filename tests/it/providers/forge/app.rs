//! The GitHub App that a stand-in knows.

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use chrono::{DateTime, SecondsFormat};
use ring::signature::{KeyPair, RSA_PKCS1_2048_8192_SHA256, RsaKeyPair, UnparsedPublicKey};
use serde_json::{Value, json};

use super::{Answer, State};

pub const APP_ID: u64 = 1234;
pub const INSTALLATION_ID: u64 = 5678;
/// One key, in both formats.
pub const PKCS1: &str = include_str!("../keys/pkcs1.txt");
pub const PKCS8: &str = include_str!("../keys/pkcs8.txt");

pub fn pem(file: &str) -> &str {
    &file[file.find("-----").unwrap()..]
}

/// The token lasts an hour from the JWT's own idea of now, so that tests may move the clock.
pub(super) fn mint(state: &mut State, jwt: &str) -> Answer {
    let Some(now) = verified_at(jwt) else {
        return Answer::message(401, "A JSON web token could not be decoded");
    };
    let token = format!("ghs_{}_{}", state.calls.len(), "long".repeat(100));
    state.app_tokens.push(token.clone());
    let expires_at = DateTime::from_timestamp(now + 3600, 0).unwrap();
    let expires_at = expires_at.to_rfc3339_opts(SecondsFormat::Secs, true);
    Answer::json(201, json!({"token": token, "expires_at": expires_at}))
}

fn verified_at(jwt: &str) -> Option<i64> {
    let body: String = PKCS1.split("-----").nth(2)?.split_whitespace().collect();
    let key = RsaKeyPair::from_der(&BASE64_STANDARD.decode(body).unwrap()).unwrap();
    let (signed, signature) = jwt.rsplit_once('.')?;
    UnparsedPublicKey::new(&RSA_PKCS1_2048_8192_SHA256, key.public_key())
        .verify(signed.as_bytes(), &BASE64_URL_SAFE_NO_PAD.decode(signature).ok()?)
        .ok()?;
    let read =
        |part| serde_json::from_slice::<Value>(&BASE64_URL_SAFE_NO_PAD.decode(part).ok()?).ok();
    let (header, claims) = signed.split_once('.')?;
    let (header, claims) = (read(header)?, read(claims)?);
    let now = claims["iat"].as_i64()? + 60;
    let is_valid = header["alg"] == "RS256"
        && claims["iss"] == APP_ID
        && (1..=600).contains(&(claims["exp"].as_i64()? - now));
    is_valid.then_some(now)
}
