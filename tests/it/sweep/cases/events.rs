//! Connections, and the operator's events.

use driftstack_tests::json;

use super::{Case, Scene, Who};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    match name.rsplit_once('.')? {
        ("v1.IntegrationService", method) => connections(method, scene).await,
        ("admin.v1.EventAdminService", "RecordEvents") => {
            let event = json!({"id": "1", "account_id": scene.owner.id, "type": "report.ready"});
            let case = Case::new(Who::Staff, json!({"events": [event]}));
            Some(case.unaudited("the inbox is a record of its own"))
        }
        _ => None,
    }
}

async fn connections(method: &str, scene: &Scene<'_>) -> Option<Case> {
    let organization = &scene.owner.id;
    let mut new = json!({
        "name": scene.private_name,
        "kind": "messaging",
        "provider": "slack",
        // Nothing is served there, and a failed test is still an answer.
        "credentials": {"webhook_url": format!("{}/no-slack", scene.platform.url())},
    });
    let path = format!("/v1/platform/organizations/{organization}/integrations");
    let id = scene.create(&path, new.clone()).await;
    let mut request = match method {
        "CreateIntegration" => {
            new["name"] = json!("another");
            new
        }
        "ListIntegrations" => json!({}),
        "UpdateIntegration" => json!({"integration_id": id, "name": "renamed"}),
        "DeleteIntegration" | "TestIntegration" => json!({"integration_id": id}),
        _ => return None,
    };
    request["organization_id"] = json!(organization);
    Some(Case::owner(scene, request))
}
