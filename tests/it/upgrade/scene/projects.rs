//! A project, its repository and its pipeline.

use driftstack_tests::{GitStep, Method, Reply, json};

use super::outside::RULE;
use super::{Scene, sign};
use crate::providers::forge::{Answer, REPOSITORY};

const HOOK_SECRET: &str = "the secret of the push hook";

impl Scene<'_> {
    pub(super) async fn publish_rules(&mut self) {
        let (owner, forge) = (self.client("owner"), &self.outside.forge);
        let mut git = forge.integration("git");
        git["credentials"]["webhook_secret"] = HOOK_SECRET.into();
        self.create("git", &self.under("integrations"), git).await;
        owner.post(format!("{}/test", self.fact("/paths/git")), json!({})).await.expect(200);
        owner.patch(self.fact("/paths/git"), json!({"name": "GitHub"})).await.expect(200);
        let made = self.create("project", "/v1/platform/projects", json!({"name": "Rules"})).await;
        let project = self.fact("/paths/project");
        owner.patch(&project, json!({"description": "Ours"})).await.expect(200);
        let workspace = made["default_workspace_id"].as_str().unwrap();
        let workspace = format!("{project}/workspaces/{workspace}");
        self.facts["paths"]["workspace"] = workspace.clone().into();

        let git = self.fact("/ids/git");
        let new = json!({"project_id": made["id"], "integration_id": git, "repository": REPOSITORY, "branch": "main"});
        self.create("binding", &self.under("git-bindings"), new).await;
        let binding = self.fact("/paths/binding");
        owner.post(format!("{binding}/import"), json!({})).await.expect(200);
        let edit = async |description| {
            let content = RULE.replace("ssh", description);
            let files = json!([{"kind": "rules", "path": "ssh.xml", "content": content}]);
            owner.patch(&workspace, json!({"put_files": files})).await.expect(200)
        };
        for strategy in ["direct", "review"] {
            owner.patch(&binding, json!({"publish_strategy": strategy})).await.expect(200);
            edit(strategy).await;
            owner.post(format!("{binding}/publish"), json!({})).await.expect(200);
        }
        edit("in doubt").await;
        self.outside.git.refuse_next(GitStep::FinishPush, 502);
        owner.post(format!("{binding}/publish"), json!({})).await.problem(502, "provider_error");
        owner.get(format!("{binding}/review-status")).await.expect(200);
        self.announce_push("1").await.expect(202);

        self.create("ci", &self.under("integrations"), forge.integration("ci")).await;
        let runs = format!("{}/pipeline-runs", self.fact("/paths/ci"));
        let run = owner.post(&runs, json!({})).await.expect(200);
        owner.get(format!("{runs}/{}", run["external_run_id"].as_str().unwrap())).await.expect(200);
        forge.refuse_next("POST", Answer::message(500, "Down"));
        let unconfirmed = owner.header("idempotency-key", "in doubt").post(&runs, json!({})).await;
        unconfirmed.problem(502, "provider_error");
    }

    pub async fn announce_push(&self, delivery: &str) -> Reply {
        let push = json!({"ref": "refs/heads/main", "after": "1f", "repository": {"full_name": REPOSITORY}});
        let github = (self.visitor.header("content-type", "application/json"))
            .header(
                "x-hub-signature-256",
                format!("sha256={}", sign(HOOK_SECRET, &push.to_string())),
            )
            .header("x-github-event", "push")
            .header("x-github-delivery", delivery);
        let path = format!("/v1/webhooks/git/github?integration_id={}", self.fact("/ids/git"));
        Reply::of(github.request(Method::POST, path).body(push.to_string())).await
    }
}
