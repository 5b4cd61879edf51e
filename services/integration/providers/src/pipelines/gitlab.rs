//! GitLab CI.

use driftstack_api::Result;
use driftstack_connections::connections::config::InputsAs;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};
use url::Url;

use super::{Handle, Inputs, Progress, Status, as_text, time};
use crate::providers::api::Api;
use crate::providers::names::RepositoryName;

pub struct Project {
    api: Api,
    name: RepositoryName,
    inputs_as: InputsAs,
}

pub struct NewPipeline<'p> {
    project: &'p Project,
    body: Value,
}

#[derive(Deserialize)]
struct Reported {
    id: i64,
    status: String,
    web_url: Option<String>,
    started_at: Option<String>,
    finished_at: Option<String>,
}

impl Project {
    pub fn new(api: Api, repository: &str, inputs_as: InputsAs) -> Result<Self> {
        let name = RepositoryName::parse(api.provider, "settings.repository", repository)?;
        Ok(Self { api, name, inputs_as })
    }

    pub fn url(&self, rest: &[&str]) -> Url {
        self.name.url(&self.api, rest)
    }

    pub async fn probe(&self) -> Result<()> {
        self.api.get::<IgnoredAny>(&self.url(&[]), &self.name.subject()).await.map(drop)
    }

    pub async fn prepare(&self, branch: &str, inputs: &Inputs) -> Result<NewPipeline<'_>> {
        // A server that is down then fails a read, which leaves no doubt that nothing started.
        self.probe().await?;
        let mut body = json!({ "ref": branch });
        match self.inputs_as {
            // A project that forbids variables refuses even an empty list.
            _ if inputs.is_empty() => {}
            InputsAs::Inputs => body["inputs"] = inputs.clone().into(),
            InputsAs::Variables => {
                let variable = |(key, value)| json!({"key": key, "value": value});
                body["variables"] = as_text(inputs).map(variable).collect();
            }
        }
        Ok(NewPipeline { project: self, body })
    }

    pub async fn progress(&self, id: i64) -> Result<Progress> {
        let url = self.url(&["pipelines", &id.to_string()]);
        Ok(self.api.get::<Reported>(&url, &format!("the pipeline {id}")).await?.progress())
    }
}

impl NewPipeline<'_> {
    pub async fn send(self) -> Result<(Handle, Progress)> {
        let Project { api, name, .. } = self.project;
        let reply = api.post(&self.project.url(&["pipeline"]), &self.body).await?;
        let pipeline: Reported = api.read(&reply, &format!("a pipeline in {}", name.subject()))?;
        Ok((Handle { number: Some(pipeline.id), clue: None }, pipeline.progress()))
    }
}

impl Reported {
    fn progress(&self) -> Progress {
        let status = match self.status.as_str() {
            "created"
            | "waiting_for_resource"
            | "preparing"
            | "pending"
            | "scheduled"
            | "manual" => Status::Queued,
            "success" => Status::Succeeded,
            "failed" => Status::Failed,
            "canceled" | "skipped" => Status::Canceled,
            _ => Status::Running,
        };
        Progress::new(status, self.web_url.as_deref())
            .between(time(self.started_at.as_deref()), time(self.finished_at.as_deref()))
    }
}
