//! Signing in as a GitHub App: a signed JWT buys a token for one installation, good for an hour.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::{Error, Result, token};
use driftstack_settings::Secret;
use moka::sync::Cache;
use ring::rand::SystemRandom;
use ring::signature::{RSA_PKCS1_SHA256, RsaKeyPair};
use serde::Deserialize;
use serde_json::json;

use super::api::{Api, Login};
use super::unprocessable;

/// A token is replaced this long before it expires, so that it outlasts any clone that starts with it.
const MARGIN: TimeDelta = TimeDelta::minutes(10);

/// A hash of the address, the App, the installation and the key. Knowing the ids opens nothing.
pub type TokenKey = [u8; 32];

#[derive(Clone)]
pub struct Tokens(Cache<TokenKey, (Secret, Time)>);

#[derive(Deserialize)]
struct Minted {
    token: Secret,
    expires_at: String,
}

impl Tokens {
    pub fn new() -> Self {
        let hour = Duration::from_secs(60 * 60);
        Self(Cache::builder().max_capacity(10_000).time_to_live(hour).build())
    }

    pub async fn get(
        &self,
        api: &mut Api,
        app_id: &str,
        installation_id: u64,
        private_key: &Secret,
    ) -> Result<Secret> {
        let installation = installation_id.to_string();
        let url = api.url(["app", "installations", &installation, "access_tokens"]);
        let key = token::hash(format!("{url}\n{app_id}\n{}", private_key.expose()));
        api.cached_as = Some(key);
        if let Some((token, expires_at)) = self.0.get(&key)
            && api.now() + MARGIN < expires_at
        {
            return Ok(token);
        }
        api.log_in(Login::Bearer, &jwt(app_id, private_key, api.now())?);
        let reply = api.post(&url, &json!({})).await?;
        let minted: Minted = api.read(&reply, &format!("the App's installation {installation}"))?;
        if let Ok(expires_at) = minted.expires_at.parse() {
            self.0.insert(key, (minted.token.clone(), expires_at));
        }
        Ok(minted.token)
    }

    /// For a token that GitHub has revoked ahead of its time.
    pub fn forget(&self, key: &TokenKey) {
        self.0.invalidate(key);
    }
}

fn jwt(app_id: &str, private_key: &Secret, now: Time) -> Result<Secret> {
    let key = read_key(private_key.expose()).ok_or_else(|| {
        unprocessable("`credentials.private_key` is not an RSA key of 2,048 to 4,096 bits.")
    })?;
    // Enterprise Server wants an App id as a number. A client id is text.
    let issuer = app_id.parse::<u64>().map_or_else(|_| json!(app_id), |id| json!(id));
    // GitHub allows ten minutes. Both ends leave a minute for its clock to differ from ours.
    let claims =
        json!({"iss": issuer, "iat": now.timestamp() - 60, "exp": now.timestamp() + 9 * 60});
    let [header, claims] = [json!({"alg": "RS256", "typ": "JWT"}), claims]
        .map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string()));
    let signed = format!("{header}.{claims}");
    let mut signature = vec![0; key.public().modulus_len()];
    key.sign(&RSA_PKCS1_SHA256, &SystemRandom::new(), signed.as_bytes(), &mut signature)
        .map_err(|_| Error::internal("a GitHub App's JWT could not be signed"))?;
    Ok(Secret::new(format!("{signed}.{}", BASE64_URL_SAFE_NO_PAD.encode(signature))))
}

/// Takes PKCS#1, as GitHub gives it, and PKCS#8. Line ends do not matter: a form field turns them
/// into spaces.
fn read_key(pem: &str) -> Option<RsaKeyPair> {
    let body: String = pem.split("-----").nth(2)?.split_whitespace().collect();
    let der = BASE64_STANDARD.decode(body).ok()?;
    RsaKeyPair::from_der(&der).or_else(|_| RsaKeyPair::from_pkcs8(&der)).ok()
}
