//! `driftstack dev --demo`

use std::path::Path;

use driftstack_tests::programs::Process;
use driftstack_tests::{Value, json};

use super::Dev;

async fn start_demo(home: &Path) -> Dev {
    Dev::ready(Process::spawn(Dev::command(home).arg("--demo")), home).await
}

async fn samples(dev: &Dev) -> [Value; 3] {
    let owner = dev.owner();
    [
        owner.get("/v1/team/members").await.expect(200)["data"].take(),
        owner.get("/v1/usage/series?days=90").await.expect(200)["buckets"].take(),
        owner.get("/v1/account/audit-log").await.expect(200)["data"].take(),
    ]
}

#[tokio::test]
async fn a_fresh_folder_gets_a_sample_team_and_90_days_of_every_meter_once() {
    let home = tempfile::tempdir().unwrap();
    let dev = start_demo(home.path()).await;
    assert_eq!(dev.owner().get("/v1/account/me").await.expect(200)["name"], "Sample Team");
    let [members, days, log] = samples(&dev).await;
    let roles =
        members.as_array().unwrap().iter().map(|it| json!([it["member_email"], it["role"]]));
    assert_eq!(
        roles.collect::<Value>(),
        json!([["sample-viewer@example.com", "member"], ["sample-admin@example.com", "admin"]])
    );
    let totals = days.as_array().unwrap().iter().flat_map(|day| day["totals"].as_object().unwrap());
    assert_eq!(totals.filter(|(_, total)| total.as_u64() > Some(0)).count(), 90 * 6);
    dev.stop().await;

    let dev = start_demo(home.path()).await;
    let [members_again, _, log_again] = samples(&dev).await;
    assert_eq!((members_again, log_again), (members, log));
    dev.stop().await;
}
