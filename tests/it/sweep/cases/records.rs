//! The usage and audit services.

use chrono::TimeDelta;
use driftstack_api::clock;
use driftstack_tests::json;

use super::{Case, Scene, Who};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let account_id = &scene.owner.id;
    Some(match name {
        "v1.UsageService.GetUsage"
        | "v1.UsageService.GetUsageSeries"
        | "v2.UsageService.GetUsage"
        | "v2.UsageService.GetUsageSeries"
        | "v2.AuditLogService.VerifyAuditLog"
        | "v2.AuditLogService.StreamAuditEntries" => Case::owner(scene, json!({})),
        "v1.AuditLogService.ListAuditEntries"
        | "v1.AuditLogService.ExportAuditLog"
        | "v2.AuditLogService.ListAuditEntries"
        | "v2.AuditLogService.ExportAuditLog" => {
            scene
                .create("/v1/api-keys", json!({"name": scene.private_name, "scopes": ["read"]}))
                .await;
            Case::owner(scene, json!({}))
        }
        "admin.v1.UsageAdminService.RecordUsageEvents" => {
            let event =
                json!({"id": "1", "account_id": account_id, "meter": "navigate", "quantity": 1});
            Case::new(Who::Staff, json!({"events": [event]}))
                .unaudited("usage is a record of its own")
        }
        "admin.v1.AuditAdminService.RecordAuditEntries" => Case::new(
            Who::Staff,
            json!({"entries": [{"id": "1", "account_id": account_id, "action": "report.sent"}]}),
        ),
        "admin.v1.AuditAdminService.VerifyAuditLog" => {
            Case::new(Who::Staff, json!({"account_id": account_id}))
        }
        _ => return versions(name.strip_prefix("admin.v1.VersionAdminService.")?, scene).await,
    })
}

async fn versions(method: &str, scene: &Scene<'_>) -> Option<Case> {
    let in_days = |days| clock::to_text(scene.platform.clock.now() + TimeDelta::days(days));
    let new = |operation: &str| json!({"operation": operation, "sunset_at": in_days(100), "guide_url": "https://example.com"});
    let announced = async |operation| {
        let staff = scene.platform.staff();
        staff.post("/v1/admin/deprecations", new(operation)).await.expect(201)["id"].take()
    };
    let request = match method {
        "ListVersions" | "ListVersionUsage" | "ListDeprecations" => json!({}),
        "AnnounceDeprecation" => new("GET /v1/whoami"),
        "PostponeDeprecation" => {
            json!({"id": announced("GET /v1/usage").await, "sunset_at": in_days(200)})
        }
        "WithdrawDeprecation" => json!({"id": announced("GET /v1/account/me").await}),
        _ => return None,
    };
    Some(Case::new(Who::Staff, request).unaudited("it changes no account"))
}
