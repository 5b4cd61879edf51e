mod checks;
mod dialect;
mod properties;

use crate::{Analysis, File, Kind, analyze, classify};

/// One file alone, of the kind that its content shows.
fn check(content: &str) -> Analysis {
    analyze(&[File { kind: classify(content).unwrap_or(Kind::Rules), path: "local.xml", content }])
}

fn codes(content: &str) -> Vec<&'static str> {
    check(content).violations.iter().map(|violation| violation.code.as_str()).collect()
}

fn group(inside: &str) -> String {
    format!("<group name=\"mill,\">{inside}</group>")
}

fn rule(attributes: &str, inside: &str) -> String {
    format!("<rule {attributes}>{inside}<description>Wheel stopped.</description></rule>")
}

/// A file of one sound rule that also holds `inside`.
fn file_with(inside: &str) -> String {
    group(&rule("id=\"100001\" level=\"3\"", inside))
}
