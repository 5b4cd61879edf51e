//! Projects and Git sync, against a real Git server.

mod bindings;
mod files;
mod one_shot;
mod projects;
mod publishing;
mod reviews;
mod routes;
mod runs;
mod transport;
mod walk_through;

use driftstack_tests::{
    Account, GitRepository, GitServer, GitStep, Reply, TestPlatform, Value, eventually, json,
};

use crate::providers::forge::{Flavor, Forge, REPOSITORY, TOKEN};

pub const DECODER: &str = "<decoder name=\"app\">\n  <prematch>^app:</prematch>\n</decoder>\n";

/// A file with one sound rule.
pub fn rule(id: u32, description: &str) -> String {
    format!(
        "<group name=\"local,\">\n  <rule id=\"{id}\" level=\"5\">\n    \
         <description>{description}</description>\n  </rule>\n</group>\n"
    )
}

/// A Git server whose repository has two files of rules, one of decoders and a README.
pub async fn served_repository() -> (GitServer, GitRepository) {
    let server = GitServer::start(TOKEN).await;
    let repository = server.create(REPOSITORY);
    let (ssh, web) = (rule(100_001, "ssh"), rule(100_002, "web"));
    let files = [
        ("rules/ssh.xml", ssh.as_str()),
        ("rules/web.xml", &web),
        ("decoders/app.xml", DECODER),
        ("README.md", "Our rules"),
    ];
    repository.commit("main", &files);
    (server, repository)
}

pub fn plain_integration(server: &GitServer) -> Value {
    json!({
        "name": uuid::Uuid::new_v4().to_string(),
        "kind": "git",
        "provider": "git",
        "settings": {"base_url": server.url(), "repositories": [REPOSITORY]},
        "credentials": {"token": TOKEN},
    })
}

struct Rig {
    platform: TestPlatform,
    owner: Account,
    server: GitServer,
    repository: GitRepository,
}

/// A project, and its binding to the rig's repository.
struct Bound {
    owner: Account,
    project: String,
    workspace: String,
    binding: String,
    id: String,
    integration_id: String,
}

impl Rig {
    async fn start() -> Self {
        Self::with_settings("").await
    }

    async fn with_settings(settings: &str) -> Self {
        let settings = format!("outbound.allow_private_targets = true\n{settings}");
        let platform = TestPlatform::with_settings(&settings).await;
        let (server, repository) = served_repository().await;
        Self { owner: platform.account("ada@example.com").await, platform, server, repository }
    }

    fn path(&self, rest: &str) -> String {
        format!("/v1/platform/organizations/{}/{rest}", self.owner.id)
    }

    /// Gives the new integration's id.
    async fn connect(&self, integration: Value) -> String {
        text(&self.owner.post(self.path("integrations"), integration).await.expect(200)["id"])
    }

    async fn connect_plain(&self) -> String {
        self.connect(plain_integration(&self.server)).await
    }

    /// Makes the server a provider too, whose hooks are proved with `secret`.
    async fn connect_forge(&self, flavor: Flavor, secret: Option<&str>) -> (Forge, String) {
        let forge = Forge::new(flavor, self.server.url());
        let served = forge.clone();
        self.server.delegate(move |request| {
            let forge = served.clone();
            async move { forge.answer(request).await }
        });
        let mut integration = forge.integration("git");
        if let Some(secret) = secret {
            integration["credentials"]["webhook_secret"] = secret.into();
        }
        (forge, self.connect(integration).await)
    }

    async fn new_project(&self) -> Value {
        let name = uuid::Uuid::new_v4().to_string();
        self.owner.post("/v1/platform/projects", json!({"name": name})).await.expect(201)
    }

    /// The body that binds a new project to `main`, with the fields of `more` laid over it.
    async fn wish(&self, integration: &str, more: Value) -> Value {
        let mut wish = json!({
            "project_id": self.new_project().await["id"],
            "integration_id": integration,
            "repository": REPOSITORY,
            "branch": "main",
        });
        wish.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        wish
    }

    async fn bind(&self, integration: &str, more: Value) -> Bound {
        let wish = self.wish(integration, more).await;
        let made = self.owner.post(self.path("git-bindings"), wish).await.expect(200);
        let project = format!("/v1/platform/projects/{}", text(&made["project_id"]));
        let workspace = text(&self.owner.get(&project).await.expect(200)["default_workspace_id"]);
        Bound {
            owner: self.owner.clone(),
            workspace: format!("{project}/workspaces/{workspace}"),
            project,
            binding: self.path(&format!("git-bindings/{}", text(&made["id"]))),
            id: text(&made["id"]),
            integration_id: integration.to_owned(),
        }
    }

    /// A binding over plain Git, whose workspace has the repository's files.
    async fn imported(&self) -> Bound {
        let bound = self.bind(&self.connect_plain().await, json!({})).await;
        bound.run("import").await.expect(200);
        bound
    }

    /// A publish whose push arrives, but which has lost its lease by then, as after a crash.
    async fn publish_and_die(&self, bound: &Bound) {
        let (pause, sql) =
            (self.server.pause_next(GitStep::FinishPush), self.platform.sql("integration").await);
        let (died, ()) = tokio::join!(bound.run("publish"), async {
            let _held = pause.reached().await;
            let fail = "UPDATE git_runs SET status = 'failed' WHERE status = 'running'";
            // The first look for the commit must come after the push.
            let wait = "UPDATE git_pushes_in_doubt SET check_at = 'infinity'";
            for statement in [wait, fail] {
                sqlx::query(statement).execute(&sql).await.unwrap();
            }
        });
        died.problem(503, "unavailable");
        sqlx::query("UPDATE git_pushes_in_doubt SET check_at = now()").execute(&sql).await.unwrap();
    }

    /// The newest audit entry with this action, once there is one.
    async fn audited(&self, action: &str) -> Value {
        let path = format!("/v2/account/audit-log?action={action}");
        eventually(async || self.owner.get(&path).await.expect(200)["items"].get(0).cloned()).await
    }

    /// The `data` of the events of one type, oldest first.
    async fn events(&self, event_type: &str) -> Vec<Value> {
        let sql = "SELECT body::jsonb ->> 'data' FROM events WHERE type = $1 ORDER BY number";
        let rows = sqlx::query_scalar(sql).bind(event_type);
        let rows: Vec<String> =
            rows.fetch_all(&self.platform.sql("integration").await).await.unwrap();
        rows.iter().map(|data| serde_json::from_str(data).unwrap()).collect()
    }
}

impl Bound {
    async fn post(&self, action: &str, body: Value) -> Reply {
        self.owner.post(format!("{}/{action}", self.binding), body).await
    }

    async fn run(&self, action: &str) -> Reply {
        self.post(action, json!({})).await
    }

    async fn get(&self, rest: &str) -> Value {
        self.owner.get(format!("{}/{rest}", self.binding)).await.expect(200)
    }

    async fn record(&self) -> Value {
        let (list, project) =
            (self.binding.rsplit_once('/').unwrap().0, last_segment(&self.project));
        self.owner.get(format!("{list}?project_id={project}")).await.expect(200)["items"][0].take()
    }

    async fn read_workspace(&self) -> Value {
        self.owner.get(&self.workspace).await.expect(200)
    }

    async fn put_rules(&self, path: &str, content: &str) -> Value {
        let files = json!([{"kind": "rules", "path": path, "content": content}]);
        self.owner.patch(&self.workspace, json!({"put_files": files})).await.expect(200)
    }

    async fn delete_rules(&self, path: &str) -> Value {
        let files = json!([{"kind": "rules", "path": path}]);
        self.owner.patch(&self.workspace, json!({"delete_files": files})).await.expect(200)
    }

    /// Each version's status, oldest first.
    async fn versions(&self) -> Vec<String> {
        let list = self.owner.get(format!("{}/versions?sort=number&order=asc", self.project)).await;
        column(&list.expect(200)["items"], "status")
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text")).to_owned()
}

fn column(items: &Value, field: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| text(&item[field])).collect()
}

fn last_segment(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

#[track_caller]
fn assert_says(problem: &Value, words: &str) {
    assert!(text(&problem["detail"]).contains(words), "{problem}");
}
