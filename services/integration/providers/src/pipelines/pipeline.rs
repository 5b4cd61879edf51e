//! The three families of CI system, behind one face.

use driftstack_api::Result;
use driftstack_connections::connections::Connection;
use driftstack_connections::connections::config::{CiJob, Config};

use super::actions::{Dispatch, Workflow};
use super::gitlab::{NewPipeline, Project};
use super::jenkins::{Build, Job};
use super::{Handle, Inputs, Progress};
use crate::App;
use crate::providers::unsupported;

pub enum Pipeline {
    Actions(Workflow),
    GitLab(Project),
    Jenkins(Job),
}

/// A trigger that is ready to be sent. Making one only reads, so it is safe to repeat.
pub enum Trigger<'p> {
    Actions(Dispatch<'p>),
    GitLab(NewPipeline<'p>),
    Jenkins(Build<'p>),
}

impl Pipeline {
    pub async fn of(app: &App, connection: &Connection) -> Result<Self> {
        let Config::Ci(job) = &connection.config else {
            return Err(unsupported("This takes an integration of the kind `ci`."));
        };
        let providers = &app.providers;
        Ok(match job {
            CiJob::GitHub { host, repository, workflow } => {
                Self::Actions(Workflow::new(providers.github(host).await?, repository, workflow)?)
            }
            CiJob::Gitea { host, repository, workflow } => {
                Self::Actions(Workflow::new(providers.gitea(host), repository, workflow)?)
            }
            CiJob::GitLab { host, repository, inputs_as } => {
                Self::GitLab(Project::new(providers.gitlab(host), repository, *inputs_as)?)
            }
            CiJob::Jenkins(job) => Self::Jenkins(Job::new(providers.jenkins(job), job.clone())),
        })
    }

    /// The address within which the provider's run numbers mean something.
    pub fn target(&self) -> String {
        match self {
            Self::Actions(workflow) => workflow.url(&[]).into(),
            Self::GitLab(project) => project.url(&[]).into(),
            Self::Jenkins(job) => job.url(None, &[]).into(),
        }
    }

    /// Shows that the workflow, project or job can be read.
    pub async fn probe(&self) -> Result<()> {
        match self {
            Self::Actions(workflow) => workflow.probe().await,
            Self::GitLab(project) => project.probe().await,
            Self::Jenkins(job) => job.probe().await,
        }
    }

    pub async fn prepare(&self, branch: &str, inputs: &Inputs) -> Result<Trigger<'_>> {
        Ok(match self {
            Self::Actions(workflow) => Trigger::Actions(workflow.prepare(branch, inputs).await?),
            Self::GitLab(project) => Trigger::GitLab(project.prepare(branch, inputs).await?),
            Self::Jenkins(job) => Trigger::Jenkins(job.prepare(branch, inputs).await?),
        })
    }

    pub async fn progress(&self, branch: &str, number: i64) -> Result<Progress> {
        match self {
            Self::Actions(workflow) => workflow.progress(number).await,
            Self::GitLab(project) => project.progress(number).await,
            Self::Jenkins(job) => job.progress(branch, number).await,
        }
    }
}

impl Trigger<'_> {
    pub async fn send(self) -> Result<(Handle, Progress)> {
        match self {
            Self::Actions(dispatch) => dispatch.send().await,
            Self::GitLab(pipeline) => pipeline.send().await,
            Self::Jenkins(build) => build.send().await,
        }
    }
}
