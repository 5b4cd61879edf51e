//! The Wazuh reader and the quality gate, in the API's terms.

use driftstack_api::{Error, ErrorType, Result};
use driftstack_proto::v1 as pb;
use driftstack_wazuh::{self as wazuh, Analysis, GateResult, Severity, Violation};
use serde_json::{Value, json};

use super::{Files, Kind, int};

/// Reads the files on a thread of its own, as a full workspace would hold up other calls.
pub async fn analyze(files: &Files) -> Result<Analysis> {
    let files = files.clone();
    let analysis = tokio::task::spawn_blocking(move || {
        let borrowed = files.iter().map(|(name, text)| wazuh::File {
            kind: name.kind.into(),
            path: &name.path,
            content: &text.content,
        });
        wazuh::analyze(&borrowed.collect::<Vec<_>>())
    });
    analysis.await.map_err(Error::internal)
}

pub fn record(result: &GateResult) -> pb::GateResult {
    let failed = result.failed_criteria.iter().map(|criterion| pb::FailedCriterion {
        name: criterion.name.to_owned(),
        limit: int(criterion.limit),
        actual: int(criterion.actual),
    });
    pb::GateResult {
        passed: result.passed,
        score: int(result.score),
        errors: int(result.errors),
        warnings: int(result.warnings),
        info: int(result.info),
        failed_criteria: failed.collect(),
        violations: diagnostics(&result.violations),
        truncated: result.truncated,
    }
}

pub fn diagnostics(violations: &[Violation]) -> Vec<pb::Diagnostic> {
    let diagnostic = |violation: &Violation| pb::Diagnostic {
        code: violation.code.as_str().to_owned(),
        severity: i32::from(match violation.severity {
            Severity::Error => pb::DiagnosticSeverity::Error,
            Severity::Warning => pb::DiagnosticSeverity::Warning,
            Severity::Info => pb::DiagnosticSeverity::Info,
        }),
        kind: Kind::from(violation.kind).into(),
        path: violation.path.clone(),
        line: int(violation.line),
        rule_id: violation.rule_id.map(int),
        message: violation.message.clone(),
    };
    violations.iter().map(diagnostic).collect()
}

/// A failure is `quality_gate_failed`, whose facts are the result as REST writes it.
pub fn require_pass(result: &GateResult) -> Result<()> {
    if result.passed {
        return Ok(());
    }
    let (mut causes, mut failed) = (Vec::new(), Vec::new());
    for wazuh::FailedCriterion { name, limit, actual } in &result.failed_criteria {
        causes.push(format!("`{name}` is {limit}, and they have {actual}"));
        failed.push(json!({"name": name, "limit": limit, "actual": actual}));
    }
    let detail = format!("The files fail the quality gate: {}.", causes.join("; "));
    Err(Error::new(ErrorType::QualityGateFailed, detail)
        .with_fact("passed", false)
        .with_fact("score", result.score)
        .with_fact("errors", result.errors)
        .with_fact("warnings", result.warnings)
        .with_fact("info", result.info)
        .with_fact("failed_criteria", failed)
        .with_fact("violations", result.violations.iter().map(fact).collect::<Value>())
        .with_fact("truncated", result.truncated))
}

/// A violation, for an error's facts.
pub fn fact(violation: &Violation) -> Value {
    json!({
        "code": violation.code.as_str(),
        "severity": violation.severity.as_str(),
        "kind": violation.kind.as_str(),
        "path": violation.path,
        "line": violation.line,
        "rule_id": violation.rule_id,
        "message": violation.message,
    })
}

impl From<Kind> for wazuh::Kind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Rules => Self::Rules,
            Kind::Decoders => Self::Decoders,
        }
    }
}

impl From<wazuh::Kind> for Kind {
    fn from(kind: wazuh::Kind) -> Self {
        match kind {
            wazuh::Kind::Rules => Self::Rules,
            wazuh::Kind::Decoders => Self::Decoders,
        }
    }
}
