//! Git listings and pipeline runs.

use driftstack_tests::{Value, json};

use super::{Case, Scene, Who};
use crate::providers::forge::{Flavor, Forge, REPOSITORY};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let request = match name {
        "v1.GitProviderService.GetGitCapabilities" => {
            return Some(Case::new(Who::Anyone, json!({})));
        }
        "v1.GitProviderService.ListRepositories" => connect(scene, "git").await.1,
        "v1.GitProviderService.ListBranches" => {
            let (_, mut request) = connect(scene, "git").await;
            request["repository"] = REPOSITORY.into();
            request
        }
        "v1.PipelineService.TriggerPipelineRun" => connect(scene, "ci").await.1,
        "v1.PipelineService.GetPipelineRun" => {
            let (path, mut request) = connect(scene, "ci").await;
            let run = scene.owner.post(format!("{path}/pipeline-runs"), json!({})).await;
            request["external_run_id"] = run.expect(200)["external_run_id"].take();
            request
        }
        _ => return None,
    };
    Some(Case::owner(scene, request))
}

/// The path of a new integration with a stand-in, and the fields that name it.
async fn connect(scene: &Scene<'_>, kind: &str) -> (String, Value) {
    let list = format!("/v1/platform/organizations/{}/integrations", scene.owner.id);
    let id = scene.create(&list, Forge::start(Flavor::GitHub).await.integration(kind)).await;
    let path = format!("{list}/{}", id.as_str().unwrap());
    (path, json!({"organization_id": scene.owner.id, "integration_id": id}))
}
