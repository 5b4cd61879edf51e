//! Bytes on the wire, for what an ordinary HTTP client will not send or show.

use std::io::{Read, Write};

use bytes::Bytes;
use driftstack_api::grpc;
use driftstack_tests::{Client, Method, PATIENCE, Reply, Value};
use http::HeaderMap;
use http_body_util::BodyExt;
use prost::Message;
use prost_reflect::DynamicMessage;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::probe;

pub fn rpc(method: &str) -> String {
    format!("/probe.v1.ProbeService/{method}")
}

pub fn encode(method: &str, request: Value) -> Vec<u8> {
    DynamicMessage::deserialize(probe::method(method).unwrap().input(), request)
        .unwrap()
        .encode_to_vec()
}

pub fn decode(method: &str, response: &[u8]) -> Value {
    probe::to_json(
        &DynamicMessage::decode(probe::method(method).unwrap().output(), response).unwrap(),
    )
}

pub async fn post(
    client: &Client,
    path: &str,
    content_type: &str,
    body: impl Into<Bytes>,
) -> Reply {
    Reply::of(
        client.request(Method::POST, path).header("content-type", content_type).body(body.into()),
    )
    .await
}

/// Each frame's flags and payload.
pub fn frames(mut body: &[u8]) -> Vec<(u8, Vec<u8>)> {
    let mut frames = Vec::new();
    while let Some((flags, length)) = grpc::frame_prefix(body) {
        let (payload, rest) = body[grpc::PREFIX_LEN..].split_at(length);
        frames.push((flags, payload.to_vec()));
        body = rest;
    }
    assert!(body.is_empty(), "bytes follow the last frame");
    frames
}

/// Makes a gRPC call over HTTP/2, and gives its frames, and its headers and trailers together.
pub async fn call_grpc(
    client: &Client,
    path: &str,
    body: Bytes,
) -> (Vec<(u8, Vec<u8>)>, HeaderMap) {
    let request =
        client.request(Method::POST, path).header("content-type", "application/grpc").body(body);
    let http2 = reqwest::Client::builder()
        .no_proxy()
        .tls_certs_only([])
        .http2_prior_knowledge()
        .timeout(PATIENCE);
    let response = http2.build().unwrap().execute(request.build().unwrap()).await.unwrap();
    let (head, body) = http::Response::from(response).into_parts();
    let body = body.collect().await.unwrap();
    let mut metadata = head.headers;
    metadata.extend(body.trailers().cloned().unwrap_or_default());
    (frames(&body.to_bytes()), metadata)
}

pub async fn connect(url: &str) -> TcpStream {
    TcpStream::connect(url.trim_start_matches("http://")).await.unwrap()
}

/// Sends these bytes, and reads until the gateway closes the connection.
pub async fn exchange(url: &str, request: &[u8]) -> String {
    let mut stream = connect(url).await;
    stream.write_all(request).await.unwrap();
    let mut response = Vec::new();
    let _ = tokio::time::timeout(PATIENCE, stream.read_to_end(&mut response))
        .await
        .expect("the gateway hangs");
    String::from_utf8_lossy(&response).into_owned()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn gunzip(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    flate2::read::GzDecoder::new(bytes).read_to_end(&mut plain).unwrap();
    plain
}
