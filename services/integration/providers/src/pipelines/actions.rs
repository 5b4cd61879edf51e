//! GitHub Actions, and the Actions of Gitea and Forgejo, which share its paths but not its fields.

use chrono::SecondsFormat;
use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value, json};
use url::Url;

use super::{Handle, Inputs, Progress, Status, as_text, time};
use crate::providers::Provider;
use crate::providers::api::{Api, with_query};
use crate::providers::names::RepositoryName;

const MAX_GITHUB_INPUTS: usize = 25;
const FOLDERS: [&str; 3] = [".forgejo/workflows/", ".gitea/workflows/", ".github/workflows/"];

pub struct Workflow {
    api: Api,
    repository: RepositoryName,
    /// A file name or an id.
    name: String,
}

pub struct Dispatch<'w> {
    workflow: &'w Workflow,
    body: Value,
    /// `None` if the server is too old to list its runs.
    highest_run: Option<i64>,
}

#[derive(Deserialize)]
struct Started {
    #[serde(alias = "id")]
    workflow_run_id: i64,
    html_url: Option<String>,
}

#[derive(Deserialize)]
struct Runs {
    workflow_runs: Option<Vec<WorkflowRun>>,
}

/// The fields of all three providers.
#[derive(Deserialize)]
struct WorkflowRun {
    id: i64,
    status: Option<String>,
    conclusion: Option<String>,
    html_url: Option<String>,
    #[serde(alias = "prettyref")]
    head_branch: Option<String>,
    /// On Gitea, the file's name, `@` and the ref.
    path: Option<String>,
    /// On Forgejo, the file's name.
    workflow_id: Option<Value>,
    #[serde(alias = "run_started_at", alias = "started")]
    started_at: Option<String>,
    #[serde(alias = "stopped")]
    completed_at: Option<String>,
    updated_at: Option<String>,
}

impl Workflow {
    pub fn new(api: Api, repository: &str, workflow: &str) -> Result<Self> {
        let repository = RepositoryName::parse(api.provider, "settings.repository", repository)?;
        let name = FOLDERS.iter().find_map(|folder| workflow.strip_prefix(folder));
        let name = name.unwrap_or(workflow);
        if matches!(name, "" | "." | "..") {
            return Err(Error::invalid("settings.workflow", "must be a file name or an id"));
        }
        Ok(Self { api, repository, name: name.to_owned() })
    }

    pub fn url(&self, rest: &[&str]) -> Url {
        self.repository.url(&self.api, &[&["actions", "workflows", &self.name], rest].concat())
    }

    pub async fn probe(&self) -> Result<()> {
        let mut reply = self.api.fetch(&self.url(&[])).await?;
        // Forgejo has no route for a workflow, so its file is looked for.
        for folder in FOLDERS {
            if reply.status == 404 && !self.is_github() {
                let path = ["contents"].into_iter().chain(folder.split_terminator('/'));
                let path: Vec<_> = path.chain([self.name.as_str()]).collect();
                reply = self.api.fetch(&self.repository.url(&self.api, &path)).await?;
            }
        }
        self.api.read::<IgnoredAny>(&reply, &self.subject()).map(drop)
    }

    pub async fn prepare(&self, branch: &str, inputs: &Inputs) -> Result<Dispatch<'_>> {
        if self.is_github() && inputs.len() > MAX_GITHUB_INPUTS {
            let reason = format!("must have at most {MAX_GITHUB_INPUTS} items for GitHub");
            return Err(Error::invalid("inputs", reason));
        }
        let size = if self.is_github() { "per_page" } else { "limit" };
        let newest = with_query(self.runs_url(), &[(size, "1"), ("page", "1")]);
        let runs: Option<Runs> = self.api.find(&newest, &self.subject()).await?;
        let highest = |runs: Runs| runs.workflow_runs.into_iter().flatten().map(|run| run.id).max();
        let inputs: Map<_, _> = as_text(inputs).map(|(name, text)| (name, text.into())).collect();
        Ok(Dispatch {
            workflow: self,
            body: json!({"ref": branch, "inputs": inputs}),
            highest_run: runs.map(|runs| highest(runs).unwrap_or(0)),
        })
    }

    /// The ids above `floor` of this workflow's dispatched runs on a branch, oldest first.
    pub async fn dispatched(&self, branch: &str, floor: i64, since: Time) -> Result<Vec<i64>> {
        let since = format!(">={}", since.to_rfc3339_opts(SecondsFormat::Secs, true));
        let mut filter = vec![("event", "workflow_dispatch"), ("branch", branch)];
        if self.is_github() {
            filter.push(("created", &since));
        }
        let (url, subject) = (with_query(self.runs_url(), &filter), self.subject());
        let runs = self.api.list_until(url, &subject, |run: &WorkflowRun| run.id <= floor).await?;
        let ours = runs.iter().filter(|run| run.id > floor && self.could_have_made(run, branch));
        let mut ids: Vec<_> = ours.map(|run| run.id).collect();
        ids.sort_unstable();
        Ok(ids)
    }

    pub async fn progress(&self, number: i64) -> Result<Progress> {
        let url = self.repository.url(&self.api, &["actions", "runs", &number.to_string()]);
        let run: WorkflowRun = self.api.get(&url, &format!("the run {number}")).await?;
        // GitHub keeps no time for the end, and changes nothing after it.
        let finished_at = time(run.completed_at.or(run.updated_at).as_deref());
        let status = status(run.status.as_deref(), run.conclusion.as_deref());
        let progress = Progress::new(status, run.html_url.as_deref());
        Ok(progress.between(time(run.started_at.as_deref()), finished_at))
    }

    fn is_github(&self) -> bool {
        self.api.provider == Some(Provider::GitHub)
    }

    fn subject(&self) -> String {
        format!("the workflow `{}` of {}", self.name, self.repository.subject())
    }

    /// Forgejo, and Gitea's older releases, list runs only for a whole repository.
    fn runs_url(&self) -> Url {
        if self.is_github() {
            self.url(&["runs"])
        } else {
            self.repository.url(&self.api, &["actions", "runs"])
        }
    }

    fn could_have_made(&self, run: &WorkflowRun, branch: &str) -> bool {
        let in_path =
            run.path.as_deref().and_then(|path| path.split('@').next()?.rsplit('/').next());
        let file = run.workflow_id.as_ref().and_then(Value::as_str).or(in_path);
        let branch = branch.strip_prefix("refs/heads/").unwrap_or(branch);
        (self.is_github() || file.is_none_or(|file| file == self.name))
            && run.head_branch.as_deref().is_none_or(|theirs| theirs == branch)
    }
}

impl Dispatch<'_> {
    pub async fn send(self) -> Result<(Handle, Progress)> {
        let Self { workflow, body, highest_run } = self;
        let (api, url) = (&workflow.api, workflow.url(&["dispatches"]));
        let mut asking = body.clone();
        let reply = if workflow.is_github() {
            asking["return_run_details"] = true.into();
            let reply = api.post(&url, &asking).await?;
            // Enterprise Server may refuse that field. A 422 has started nothing.
            if reply.status == 422 { api.post(&url, &body).await? } else { reply }
        } else {
            // Gitea reads the query and Forgejo the body. Each ignores the other's.
            asking["return_run_info"] = true.into();
            api.post(&with_query(url, &[("return_run_details", "true")]), &asking).await?
        };
        if reply.status == 204 {
            let handle = Handle { number: None, clue: highest_run };
            return Ok((handle, Progress::new(Status::Queued, None)));
        }
        let started: Started = api.read(&reply, &workflow.subject())?;
        let handle = Handle { number: Some(started.workflow_run_id), clue: None };
        Ok((handle, Progress::new(Status::Queued, started.html_url.as_deref())))
    }
}

/// Forgejo puts the outcome in `status` itself.
fn status(status: Option<&str>, conclusion: Option<&str>) -> Status {
    match (status.unwrap_or_default(), conclusion.unwrap_or_default()) {
        ("queued" | "requested" | "waiting" | "pending" | "blocked", _) => Status::Queued,
        ("completed", "success" | "neutral") | ("success", _) => Status::Succeeded,
        ("completed", "cancelled" | "skipped" | "stale") | ("cancelled" | "skipped", _) => {
            Status::Canceled
        }
        ("completed" | "failure", _) => Status::Failed,
        _ => Status::Running,
    }
}
