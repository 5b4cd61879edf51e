//! A real Git server on loopback: `git http-backend` behind a small HTTP handler.

mod repository;

use std::convert::Infallible;
use std::process::Stdio;
use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use futures_util::future::BoxFuture;
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
pub use repository::GitRepository;
use tempfile::TempDir;
use tokio::io::AsyncWriteExt;
use tokio::net::TcpListener;
use tokio::sync::oneshot;

use crate::PATIENCE;

type Delegate = Arc<dyn Fn(Request<Bytes>) -> BoxFuture<'static, Response<Bytes>> + Send + Sync>;

/// It serves until the test ends, to any user name whose password is its token.
#[derive(Clone)]
pub struct GitServer(Arc<Shared>);

struct Shared {
    url: String,
    token: String,
    root: TempDir,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    mishaps: Vec<(GitStep, Mishap)>,
    delegate: Option<Delegate>,
}

/// One of the requests that Git makes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GitStep {
    /// The first of a fetch or a listing.
    StartFetch,
    /// The first of a push, which tells the client where the branches are.
    StartPush,
    /// The one that carries the commits.
    FinishPush,
}

enum Mishap {
    Refuse(u16),
    Stall,
    LoseAnswer,
    Pause(oneshot::Sender<oneshot::Sender<()>>),
}

/// A request that will be held up.
pub struct Pause(oneshot::Receiver<oneshot::Sender<()>>);

impl Pause {
    /// Waits for the request. It goes on when what this gives is dropped.
    pub async fn reached(self) -> impl Sized {
        tokio::time::timeout(PATIENCE, self.0).await.expect("the request comes").unwrap()
    }
}

impl GitServer {
    pub async fn start(token: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let server = Self(Arc::new(Shared {
            url: format!("http://{}", listener.local_addr().unwrap()),
            token: token.to_owned(),
            root: tempfile::tempdir().unwrap(),
            state: Mutex::default(),
        }));
        let served = server.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let server = served.clone();
                let service = service_fn(move |request: Request<Incoming>| {
                    let server = server.clone();
                    async move {
                        let (head, body) = request.into_parts();
                        let body = body.collect().await.map(|body| body.to_bytes());
                        let request = Request::from_parts(head, body.unwrap_or_default());
                        Ok::<_, Infallible>(server.answer(request).await.map(Full::new))
                    }
                });
                tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
            }
        });
        server
    }

    /// Such as `http://127.0.0.1:41234`.
    pub fn url(&self) -> &str {
        &self.0.url
    }

    /// An empty repository, such as `acme/rules`, whose default branch is `main`.
    pub fn create(&self, name: &str) -> GitRepository {
        GitRepository::create(self.0.root.path().join(format!("{name}.git")))
    }

    /// Hands the requests under `/api/` to a provider's stand-in.
    pub fn delegate<F>(&self, answer: impl Fn(Request<Bytes>) -> F + Send + Sync + 'static)
    where
        F: Future<Output = Response<Bytes>> + Send + 'static,
    {
        self.state().delegate = Some(Arc::new(move |request| Box::pin(answer(request))));
    }

    /// A redirect leads back to this server.
    pub fn refuse_next(&self, step: GitStep, status: u16) {
        self.state().mishaps.push((step, Mishap::Refuse(status)));
    }

    pub fn stall_next(&self, step: GitStep) {
        self.state().mishaps.push((step, Mishap::Stall));
    }

    /// The next push takes effect, but is answered as a failing proxy would.
    pub fn lose_next_push_answer(&self) {
        self.state().mishaps.push((GitStep::FinishPush, Mishap::LoseAnswer));
    }

    pub fn pause_next(&self, step: GitStep) -> Pause {
        let (arrived, pause) = oneshot::channel();
        self.state().mishaps.push((step, Mishap::Pause(arrived)));
        Pause(pause)
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        self.0.state.lock().unwrap()
    }

    async fn answer(&self, request: Request<Bytes>) -> Response<Bytes> {
        let delegate = self.state().delegate.clone();
        if let Some(delegate) = delegate.filter(|_| request.uri().path().starts_with("/api/")) {
            return delegate(request).await;
        }
        let refusal = |status: u16| {
            let response = Response::builder().status(status).header("www-authenticate", "Basic");
            response.header("location", request.uri().to_string()).body(Bytes::new()).unwrap()
        };
        if password(&request).as_ref() != Some(&self.0.token) {
            return refusal(401);
        }
        match self.mishap_for(&request) {
            Some(Mishap::Refuse(status)) => return refusal(status),
            Some(Mishap::Stall) => std::future::pending().await,
            Some(Mishap::LoseAnswer) => {
                self.run_backend(&request).await;
                return refusal(502);
            }
            Some(Mishap::Pause(arrived)) => {
                let (resume, resumed) = oneshot::channel();
                let _ = arrived.send(resume);
                let _ = resumed.await;
            }
            None => {}
        }
        self.run_backend(&request).await
    }

    fn mishap_for(&self, request: &Request<Bytes>) -> Option<Mishap> {
        let step = match request.uri().query() {
            Some("service=git-upload-pack") => GitStep::StartFetch,
            Some("service=git-receive-pack") => GitStep::StartPush,
            _ if request.uri().path().ends_with("/git-receive-pack") => GitStep::FinishPush,
            _ => return None,
        };
        let mishaps = &mut self.state().mishaps;
        let place = mishaps.iter().position(|(planned, _)| *planned == step)?;
        Some(mishaps.remove(place).1)
    }

    async fn run_backend(&self, request: &Request<Bytes>) -> Response<Bytes> {
        let header = |name| request.headers().get(name).map_or("", |value| value.to_str().unwrap());
        let mut backend = tokio::process::Command::from(repository::git(self.0.root.path()));
        backend.arg("http-backend").env("GIT_PROJECT_ROOT", self.0.root.path()).envs([
            ("GIT_HTTP_EXPORT_ALL", "1"),
            ("REQUEST_METHOD", request.method().as_str()),
            ("PATH_INFO", request.uri().path()),
            ("QUERY_STRING", request.uri().query().unwrap_or_default()),
            ("CONTENT_TYPE", header("content-type")),
            ("HTTP_CONTENT_ENCODING", header("content-encoding")),
            ("GIT_PROTOCOL", header("git-protocol")),
        ]);
        backend.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = backend.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let write = async move { drop(stdin.write_all(request.body()).await) };
        let output = Bytes::from(tokio::join!(write, child.wait_with_output()).1.unwrap().stdout);

        let end = output.windows(4).position(|window| window == b"\r\n\r\n").unwrap();
        let mut response = Response::builder();
        for line in str::from_utf8(&output[..end]).unwrap().lines() {
            response = match line.split_once(": ").unwrap() {
                ("Status", status) => response.status(&status[..3]),
                (name, value) => response.header(name, value),
            };
        }
        response.body(output.slice(end + 4..)).unwrap()
    }
}

fn password(request: &Request<Bytes>) -> Option<String> {
    let encoded = request.headers().get("authorization")?.to_str().ok()?.strip_prefix("Basic ")?;
    let pair = String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    Some(pair.split_once(':')?.1.to_owned())
}
