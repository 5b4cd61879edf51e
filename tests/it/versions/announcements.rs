//! What an operator may announce, postpone and withdraw.

use super::*;

#[tokio::test]
async fn a_faulty_announcement_is_refused_with_its_cause_and_stores_nothing() {
    let platform = start("").await;
    let v1 = |key: &str, value: &str| json!({"version": "v1", key: value});
    for (request, cause) in [
        (v1("sunset_at", "2031-03-31T23:59:59Z"), "90 days of notice: 2031-04-01T00:00:00.000Z"),
        (json!({"operation": "GET /v1/whoami", "sunset_at": "2031-02-01T00:00:00Z"}), "90 days"),
        (json!({"field": "v1.Me.region", "sunset_at": "2031-06-30T23:59:59Z"}), "six months"),
        (v1("sunset_at", "2131-01-01T00:00:00Z"), "ten years"),
        (v1("guide_url", "docs.example.com"), "starts with https://"),
        (v1("guide_url", "https://ada:secret@example.com"), "password"),
        (v1("replacement", "a\"b"), "`replacement`"),
        (v1("field", "v1.Me.region"), "without `version`"),
        (json!({}), "must have `version`, `operation` or `field`"),
        (json!({"version": "v2"}), "is the active one"),
        (json!({"version": "1"}), "must be one of v1, v2"),
        (json!({"operation": "GET /v1/whoamI"}), "such as `GET /v1/whoami`"),
        (json!({"operation": "/v1/whoami"}), "such as `GET /v1/whoami`"),
        (json!({"operation": "WhoAmi"}), &format!("such as `{WHO_AM_I}`")),
        (v1("operation", "GET /v2/whoami"), "of v1"),
        (json!({"operation": WHO_AM_I}), "the method is in v1 and v2"),
        (json!({"operation": "GET /v1/admin/accounts"}), "is a staff route"),
        (json!({"operation": "POST /v1/webhooks/git/{host}"}), "is never sunset"),
        (json!({"operation": "get /api/v2/auth/sso/callback"}), "is never sunset"),
        (json!({"field": "v1.Me.regoin"}), "such as `driftstack.v1.Me.region`"),
        (json!({"field": "id"}), "fits both"),
    ] {
        let problem = try_announce(&platform, request, 365).await.problem(400, "validation_failed");
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{cause}: {problem}");
    }
    let listed = platform.staff().get(format!("{DEPRECATIONS}?include_withdrawn=true")).await;
    assert_eq!(listed.expect(200)["items"], json!([]));
}

#[tokio::test]
async fn racing_announcements_of_one_thing_are_one_and_another_date_is_a_conflict() {
    let platform = start("").await;
    let v1 = || announce(&platform, json!({"version": "v1"}), 90);
    let (first, second) = tokio::join!(v1(), v1());
    platform.clock.advance(TimeDelta::days(1));
    let again = announce(&platform, json!({"version": "v1"}), 89).await;
    assert_eq!([&second, &again], [&first; 2]);
    try_announce(&platform, json!({"version": "v1"}), 100).await.problem(409, "conflict");
}

#[tokio::test]
async fn a_guide_reaches_headers_in_ascii_and_a_sunset_in_whole_seconds() {
    let platform = start("").await;
    let request = json!({
        "version": " v1 ",
        "guide_url": "https://bücher.example/a b>é\r\n",
        "sunset_at": "2031-06-01T02:00:00.001+02:00",
    });
    announce(&platform, request, 0).await;
    let reply = platform.anonymous().get("/v1/whoami").await;
    assert!(reply.header("link").starts_with("<https://xn--bcher-kva.example/a%20b%3E%C3%A9>;"));
    assert_eq!(reply.header("sunset"), "Sun, 01 Jun 2031 00:00:01 GMT");
}

#[tokio::test]
async fn a_sunset_moves_only_later_and_a_withdrawal_undoes_everything() {
    let platform = start("").await;
    let ada = platform.account("ada@example.com").await;
    let path = announce(&platform, json!({"version": "v1"}), 100).await;
    postpone(&platform, &path, 99).await.problem(400, "validation_failed");
    platform.clock.advance(TimeDelta::days(100));
    ada.get("/v1/whoami").await.problem(410, "gone");

    for _ in 0..2 {
        postpone(&platform, &path, 1).await.expect(200);
    }
    let reply = ada.get("/v1/whoami").await;
    assert_eq!(reply.status, 200);
    assert_eq!(told(&reply.headers)[..2], ["@1924992000", "Sat, 12 Apr 2031 00:00:00 GMT"]);

    let withdrawn = withdraw(&platform, &path).await.expect(200);
    platform.clock.advance(TimeDelta::days(2));
    let reply = ada.get("/v1/whoami").await;
    assert_eq!((reply.status, told(&reply.headers)), (200, NOTHING));
    assert!(!ada.get("/v1/openapi.json").await.text().contains("x-sunset"));
    assert_eq!(withdraw(&platform, &path).await.expect(200), withdrawn);
    postpone(&platform, &path, 200).await.problem(409, "conflict");
    let unknown = format!("{DEPRECATIONS}/dep_{}", uuid::Uuid::nil());
    withdraw(&platform, &unknown).await.problem(404, "not_found");

    let staff = platform.staff();
    assert_eq!(staff.get(DEPRECATIONS).await.expect(200)["items"], json!([]));
    let all = staff.get(format!("{DEPRECATIONS}?include_withdrawn=true")).await.expect(200);
    assert_eq!(all["items"], json!([withdrawn]));
}

#[tokio::test]
async fn an_operation_that_went_with_its_version_cannot_be_given_a_later_sunset() {
    let platform = start("").await;
    end_v1(&platform).await;
    try_announce(&platform, json!({"operation": "GET /v1/usage"}), 90)
        .await
        .problem(409, "conflict");
}
