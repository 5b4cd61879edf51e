//! Webhooks, notifications, feedback, connections, and the operator's events.

use driftstack_tests::json;

use super::{Case, Scene, Who};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    match name.rsplit_once('.')? {
        ("v1.IntegrationService", method) => connections(method, scene).await,
        ("v1.WebhookService", method) => webhooks(method, scene).await,
        ("v1.NotificationService", method) => notifications(method, scene).await,
        ("v1.FeedbackService", method) => feedback(method, scene).await,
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
        "DeleteIntegration" | "ResumeIntegration" | "TestIntegration" => {
            json!({"integration_id": id})
        }
        _ => return None,
    };
    request["organization_id"] = json!(organization);
    Some(Case::owner(scene, request))
}

async fn webhooks(method: &str, scene: &Scene<'_>) -> Option<Case> {
    let url = format!("{}/no-receiver", scene.platform.url());
    let new = json!({"url": url, "events": ["report.ready"], "description": scene.private_name});
    let id = scene.create("/v1/webhooks", new).await;
    let request = match method {
        "CreateWebhook" => json!({"url": url, "events": ["report.ready"]}),
        "ListWebhooks" => json!({}),
        "UpdateWebhook" => json!({"id": id, "active": false}),
        "GetWebhook"
        | "DeleteWebhook"
        | "ReplayWebhook"
        | "RotateWebhookSecret"
        | "TestWebhook"
        | "ListWebhookDeliveries" => json!({"id": id}),
        "GetWebhookDelivery" | "ReplayWebhookDelivery" => {
            let test = format!("/v1/webhooks/{}/test", id.as_str()?);
            json!({"id": scene.owner.post(test, json!({})).await.expect(202)["delivery_id"]})
        }
        _ => return None,
    };
    Some(Case::owner(scene, request))
}

async fn notifications(method: &str, scene: &Scene<'_>) -> Option<Case> {
    let data = json!({"name": scene.private_name});
    let event =
        json!({"id": "1", "account_id": scene.owner.id, "type": "report.ready", "data": data});
    scene.platform.staff().post("/v1/admin/events", json!({"events": [event]})).await.expect(200);
    match method {
        "ListNotifications" | "StreamNotifications" => Some(Case::owner(scene, json!({}))),
        "MarkNotificationsRead" => {
            let case = Case { open_to_readers: true, ..Case::owner(scene, json!({"all": true})) };
            Some(case.unaudited("read marks are the reader's own"))
        }
        _ => None,
    }
}

async fn feedback(method: &str, scene: &Scene<'_>) -> Option<Case> {
    let organization = &scene.owner.id;
    let new = json!({"kind": "bug", "title": scene.private_name, "description": "It broke."});
    let path = format!("/v1/platform/organizations/{organization}/feedback-reports");
    scene.create(&path, new.clone()).await;
    let mut request = match method {
        "CreateFeedbackReport" => new,
        "ListFeedbackReports" => json!({}),
        _ => return None,
    };
    request["organization_id"] = json!(organization);
    Some(Case::owner(scene, request))
}
