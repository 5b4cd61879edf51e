//! The quality gate: a score, and limits that a set of files must meet.

use crate::{Analysis, Severity, Violation};

/// The most violations that a result lists. Its counts cover them all.
pub const MAX_VIOLATIONS: usize = 1000;

const FULL_SCORE: u32 = 100;
const ERROR_COST: u32 = 20;
const WARNING_COST: u32 = 2;

/// `None` sets no limit. The default allows no errors, and anything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Criteria {
    pub max_errors: Option<u32>,
    pub max_warnings: Option<u32>,
    pub max_info: Option<u32>,
    pub min_score: Option<u32>,
}

impl Default for Criteria {
    fn default() -> Self {
        Self { max_errors: Some(0), max_warnings: None, max_info: None, min_score: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GateResult {
    pub passed: bool,
    pub score: u32,
    pub errors: u32,
    pub warnings: u32,
    pub info: u32,
    pub failed_criteria: Vec<FailedCriterion>,
    /// Errors first.
    pub violations: Vec<Violation>,
    /// There are more violations than are listed.
    pub truncated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FailedCriterion {
    /// The field of [`Criteria`].
    pub name: &'static str,
    pub limit: u32,
    pub actual: u32,
}

impl Analysis {
    /// The violations that an answer lists: the first [`MAX_VIOLATIONS`].
    pub fn diagnostics(&self) -> &[Violation] {
        self.violations.get(..MAX_VIOLATIONS).unwrap_or(&self.violations)
    }

    pub fn gate(&self, criteria: &Criteria) -> GateResult {
        let [errors, warnings, info] =
            [Severity::Error, Severity::Warning, Severity::Info].map(|severity| {
                let count =
                    self.violations.iter().filter(|found| found.severity == severity).count();
                u32::try_from(count).unwrap_or(u32::MAX)
            });
        let score = FULL_SCORE
            .saturating_sub(errors.saturating_mul(ERROR_COST))
            .saturating_sub(warnings.saturating_mul(WARNING_COST));
        let broken_limits = [
            ("max_errors", errors, criteria.max_errors.filter(|limit| errors > *limit)),
            ("max_warnings", warnings, criteria.max_warnings.filter(|limit| warnings > *limit)),
            ("max_info", info, criteria.max_info.filter(|limit| info > *limit)),
            ("min_score", score, criteria.min_score.filter(|limit| score < *limit)),
        ];
        let failed_criteria: Vec<_> = broken_limits
            .into_iter()
            .filter_map(|(name, actual, limit)| {
                Some(FailedCriterion { name, limit: limit?, actual })
            })
            .collect();
        GateResult {
            passed: failed_criteria.is_empty(),
            score,
            errors,
            warnings,
            info,
            failed_criteria,
            violations: self.diagnostics().to_vec(),
            truncated: self.violations.len() > MAX_VIOLATIONS,
        }
    }
}
