//! Who is mailed about a deprecation, and how often.

use driftstack_net::upstream::Peer;
use driftstack_proto::admin::v1::Deprecation;
use driftstack_proto::internal::v1::milestone_service_client::MilestoneServiceClient;
use driftstack_proto::internal::v1::{DeprecationRecord, ReportDeprecationsRequest};
use driftstack_tests::Service;

use super::traffic::report;
use super::*;

#[tokio::test]
async fn only_those_who_called_in_the_30_days_before_are_mailed_even_if_counted_late() {
    let platform = start("").await;
    let mut accounts = Vec::new();
    for name in ["long-ago", "lately", "counted-late", "afterwards", "other-operation"] {
        accounts.push(platform.account(&format!("{name}@example.com")).await);
    }
    let [long_ago, lately, counted_late, afterwards, other] = &accounts[..] else { panic!() };
    long_ago.get("/v1/whoami").await.expect(200);
    platform.clock.advance(TimeDelta::seconds(1));
    lately.get("/v1/whoami").await.expect(200);
    let preferences = lately.get("/v1/account/email-preferences").await.expect(200);
    for preference in preferences["data"].as_array().unwrap() {
        let off = json!({"event_type": preference["event_type"], "opted_in": false});
        assert!(lately.put("/v1/account/email-preferences", off).await.status < 300);
    }
    platform.clock.advance(TimeDelta::days(30));
    other.get("/v2/whoami").await.expect(200);
    other.get("/v1/account/me").await.expect(200);
    let before = platform.clock.now();
    announce(&platform, json!({"operation": "GET /v1/whoami"}), 90).await;

    platform.clock.advance(TimeDelta::seconds(1));
    afterwards.get("/v1/whoami").await.expect(200);
    report(&platform, 1, counted_late, before).await;
    counted(&platform, "operation=WhoAmI&days=31", 5).await;
    let mut mailed = Vec::new();
    for account in &accounts {
        mailed.push(notices(&platform, account).await.join(" and "));
    }
    let subject = "GET /v1/whoami is deprecated";
    assert_eq!(mailed, ["", subject, subject, "", ""]);
}

#[tokio::test]
async fn a_second_mail_comes_only_when_the_first_gave_too_late_a_date() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    ada.get("/v1/whoami").await.expect(200);
    counted(&platform, "", 1).await;
    let v1 = |days| announce(&platform, json!({"version": "v1"}), days);
    let path = v1(200).await;
    assert_eq!(notices(&platform, &ada).await.len(), 1);

    v1(200).await;
    postpone(&platform, &path, 300).await.expect(200);
    withdraw(&platform, &path).await.expect(200);
    let path = v1(200).await;
    assert_eq!(notices(&platform, &ada).await.len(), 1);

    withdraw(&platform, &path).await.expect(200);
    v1(199).await;
    assert_eq!(notices(&platform, &ada).await.len(), 2);
}

#[tokio::test]
async fn a_notice_that_is_delivered_twice_is_one_mail() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let deprecation = Some(Deprecation { id: "dep_1".into(), ..Default::default() });
    let record = DeprecationRecord { account_id: ada.id.clone(), deprecation, route: None };
    let mut team = MilestoneServiceClient::new(
        Peer::new(&platform.context().settings, Service::Team).unwrap(),
    );
    let records = vec![record; 2];
    team.report_deprecations(ReportDeprecationsRequest { records }).await.unwrap();
    assert_eq!(notices(&platform, &ada).await.len(), 1);
}
