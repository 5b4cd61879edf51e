//! Where a page may and may not reach.

use driftstack_tests::{TestPlatform, json};

use super::{Session, Site, browser_turn};

#[tokio::test]
async fn a_page_reaches_no_private_address_but_those_that_the_operator_lists() {
    let (_turn, site, other) = (browser_turn().await, Site::start().await, Site::start().await);
    let datagrams = tokio::net::UdpSocket::bind("127.0.0.1:0").await.unwrap();
    let settings = format!("sessions.allowed_addresses = ['{}']", site.address);
    let platform = TestPlatform::with_settings(&settings).await;
    let session = Session::create(&*platform.account("ada@example.com").await, json!({})).await;

    let (private, address) = (other.url("/"), other.address);
    let by_name = format!("http://localhost:{}/", address.port());
    for url in [&private, &by_name, &format!("https://{address}"), &site.redirect(&private)] {
        let problem = session.navigate(url).await.problem(422, "navigation_failed");
        assert!(problem["detail"].as_str().unwrap().contains("private"), "{url}: {problem}");
    }

    let file = tempfile::NamedTempFile::new().unwrap();
    let file = format!("file://{}", file.path().display());
    for url in [&file, "chrome://version", "data:text/html,hi", "javascript:1", "example"] {
        session.navigate(url).await.problem(400, "validation_failed");
    }
    session.navigate(&site.redirect(&file)).await.problem(422, "navigation_failed");

    let stun = datagrams.local_addr().unwrap();
    let page = site.page(&format!(
        "<iframe src={private}></iframe><img src={private}><script src={private}></script>
         <script>
           const worker = new Worker(URL.createObjectURL(new Blob(
             ['fetch(`{private}`).finally(() => postMessage(0))'])));
           const peer = new RTCPeerConnection({{iceServers: [{{urls: 'stun:{stun}'}}]}});
           peer.createDataChannel('data');
           Promise.allSettled([
             fetch('{private}', {{mode: 'no-cors'}}),
             new Promise((end) => new WebSocket('ws://{address}').onclose = end),
             new Promise((end) => worker.onmessage = end),
             new Promise((end) => peer.onicecandidate = (event) => event.candidate || end()),
             peer.setLocalDescription(),
           ]).then(() => document.body.id = 'tried');
         </script>"
    ));
    session.navigate(&page).await.expect(200);
    session.wait_for("#tried").await;
    assert_eq!(other.connections(), 0);
    assert!(datagrams.into_std().unwrap().recv(&mut [0; 64]).is_err());
}
