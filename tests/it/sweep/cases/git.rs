//! Projects, Git bindings and their runs.

use driftstack_tests::{Value, json};

use super::{Case, Scene, Who};
use crate::git::{plain_integration, rule, served_repository};
use crate::providers::forge::REPOSITORY;

const STORES_NOTHING: &str = "it only reads";

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let (service, method) = name.strip_prefix("v1.")?.split_once("Service.")?;
    match service {
        "Project" | "Workspace" | "ProjectVersion" => Some(projects(method, scene).await),
        "GitSync" | "GitBinding" | "GitRun" => Some(repositories(service, method, scene).await),
        "GitPush" => Some(Case::new(Who::Anyone, json!({}))),
        _ => None,
    }
}

async fn new_project(scene: &Scene<'_>) -> Value {
    scene.create("/v1/platform/projects", json!({"name": scene.private_name})).await
}

async fn projects(method: &str, scene: &Scene<'_>) -> Case {
    let id = new_project(scene).await;
    let within = async |list: &str, body| {
        scene.create(&format!("/v1/platform/projects/{}/{list}", id.as_str().unwrap()), body).await
    };
    let request = match method {
        "CreateProject" => json!({"name": "new"}),
        "ListProjects" => json!({}),
        "UpdateProject" | "CreateWorkspace" => json!({"project_id": id, "name": "new"}),
        "UpdateQualityGate" => json!({"project_id": id, "max_warnings": 3}),
        "GetWorkspace" | "UpdateWorkspace" => {
            let workspace = within("workspaces", json!({"name": "old"})).await;
            let mut request = json!({"project_id": id, "workspace_id": workspace});
            if method == "UpdateWorkspace" {
                request["name"] = "new".into();
            }
            request
        }
        "GetProjectVersion" | "PublishProjectVersion" => {
            json!({"project_id": id, "version_id": within("versions", json!({})).await})
        }
        _ => json!({"project_id": id}),
    };
    Case::owner(scene, request)
}

async fn repositories(service: &str, method: &str, scene: &Scene<'_>) -> Case {
    let (server, repository) = served_repository().await;
    let under = |list: &str| format!("/v1/platform/organizations/{}/{list}", scene.owner.id);
    let integration = scene.create(&under("integrations"), plain_integration(&server)).await;
    let mut request =
        json!({"integration_id": integration, "repository": REPOSITORY, "branch": "main"});
    if service != "GitSync" {
        request["project_id"] = new_project(scene).await;
        if !["CreateGitBinding", "ValidateGitBinding"].contains(&method) {
            request = json!({"binding_id": scene.create(&under("git-bindings"), request).await});
        }
    }
    match method {
        "ListGitBindings" => request = json!({}),
        "UpdateGitBinding" => request["recursive"] = false.into(),
        "RollBackGitBinding" => request["commit_sha"] = repository.head("main").into(),
        "SyncExport" => {
            request["commit_message"] = "Export".into();
            request["rules_xml"] = rule(100_005, "exported").into();
        }
        _ => {}
    }
    request["organization_id"] = scene.owner.id.clone().into();
    let case = Case::owner(scene, request);
    match method {
        "DiscoverRepository" | "SyncImport" | "ValidateGitBinding" | "PreflightGitBinding" => {
            case.unaudited(STORES_NOTHING)
        }
        _ => case,
    }
}
