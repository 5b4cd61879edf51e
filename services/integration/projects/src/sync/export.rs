//! Commits whole files to a branch, with no workspace behind them.

use driftstack_api::{Error, Result};
use driftstack_proto::v1 as pb;
use driftstack_providers::git::{Pushed, Repository};
use driftstack_providers::providers::unprocessable;
use driftstack_wazuh::{Analysis, Code, strip_decoders_wrapper};
use serde_json::Value;

use super::plan::{self, Plan, Seen, Tree};
use super::{DiffSummary, PUSH_ATTEMPTS, Snapshot, kept_losing};
use crate::App;
use crate::projects::content::{FileName, Files, Kind, Manifest, Text, gate, paths};

pub struct Exported {
    pub commit: String,
    pub changed: bool,
    pub summary: DiffSummary,
}

/// The request's files, if Wazuh could read them.
pub async fn read(request: &pb::SyncExportRequest) -> Result<(Tree, Analysis)> {
    let rules = request.rules_xml.as_deref();
    let decoders = request.decoders_xml.as_deref().map(strip_decoders_wrapper);
    let (mut files, mut tree) = (Files::new(), Tree::new());
    for (kind, field, path, xml) in [
        (Kind::Rules, "rules_file", &request.rules_file, rules),
        (Kind::Decoders, "decoders_file", &request.decoders_file, decoders.as_deref()),
    ] {
        let Some(xml) = xml else { continue };
        paths::check_file(path).map_err(|reason| Error::invalid(field, reason))?;
        let text = Text::within_limit(path, xml)?;
        if tree.insert(path.clone(), text.clone()).is_some() {
            return Err(Error::invalid(field, "must differ from `rules_file`"));
        }
        files.insert(FileName { kind, path: path.clone() }, text);
    }
    if tree.is_empty() {
        return Err(Error::invalid("rules_xml", "is required unless `decoders_xml` is given"));
    }
    plan::check_nesting(&tree)?;

    let analysis = gate::analyze(&files).await?;
    let malformed = || analysis.violations.iter().filter(|found| found.code == Code::XmlMalformed);
    if let Some(first) = malformed().next() {
        let detail = format!(
            "`{}` is `xml_malformed` at line {}. {}",
            first.path, first.line, first.message
        );
        let diagnostics: Value = malformed().map(gate::fact).collect();
        return Err(unprocessable(detail).with_fact("diagnostics", diagnostics));
    }
    Ok((tree, analysis))
}

pub async fn commit(
    app: &App,
    repository: &Repository<'_>,
    branch: &str,
    tree: &Tree,
    message: &str,
) -> Result<Exported> {
    for _ in 0..PUSH_ATTEMPTS {
        let head = repository.fetch(branch).await?;
        let head = Snapshot::scan(repository, &head, |path| tree.contains_key(path)).await?;
        let plan =
            Plan::new(&head, Seen { files: &replaceable(&head), partial: true, also: None }, tree);
        if let Some(path) = plan.conflicts.first() {
            let reason = head.obstacle(path).unwrap_or_default();
            return Err(unprocessable(format!("`{path}` is not ours to replace. {reason}")));
        }
        if plan.is_empty() {
            return Ok(Exported { commit: head.commit, changed: false, summary: plan.summary });
        }
        let commit = plan.commit(repository, &head, message, app.now()).await?;
        if repository.push(branch, Some(&head.commit), &commit).await? == Pushed::Done {
            return Ok(Exported { commit, changed: true, summary: plan.summary });
        }
    }
    Err(kept_losing(branch))
}

/// An export is meant to replace rules and decoders, or a placeholder for them, and nothing else.
fn replaceable(head: &Snapshot) -> Manifest {
    let placeholders = head.skipped.iter().filter(|(_, skip)| skip.code == "empty");
    let mut files = head.manifest();
    files
        .extend(placeholders.filter_map(|(path, skip)| Some((path.clone(), skip.digest.clone()?))));
    files
}
