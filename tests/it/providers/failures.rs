use chrono::DateTime;
use driftstack_tests::json;

use super::forge::{Answer, Flavor, Forge, TOKEN};
use super::{GIT_HOSTS, Rig, assert_says};

#[tokio::test]
async fn each_way_of_failing_has_its_error_and_none_echoes_the_token() {
    let (rig, elsewhere) = (Rig::start().await, Forge::start(Flavor::GitHub).await);
    let echo = format!("the token {TOKEN} will not do");
    for flavor in GIT_HOSTS {
        let (forge, git) = rig.connect(flavor, "git").await;
        for (answer, status, code, words) in [
            (Answer::message(401, &*echo), 502, "provider_auth_failed", "did not accept"),
            (Answer::message(403, &*echo), 502, "provider_auth_failed", "[secret] will not do"),
            (Answer::message(404, &*echo), 422, "unprocessable", "`acme/rules`"),
            (Answer::message(400, "x".repeat(295) + TOKEN), 422, "unprocessable", "x[secr\""),
            (Answer::message(500, &*echo), 502, "provider_error", "status 500"),
            (Answer::page(502, &echo), 502, "provider_error", "status 502"),
            (Answer::page(504, &echo), 504, "provider_timeout", "time"),
            (Answer::page(200, &echo), 502, "provider_error", "web page"),
            (Answer::page(404, &echo), 502, "provider_error", "web page"),
            (
                Answer::text(301, "").header("location", elsewhere.url()),
                502,
                "provider_error",
                "moved",
            ),
            (Answer::text(405, ""), 502, "provider_error", "moved"),
            (Answer::text(200, ""), 502, "provider_error", "JSON"),
            (Answer::text(200, "[{\"name\":"), 502, "provider_error", "JSON"),
            (Answer::message(200, &*echo), 502, "provider_error", "JSON"),
            (
                Answer::json(200, json!([{"name": "main", "commit": echo}])),
                502,
                "provider_error",
                "JSON",
            ),
            (
                Answer::text(200, "[]".to_owned() + &" ".repeat(8 << 20)),
                502,
                "provider_error",
                "8 MiB",
            ),
        ] {
            let theirs = answer.status;
            forge.refuse_next("GET", answer);
            let problem = git.get("branches?repository=acme/rules").await.problem(status, code);
            assert_says(&problem, words);
            assert_eq!(problem["details"]["provider_status"], theirs);
            assert!(!problem.to_string().contains(&TOKEN[..5]), "{problem}");
        }
    }
    assert!(elsewhere.state().calls.is_empty());
}

#[tokio::test]
async fn a_rate_limit_says_how_long_to_wait() {
    let rig = Rig::start().await;
    let now = DateTime::from_timestamp(1_800_000_000, 0).unwrap();
    rig.platform.clock.set(now);
    let (forge, git) = rig.connect(Flavor::GitHub, "git").await;
    let quota = |status, left, reset: i64| {
        let answer = Answer::message(status, "Slow down").header("x-ratelimit-remaining", left);
        answer.header("x-ratelimit-reset", now.timestamp() + reset)
    };
    let gitlab = Answer::text(429, "Retry later").header("ratelimit-remaining", 0);
    for (answer, seconds) in [
        (quota(403, 0, 900), "900"),
        (quota(429, 0, 900).header("retry-after", 7), "7"),
        (quota(403, 40, 900).header("retry-after", 7), "7"),
        (quota(429, 40, 900), "60"),
        (quota(403, 0, -5), "1"),
        (Answer::message(403, "You have exceeded a secondary rate limit."), "60"),
        (gitlab.header("ratelimit-reset", now.timestamp() + 30), "30"),
        (Answer::page(429, "").header("retry-after", "Fri, 15 Jan 2027 08:02:00 GMT"), "120"),
        (Answer::page(429, "").header("retry-after", "soon"), "60"),
    ] {
        forge.refuse_next("GET", answer);
        let reply = git.get("repositories").await;
        reply.problem(503, "provider_rate_limited");
        assert_eq!(reply.header("retry-after"), seconds);
    }
    forge.refuse_next("GET", quota(403, 40, 900));
    git.get("repositories").await.problem(502, "provider_auth_failed");
}

#[tokio::test]
async fn a_provider_that_never_answers_is_a_timeout() {
    let rig = Rig::with_settings("outbound.provider_timeout_seconds = 1").await;
    let (forge, git) = rig.connect(Flavor::Gitea, "git").await;
    forge.refuse_next("GET", Answer::stall());
    git.get("repositories").await.problem(504, "provider_timeout");
}
