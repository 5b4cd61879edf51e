//! A stand-in for the REST side of GitHub, GitLab, Gitea, Forgejo and Jenkins, awkward ways included.
//!
//! [`Forge::start`] serves one on loopback. A server that also speaks Git makes one with
//! [`Forge::new`], and hands it the requests that are not Git's through [`Forge::answer`].

mod app;
mod call;
mod gitea;
mod github;
mod gitlab;
mod jenkins;
mod state;

use std::convert::Infallible;
use std::sync::{Arc, Mutex, MutexGuard};

pub use app::{APP_ID, INSTALLATION_ID, PKCS1, PKCS8, pem};
use bytes::Bytes;
pub use call::{Answer, Call};
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use serde_json::{Value, json};
pub use state::{FINISHED_AT, STARTED_AT, State, sha};
use tokio::net::TcpListener;

pub const TOKEN: &str = "zq7-token-of-the-stand-in";
/// Jenkins takes this too, but then wants a crumb.
pub const PASSWORD: &str = "correct horse";
pub const USER: &str = "ada";
/// Every stand-in starts with this repository, its branch `main` and its workflow or job.
pub const REPOSITORY: &str = "acme/rules";
pub const WORKFLOW: &str = "deploy.yml";
pub const JOB: &str = "soc/deploy rules";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavor {
    GitHub,
    /// Release 3.19, which answers a dispatch with no id.
    GitHubEnterprise,
    GitLab,
    Gitea,
    /// It answers a dispatch with no id.
    OldGitea,
    Forgejo,
    Jenkins,
}

impl Flavor {
    pub fn provider(self) -> &'static str {
        match self {
            Self::GitHub | Self::GitHubEnterprise => "github",
            Self::GitLab => "gitlab",
            Self::Gitea | Self::OldGitea | Self::Forgejo => "gitea",
            Self::Jenkins => "jenkins",
        }
    }
}

#[derive(Clone)]
pub struct Forge(Arc<Mutex<State>>);

impl Forge {
    /// `base_url` is where the caller serves it, with no final slash.
    pub fn new(flavor: Flavor, base_url: &str) -> Self {
        Self(Arc::new(Mutex::new(State::new(flavor, base_url))))
    }

    /// Serves under a path prefix, until the test ends.
    pub async fn start(flavor: Flavor) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let forge = Self::new(flavor, &format!("http://{}/scm", listener.local_addr().unwrap()));
        let served = forge.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let forge = served.clone();
                let service = service_fn(move |request: Request<hyper::body::Incoming>| {
                    let forge = forge.clone();
                    async move {
                        let (head, body) = request.into_parts();
                        let request =
                            Request::from_parts(head, body.collect().await.unwrap().to_bytes());
                        Ok::<_, Infallible>(forge.answer(request).await.map(Full::new))
                    }
                });
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        });
        forge
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    pub fn url(&self) -> String {
        self.state().base_url.clone()
    }

    pub async fn answer(&self, request: Request<Bytes>) -> Response<Bytes> {
        let answer = self.state().answer(request);
        if answer.stalls {
            std::future::pending::<()>().await;
        }
        let mut response = Response::builder().status(answer.status);
        for (name, value) in answer.headers {
            response = response.header(name, value);
        }
        response.body(answer.body.into()).unwrap()
    }

    /// The body that creates an integration of this kind with the stand-in.
    pub fn integration(&self, kind: &str) -> Value {
        let provider = self.state().flavor.provider();
        let mut settings = match (kind, provider) {
            ("git", _) => json!({}),
            (_, "gitlab") => json!({"repository": REPOSITORY}),
            (_, "jenkins") => json!({"job": JOB}),
            _ => json!({"repository": REPOSITORY, "workflow": WORKFLOW}),
        };
        settings["base_url"] = self.url().into();
        let mut credentials = json!({"token": TOKEN});
        if provider == "jenkins" {
            credentials["username"] = USER.into();
        }
        let name = uuid::Uuid::new_v4().to_string();
        json!({"name": name, "kind": kind, "provider": provider, "settings": settings, "credentials": credentials})
    }

    /// The next request with this verb gets `answer`, and has no effect.
    pub fn refuse_next(&self, verb: &'static str, answer: Answer) {
        self.state().scripted.push((verb, false, answer));
    }

    /// The next request with this verb has its effect, but gets `answer`.
    pub fn garble_next(&self, verb: &'static str, answer: Answer) {
        self.state().scripted.push((verb, true, answer));
    }

    /// The requests so far with this verb.
    pub fn calls(&self, verb: &str) -> Vec<Call> {
        self.state().calls.iter().filter(|call| call.verb == verb).cloned().collect()
    }
}
