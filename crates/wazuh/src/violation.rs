//! What the checks can find.

use crate::{File, Kind};

const MAX_EXCERPT_CHARS: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub code: Code,
    pub severity: Severity,
    pub kind: Kind,
    pub path: String,
    /// Counted from 1.
    pub line: u32,
    pub rule_id: Option<u32>,
    pub message: String,
}

/// The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    XmlMalformed,
    VariableUnknown,
    StructureInvalid,
    RuleIdInvalid,
    RuleLevelInvalid,
    RuleAttributeInvalid,
    RuleDescriptionMissing,
    RuleIdDuplicate,
    RuleParentInvalid,
    DecoderInvalid,
    RuleParentMissing,
    OverwriteTargetMissing,
    RuleIdReserved,
    RuleIdOutsideRange,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::XmlMalformed => "xml_malformed",
            Self::VariableUnknown => "variable_unknown",
            Self::StructureInvalid => "structure_invalid",
            Self::RuleIdInvalid => "rule_id_invalid",
            Self::RuleLevelInvalid => "rule_level_invalid",
            Self::RuleAttributeInvalid => "rule_attribute_invalid",
            Self::RuleDescriptionMissing => "rule_description_missing",
            Self::RuleIdDuplicate => "rule_id_duplicate",
            Self::RuleParentInvalid => "rule_parent_invalid",
            Self::DecoderInvalid => "decoder_invalid",
            Self::RuleParentMissing => "rule_parent_missing",
            Self::OverwriteTargetMissing => "overwrite_target_missing",
            Self::RuleIdReserved => "rule_id_reserved",
            Self::RuleIdOutsideRange => "rule_id_outside_range",
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::RuleParentMissing | Self::OverwriteTargetMissing | Self::RuleIdReserved => {
                Severity::Warning
            }
            Self::RuleIdOutsideRange => Severity::Info,
            _ => Severity::Error,
        }
    }
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Info => "info",
        }
    }
}

/// Takes the violations of one file.
pub(crate) struct Report<'a> {
    pub file: &'a File<'a>,
    pub violations: &'a mut Vec<Violation>,
}

impl Report<'_> {
    pub fn add(&mut self, code: Code, line: u32, rule_id: Option<u32>, message: impl Into<String>) {
        self.violations.push(Violation {
            code,
            severity: code.severity(),
            kind: self.file.kind,
            path: self.file.path.to_owned(),
            line,
            rule_id,
            message: message.into(),
        });
    }
}

/// A piece of a file that is fit for a message: short, and on one line.
pub(crate) fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let mut excerpt: String = characters.by_ref().take(MAX_EXCERPT_CHARS).collect();
    excerpt.extend(characters.next().map(|_| '…'));
    excerpt
}
