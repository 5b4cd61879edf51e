//! Usage, the audit log, events and browsers.

use chrono::{TimeDelta, Utc};
use driftstack_api::{clock, token};
use driftstack_tests::{Value, eventually, json};

use super::Scene;

const PAGE: &str = "<html><script>document.cookie = 'basket=3'</script></html>";

impl Scene<'_> {
    pub(super) async fn keep_records(&mut self) {
        let (owner, id) = (self.client("owner"), self.fact("/ids/owner"));
        let events = ["report.ready", "quota.exceeded"];
        let new = json!({"url": format!("{}/hook", self.outside.receiver.url()), "events": events});
        let mut made = self.create("webhook", "/v1/webhooks", new).await;
        let webhook = self.fact("/paths/webhook");
        owner.patch(&webhook, json!({"description": "Reports"})).await.expect(200);
        let rotation = format!("{webhook}/rotate-secret");
        let mut rotated = self.post_once("owner", &rotation, json!({})).await;
        self.facts["webhook_secrets"] = json!([rotated["secret"].take(), made["secret"].take()]);

        let quota = json!({"custom_quotas": {"navigate": 5}});
        self.staff.patch(format!("/v1/admin/accounts/{id}"), quota).await.expect(200);
        let used = json!({"id": "used-1", "account_id": id, "meter": "navigate", "quantity": 7});
        self.post_once("staff", "/v1/admin/usage-events", json!({"events": [used]})).await;
        let payload = json!({"title": "Année \"2026\"", "pages": 1.5, "tags": ["a\\b", null]});
        let entry =
            json!({"id": "1", "account_id": id, "action": "report.sent", "payload": payload});
        self.post_once("staff", "/v1/admin/audit-entries", json!({"entries": [entry]})).await;
        let event = json!({"id": "1", "account_id": id, "type": "report.ready", "data": payload});
        self.staff.post("/v1/admin/events", json!({"events": [event]})).await.expect(200);
        let delivered = format!("{webhook}/deliveries?status=delivered");
        eventually(async || owner.get(&delivered).await.expect(200)["data"].get(1).cloned()).await;

        let inbox = owner.get("/v1/notifications").await.expect(200);
        let newest = json!({"ids": [inbox["items"][0]["id"]]});
        owner.post("/v1/notifications/read", newest).await.expect(200);
        let admin = self.client("admin").header("x-driftstack-account", &id);
        admin.post("/v1/notifications/read", json!({"all": true})).await.expect(200);
        let report = json!({"kind": "bug", "title": "Slow", "description": "It is slow."});
        self.create("feedback", &self.under("feedback-reports"), report).await;

        owner.get("/v1/whoami").await.expect(200);
        let sunset = clock::to_text(Utc::now() + TimeDelta::days(365));
        let new = json!({"operation": "GET /v1/whoami", "sunset_at": sunset, "guide_url": "https://example.com"});
        let made = self.staff.post("/v1/admin/deprecations", new).await.expect(201);
        self.facts["ids"]["deprecation"] = made["id"].clone();
    }

    pub(super) async fn pause_an_endpoint(&self) {
        let (admin, url) = (self.client("admin"), self.outside.receiver.url());
        let new = json!({"url": format!("{url}/paused"), "events": ["report.ready"]});
        let made = admin.post("/v2/webhooks", new).await.expect(201);
        let path = format!("/v2/webhooks/{}", made["id"].as_str().unwrap());
        // The first release has no custom headers.
        if made.get("header_names").is_some() {
            admin.patch(&path, json!({"headers": {"X-Tenant": "7"}})).await.expect(200);
        }
        admin.patch(&path, json!({"active": false})).await.expect(200);
    }

    pub(super) async fn browse(&mut self) {
        let owner = self.client("owner");
        let profile = self.post_once("owner", "/v1/profiles", json!({"name": "shop"})).await;
        self.facts["ids"]["profile"] = profile["id"].clone();
        self.outside.receiver.answer(200, PAGE);
        self.create("session", "/v1/sessions", json!({"profile_id": profile["id"]})).await;
        let (session, page) = (self.fact("/paths/session"), self.outside.receiver.url());
        owner.post(format!("{session}/navigate"), json!({"url": page})).await.expect(200);
        owner.delete(&session).await.expect(204);
        self.outside.receiver.answer(200, "ok");
    }

    /// Posts with an `Idempotency-Key`, and adds the call to the fact `replays`.
    pub(super) async fn post_once(&mut self, caller: &str, path: &str, body: Value) -> Value {
        let key = token::random();
        let reply =
            self.client(caller).header("idempotency-key", &key).post(path, body.clone()).await;
        assert!(reply.status < 300, "{path}: {reply:?}");
        self.facts["replays"][key] =
            json!({"caller": caller, "path": path, "request": body, "body": reply.json()});
        reply.json()
    }
}
