//! The command line.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use anyhow::{Context, Result, bail};

use crate::check::Verdict;
use crate::edit::{self, NewVersion};
use crate::finding::Finding;
use crate::registry;
use crate::report::{Format, tally};
use crate::rule::{Class, Rule};

/// Check changes to the protos against the versioning policy.
///
/// The exit status is 0 if nothing fails, 1 if something does, and 2 if it cannot tell.
#[derive(clap::Parser)]
#[command(version)]
pub struct Command {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the changes between two proto folders, and fail if one breaks clients
    Diff {
        old: PathBuf,
        new: PathBuf,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Bring the snapshots up to date with the protos
    Snapshot {
        #[command(flatten)]
        folder: Folder,
    },
    /// Compare the protos with their snapshots, in the work tree and in git
    Check {
        #[command(flatten)]
        folder: Folder,
        /// Compare with the commit where HEAD left REF, in place of main and the releases
        #[arg(long, value_name = "REF")]
        base_ref: Option<String>,
        /// Write the base's descriptors to FILE, for `buf breaking --against FILE`
        #[arg(long, value_name = "FILE")]
        write_base: Option<PathBuf>,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Freeze the active version, and start the next, which inherits all its routes
    NewVersion {
        #[command(flatten)]
        folder: Folder,
    },
    /// Record the commit that main is compared with from now on
    Release {
        /// A commit on main
        #[arg(default_value = "HEAD")]
        commit: String,
        #[command(flatten)]
        folder: Folder,
    },
}

#[derive(clap::Args)]
struct Folder {
    /// The folder that holds the protos, versions.toml and snapshots/ [default: the nearest proto/,
    /// here or above]
    #[arg(long = "proto-dir", value_name = "DIR")]
    path: Option<PathBuf>,
}

impl Folder {
    /// The search ends at the top of the repository.
    fn find(self) -> Result<PathBuf> {
        if let Some(path) = self.path {
            return Ok(path);
        }
        let mut up = PathBuf::new();
        for folder in env::current_dir().context("cannot read the current folder")?.ancestors() {
            if folder.join("proto").join(registry::FILE).exists() {
                return Ok(up.join("proto"));
            }
            if folder.join(".git").exists() {
                break;
            }
            up.push("..");
        }
        bail!(
            "there is no proto/{} here or above; name the folder with --proto-dir",
            registry::FILE
        )
    }
}

impl Command {
    /// Findings go to standard output, and all else to standard error.
    pub fn run(self) -> ExitCode {
        let outcome = match self.action {
            Action::Diff { old, new, format } => diff(&old, &new, format),
            Action::Snapshot { folder } => folder.find().and_then(|folder| snapshot(&folder)),
            Action::Check { folder, base_ref, write_base, format } => {
                folder.find().and_then(|folder| {
                    check(&folder, base_ref.as_deref(), write_base.as_deref(), format)
                })
            }
            Action::NewVersion { folder } => folder.find().and_then(|folder| new_version(&folder)),
            Action::Release { commit, folder } => {
                folder.find().and_then(|folder| release(&folder, &commit))
            }
        };
        outcome.unwrap_or_else(|error| {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        })
    }
}

fn diff(old: &Path, new: &Path, format: Format) -> Result<ExitCode> {
    let findings = crate::diff(old, new)?;
    print(&format.render(&findings, new)?)?;
    eprintln!("Changes: {}.", tally(&findings));
    Ok(status(&findings))
}

fn snapshot(folder: &Path) -> Result<ExitCode> {
    let done = crate::snapshot(folder)?;
    if !done.breaks.is_empty() {
        print(&Format::Text.render(&done.breaks, folder)?)?;
        eprintln!(
            "These break clients. Once there is a release, a new snapshot does not pass them."
        );
    }
    for file in &done.unread {
        eprintln!("The old {file} could not be read, so no break of it is listed.");
    }
    for version in &done.refused {
        eprintln!("{version} is frozen and has changed, so its snapshots stay as they are.");
    }
    for file in &done.written {
        eprintln!("Wrote {}", folder.join(file).display());
    }
    if done.written.is_empty() && done.refused.is_empty() {
        eprintln!("The snapshots are up to date.");
    }
    Ok(ExitCode::SUCCESS)
}

fn check(
    folder: &Path,
    base_ref: Option<&str>,
    write_base: Option<&Path>,
    format: Format,
) -> Result<ExitCode> {
    let verdict = crate::check(folder, base_ref)?;
    if let Some(path) = write_base {
        fs::write(path, &verdict.base_descriptors)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    let findings = &verdict.findings;
    print(&format.render(findings, folder)?)?;
    let bases = match verdict.bases.as_slice() {
        [] => "the snapshots in the work tree".to_owned(),
        bases => bases.join(" and "),
    };
    eprintln!("Compared with {bases}: {}.", tally(findings));

    for notice in &verdict.notices {
        eprintln!("{notice}");
    }
    if let Some(advice) = next_step(&verdict) {
        eprintln!("{advice}");
    }
    Ok(status(findings))
}

fn new_version(folder: &Path) -> Result<ExitCode> {
    let NewVersion { name, frozen, waits_for, verdict } = edit::new_version(folder)?;
    if !verdict.passes() {
        return undone(folder, &verdict);
    }
    let package = folder.join("driftstack").join(&name);
    eprintln!(
        "{frozen} is frozen. {name} is active, and inherits all its routes. The check passes.

What is left to do:
  1. Declare the methods whose shape differs in {}, with their handlers
     and tests, and run `make snapshot`. Do so on this branch: once {name} is on main, to replace
     an inherited route with another shape is a break.
  2. Commit {} with them.
  3. When that is on main, record it with `driftstack contract release`.",
        package.display(),
        folder.display()
    );
    if let Some(oldest) = waits_for {
        eprintln!("  4. See to the sunset of {oldest}: {name} is not served until it has passed.");
    }
    Ok(ExitCode::SUCCESS)
}

fn release(folder: &Path, revision: &str) -> Result<ExitCode> {
    let (commit, verdict) = edit::release(folder, revision)?;
    if !verdict.passes() {
        return undone(folder, &verdict);
    }
    eprintln!("The release is {commit}. Commit {}.", folder.join(registry::FILE).display());
    Ok(ExitCode::SUCCESS)
}

fn undone(folder: &Path, verdict: &Verdict) -> Result<ExitCode> {
    let failing: Vec<_> = verdict.findings.iter().filter(|it| it.rule.fails()).cloned().collect();
    print(&Format::Text.render(&failing, folder)?)?;
    eprintln!("The check would fail, so nothing was changed.");
    Ok(ExitCode::FAILURE)
}

/// What to do about a snapshot that is out of date, where a new one would pass the check.
fn next_step(verdict: &Verdict) -> Option<String> {
    let has = |rules: &[Rule]| verdict.findings.iter().any(|it| rules.contains(&it.rule));
    if !verdict.missing.is_empty() {
        Some(format!(
            "With no {}, a break would go unseen. Restore what git has and check again, or if \
             there never was one, run `make snapshot`.",
            verdict.missing.join(" or ")
        ))
    } else if !has(Rule::SNAPSHOTS) || has(Rule::FAULTS) || has(Rule::VERSIONS) {
        None
    } else if verdict.findings.iter().all(|finding| finding.class != Class::Breaking) {
        Some("Nothing breaks. Run `make snapshot`, and commit what it writes.".to_owned())
    } else {
        let advice = "Nothing is released yet: if you mean these breaks, run `make snapshot`.";
        verdict.bases.is_empty().then(|| advice.to_owned())
    }
}

fn status(findings: &[Finding]) -> ExitCode {
    ExitCode::from(u8::from(findings.iter().any(|finding| finding.rule.fails())))
}

/// A reader that has left, such as `head`, is no failure.
fn print(text: &str) -> Result<()> {
    match io::stdout().lock().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}
