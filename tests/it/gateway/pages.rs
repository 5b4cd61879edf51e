//! The OpenAPI document and the reference page.

use std::io::Read;

use driftstack_tests::{Reply, TestPlatform, json};
use flate2::read::GzDecoder;
use http::Method;

use super::Rig;

#[tokio::test]
async fn anyone_may_read_the_document_of_customer_staff_and_mounted_routes() {
    let rig = Rig::start().await;
    let anyone = rig.platform.anonymous();
    let reply = anyone.get("/openapi.json").await;
    assert_eq!(reply.header("content-type"), "application/json");
    let document = reply.expect(200);
    for path in ["/v1/usage", "/v1/admin/accounts", "/probe/things/{id}"] {
        assert!(document["paths"][path]["get"].is_object(), "{path}");
    }
    assert!(!reply.text().contains("driftstack.internal"));
    let paths = anyone.get("/api/v1/openapi.json").await.expect(200)["paths"].take();
    assert!(paths.get("/v1/usage").is_some() && paths.get("/v1/admin/accounts").is_none());

    let zipped = anyone.header("accept-encoding", "br, gzip").get("/openapi.json").await;
    assert_eq!(zipped.header("content-encoding"), "gzip");
    let mut unzipped = Vec::new();
    GzDecoder::new(&zipped.body[..]).read_to_end(&mut unzipped).unwrap();
    assert!(unzipped == reply.body);
}

#[tokio::test]
async fn the_reference_page_needs_nothing_but_the_gateway() {
    let platform = TestPlatform::start().await;
    let page = platform.anonymous().get("/docs").await;
    assert_eq!(page.header("content-type"), "text/html; charset=utf-8");
    let policy = page.header("content-security-policy");
    assert!(policy.starts_with("default-src 'none';") && !policy.contains("unsafe"), "{policy}");

    let html = page.text();
    let links = [" href=\"", " src=\""].into_iter().flat_map(|start| html.split(start).skip(1));
    let links: Vec<_> = links.map(|rest| rest.split('"').next().unwrap()).collect();
    assert!(links.contains(&"/docs/swagger-ui-bundle.js"));
    for link in links {
        assert!(link.starts_with('/') && !link.starts_with("//"), "{link}");
        assert_eq!(platform.anonymous().get(link).await.status, 200, "{link}");
    }
}

#[tokio::test]
async fn a_page_takes_only_get_and_head() {
    let platform = TestPlatform::start().await;
    let anyone = platform.anonymous();
    let head = Reply::of(anyone.request(Method::HEAD, "/docs")).await;
    assert_eq!((head.status, head.body.len()), (200, 0));
    assert_eq!(head.header("content-length"), anyone.get("/docs/").await.body.len().to_string());

    let post = anyone.post("/openapi.json", json!({})).await;
    post.problem(405, "method_not_allowed");
    assert_eq!(post.header("allow"), "GET, HEAD");
    anyone.get("/docs/other.js").await.problem(404, "not_found");
}
