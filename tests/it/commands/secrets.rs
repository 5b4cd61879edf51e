//! `driftstack admin secrets rotate`.

use std::fs;
use std::path::Path;

use driftstack_tests::programs::{Ended, Process};
use driftstack_tests::{Receiver, Service, TestPlatform, json};

use super::{Dev, admin};

async fn restart_with(dev: Dev, home: &Path, keys: &[&str]) -> Dev {
    dev.stop().await;
    let file = home.join(".driftstack/secrets.toml");
    let old = fs::read_to_string(&file).unwrap();
    let kept: Vec<_> = old.lines().filter(|line| !line.starts_with("sealing_keys")).collect();
    fs::write(file, format!("{}\nsealing_keys = {keys:?}\n", kept.join("\n"))).unwrap();
    Dev::start(home).await
}

async fn rotate(home: &Path) -> Ended {
    Process::run(admin("secrets rotate").current_dir(home)).await
}

#[tokio::test]
async fn everything_still_opens_once_the_old_key_is_dropped() {
    let (folder, receiver) = (tempfile::tempdir().unwrap(), Receiver::start().await);
    let (home, old, new) = (folder.path(), "o".repeat(32), "n".repeat(32));
    fs::create_dir(home.join(".driftstack")).unwrap();
    fs::write(home.join(".driftstack/driftstack.toml"), "outbound.allow_private_targets = true")
        .unwrap();
    let dev = restart_with(Dev::start(home).await, home, &[&old]).await;

    let endpoint =
        json!({"url": receiver.url(), "events": ["session.failed"], "headers": {"x-key": "k"}});
    let endpoint = dev.owner().post("/v2/webhooks", endpoint).await.expect(201);
    let endpoint = format!("/v1/webhooks/{}", endpoint["id"].as_str().unwrap());
    dev.owner().post(format!("{endpoint}/rotate-secret"), json!({})).await.expect(200);
    let all = format!("/v1/platform/organizations/{}/integrations", dev.text("/owner/id"));
    let connect = async |dev: &Dev, number: usize| {
        let new = json!({
            "name": number.to_string(), "kind": "git", "provider": "gitea",
            "settings": {"base_url": receiver.url()}, "credentials": {"token": "t"},
        });
        dev.owner().header("idempotency-key", number.to_string()).post(&all, new).await.expect(200)
    };
    let mint = async |dev: &Dev| {
        let new = json!({"name": "kept", "scopes": ["read"]});
        dev.owner().header("idempotency-key", "kept").post("/v1/api-keys", new).await.expect(201)
    };
    let (key, mut connections) = (mint(&dev).await, Vec::new());
    for number in 0..60 {
        connections.push(connect(&dev, number).await);
    }

    let dev = restart_with(dev, home, &[&new]).await;
    let too_soon = rotate(home).await.failure("no key opens 124 of the stored values");
    assert!(!too_soon.stdout.contains("can be dropped"));
    let dev = restart_with(dev, home, &[&new, &old]).await;
    assert!(rotate(home).await.success().contains("The other keys can be dropped"));

    let dev = restart_with(dev, home, &[&new]).await;
    rotate(home).await.success();
    assert_eq!(mint(&dev).await, key);
    for (number, connection) in connections.iter().enumerate().step_by(59) {
        assert_eq!(connect(&dev, number).await, *connection);
        // Keeping the credentials takes opening them.
        let path = format!("{all}/{}", connection["id"].as_str().unwrap());
        dev.owner().patch(path, json!({"settings": connection["settings"]})).await.expect(200);
    }
    dev.owner().post(format!("{endpoint}/test"), json!({})).await.expect(202);
    assert_eq!(receiver.wait_for(1).await[0].header("webhook-signature").split(' ').count(), 2);
    assert_eq!(receiver.received()[0].header("x-key"), "k");
    dev.stop().await;
}

#[tokio::test]
async fn nothing_is_promised_while_a_replica_has_another_key_first_or_a_service_is_down() {
    let platform = TestPlatform::start().await;
    let other_key = format!("secrets.sealing_keys = ['{}']", "n".repeat(32));
    let (_replica, address) = platform.spawn_replica(Service::Usage, &other_key).await;
    let listen = platform.context().settings.services[Service::Usage].listen;
    let rotate = async |settings: &str| {
        let config = platform.settings_file(settings);
        Process::run(admin("secrets rotate --json --config").arg(config.path())).await
    };
    let both = format!("services.usage.addresses = ['{listen}', '{address}']");
    rotate(&both).await.failure(&format!("usage at {address} seal with different keys"));
    assert_eq!(rotate("").await.json()["old_keys_can_be_dropped"], true);
    platform.stop_service(Service::Audit).await;
    rotate("").await.failure("the audit service at");
}
