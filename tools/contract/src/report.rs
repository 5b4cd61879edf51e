//! Findings as text for people, JSON for programs, or annotations for GitHub Actions.

use std::path::Path;

use crate::check::git::Git;
use crate::finding::Finding;
use crate::rule::Class;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Github,
}

impl Format {
    /// Text names a file by its path through `folder`, so that it can be opened. An annotation
    /// names it from the top of its repository, as GitHub requires.
    pub fn render(self, findings: &[Finding], folder: &Path) -> serde_json::Result<String> {
        let in_repository = (self == Self::Github).then(|| Git::path_of(folder)).flatten();
        let folder = in_repository.as_deref().unwrap_or(folder);
        let line = |finding: &Finding| {
            let Finding { rule, class, file, line, message } = finding;
            let path = folder.join(file);
            let path = path.strip_prefix(".").unwrap_or(&path).display().to_string();
            if self == Self::Text {
                return format!("{path}:{line}: {class} {rule}: {}\n", on_one_line(message));
            }
            let level = if rule.fails() { "error" } else { "notice" };
            let path = escaped(&path).replace(':', "%3A").replace(',', "%2C");
            format!("::{level} file={path},line={line},title={rule}::{}\n", escaped(message))
        };
        // What fails comes last, where a long list of additions cannot push it off the screen.
        let (failing, passing): (Vec<_>, _) = findings.iter().partition(|it| it.rule.fails());
        match self {
            Self::Json => Ok(serde_json::to_string_pretty(findings)? + "\n"),
            Self::Text | Self::Github => Ok(passing.into_iter().chain(failing).map(line).collect()),
        }
    }
}

/// Such as `1 breaking, 2 additive`.
pub fn tally(findings: &[Finding]) -> String {
    let count = |class| findings.iter().filter(|finding| finding.class == class).count();
    format!("{} breaking, {} additive", count(Class::Breaking), count(Class::Additive))
}

/// A message can quote a pattern or a default, which may hold anything.
fn on_one_line(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
