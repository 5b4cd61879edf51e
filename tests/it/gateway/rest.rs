//! Paths, queries, bodies and responses on REST.

use driftstack_tests::{Method, Reply, json};

use super::{Rig, wire};

#[tokio::test]
async fn a_path_is_split_and_then_decoded_once() {
    let rig = Rig::start().await;
    for (path, id) in [
        ("/probe/things/a%2Fb", "a/b"),
        ("/probe/things/a%2523", "a%23"),
        ("/probe/things/a:b", "a:b"),
        ("/probe/things/a+b", "a+b"),
        ("/probe/files/a/b%2Fc%20d", "a/b%2Fc d"),
    ] {
        rig.owner.get(path).await.expect(200);
        assert_eq!(rig.probe.last().request["id"], id, "{path}");
    }
    assert_eq!(rig.owner.post("/probe/things/a:touch", json!({})).await.status, 204);
    assert_eq!(rig.probe.last().request["id"], "a");
    rig.owner.get("/probe/things/%ff").await.problem(400, "bad_request");
}

#[tokio::test]
async fn a_query_fills_the_fields_that_the_path_leaves() {
    let rig = Rig::start().await;
    rig.owner.get("/probe/things/1?search_text=a+b%2Bc&tags=x&shape=round&id=2").await.expect(200);
    let expected =
        json!({"id": "1", "search_text": "a b+c", "tags": ["x"], "shape": "SHAPE_ROUND"});
    assert_eq!(rig.probe.last().request, expected);

    rig.owner.get("/probe/things/1?tags=y&tags=x").await.expect(200);
    assert_eq!(rig.probe.last().request["tags"], json!(["y", "x"]));

    rig.owner.get("/probe/things/1?_=123&utm_source=x").await.expect(200);
    let problem =
        rig.owner.get("/probe/things/1?searchText=a").await.problem(400, "validation_failed");
    assert_eq!(problem["detail"], "`searchText` must be spelt `search_text`.");

    let problem =
        rig.owner.get("/probe/things/1?shape=xml").await.problem(400, "validation_failed");
    assert!(problem["issues"]["fieldErrors"]["shape"][0].as_str().unwrap().contains("round"));
}

#[tokio::test]
async fn a_body_cannot_override_the_path_or_hold_an_unknown_field() {
    let rig = Rig::start().await;
    for field in ["id", "colour"] {
        let reply = rig.owner.patch("/probe/things/1", json!({field: "2"})).await;
        let problem = reply.problem(422, "request_validation_failed");
        assert_eq!(problem["type"], "https://errors.driftstack.dev/validation-failed");
        assert!(problem["issues"]["fieldErrors"][field].is_array());
    }
    assert!(rig.probe.calls().is_empty());
}

#[tokio::test]
async fn a_patch_tells_absent_from_null_by_its_mask() {
    let rig = Rig::start().await;
    rig.owner.patch("/probe/things/1", json!({"note": null})).await;
    assert_eq!(rig.probe.last().request, json!({"id": "1", "update_mask": "note"}));
}

#[tokio::test]
async fn ordinary_ways_to_send_a_body_read_the_same() {
    let rig = Rig::start().await;
    for (content_type, body) in [
        ("application/json", &b""[..]),
        ("application/x-www-form-urlencoded", b""),
        ("application/json", b"\xef\xbb\xbf{}\r\n"),
        ("Application/JSON; Charset=\"UTF-8\"", br#"{"name": null}"#),
        ("application/merge-patch+json", b"{}"),
        ("", b"{}"),
    ] {
        wire::post(&rig.owner, "/probe/things", content_type, body).await.expect(201);
        assert_eq!(rig.probe.last().request, json!({"name": "unnamed"}), "{content_type}");
    }
    let gzipped = rig.owner.header("content-encoding", "gzip");
    wire::post(&gzipped, "/probe/things", "application/json", wire::gzip(br#"{"size":3}"#))
        .await
        .expect(201);
    assert_eq!(rig.probe.last().request["size"], 3);
}

#[tokio::test]
async fn a_chunked_body_is_read_in_full_and_an_empty_one_is_an_empty_object() {
    let rig = Rig::start().await;
    for (chunks, name) in [("", "unnamed"), ("8\r\n{\"name\":\r\n4\r\n\"a\"}\r\n", "a")] {
        let request = format!(
            "POST /probe/things HTTP/1.1\r\nhost: x\r\nx-api-key: {}\r\nconnection: close\r\n\
             transfer-encoding: chunked\r\n\r\n{chunks}0\r\n\r\n",
            rig.owner.key
        );
        assert!(
            wire::exchange(rig.platform.url(), request.as_bytes())
                .await
                .starts_with("HTTP/1.1 201")
        );
        assert_eq!(rig.probe.last().request["name"], name);
    }
}

#[tokio::test]
async fn a_body_that_cannot_be_read_gets_a_problem_that_names_the_cause() {
    let rig = Rig::start().await;
    let deep = format!("{{\"name\":{}", "[".repeat(2000));
    for (content_type, body, status, cause) in [
        ("application/x-www-form-urlencoded", "{}", 415, "application/json"),
        ("application/json; charset=iso-8859-1", "{}", 415, "utf-8"),
        ("application/json", "{\"name\": ", 400, "JSON"),
        ("application/json", "{\"size\": \"3\"}", 400, "`size`"),
        ("application/json", "{\"name\": \"far too long\"}", 400, "`name`"),
        ("application/json", &deep, 400, ""),
    ] {
        let problem = wire::post(&rig.owner, "/probe/things", content_type, body.to_owned())
            .await
            .expect(status);
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{problem}");
    }
    assert!(rig.probe.calls().is_empty());
}

#[tokio::test]
async fn a_body_over_the_methods_limit_is_refused_however_it_is_sent() {
    let rig = Rig::start().await;
    let large = vec![b' '; 3_000_000];
    let reply = wire::post(&rig.owner, "/probe/things", "application/json", large.clone()).await;
    let problem = reply.problem(413, "payload_too_large");
    assert_eq!(
        (&problem["limit_bytes"], &problem["size_bytes"]),
        (&json!(4096), &json!(3_000_000))
    );

    let gzipped = rig.owner.header("content-encoding", "gzip");
    let reply =
        wire::post(&gzipped, "/probe/things", "application/json", wire::gzip(&large[..100_000]))
            .await;
    reply.problem(413, "payload_too_large");

    let head = format!(
        "POST /probe/things HTTP/1.1\r\nhost: x\r\nx-api-key: {}\r\nconnection: close\r\n",
        rig.owner.key
    );
    let chunked = format!(
        "{head}transfer-encoding: chunked\r\n\r\n2000\r\n{}\r\n0\r\n\r\n",
        " ".repeat(0x2000)
    );
    let unsent = format!("{head}expect: 100-continue\r\ncontent-length: 9999999999\r\n\r\n");
    for request in [chunked, unsent] {
        assert!(
            wire::exchange(rig.platform.url(), request.as_bytes())
                .await
                .starts_with("HTTP/1.1 413")
        );
    }
}

#[tokio::test]
async fn a_form_fills_the_fields_of_a_method_that_allows_one() {
    let rig = Rig::start().await;
    let part = |name: &str, value: &str| {
        format!("--b\r\nContent-Disposition: form-data; {name}\r\n\r\n{value}\r\n")
    };
    let form = |parts: &[String]| format!("{}--b--\r\n", parts.concat());
    let send = async |path, form: String| {
        wire::post(&rig.owner, path, "multipart/form-data; boundary=b", form).await
    };

    let parts = [
        part("name=\"name\"", "café"),
        part("name=\"size\"", "7"),
        part("name=\"content\"; filename=\"a\"", "abc"),
    ];
    send("/probe/things", form(&parts)).await.expect(201);
    assert_eq!(rig.probe.last().request, json!({"name": "café", "size": 7, "content": "YWJj"}));

    send("/probe/things", form(&[part("name=\"nope\"", "")]))
        .await
        .problem(422, "request_validation_failed");
    send("/probe/things", parts.concat()).await.problem(400, "bad_request");
    send("/probe/things/1:touch", form(&parts)).await.problem(415, "unsupported_media_type");
}

#[tokio::test]
async fn a_response_has_exact_numbers_and_every_field() {
    let rig = Rig::start().await;
    let reply = rig
        .scripted(json!({"reply": {"useCount": "9007199254740993", "shape": 1}}))
        .get("/probe/things/1")
        .await;
    assert_eq!(
        reply.text(),
        r#"{"use_count":9007199254740993,"shared":false,"tags":[],"shape":"round","note":null}"#
    );
    assert_eq!(reply.header("content-type"), "application/json");
}

#[tokio::test]
async fn a_204_has_no_body_and_leaves_the_connection_usable() {
    let rig = Rig::start().await;
    let requests = format!(
        "PATCH /probe/things/1 HTTP/1.1\r\nhost: x\r\nx-api-key: {}\r\n\r\n\
         GET /probe/ping HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n",
        rig.owner.key
    );
    let responses = wire::exchange(rig.platform.url(), requests.as_bytes()).await;
    let (first, second) = responses.split_once("\r\n\r\n").unwrap();
    assert!(first.starts_with("HTTP/1.1 204") && !first.contains("content-length"), "{first}");
    assert!(second.starts_with("HTTP/1.1 200"), "{second}");
}

#[tokio::test]
async fn a_services_error_reads_as_it_was_written_unless_it_is_internal() {
    let rig = Rig::start().await;
    let fail = async |code: u8, text: &str| {
        rig.scripted(json!({"fail": [code, text]})).get("/probe/things/1").await
    };
    assert_eq!(
        fail(5, "100% of café %41").await.problem(404, "not_found")["detail"],
        "100% of café %41"
    );
    fail(6, "taken").await.problem(409, "conflict");
    assert!(
        !fail(2, "KeyError: hunter2")
            .await
            .problem(500, "internal")
            .to_string()
            .contains("hunter2")
    );
}

#[tokio::test]
async fn a_response_over_its_limit_is_our_fault() {
    let rig = Rig::start().await;
    rig.scripted(json!({"padding": 1_000_001}))
        .get("/probe/things/1")
        .await
        .problem(500, "internal");
}

#[tokio::test]
async fn head_options_and_wrong_verbs_follow_http() {
    let rig = Rig::start().await;
    let send = async |verb| Reply::of(rig.owner.request(verb, "/probe/things/1")).await;
    let (get, head) = (send(Method::GET).await, send(Method::HEAD).await);
    assert_eq!((head.status, head.body.len()), (200, 0));
    assert_eq!(head.header("content-length"), get.body.len().to_string());

    let (options, delete) = (send(Method::OPTIONS).await, send(Method::DELETE).await);
    assert_eq!((options.status, options.header("allow")), (204, "GET, HEAD, OPTIONS, PATCH"));
    delete.problem(405, "method_not_allowed");
    assert_eq!(delete.header("allow"), options.header("allow"));
    rig.owner.get("/probe/nothing").await.problem(404, "not_found");
}

#[tokio::test]
async fn the_prefix_aliases_reach_the_same_routes() {
    let rig = Rig::start().await;
    for path in [
        "/api/v1/usage",
        "/platform/things/1",
        "/api/v1/platform/things/1",
        "/notifications/things/1",
    ] {
        rig.owner.get(path).await.expect(200);
    }
    rig.owner.get("/api/probe/ping").await.problem(404, "not_found");
}
