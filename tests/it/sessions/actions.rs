//! The five actions.

use base64::prelude::{BASE64_STANDARD, Engine};
use driftstack_tests::{Client, TestPlatform, Value, eventually, json};

use super::{SETTINGS, Session, Site, assert_usage, browser_turn};

fn decoded(capture: &Value) -> Vec<u8> {
    let bytes = BASE64_STANDARD.decode(capture["data"].as_str().unwrap()).unwrap();
    assert_eq!(
        (&capture["encoding"], &capture["byte_size"]),
        (&json!("base64"), &json!(bytes.len()))
    );
    bytes
}

#[tokio::test]
async fn each_action_does_what_it_says_and_counts_once() {
    let (_turn, site) = (browser_turn().await, Site::start().await);
    let platform = TestPlatform::with_settings(SETTINGS).await;
    let owner = platform.account("ada@example.com").await;
    let session = Session::create(&owner, json!({})).await;
    let state = session.state().await;
    assert_eq!([&state["url"], &state["title"], &state["page_state"]], [&Value::Null; 3]);

    let form = site.response(
        200,
        &[("set-cookie", "visit=1; HttpOnly")],
        "<!doctype html><title>Search</title><body style='margin: 0; height: 3000px'>
         <form action=/found><input name=q value='a '></form>
         <textarea oninput='localStorage.note = value'>Dear\n</textarea>
         <button hidden>Decoy</button><button onclick='setTimeout(() => this.remove(), 100)'>Go</button>
         <script>
           onscroll = () => document.body.id = 'at-' + scrollY;
           onload = () => setTimeout(() => fetch('/late').then(() => localStorage.late = 'yes'), 50);
         </script>",
    );
    let asked = site.redirect(&form);
    let request = json!({"url": asked, "wait_until": "networkidle"});
    let page = session.post("navigate", request).await.expect(200);
    assert_eq!(
        [&page["url"], &page["final_url"], &page["status"]],
        [&json!(asked), &json!(form), &json!(200)]
    );

    let long = format!("{}\n\tend", "long ".repeat(500));
    for action in [
        json!({"kind": "type", "selector": "textarea", "text": long}),
        json!({"kind": "tap", "selector": "button"}),
        json!({"kind": "type", "selector": "input", "text": "Olá 😀", "delay_ms": 1}),
        json!({"kind": "scroll", "delta_y": 400}),
    ] {
        assert_eq!(session.interact(action).await.expect(200)["ok"], true);
    }
    session.wait_for("#at-400").await;
    let wait = async |condition: Value, timeout_ms: i32| {
        let request = json!({"condition": condition, "timeout_ms": timeout_ms});
        session.post("wait", request).await.expect(200)["satisfied"].take()
    };
    assert_eq!(wait(json!({"kind": "selector_hidden", "selector": "button"}), 25_000).await, true);
    assert_eq!(wait(json!({"kind": "selector", "selector": "#never"}), 100).await, false);
    // An action may take longer than the gateway allows other calls.
    let hasty = platform.start_gateway("gateway.call_timeout_seconds = 1").await;
    let hasty = session.through(&Client::new(hasty.url()).with_key(&owner.key));
    let pause = json!({"condition": {"kind": "time", "ms": 1100}});
    assert_eq!(hasty.post("wait", pause).await.expect(200)["satisfied"], true);

    let state = session.state().await;
    assert_eq!((&state["url"], &state["title"]), (&json!(form), &json!("Search")));
    assert_eq!(state["local_storage"], json!({"late": "yes", "note": format!("Dear\n{long}")}));
    assert_eq!(state["page_state"], json!({"state": "loaded", "error": null}));
    let cookie = &state["cookies"][0];
    assert_eq!((&cookie["name"], &cookie["http_only"]), (&json!("visit"), &json!(true)));
    assert!(session.get().await["last_state_at"].is_string());

    let capture = async |request| session.post("capture", request).await.expect(200);
    let height = |png: Vec<u8>| u32::from_be_bytes(png[20..24].try_into().unwrap());
    assert!(height(decoded(&capture(json!({"kind": "screenshot"})).await)) < 1000);
    let whole = capture(json!({"kind": "screenshot", "full_page": true})).await;
    assert_eq!(height(decoded(&whole)), 3000);
    assert!(decoded(&capture(json!({"kind": "pdf"})).await).starts_with(b"%PDF"));
    let dom = capture(json!({"kind": "dom_snapshot"})).await;
    let html = dom["data"].as_str().unwrap();
    assert!(html.starts_with("<!DOCTYPE html>") && html.contains("id=\"at-400\""), "{html}");

    session.interact(json!({"kind": "press", "key": "Enter"})).await.expect(200);
    let pattern = r"/found\?q=a\+Ol%C3%A1\+%F0%9F%98%80$";
    assert_eq!(wait(json!({"kind": "url_matches", "pattern": pattern}), 25_000).await, true);

    let counts = json!({
        "navigates": 1, "interacts": 5, "waits": 5, "state_captures": 3, "screenshot_captures": 3,
    });
    assert_usage(&owner, counts).await;
}

#[tokio::test]
async fn a_mistake_or_a_bad_page_gets_a_clear_error_and_leaves_the_session_usable() {
    let (_turn, site) = (browser_turn().await, Site::start().await);
    let (untrusted, _) = Site::with_tls().await;
    let platform = TestPlatform::with_settings(SETTINGS).await;
    let owner = platform.account("ada@example.com").await;
    let session = Session::create(&owner, json!({})).await;

    // Bound but not listening, so that connections are refused.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let download = site.response(200, &[("content-disposition", "attachment")], "data");
    for (url, timeout_ms, kind, cause) in [
        (format!("http://{}", closed.local_addr().unwrap()), 25_000, "net", "accept a connection"),
        (untrusted.url("/"), 25_000, "tls", "certificate"),
        (download, 25_000, "net", "download"),
        (site.url("/held"), 1000, "timeout", "`timeout_ms`"),
    ] {
        let reply = session.post("navigate", json!({"url": url, "timeout_ms": timeout_ms})).await;
        let problem = reply.problem(422, "navigation_failed");
        assert!(problem["kind"] == kind && reply.text().contains(cause), "{problem}");
        assert_eq!(session.state().await["page_state"]["error"]["kind"], kind);
    }
    assert_eq!(session.navigate(&site.response(404, &[], "")).await.expect(200)["status"], 404);
    assert_eq!(session.state().await["page_state"]["error"]["http_status"], 404);

    let page = site.page("<input type=file><p>Text</p>");
    session.navigate(&page).await.expect(200);
    let typing = |selector| json!({"kind": "type", "selector": selector, "text": "/hunter2"});
    for (action, status, code) in [
        (typing("#missing"), 422, "element_not_found"),
        (typing("p[["), 400, "validation_failed"),
        (typing("p"), 422, "unprocessable"),
        (typing("input"), 422, "unprocessable"),
        (json!({"kind": "tap"}), 400, "validation_failed"),
        (json!({"kind": "tap", "selector": "p", "text": "x"}), 422, "request_validation_failed"),
        (json!({"kind": "press", "key": "Anykey"}), 400, "validation_failed"),
    ] {
        let reply = session.post("interact", json!({"action": action, "timeout_ms": 100})).await;
        assert!(!reply.problem(status, code).to_string().contains("hunter2"));
    }
    let reply = session.post("wait", json!({"condition": {"kind": "url_matches", "pattern": "("}}));
    let problem = reply.await.problem(400, "validation_failed");
    assert_eq!(
        problem["detail"],
        "`condition.pattern` must be a regular expression (unclosed group)."
    );

    assert_eq!(session.state().await["url"], page);
    assert_usage(&owner, json!({"navigates": 2, "interacts": 0, "waits": 0})).await;
}

#[tokio::test]
async fn dialogs_pop_ups_and_a_second_action_do_not_wedge_a_session() {
    let (_turn, site) = (browser_turn().await, Site::start().await);
    let platform = TestPlatform::with_settings(SETTINGS).await;
    let owner = platform.account("ada@example.com").await;
    let session = Session::create(&owner, json!({})).await;

    let noisy = site.page("<script>alert(1); document.title = confirm('Sure?')</script><h1>Next");
    let other_site = noisy.replace("127.0.0.1", "localhost");
    let page = site.page(&format!(
        "<iframe src={other_site}></iframe>
         <script>onbeforeunload = (event) => event.preventDefault(); alert(1); prompt(2)</script>
         <button onclick=\"window.open('{noisy}')\">Pop</button>
         <a id=named target=other href=/named>Named</a> <a id=blank target=_blank href={noisy}>Next</a>"
    ));
    session.navigate(&page).await.expect(200);
    for selector in ["button", "#named", "#blank"] {
        session.interact(json!({"kind": "tap", "selector": selector})).await.expect(200);
    }
    session.wait_for("h1").await;
    assert_eq!(session.state().await["title"], "true");
    session.post("capture", json!({"kind": "screenshot"})).await.expect(200);

    let held = site.url("/held");
    let meanwhile = async {
        eventually(async || site.requests_for("/held").pop()).await;
        assert_eq!(session.get().await["status"], "busy");
        session.navigate(&page).await.problem(409, "conflict");
        site.release();
    };
    tokio::join!(session.navigate(&held), meanwhile).0.expect(200);
    assert_eq!(session.get().await["status"], "ready");

    let long = json!({"condition": {"kind": "time", "ms": 60_000}, "timeout_ms": 120_000});
    let destroy = async {
        session.reaches("busy").await;
        session.destroy().await;
    };
    tokio::join!(session.post("wait", long), destroy).0.problem(410, "session_destroyed");
    session.destroy().await;
    session.navigate(&page).await.problem(410, "session_destroyed");
}
