//! Rate limits.

use driftstack_tests::{TestPlatform, eventually, json};

const TIERS: &str = "
    tiers.tiny.rate_limits.global = { capacity = 6, refill = 1, per_seconds = 3600 }
    tiers.quick.rate_limits.global = { capacity = 1, refill = 2 }
";

#[tokio::test]
async fn a_bucket_counts_down_and_then_refuses_with_or_without_redis() {
    for platform in [
        TestPlatform::with_settings(TIERS).await,
        TestPlatform::without_redis_with_settings(TIERS).await,
    ] {
        let account = platform.account_on("ada@example.com", "tiny").await;
        for left in (0..6).rev() {
            let reply = account.get("/v1/whoami").await;
            assert_eq!(reply.status, 200);
            assert_eq!(
                (reply.header("x-ratelimit-bucket"), reply.header("x-ratelimit-limit")),
                ("global", "6")
            );
            assert_eq!(reply.header("x-ratelimit-remaining"), left.to_string());
            assert_eq!(reply.header("ratelimit-remaining"), left.to_string());
        }
        let refusal = account.get("/v1/whoami").await;
        let wait = refusal.problem(429, "rate_limited")["retry_after_seconds"].as_u64().unwrap();
        assert!((3000..=3600).contains(&wait));
        let reset_at = refusal.json()["details"]["reset_at"].as_str().unwrap().parse();
        let left = reset_at.map(|at: chrono::DateTime<chrono::Utc>| at - chrono::Utc::now());
        assert!((2900..=wait as i64).contains(&left.unwrap().num_seconds()));
        assert_eq!(refusal.header("retry-after"), wait.to_string());
        assert!(refusal.header("ratelimit-reset").parse::<u64>().unwrap() > 5 * 3600);
        assert!(
            refusal.header("x-ratelimit-reset").parse::<chrono::DateTime<chrono::Utc>>().unwrap()
                > chrono::Utc::now()
        );

        let quick = platform.account_on("quick@example.com", "quick").await;
        for status in [429, 200] {
            eventually(async || (quick.get("/v1/whoami").await.status == status).then_some(()))
                .await;
        }
    }
}

#[tokio::test]
async fn two_gateways_on_one_redis_share_one_limit() {
    let platform = TestPlatform::with_settings(TIERS).await;
    let second = platform.start_gateway("").await;
    let account = platform.account_on("ada@example.com", "tiny").await;
    let clients = [account.via(&second), (*account).clone()];
    let calls = clients.iter().cycle().take(20).map(|client| client.get("/v1/whoami"));
    let replies = futures_util::future::join_all(calls).await;
    let count = |status| replies.iter().filter(|reply| reply.status == status).count();
    assert_eq!((count(200), count(429)), (6, 14));
}

#[tokio::test]
async fn acting_as_an_owner_charges_the_caller_and_a_new_tier_holds_at_once() {
    let platform = TestPlatform::with_settings(TIERS).await;
    let owner = platform.account_on("owner@example.com", "tiny").await;
    let member = platform.member_of(&owner, "member@example.com", "member").await;
    for _ in 0..8 {
        assert_eq!(
            member.acting_as(&owner).get("/v1/usage").await.header("x-ratelimit-limit"),
            "60000"
        );
    }
    assert_eq!(owner.get("/v1/usage").await.header("x-ratelimit-remaining"), "4");

    platform
        .staff()
        .patch(format!("/v1/admin/accounts/{}", owner.id), json!({"tier": "free"}))
        .await
        .expect(200);
    assert_eq!(owner.get("/v1/usage").await.header("x-ratelimit-limit"), "60");
}

#[tokio::test]
async fn a_public_method_is_limited_for_each_address() {
    let platform = TestPlatform::with_settings("gateway.per_address_limits = true").await;
    let ask =
        async |path| platform.anonymous().post(path, json!({"email": "ada@example.com"})).await;
    for _ in 0..3 {
        ask("/v1/auth/password-reset/request").await.expect(200);
    }
    ask("/v1/auth/password-reset/request").await.problem(429, "rate_limited");
    ask("/v1/auth/resend-verification").await.expect(200);
}

#[tokio::test]
async fn only_a_trusted_proxy_may_name_the_client() {
    let platform = TestPlatform::with_settings("gateway.per_address_limits = true").await;
    let behind_proxy = platform.start_gateway("gateway.trusted_proxies = ['127.0.0.0/8']").await;
    for (visitor, last) in
        [(platform.anonymous().via(&behind_proxy), 200), (platform.anonymous(), 429)]
    {
        let mut statuses = Vec::new();
        for number in 1..=4 {
            let visitor = visitor.header("x-forwarded-for", format!("203.0.113.{number}"));
            statuses.push(
                visitor
                    .post("/v1/auth/resend-verification", json!({"email": "a@example.com"}))
                    .await
                    .status,
            );
        }
        assert_eq!(statuses, [200, 200, 200, last]);
    }
}
