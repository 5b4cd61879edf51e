//! What is mailed, and how it leaves.

use std::fs;
use std::net::SocketAddr;

use driftstack_tests::programs::Process;
use tokio::net::TcpSocket;
use tokio::process::Command;

use super::*;

fn subjects(platform: &TestPlatform, email: &str) -> Vec<String> {
    platform.mails_to(email).into_iter().map(|mail| mail.subject).collect()
}

/// The mail folder's files as they are on disk, in the order of their names.
fn raw_mails(platform: &TestPlatform) -> Vec<String> {
    let files = fs::read_dir(platform.mail_folder()).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

async fn opt_out(client: &Client, event_type: &str) {
    let body = json!({"event_type": event_type, "opted_in": false});
    client.put("/v1/account/email-preferences", body).await.expect(204);
}

/// A port of ours that refuses connections until [`Self::serve`].
struct SmtpPort(TcpSocket, SocketAddr);

impl SmtpPort {
    fn reserve() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        let address = socket.local_addr().unwrap();
        Self(socket, address)
    }

    async fn platform(&self) -> TestPlatform {
        TestPlatform::with_settings(&format!("mail.smtp_url = 'smtp://{}'", self.1)).await
    }

    fn serve(self) -> Process {
        let root = env!("CARGO_MANIFEST_DIR");
        let mut python = Command::new(format!("{root}/../target/venv/bin/python"));
        python.current_dir(format!("{root}/it/team"));
        python.args(["-B", "-m", "aiosmtpd", "--nosetuid", "--class", "mail_handler.Handler"]);
        drop(self.0);
        Process::spawn(python.arg("--listen").arg(self.1.to_string()))
    }
}

/// Waits until the outbox's mail, as `(failed before, parked)`, is as expected.
async fn until_outbox_is(platform: &TestPlatform, expected: &[(bool, bool)]) {
    let team = platform.sql("team").await;
    let query = "SELECT attempts > 0, available_at IS NULL FROM outbox WHERE destination = 'mail'";
    eventually(async || {
        let rows: Vec<(bool, bool)> = sqlx::query_as(query).fetch_all(&team).await.unwrap();
        (rows == expected).then_some(())
    })
    .await;
}

#[tokio::test]
async fn every_link_is_whole_in_the_raw_file_whatever_the_names_hold() {
    let site = format!("https://{}.example.com/console", "accounts".repeat(7));
    let platform = TestPlatform::with_settings(&format!("site.url = '{site}/'")).await;
    let body = json!({"email": ADA, "password": PASSWORD, "name": "名前 = Zoë 🎉 ".repeat(10)});
    auth(&platform, "signup", body).await.expect(200);
    let verification = platform.mailed_token(ADA);
    let ada = Session::of(&platform, verify(&platform, &verification).await);
    let reset = reset_token(&platform, ADA).await;
    invite(&ada.client, BOB, "member").await.expect(202);

    let mails = raw_mails(&platform);
    let links = [
        format!("/verify-email?token={verification}"),
        "/".to_owned(),
        format!("/reset-password?token={reset}"),
        format!("/team/accept?token={}", platform.mailed_token(BOB)),
    ];
    assert_eq!(mails.len(), links.len());
    for (mail, link) in mails.iter().zip(links) {
        assert!(mail.contains(&format!("\r\n{site}{link}\r\n")), "{link}: {mail}");
        assert!(mail.is_ascii() && mail.contains("Content-Transfer-Encoding: 7bit\r\n"), "{mail}");
        assert!(mail.contains("Message-ID: <") && mail.contains("MIME-Version: 1.0"), "{mail}");
    }
}

#[tokio::test]
async fn any_address_that_is_accepted_can_be_mailed() {
    let platform = start().await;
    let owner = platform.account("zoe@bücher.example").await;
    for email in ["o'brien+team@example.com", "ada@bücher.example", "root@localhost"] {
        invite(&owner, email, "member").await.expect(202);
        until_outbox_is(&platform, &[]).await;
        let mail = raw_mails(&platform).pop().unwrap();
        let to = format!("To: {}\r\n", email.replace("bücher", "xn--bcher-kva"));
        assert!(mail.is_ascii() && mail.contains(&to), "{mail}");
    }
}

#[tokio::test]
async fn the_welcome_mail_heeds_its_preference() {
    let platform = start().await;
    Session::register(&platform, ADA).await;
    assert_eq!(subjects(&platform, ADA), ["Verify your email address", "Welcome to Driftstack"]);

    sign_up(&platform, BOB, PASSWORD).await.expect(200);
    let found = platform.staff().get(format!("/v1/admin/accounts?email={BOB}")).await.expect(200);
    let staff = platform.staff().header("x-org-id", text(&found["items"][0]["id"]));
    opt_out(&staff, "signup-welcome").await;
    verify(&platform, &platform.mailed_token(BOB)).await.expect(200);
    assert_eq!(subjects(&platform, BOB), ["Verify your email address"]);
}

#[tokio::test]
async fn the_tier_mail_heeds_its_preference_and_a_reset_link_goes_regardless() {
    let platform = start().await;
    let ada = platform.account_on(ADA, "free").await;
    for _ in 0..2 {
        update_account(&platform, &ada.id, json!({"tier": "api_scale"})).await.expect(200);
    }
    assert!(platform.mails_to(ADA)[0].body.contains("free to api_scale"));
    opt_out(&ada, "tier-changed").await;
    update_account(&platform, &ada.id, json!({"tier": "free"})).await.expect(200);
    reset_token(&platform, ADA).await;
    assert_eq!(subjects(&platform, ADA), ["Your tier has changed", "Reset your password"]);
}

#[tokio::test]
async fn mail_waits_for_an_smtp_server_that_is_down_and_then_arrives_once() {
    let port = SmtpPort::reserve();
    let platform = port.platform().await;
    sign_up(&platform, ADA, PASSWORD).await.expect(200);
    until_outbox_is(&platform, &[(true, false)]).await;

    let mut server = port.serve();
    server.wait_until(|server| server.stdout().contains("?token=")).await;
    until_outbox_is(&platform, &[]).await;
    let received = server.stdout();
    assert_eq!(received.matches(&format!("RCPT {ADA}\n")).count(), 1, "{received}");
    let link = format!("{}/verify-email?token=", platform.url());
    let token = received.lines().find_map(|line| line.strip_prefix(&link)).unwrap();
    verify(&platform, token).await.expect(200);
}

#[tokio::test]
async fn a_recipient_that_smtp_refuses_is_parked_and_holds_up_no_other() {
    let port = SmtpPort::reserve();
    let platform = port.platform().await;
    let mut server = port.serve();
    let ada = platform.account(ADA).await;
    for email in ["gone@example.com", BOB] {
        invite(&ada, email, "member").await.expect(202);
    }
    server.wait_until(|server| server.stdout().contains(&format!("RCPT {BOB}\n"))).await;
    until_outbox_is(&platform, &[(true, true)]).await;
}

#[tokio::test]
async fn bad_mail_settings_are_named_without_their_secret() {
    for (settings, named) in [
        ("mail.from = 'nobody'", "`mail.from`"),
        ("mail.smtp_url = 'imap://ada:hunter2@127.0.0.1'", "`mail.smtp_url`"),
        ("mail.smtp_url = 'smtp://ada:hunter2@127.0.0.1'\nmail.directory = 'mail'", "exactly one"),
    ] {
        let error = TestPlatform::try_with_settings(settings).await.err().unwrap();
        let error = format!("{error:#}");
        assert!(error.contains(named) && !error.contains("hunter2"), "{error}");
    }
}
