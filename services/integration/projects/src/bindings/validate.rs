//! Tries a binding against the database and the repository, and stores nothing.

use driftstack_api::{Caller, Error, ErrorType, Result};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;

use super::rules::{self, Wish};
use super::{Strategy, Terms, store};
use crate::projects::ProjectId;
use crate::projects::content::Kind;
use crate::sync::{Link, Snapshot};
use crate::{App, projects};

#[derive(Default)]
pub struct Findings {
    pub errors: Vec<pb::GitBindingFinding>,
    pub warnings: Vec<pb::GitBindingFinding>,
}

pub async fn validate_binding(
    app: &App,
    caller: &Caller,
    (project_id, integration_id): (&str, &str),
    mut wish: Wish,
) -> Result<Findings> {
    let mut findings = Findings::default();
    let project = async {
        projects::store::get(app.pool(), caller.account(), ProjectId::parse(project_id)?).await
    };
    let project = findings.check("project_not_found", "project_id", project.await)?;
    if let Some(project) = &project {
        findings.check("project_archived", "project_id", project.require_active())?;
    }

    let link =
        async { Link::new(app, caller.account(), ConnectionId::parse(integration_id)?).await };
    let link = link.await;
    let connection = link.as_ref().ok().map(|link| link.id);
    let code = match link.as_ref().map_err(Error::error_type) {
        Err(ErrorType::CapabilityUnsupported) => "capability_unsupported",
        _ => "integration_not_found",
    };
    if let Some(link) = findings.check(code, "integration_id", link)? {
        let terms = wish.on(&link)?;
        for (field, error) in terms.beyond(&link.host) {
            findings.errors.push(finding("capability_unsupported", field, error.detail()));
        }
        let has_hooks = link.host.capabilities().supports_webhook_sync;
        if terms.sync_on_webhook && has_hooks && link.host.webhook_secret().is_none() {
            let message = "The integration has no `webhook_secret`, so every hook will be refused.";
            findings.warnings.push(finding("webhook_secret_missing", "sync_on_webhook", message));
        }
        let reached = findings.try_remote(app, &link, &terms).await;
        findings.check("repository_unreachable", "repository", reached)?;
        wish.location = terms.location;
    }

    let project = project.map(|project| project.id);
    let others =
        store::rivals(app.pool(), caller, project, (connection, &wish.location.branch)).await?;
    if let Some((field, error)) = rules::clash(&others, project, &wish.location) {
        findings.errors.push(finding("binding_conflict", field, error.detail()));
    }
    Ok(findings)
}

impl Findings {
    async fn try_remote(&mut self, app: &App, link: &Link, terms: &Terms) -> Result<()> {
        let location = &terms.location;
        let repository = link.open(app, &location.repository).await?;
        let Some(head) = repository.fetch_if_present(&location.branch).await? else {
            let lack = repository.list_heads().await?.lack(Some(&location.branch));
            self.errors.push(finding("branch_not_found", "branch", lack.detail()));
            return Ok(());
        };
        let snapshot = Snapshot::bound(&repository, &head, &location.layout).await;
        let snapshot = self.check("content_over_limit", "rules_path", snapshot)?;
        for (kind, field) in Kind::ALL.into_iter().zip(["rules_path", "decoders_path"]) {
            if snapshot.as_ref().is_some_and(|snapshot| !snapshot.holds(kind)) {
                let message = format!("The folder has no files of {} yet.", kind.name());
                self.warnings.push(finding("path_empty", field, &message));
            }
        }
        if terms.strategy == Strategy::Direct
            && link.host.is_protected(&location.repository, &location.branch).await?
        {
            let message = "The branch is protected, so direct pushes may be refused. Try `review`.";
            self.warnings.push(finding("branch_protected", "publish_strategy", message));
        }
        Ok(())
    }

    /// Notes an error that is the binding's fault, and passes on one that is ours.
    fn check<T>(&mut self, code: &str, field: &str, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(error)
                if matches!(error.error_type(), ErrorType::Internal | ErrorType::Unavailable) =>
            {
                Err(error)
            }
            Err(error) => {
                self.errors.push(finding(code, field, error.detail()));
                Ok(None)
            }
        }
    }
}

fn finding(code: &str, field: &str, message: &str) -> pb::GitBindingFinding {
    pb::GitBindingFinding { code: code.into(), field: field.into(), message: message.into() }
}
