//! Two versions side by side, and the way from an announcement to a sunset.

mod announcements;
mod gateways;
mod inheritance;
mod lifecycle;
mod mail;
mod traffic;

use chrono::TimeDelta;
use driftstack_api::clock::Time;
use driftstack_api::{Error, clock, grpc};
use driftstack_tests::{Account, Client, Method, Reply, TestPlatform, Value, eventually, json};
use http::HeaderMap;

use crate::gateway::wire;

const GUIDE: &str = "https://docs.example.com/migrating";
const DEPRECATIONS: &str = "/v1/admin/deprecations";
/// A method that v2 inherits.
const WHO_AM_I: &str = "driftstack.v1.AccountService.WhoAmI";

/// A platform whose clock stands at 2031-01-01, a Wednesday.
pub async fn start(settings: &str) -> TestPlatform {
    let platform = TestPlatform::with_settings(settings).await;
    platform.clock.set(time("2031-01-01T00:00:00Z"));
    platform
}

fn time(text: &str) -> Time {
    text.parse().unwrap()
}

fn in_days(platform: &TestPlatform, days: i64) -> String {
    clock::to_text(platform.clock.now() + TimeDelta::days(days))
}

async fn try_announce(platform: &TestPlatform, mut request: Value, days: i64) -> Reply {
    let fields = request.as_object_mut().unwrap();
    fields.entry("sunset_at").or_insert(in_days(platform, days).into());
    fields.entry("guide_url").or_insert(GUIDE.into());
    platform.staff().post(DEPRECATIONS, request).await
}

/// Gives the deprecation's path.
async fn announce(platform: &TestPlatform, subject: Value, days: i64) -> String {
    let made = try_announce(platform, subject, days).await.expect(201);
    format!("{DEPRECATIONS}/{}", made["id"].as_str().unwrap())
}

/// Announces the sunset of v1, and moves the clock past it.
pub async fn end_v1(platform: &TestPlatform) {
    announce(platform, json!({"version": "v1"}), 90).await;
    platform.clock.advance(TimeDelta::days(91));
    platform.anonymous().get("/v1/whoami").await.problem(410, "gone");
}

async fn postpone(platform: &TestPlatform, path: &str, days: i64) -> Reply {
    let request = json!({"sunset_at": in_days(platform, days)});
    platform.staff().post(format!("{path}/postpone"), request).await
}

async fn withdraw(platform: &TestPlatform, path: &str) -> Reply {
    platform.staff().post(format!("{path}/withdraw"), json!({})).await
}

/// The page of counts, once they add up to `calls`.
async fn counted(platform: &TestPlatform, query: &str, calls: i64) -> Value {
    eventually(async || {
        let page = platform.staff().get(format!("/v1/admin/versions/usage?{query}")).await;
        let page = page.expect(200);
        let items = page["items"].as_array().unwrap().iter();
        (items.map(|item| item["calls"].as_i64().unwrap()).sum::<i64>() == calls).then_some(page)
    })
    .await
}

/// The subjects of the account's mails about deprecations, once no more are on their way.
async fn notices(platform: &TestPlatform, account: &Account) -> Vec<String> {
    let (usage, team) = (platform.sql("usage").await, platform.sql("team").await);
    for (pool, sql) in [
        (&usage, "SELECT count(*) FROM deprecation_notices WHERE mailed_sunset_at IS NULL"),
        (&usage, "SELECT count(*) FROM outbox WHERE destination = 'deprecations'"),
        (&team, "SELECT count(*) FROM outbox WHERE destination = 'mail'"),
    ] {
        let waiting = async || sqlx::query_scalar::<_, i64>(sql).fetch_one(pool).await.unwrap();
        eventually(async || (waiting().await == 0).then_some(())).await;
    }
    let subjects = platform.mails_to(&account.email).into_iter().map(|mail| mail.subject);
    subjects.filter(|subject| subject.contains("deprecated")).collect()
}

/// Calls a unary method with an empty request by Connect, gRPC-Web and gRPC. It gives the headers of
/// each answer, and the error that all three agree on.
async fn by_rpc(client: &Client, method: &str) -> ([HeaderMap; 3], Option<Error>) {
    let (service, name) = method.rsplit_once('.').unwrap();
    let (path, empty) = (format!("/{service}/{name}"), grpc::frame(0, &[]));
    let connect = client.post(&path, json!({})).await;
    let web = wire::post(client, &path, "application/grpc-web", empty.clone()).await;
    let (_, native) = wire::call_grpc(client, &path, empty).await;

    let error = Error::from_trailers(&native).unwrap().err();
    let detail = error.as_ref().map(|error| error.detail().to_owned());
    let on_web = Error::from_trailers(&web.headers).and_then(Result::err);
    assert_eq!(on_web.map(|error| error.detail().to_owned()), detail);
    assert_eq!(
        (connect.status != 200).then(|| connect.json()["message"].take()),
        detail.map(Value::from)
    );
    ([connect.headers, web.headers, native], error)
}

/// `Deprecation`, `Sunset`, `Link` and `Warning`, each empty if it is absent.
fn told(headers: &HeaderMap) -> [&str; 4] {
    ["deprecation", "sunset", "link", "warning"]
        .map(|name| headers.get(name).map_or("", |value| value.to_str().unwrap()))
}

const NOTHING: [&str; 4] = [""; 4];
