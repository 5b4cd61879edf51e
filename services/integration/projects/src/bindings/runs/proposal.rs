//! What would be published, and how it compares with the repository. Preflight shows this, and
//! publishing acts on it.

use driftstack_api::Result;
use driftstack_proto::v1 as pb;
use driftstack_providers::git::Repository;
use driftstack_wazuh::GateResult;

use crate::App;
use crate::bindings::reviews::{Review, State};
use crate::bindings::{Binding, Strategy, doubts};
use crate::projects::content::{Base, Counts, Files, Kind, Manifest, gate};
use crate::projects::versions::{Version, VersionId};
use crate::projects::workspaces::{Contents, WorkspaceId};
use crate::projects::{Project, content, versions, workspaces};
use crate::sync::plan::{Plan, Seen, Tree};
use crate::sync::{Link, Snapshot, plan};

#[derive(Clone, Copy)]
pub enum Choice {
    /// `None` is the project's default.
    Workspace(Option<WorkspaceId>),
    Version(VersionId),
}

pub enum Subject {
    Workspace(Box<Contents>),
    Version(Box<Version>),
}

pub struct Proposal<'b> {
    pub binding: &'b Binding,
    pub link: Link,
    pub project: Project,
    pub subject: Subject,
    pub tree: Tree,
    /// The files' paths under their folders, for each of [`Kind::ALL`].
    pub paths: [Vec<String>; 2],
    pub counts: Counts,
    pub gate: GateResult,
    /// A base from another repository, branch or folder says nothing about this one.
    base: Option<Base>,
    /// The open review that publishing would add to.
    review: Option<Review>,
}

/// A branch's head, and the change that publishing would make to it.
pub struct Step {
    pub head: Snapshot,
    pub plan: Plan,
}

impl Subject {
    /// The workspace that the files came from, and its lineage at the time.
    pub fn source(&self) -> (WorkspaceId, i64) {
        match self {
            Self::Workspace(contents) => (contents.workspace.id, contents.workspace.lineage),
            Self::Version(version) => (version.workspace_id, version.lineage),
        }
    }
}

impl<'b> Proposal<'b> {
    pub async fn load(app: &App, binding: &'b Binding, choice: Choice) -> Result<Self> {
        let link = binding.link(app).await?;
        let review = doubts::catch_up(app, binding).await?.filter(|review| {
            review.status.state == State::Open && binding.terms.strategy == Strategy::Review
        });
        let project = binding.project(app).await?;
        let (files, base, subject): (Files, _, _) = match choice {
            Choice::Workspace(id) => {
                let id = project.workspace_or_default(id);
                let contents = workspaces::store::read(app.pool(), &project, id).await?;
                (contents.files.clone(), contents.base.clone(), Subject::Workspace(contents.into()))
            }
            Choice::Version(id) => {
                let version = versions::store::get(app.pool(), &project, id).await?;
                let base = versions::store::base(app.pool(), &version).await?;
                (
                    content::store::files(app.pool(), id.0).await?,
                    base,
                    Subject::Version(version.into()),
                )
            }
        };
        let analysis = gate::analyze(&files).await?;
        Ok(Self {
            tree: plan::place(&files, &binding.location().layout)?,
            paths: Kind::ALL.map(|kind| {
                let own = files.keys().filter(|name| name.kind == kind);
                own.map(|name| name.path.clone()).collect()
            }),
            counts: analysis.counts.into(),
            gate: project.gate(&analysis),
            base: base.filter(|base| base.location == *binding.location()),
            binding,
            link,
            project,
            subject,
            review,
        })
    }

    /// With no base, nothing of the branch has been seen, and so nothing may be replaced or deleted.
    pub async fn against_target(&self, repository: &Repository<'_>) -> Result<Step> {
        let location = self.binding.location();
        let head = repository.fetch(&location.branch).await?;
        let head = Snapshot::bound(repository, &head, &location.layout).await?;
        let seen = match &self.base {
            Some(base) => Seen { files: &base.files, partial: base.partial, also: None },
            None => Seen { files: &Manifest::new(), partial: true, also: None },
        };
        Ok(Step { plan: Plan::new(&head, seen, &self.tree), head })
    }

    /// `None` if there is no open review, or its branch is gone.
    pub async fn against_review(
        &self,
        repository: &Repository<'_>,
        target: &Step,
    ) -> Result<Option<(&Review, Step)>> {
        let Some(review) = &self.review else { return Ok(None) };
        let branch = &review.status.source_branch;
        let Some(head) = repository.fetch_if_present(branch).await? else { return Ok(None) };
        let head = Snapshot::bound(repository, &head, &self.binding.location().layout).await?;
        // Importing the review's branch is how a publisher takes in a reviewer's changes.
        let imported = self.base.as_ref().and_then(|base| base.imported.as_ref());
        let also = imported.filter(|(from, _)| from == branch).map(|(_, files)| files);
        let seen = Seen { files: &review.pushed, partial: false, also };
        Ok(Some((review, Step { plan: Plan::new(&head, seen, &self.result(target)), head })))
    }

    /// All the bound files, once the change to `target` is made.
    pub fn result(&self, target: &Step) -> Tree {
        self.tree.clone().into_iter().chain(target.plan.unseen.clone()).collect()
    }

    pub async fn preflight(&self, app: &App) -> Result<pb::PreflightGitBindingResponse> {
        let repository = self.link.open(app, &self.binding.location().repository).await?;
        let target = self.against_target(&repository).await?;
        let mut conflicts = target.plan.conflicts.clone();
        let (mut diff, mut diff_truncated) = Default::default();
        if !target.plan.is_empty() {
            let commit =
                target.plan.commit(&repository, &target.head, "Preflight", app.now()).await?;
            (diff, diff_truncated) = repository.diff(&target.head.commit, &commit).await?;
            if let Some((_, step)) = self.against_review(&repository, &target).await? {
                conflicts.extend(step.plan.conflicts);
                conflicts.sort();
                conflicts.dedup();
            }
        }
        let is_active = self.project.require_active().is_ok();
        Ok(pb::PreflightGitBindingResponse {
            can_publish: self.gate.passed && conflicts.is_empty() && is_active,
            strategy: self.binding.terms.strategy.into(),
            head_sha: target.head.commit,
            diff,
            diff_truncated,
            diff_summary: Some(target.plan.summary.into()),
            conflicts,
            gate: Some(gate::record(&self.gate)),
        })
    }
}
