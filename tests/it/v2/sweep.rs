//! Walks every route under `/v2`, inherited ones too. A list that is added later fails here until
//! it has the one page shape, and `stock` puts something in it.

use driftstack_proto::rules;
use driftstack_tests::{Client, Reply, TestPlatform, Value, json};
use prost_reflect::Kind;

use super::routes::{self, Route};
use super::stock::Stock;

/// v1 keeps the provider's order, which no cursor can follow.
const BY_NAME_IN_V2: [(&str, &str); 2] =
    [("ListRepositories", "full_name"), ("ListBranches", "name")];

/// Filters that keep some of the stock's items, and not all.
const FILTERS: [(&str, &str); 5] = [
    ("ListAuditEntries", "action=project.created"),
    ("ListFeedbackReports", "kind=bug"),
    ("ListIntegrations", "provider=git"),
    ("ListGitBindings", "project_id=PROJECT"),
    ("ListGitBindings", "sort=repository&project_id=PROJECT"),
];

/// Inherited reads that start or finish something elsewhere, and so have no one answer.
const EVER_NEW: [&str; 3] = ["StartSso", "FinishSso", "GetPipelineRun"];

/// Inherited reads that cannot be compared by their bodies, and the status that both versions give.
const UNCOMPARED: [(&str, u16); 2] = [("GetSessionState", 410), ("StreamNotifications", 200)];

#[test]
fn every_list_declares_the_one_page_shape() {
    let (lists, v1) = (routes::lists(), routes::served("v1"));
    assert!(lists.iter().any(Route::is_inherited) && !lists.iter().all(Route::is_inherited));
    for list in lists {
        println!("{}", list.method.full_name());
        let (request, response) = (list.method.input(), list.method.output());
        let mut fields: Vec<_> = response.fields().collect();
        fields.sort_by_key(|field| field.name().to_owned());
        let [has_more, items, next_cursor] = &fields[..] else { panic!("a page has three fields") };
        assert_eq!(
            [has_more, items, next_cursor].map(|it| it.name()),
            ["has_more", "items", "next_cursor"]
        );
        assert!(items.is_list() && has_more.kind() == Kind::Bool && !has_more.supports_presence());
        assert!(next_cursor.kind() == Kind::String && next_cursor.supports_presence());
        assert_eq!(list.response_body, None);

        let limit = rules::field(&request.get_field_by_name("limit").expect("a `limit`"));
        assert_eq!(
            (limit.min, limit.max, limit.default_value.as_str()),
            (Some(1), Some(200), "50")
        );
        assert!(list.takes("cursor") && !list.takes("offset"));

        let Some(before) = list.among(&v1) else { continue };
        for field in before.method.input().fields().filter(|field| field.name() != "offset") {
            assert!(list.takes(field.name()), "v1's `{}` is lost", field.name());
        }
        let (old, new) = (rules::method(&before.method), rules::method(&list.method));
        assert_eq!(
            (old.scope, old.errors, old.reaches_out),
            (new.scope, new.errors, new.reaches_out)
        );
    }
}

#[tokio::test]
async fn every_route_is_served_and_an_inherited_one_refuses_as_in_v1() {
    let platform = TestPlatform::start().await;
    for route in routes::served("v2") {
        let ask = async |version: &str| {
            let path = format!("/{version}{}", route.path.replace("{}", "x"));
            let request = platform.anonymous().request(route.verb.parse().unwrap(), path);
            let reply = Reply::of(request).await;
            (
                reply.status,
                serde_json::from_slice::<Value>(&reply.body).ok().map(|it| it["code"].clone()),
            )
        };
        let answer = ask("v2").await;
        if rules::method(&route.method).public && route.is_inherited() {
            assert_eq!(answer, ask("v1").await, "{}", route.name());
        } else if route.name() == "FinishProviderSso" {
            assert_eq!(answer, (401, Some(json!("sso_failed"))));
        } else {
            assert_eq!(answer, (401, Some(json!("unauthorized"))), "{}", route.name());
        }
    }
}

#[tokio::test]
async fn what_either_version_wrote_reads_the_same_through_both() {
    let stock = Stock::full().await;
    let v1 = routes::served("v1");
    for list in routes::lists() {
        println!("{}", list.method.full_name());
        let sweep = ListSweep { stock: &stock, in_v1: list.among(&v1), list: &list };
        let items = sweep.agrees_with_v1("").await;
        assert!(items.len() >= 2, "the stock has too little in this list");
        for (_, id) in stock.written.iter().filter(|(path, _)| *path == list.path) {
            assert!(items.iter().any(|item| item["id"] == *id), "{id} is not listed");
        }
        for (_, filter) in FILTERS.iter().filter(|(name, _)| *name == list.name()) {
            let filter = filter.replace("PROJECT", stock.id_in("projects"));
            assert!((1..items.len()).contains(&sweep.agrees_with_v1(&filter).await.len()));
        }
        sweep.refuses_bad_requests().await;
        if list.takes("sort") {
            sweep.agrees_in_every_order().await;
        }
    }

    let is_compared = |route: &Route| {
        route.verb == "GET"
            && route.is_inherited()
            && !route.is_list()
            && !EVER_NEW.contains(&route.name())
    };
    for route in routes::served("v2").into_iter().filter(is_compared) {
        println!("{}", route.method.full_name());
        let [old, new] = ["v1", "v2"].map(|version| format!("/{version}{}", stock.address(&route)));
        if let Some((_, status)) = UNCOMPARED.iter().find(|(name, _)| *name == route.name()) {
            for path in [old, new] {
                let head = stock.owner.request(route.verb.parse().unwrap(), path).send().await;
                assert_eq!(head.unwrap().status(), *status);
            }
        } else {
            assert_eq!(
                stock.owner.get(old).await.expect(200),
                stock.owner.get(new).await.expect(200)
            );
        }
    }
}

struct ListSweep<'s> {
    stock: &'s Stock,
    list: &'s Route,
    in_v1: Option<&'s Route>,
}

impl ListSweep<'_> {
    fn address(&self, version: &str, query: &str) -> String {
        format!("/{version}{}&{query}", self.stock.address(self.list))
    }

    /// Gives the items.
    async fn agrees_with_v1(&self, query: &str) -> Vec<Value> {
        let owner = &self.stock.owner;
        let items = one_at_a_time(owner, &self.address("v2", query)).await;
        let whole = owner.get(self.address("v2", &format!("{query}&limit=200"))).await.expect(200);
        assert_eq!(
            whole,
            json!({"items": items, "next_cursor": null, "has_more": false}),
            "{query}"
        );

        let Some(in_v1) = self.in_v1 else { return items };
        let limit = if in_v1.takes("limit") { "&limit=100" } else { "" };
        let body = owner.get(self.address("v1", &format!("{query}{limit}"))).await.expect(200);
        let field = in_v1.items().unwrap();
        let mut old = body.as_array().or(body[field.name()].as_array()).unwrap().clone();
        if let Some((_, key)) = BY_NAME_IN_V2.iter().find(|(name, _)| *name == self.list.name()) {
            old.sort_by_key(|item| item[key].as_str().unwrap().to_owned());
        }
        let mut new = items.clone();
        // An item that v2 declares anew may have more fields, and must keep v1's.
        if field.kind() != self.list.items().unwrap().kind() {
            for (new, old) in new.iter_mut().zip(&old) {
                new.as_object_mut().unwrap().retain(|name, _| old.get(name).is_some());
            }
        }
        assert_eq!(new, old, "{query}");
        items
    }

    async fn agrees_in_every_order(&self) {
        let owner = &self.stock.owner;
        let refusal = async |version| {
            let reply = owner.get(self.address(version, "sort=nothing")).await;
            reply.problem(400, "validation_failed")["detail"].as_str().unwrap().to_owned()
        };
        let detail = refusal("v2").await;
        if self.in_v1.is_some() {
            assert_eq!(detail, refusal("v1").await);
        }
        let sorts = detail.split_once("one of ").unwrap().1.trim_end_matches('.').split(", ");
        let orders: Vec<_> = sorts
            .flat_map(|sort| ["asc", "desc"].map(|order| format!("sort={sort}&order={order}")))
            .collect();
        let first =
            owner.get(self.address("v2", &format!("{}&limit=1", orders[0]))).await.expect(200);
        for (at, order) in orders.iter().enumerate() {
            self.agrees_with_v1(order).await;
            if at > 0 {
                let mixed = format!("{order}&cursor={}", first["next_cursor"].as_str().unwrap());
                let problem =
                    owner.get(self.address("v2", &mixed)).await.problem(400, "bad_request");
                assert!(problem["detail"].as_str().unwrap().contains("sort"), "{problem}");
            }
        }
    }

    async fn refuses_bad_requests(&self) {
        let owner = &self.stock.owner;
        let first = owner.get(self.address("v2", "limit=1")).await.expect(200);
        let cursor = first["next_cursor"].as_str().unwrap();
        for bad in ["nonsense", &cursor[..cursor.len() / 2]] {
            let reply = owner.get(self.address("v2", &format!("cursor={bad}"))).await;
            let problem = reply.problem(400, "bad_request");
            assert!(problem["detail"].as_str().unwrap().contains("`cursor`"), "{problem}");
        }
        for limit in ["limit=0", "limit=201"] {
            owner.get(self.address("v2", limit)).await.problem(400, "validation_failed");
        }
    }
}

async fn one_at_a_time(client: &Client, address: &str) -> Vec<Value> {
    let (mut items, mut cursor) = (Vec::new(), String::new());
    loop {
        let page = client.get(format!("{address}&limit=1{cursor}")).await.expect(200);
        let (item, next) = (&page["items"][0], page["next_cursor"].as_str());
        assert_eq!(page, json!({"items": [item], "next_cursor": next, "has_more": next.is_some()}));
        items.push(item.clone());
        assert!(items.len() <= 100, "the pages do not end");
        match next {
            Some(next) => cursor = format!("&cursor={next}"),
            None => return items,
        }
    }
}
