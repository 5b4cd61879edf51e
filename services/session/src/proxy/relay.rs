//! One connection from a browser: plain HTTP requests, or a `CONNECT` tunnel.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use bytes::Bytes;
use http::header::{CONNECTION, HOST};
use http::{HeaderMap, Method, Request, Response, StatusCode};
use http_body_util::{Either, Empty};
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper::{client, server, upgrade};
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

use super::{Mode, Period, Shared, blank};

type Body = Either<Incoming, Empty<Bytes>>;

const HOP_BY_HOP: [&str; 5] =
    ["connection", "keep-alive", "proxy-authenticate", "proxy-authorization", "proxy-connection"];

pub(super) async fn serve(stream: TcpStream, shared: Arc<Shared>, period: Period) {
    let _ = stream.set_nodelay(true);
    let service = service_fn(move |request| answer(request, shared.clone(), period.clone()));
    let connection = server::conn::http1::Builder::new()
        .preserve_header_case(true)
        .auto_date_header(false)
        .serve_connection(TokioIo::new(stream), service);
    // A failure shows in the browser, as it would with no proxy.
    let _ = connection.with_upgrades().await;
}

/// `Err` closes the connection with no response, which could pass for the site's own.
async fn answer(
    request: Request<Incoming>,
    shared: Arc<Shared>,
    period: Period,
) -> Result<Response<Body>> {
    let is_tunnel = request.method() == Method::CONNECT;
    if period.mode == Mode::Blank {
        if is_tunnel {
            period.spawn(blank::serve_tls(upgrade::on(request)));
            return Ok(empty(StatusCode::OK));
        }
        return Ok(blank::page().map(Either::Right));
    }
    let host = request.uri().host().context("not a request to a proxy")?.to_owned();
    let port = request.uri().port_u16().unwrap_or(80);
    match shared.connect(&host, port).await {
        Ok(mut site) if is_tunnel => {
            period.spawn(async move {
                let mut browser = TokioIo::new(upgrade::on(request).await?);
                anyhow::Ok(tokio::io::copy_bidirectional(&mut browser, &mut site).await?)
            });
            Ok(empty(StatusCode::OK))
        }
        Ok(site) => pass_on(request, site, &period).await,
        Err(_) if is_tunnel => Ok(empty(StatusCode::BAD_GATEWAY)),
        Err(why) => Err(anyhow!("{why:?}")),
    }
}

async fn pass_on(
    mut request: Request<Incoming>,
    site: TcpStream,
    period: &Period,
) -> Result<Response<Body>> {
    anyhow::ensure!(request.headers().contains_key(HOST), "the request names no host");
    let path = request.uri().path_and_query().map_or("/", |path| path.as_str());
    *request.uri_mut() = path.parse()?;
    drop_hop_by_hop(request.headers_mut());
    request.headers_mut().insert(CONNECTION, "close".parse()?);

    let (mut sender, connection) = client::conn::http1::Builder::new()
        .preserve_header_case(true)
        .allow_spaces_after_header_name_in_responses(true)
        .allow_obsolete_multiline_headers_in_responses(true)
        .ignore_invalid_headers_in_responses(true)
        .handshake(TokioIo::new(site))
        .await?;
    period.spawn(connection);
    let mut response = sender.send_request(request).await?;
    drop_hop_by_hop(response.headers_mut());
    Ok(response.map(Either::Left))
}

fn drop_hop_by_hop(headers: &mut HeaderMap) {
    for name in HOP_BY_HOP {
        headers.remove(name);
    }
}

fn empty(status: StatusCode) -> Response<Body> {
    let mut response = Response::new(Either::Right(Empty::new()));
    *response.status_mut() = status;
    response
}
