use std::sync::{Arc, Mutex};

use driftstack_settings::Source;
use http::header::AUTHORIZATION;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use super::*;

const LIMITS: Limits = Limits { time: Duration::from_secs(30), reply_bytes: 4 };

fn outbound(allow_private: bool) -> Outbound {
    let settings = format!("outbound.allow_private_targets = {allow_private}");
    Outbound::new(&Settings::from_sources([Source::Text(&settings)]).unwrap()).unwrap()
}

/// A loopback server that gives every request this answer, and notes what it was sent.
async fn server(answer: String) -> (Url, Arc<Mutex<Vec<String>>>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/secret-path", listener.local_addr().unwrap()).parse().unwrap();
    let requests = Arc::<Mutex<Vec<String>>>::default();
    let noted = requests.clone();
    tokio::spawn(async move {
        let mut open = Vec::new();
        while let Ok((mut stream, _)) = listener.accept().await {
            let mut request = [0; 4096];
            let length = stream.read(&mut request).await.unwrap();
            noted.lock().unwrap().push(String::from_utf8_lossy(&request[..length]).into_owned());
            stream.write_all(answer.as_bytes()).await.unwrap();
            open.push(stream);
        }
    });
    (url, requests)
}

fn ok(length: usize, body: &str) -> String {
    format!("HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: {length}\r\n\r\n{body}")
}

async fn get(
    client: &Outbound,
    url: &Url,
    credential: Option<&Credential>,
    limits: Limits,
) -> Result<Reply, OutboundError> {
    client.send(Method::GET, url, credential, limits, |request| request).await
}

#[tokio::test]
async fn loopback_is_not_contacted_unless_the_operator_allows_it() {
    let (url, requests) = server(ok(2, "hi")).await;
    let mut secure = url.clone();
    secure.set_scheme("https").unwrap();
    assert!(matches!(
        get(&outbound(false), &secure, None, LIMITS).await,
        Err(OutboundError::Blocked(_))
    ));

    // This passes over the check of the URL, as a public name that resolves to loopback would.
    let by_name = outbound(false)
        .client
        .get(format!("http://localhost:{}", url.port().unwrap()))
        .send()
        .await;
    assert!(matches!(by_name.unwrap_err().into(), OutboundError::Blocked(_)));
    assert!(requests.lock().unwrap().is_empty());

    assert_eq!(get(&outbound(true), &url, None, LIMITS).await.unwrap().body, b"hi");
}

#[tokio::test]
async fn a_credential_goes_to_its_own_origin_and_no_redirect_is_followed() {
    let (elsewhere, seen_elsewhere) = server(ok(0, "")).await;
    let (home, seen) =
        server(format!("HTTP/1.1 307 Moved\r\nlocation: {elsewhere}\r\ncontent-length: 0\r\n\r\n"))
            .await;
    let (client, credential) =
        (outbound(true), Credential::new(&home, AUTHORIZATION, "Bearer token"));

    assert_eq!(get(&client, &home, Some(&credential), LIMITS).await.unwrap().status, 307);
    assert!(seen.lock().unwrap()[0].contains("Bearer token"));
    assert!(matches!(
        get(&client, &elsewhere, Some(&credential), LIMITS).await,
        Err(OutboundError::Blocked(_))
    ));
    assert!(seen_elsewhere.lock().unwrap().is_empty());
}

#[tokio::test]
async fn a_reply_is_capped_in_size_and_in_time() {
    let client = outbound(true);
    let endless =
        get(&client, &server(ok(1 << 30, "abcdefgh")).await.0, None, LIMITS).await.unwrap();
    assert_eq!((&endless.body[..], endless.truncated), (&b"abcd"[..], true));

    let brief = Limits { time: Duration::from_millis(200), ..LIMITS };
    assert!(matches!(
        get(&client, &server(ok(4, "a")).await.0, None, brief).await,
        Err(OutboundError::TimedOut)
    ));

    let garbled = get(&client, &server("nonsense\r\n\r\n".to_owned()).await.0, None, LIMITS)
        .await
        .unwrap_err();
    assert!(!garbled.to_string().contains("secret-path"), "{garbled}");
}

#[tokio::test]
async fn a_status_stands_though_its_body_stalls() {
    let (url, _) = server(ok(4, "a")).await;
    let reply = outbound(true).notify(&url, LIMITS, |request| request).await.unwrap();
    assert_eq!((reply.status.as_u16(), &reply.body[..], reply.truncated), (200, &b"a"[..], true));
}
