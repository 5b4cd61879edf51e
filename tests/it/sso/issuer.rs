//! A stand-in for an OpenID provider, which a test can make lie.

use std::collections::HashMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard};

use base64::Engine;
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD as BASE64_URL};
use bytes::Bytes;
use driftstack_api::{Clock, token};
use driftstack_tests::{Client, Reply, TestPlatform, Value, json};
use http::request::Parts;
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING as ES256, EcdsaKeyPair, KeyPair};
use tokio::net::TcpListener;

pub const CLIENT_ID: &str = "our:client";
pub const SECRET: &str = "hush+hush/%é";
/// Both halves are form-encoded first.
const BASIC: &str = "our%3Aclient:hush%2Bhush%2F%25%C3%A9";

/// It serves until its test ends.
pub struct Issuer {
    pub url: String,
    clock: Clock,
    state: Arc<Mutex<State>>,
}

pub struct State {
    pub discovery: Value,
    /// The published key.
    pub jwk: Value,
    /// The header of each ID token.
    pub header: Value,
    pub userinfo: Value,
    /// The path of each request so far.
    pub requests: Vec<String>,
    key: EcdsaKeyPair,
    /// By code: the authorization request's query, and the ID token's claims.
    grants: HashMap<String, (Fields, Value)>,
}

pub type Fields = HashMap<String, String>;

pub fn fields(encoded: impl AsRef<[u8]>) -> Fields {
    url::form_urlencoded::parse(encoded.as_ref()).into_owned().collect()
}

/// `base` with the members of `changes`, where null removes one.
pub fn merged(mut base: Value, changes: Value) -> Value {
    let members = base.as_object_mut().unwrap();
    members.extend(changes.as_object().unwrap().clone());
    members.retain(|_, value| !value.is_null());
    base
}

impl Issuer {
    pub async fn start(platform: &TestPlatform) -> Self {
        Self::on(platform.clock.clone()).await
    }

    pub async fn on(clock: Clock) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (key, jwk, header) = new_key();
        let discovery = json!({
            "issuer": url,
            "authorization_endpoint": format!("{url}/authorize"),
            "token_endpoint": format!("{url}/token"),
            "userinfo_endpoint": format!("{url}/userinfo"),
            "jwks_uri": format!("{url}/keys"),
            "response_types_supported": ["code"],
            "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["ES256", "HS256", "none"],
        });
        let (userinfo, requests, grants) = Default::default();
        let state =
            Arc::new(Mutex::new(State { discovery, jwk, header, userinfo, requests, key, grants }));
        tokio::spawn(serve(listener, state.clone()));
        Self { url, clock, state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// The body that adds it as an identity provider.
    pub fn as_provider(&self) -> Value {
        json!({"name": "Staff login", "issuer": self.url, "client_id": CLIENT_ID, "client_secret": SECRET})
    }

    pub fn rotate_key(&self) {
        let state = &mut *self.state();
        (state.key, state.jwk, state.header) = new_key();
    }

    pub fn count(&self, path: &str) -> usize {
        self.state().requests.iter().filter(|seen| *seen == path).count()
    }

    /// Another address of its discovery document, for each number.
    pub fn discovery_url(&self, number: usize) -> String {
        format!("{}/.well-known/openid-configuration?copy={number}", self.url)
    }

    /// Where its login page sends the browser: the path of the `redirect_uri`, with a code.
    pub fn callback(&self, query: &Fields, claims: Value) -> String {
        let redirect_uri: url::Url = query["redirect_uri"].parse().unwrap();
        let code = self.authorize(query, claims);
        format!("{}?state={}&code={code}", redirect_uri.path(), query["state"])
    }

    /// Follows the redirect that started a sign-in, and comes back, as a browser would.
    pub async fn sign_in(&self, browser: &Client, started: &Reply, claims: Value) -> Reply {
        let query = fields(started.header("location").split_once('?').unwrap().1);
        let cookie = started.header("set-cookie").split(';').next().unwrap();
        browser.header("cookie", cookie).get(self.callback(&query, claims)).await
    }

    /// Does what its login page would, and gives the code.
    fn authorize(&self, query: &Fields, claims: Value) -> String {
        let now = self.clock.now().timestamp();
        let usual = json!({"iss": self.url, "aud": query["client_id"], "nonce": query["nonce"], "iat": now, "exp": now + 300});
        let code = token::random();
        self.state().grants.insert(code.clone(), (query.clone(), merged(usual, claims)));
        code
    }
}

/// A signing key, its JWK, and the header that names it.
fn new_key() -> (EcdsaKeyPair, Value, Value) {
    let random = SystemRandom::new();
    let document = EcdsaKeyPair::generate_pkcs8(&ES256, &random).unwrap();
    let key = EcdsaKeyPair::from_pkcs8(&ES256, document.as_ref(), &random).unwrap();
    let (x, y) = key.public_key().as_ref()[1..].split_at(32);
    let (kid, x, y) = (token::random(), BASE64_URL.encode(x), BASE64_URL.encode(y));
    (
        key,
        json!({"kty": "EC", "crv": "P-256", "kid": kid, "x": x, "y": y}),
        json!({"alg": "ES256", "kid": kid}),
    )
}

async fn serve(listener: TcpListener, state: Arc<Mutex<State>>) {
    while let Ok((stream, _)) = listener.accept().await {
        let state = state.clone();
        let service = hyper::service::service_fn(move |request: http::Request<Incoming>| {
            let state = state.clone();
            async move {
                let (head, body) = request.into_parts();
                let form = fields(body.collect().await.unwrap().to_bytes());
                let (status, body) = state.lock().unwrap().answer(&head, &form);
                let response = http::Response::builder()
                    .status(status)
                    .header("content-type", "application/json");
                Ok::<_, Infallible>(
                    response.body(Full::new(Bytes::from(body.to_string()))).unwrap(),
                )
            }
        });
        tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
    }
}

impl State {
    fn answer(&mut self, head: &Parts, form: &Fields) -> (u16, Value) {
        self.requests.push(head.uri.path().to_owned());
        let authorization = head.headers.get("authorization").map_or("", |it| it.to_str().unwrap());
        match head.uri.path() {
            "/.well-known/openid-configuration" => (200, self.discovery.clone()),
            "/keys" => (200, json!({"keys": [self.jwk]})),
            "/userinfo" if authorization == "Bearer access" => (200, self.userinfo.clone()),
            "/token" => self
                .exchange(authorization, form)
                .map_or_else(|error| (400, json!({"error": error})), |tokens| (200, tokens)),
            _ => (404, json!({})),
        }
    }

    fn exchange(&mut self, authorization: &str, form: &Fields) -> Result<Value, &'static str> {
        let is_known = match self.discovery["token_endpoint_auth_methods_supported"][0].as_str() {
            Some("client_secret_post") => form.get("client_secret").is_some_and(|it| it == SECRET),
            _ => authorization == format!("Basic {}", BASE64_STANDARD.encode(BASIC)),
        };
        if !is_known {
            return Err("invalid_client");
        }
        let (query, claims) = self.grants.remove(&form["code"]).ok_or("invalid_grant")?;
        let challenge = BASE64_URL.encode(token::hash(&form["code_verifier"]));
        if query["code_challenge"] != challenge || query["redirect_uri"] != form["redirect_uri"] {
            return Err("invalid_grant");
        }
        Ok(
            json!({"access_token": "access", "token_type": "Bearer", "id_token": self.sign(&claims)}),
        )
    }

    fn sign(&self, claims: &Value) -> String {
        let signed =
            [&self.header, claims].map(|part| BASE64_URL.encode(part.to_string())).join(".");
        let signature = match self.header["alg"].as_str() {
            Some("none") => String::new(),
            Some("HS256") => {
                let key = ring::hmac::Key::new(ring::hmac::HMAC_SHA256, SECRET.as_bytes());
                BASE64_URL.encode(ring::hmac::sign(&key, signed.as_bytes()))
            }
            _ => BASE64_URL.encode(self.key.sign(&SystemRandom::new(), signed.as_bytes()).unwrap()),
        };
        format!("{signed}.{signature}")
    }
}
