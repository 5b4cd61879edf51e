//! What callers see, from an announcement to its sunset.

use super::*;

const LINK: &str = "<https://docs.example.com/migrating>; rel=\"deprecation\", \
                    <https://docs.example.com/migrating>; rel=\"sunset\"";
/// A method whose route v2 has taken over.
const REPLACED: &str = "driftstack.v1.UsageService.GetUsage";
/// For an announcement on the first day, with 90 days' notice.
const ANNOUNCED: [&str; 4] = ["@1924992000", "Tue, 01 Apr 2031 00:00:00 GMT", LINK, ""];

#[tokio::test]
async fn a_version_goes_from_its_announcement_through_headers_and_one_mail_to_410() {
    let platform = start("gateway.cors_origins = ['https://app.example.com']").await;
    let ada = platform.account("ada@example.com").await;
    let grace = platform.account("grace@example.com").await;
    let anyone = platform.anonymous();
    for path in ["/v1/whoami", "/v1/usage"] {
        assert_eq!(told(&ada.get(path).await.headers), NOTHING);
    }
    grace.get("/v2/whoami").await.expect(200);
    counted(&platform, "", 3).await;
    assert!(!anyone.get("/openapi.json").await.text().contains("x-sunset"));

    announce(&platform, json!({"version": "v1"}), 90).await;
    let reply = ada.header("origin", "https://app.example.com").get("/api/v1/whoami").await;
    assert_eq!((reply.status, told(&reply.headers)), (200, ANNOUNCED));
    assert!(reply.header("access-control-expose-headers").contains("deprecation, link, sunset"));
    let refused = anyone.get("/v1/whoami").await;
    assert_eq!((refused.status, told(&refused.headers)), (401, ANNOUNCED));
    assert_eq!(told(&ada.get("/v2/whoami").await.headers), NOTHING);
    let (answers, error) = by_rpc(&ada, REPLACED).await;
    assert!(error.is_none() && answers.iter().all(|headers| told(headers) == ANNOUNCED));
    assert_eq!(told(&platform.staff().get("/v1/admin/accounts").await.headers), NOTHING);

    for document in ["/openapi.json", "/v1/openapi.json"] {
        let operation = anyone.get(document).await.expect(200)["paths"]["/v1/whoami"]["get"].take();
        assert_eq!(operation["deprecated"], true);
        assert_eq!(operation["x-sunset"], "2031-04-01T00:00:00.000Z");
        assert!(operation["description"].as_str().unwrap().contains(GUIDE));
        assert!(operation["responses"]["410"].is_object());
    }
    assert!(!anyone.get("/v2/openapi.json").await.text().contains("x-sunset"));

    assert_eq!(notices(&platform, &ada).await, ["Version v1 of the API is deprecated"]);
    let mail = platform.mails_to(&ada.email).pop().unwrap();
    assert!(mail.body.contains(GUIDE) && mail.body.contains("2031-04-01"), "{mail:?}");

    platform.clock.set(time("2031-03-31T23:59:59.999Z"));
    ada.get("/v1/whoami").await.expect(200);
    platform.clock.set(time("2031-04-01T00:00:00Z"));
    for path in ["/v1/whoami", "/api/v1/usage", "/notifications"] {
        let reply = ada.get(path).await;
        assert_eq!(reply.problem(410, "gone")["details"]["guide_url"], GUIDE);
        assert_eq!(told(&reply.headers), ANNOUNCED);
    }
    assert_eq!(by_rpc(&ada, REPLACED).await.1.unwrap().facts()["guide_url"], GUIDE);
    anyone.get("/v1/openapi.json").await.problem(410, "gone");
    let paths = anyone.get("/openapi.json").await.expect(200)["paths"].take();
    assert!(paths.get("/v1/whoami").is_none() && paths.get("/v1/auth/sso/callback").is_some());

    assert_eq!(ada.get("/v2/whoami").await.expect(200)["account_id"], ada.id);
    let (answers, error) = by_rpc(&ada, WHO_AM_I).await;
    assert!(error.is_none() && answers.iter().all(|headers| told(headers) == NOTHING));
    let versions = platform.staff().get("/v1/admin/versions").await.expect(200);
    assert_eq!([&versions["items"][0]["served"], &versions["items"][1]["served"]], [false, true]);
    assert_eq!(notices(&platform, &ada).await.len(), 1);
    assert_eq!(notices(&platform, &grace).await.len(), 0);
}

#[tokio::test]
async fn an_operation_is_announced_and_then_gone_on_every_protocol() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    announce(&platform, json!({"operation": "GET /v2/whoami"}), 90).await;
    let (answers, error) = by_rpc(&ada, WHO_AM_I).await;
    assert!(error.is_none());
    for headers in answers.iter().chain([&ada.get("/v2/whoami").await.headers]) {
        assert_eq!(told(headers), ANNOUNCED);
    }

    platform.clock.advance(TimeDelta::days(90));
    ada.get("/v2/whoami").await.problem(410, "gone");
    let (answers, error) = by_rpc(&ada, WHO_AM_I).await;
    let error = error.unwrap();
    assert_eq!((error.kind().code.as_str(), &error.facts()["guide_url"]), ("gone", &json!(GUIDE)));
    assert!(error.detail().ends_with(GUIDE) && answers.iter().all(|it| told(it) == ANNOUNCED));
    for path in ["/v1/whoami", "/v2/account/me"] {
        let reply = ada.get(path).await;
        assert_eq!((reply.status, told(&reply.headers)), (200, NOTHING));
    }
}

#[tokio::test]
async fn of_two_sunsets_the_earlier_is_told_and_what_is_inherited_outlives_both() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    announce(&platform, json!({"version": "v1"}), 365).await;
    announce(&platform, json!({"version": "v1", "operation": "AccountService/WhoAmI"}), 90).await;
    assert_eq!(told(&ada.get("/v1/whoami").await.headers), ANNOUNCED);
    platform.clock.advance(TimeDelta::days(90));
    ada.get("/v1/whoami").await.problem(410, "gone");
    assert_eq!(ada.get("/v1/account/me").await.header("sunset"), "Thu, 01 Jan 2032 00:00:00 GMT");
    ada.get("/v2/whoami").await.expect(200);
    assert!(by_rpc(&ada, WHO_AM_I).await.1.is_none());
}

#[tokio::test]
async fn a_stream_is_told_and_ends_at_its_sunset() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    announce(&platform, json!({"version": "v1"}), 90).await;
    let stream = ada.request(Method::GET, "/v1/notifications/stream").send().await.unwrap();
    assert_eq!((stream.status().as_u16(), told(stream.headers())), (200, ANNOUNCED));
    platform.clock.advance(TimeDelta::days(90));
    let events = stream.text().await.unwrap();
    assert!(events.contains("event: error") && events.contains(GUIDE), "{events}");
}

#[tokio::test]
async fn a_field_brings_a_warning_wherever_it_is_carried_and_stays_after_its_sunset() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let grace = platform.account("grace@example.com").await;
    ada.get("/v2/account/me").await.expect(200);
    grace.get("/v1/whoami").await.expect(200);
    counted(&platform, "", 2).await;
    announce(&platform, json!({"field": "v1.Me.region", "replacement": "timezone"}), 181).await;
    platform.clock.advance(TimeDelta::days(200));

    let warning = "299 - \"Field driftstack.v1.Me.region deprecated, use timezone\"";
    let warned = ["", "", LINK.split(',').next().unwrap(), warning];
    for path in ["/v1/account/me", "/v2/account/me"] {
        let reply = ada.get(path).await;
        assert_eq!(
            (reply.expect(200).get("region"), told(&reply.headers)),
            (Some(&json!(null)), warned)
        );
    }
    let anyone = platform.anonymous();
    let problem = anyone.get("/v1/account/me").await.problem(401, "unauthorized");
    assert_eq!(problem["details"]["deprecated"], true);
    let (answers, error) = by_rpc(&anyone, "driftstack.v1.AccountService.GetMe").await;
    assert!(answers.iter().all(|headers| told(headers) == warned));
    assert_eq!(error.unwrap().facts()["deprecated"], true);
    let elsewhere = anyone.get("/v1/whoami").await;
    assert_eq!((&elsewhere.json()["details"], told(&elsewhere.headers)), (&json!({}), NOTHING));

    let document = anyone.get("/v2/openapi.json").await.expect(200);
    let region = &document["components"]["schemas"]["driftstack.v1.Me"]["properties"]["region"];
    assert_eq!(region["deprecated"], true);
    assert!(region["description"].as_str().unwrap().contains("Use `timezone` instead."));
    assert!(document["paths"]["/v2/account/me"]["get"].get("deprecated").is_none());
    let subject = "The API field driftstack.v1.Me.region is deprecated";
    assert_eq!(notices(&platform, &ada).await, [subject]);
    assert_eq!(notices(&platform, &grace).await.len(), 0);
}

#[tokio::test]
async fn a_success_that_has_details_says_there_that_a_field_is_deprecated() {
    let platform = start("outbound.allow_private_targets = true").await;
    let ada = platform.account("ada@example.com").await;
    let path = format!("/v1/platform/organizations/{}/integrations", ada.id);
    // Nothing is served there, and a failed test is still an answer.
    let credentials = json!({"webhook_url": format!("{}/no-slack", platform.url())});
    let new =
        json!({"name": "a", "kind": "messaging", "provider": "slack", "credentials": credentials});
    let made = ada.post(&path, new).await.expect(200);
    let test = format!("{path}/{}/test", made["id"].as_str().unwrap());
    let mut details = ada.post(&test, json!({})).await.expect(200)["details"].take();

    announce(&platform, json!({"field": "IntegrationTest.latency_ms"}), 181).await;
    details["deprecated"] = true.into();
    let result = ada.post(&test, json!({})).await.expect(200);
    assert_eq!((&result["details"], &result["ok"]), (&details, &json!(false)));
}
