//! The session service.

use driftstack_tests::{Value, json};

use super::{Case, Scene};

const OWN_ACTION: &str = "an owner's own actions are metered, and only a teammate's are audited";

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let session = async || scene.create("/v1/sessions", json!({"label": scene.private_name})).await;
    let profile = async || scene.create("/v1/profiles", json!({"name": scene.private_name})).await;
    let action = async |mut request: Value| {
        request["id"] = session().await;
        Case::owner(scene, request).unaudited(OWN_ACTION)
    };
    Some(match name.strip_prefix("v1.")? {
        "SessionService.CreateSession" => Case::owner(scene, json!({})),
        "SessionService.ListSessions" => {
            ended(scene, session().await).await;
            Case::owner(scene, json!({}))
        }
        "SessionService.GetSession" => {
            Case::owner(scene, json!({"id": ended(scene, session().await).await}))
        }
        "SessionService.DestroySession" | "SessionService.GetSessionState" => {
            Case::owner(scene, json!({"id": session().await}))
        }
        "SessionService.Navigate" => {
            action(json!({"url": format!("{}/healthz", scene.platform.url())})).await
        }
        "SessionService.Interact" => action(json!({"action": {"kind": "scroll"}})).await,
        "SessionService.Wait" => action(json!({"condition": {"kind": "time", "ms": 0}})).await,
        "SessionService.Capture" => action(json!({"kind": "dom_snapshot"})).await,

        "ProfileService.CreateProfile" => Case::owner(scene, json!({"name": "shop"})),
        "ProfileService.ListProfiles" => {
            profile().await;
            Case::owner(scene, json!({}))
        }
        "ProfileService.GetProfile" => Case::owner(scene, json!({"id": profile().await})),
        "ProfileService.UpdateProfile" => {
            Case::owner(scene, json!({"id": profile().await, "folder": "work"}))
        }
        "ProfileService.DeleteProfile" => {
            Case { status_for_others: 204, ..Case::owner(scene, json!({"id": profile().await})) }
        }
        _ => return None,
    })
}

/// A session that only has to be read need not keep its browser.
async fn ended(scene: &Scene<'_>, id: Value) -> Value {
    let path = format!("/v1/sessions/{}", id.as_str().unwrap());
    assert_eq!(scene.owner.delete(path).await.status, 204);
    id
}
