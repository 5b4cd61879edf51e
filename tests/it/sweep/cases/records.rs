//! The usage and audit services.

use driftstack_tests::json;

use super::{Case, Scene, Who};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let account_id = &scene.owner.id;
    Some(match name {
        "v1.UsageService.GetUsage" | "v1.UsageService.GetUsageSeries" => {
            Case::owner(scene, json!({}))
        }
        "v1.AuditLogService.ListAuditEntries" | "v1.AuditLogService.ExportAuditLog" => {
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
        _ => return None,
    })
}
