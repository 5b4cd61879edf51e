//! Reads Wazuh 4.x rule and decoder files, and grades them. There is no I/O.
//!
//! The files only look like XML, so an XML library would refuse good ones and pass bad ones. Every
//! step here moves forward through its input once, and none recurses.

mod analysis;
mod decoders;
mod document;
mod files;
mod gate;
mod reader;
mod rules;
#[cfg(test)]
mod tests;
mod variables;
mod violation;

pub use analysis::{Analysis, Counts, analyze};
pub use decoders::Decoder;
pub use files::{File, Kind, classify, is_blank, load_order, strip_decoders_wrapper};
pub use gate::{Criteria, FailedCriterion, GateResult, MAX_VIOLATIONS};
pub use rules::Rule;
pub use violation::{Code, Severity, Violation};
