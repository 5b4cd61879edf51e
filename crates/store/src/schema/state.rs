//! How a database's migrations compare with a binary's.
//!
//! A migration is taken to be additive. One that is not says so at the end of its file's name:
//! `0031_drop_nicknames_breaks_before_0030.sql` is served only by binaries that have migration 0030
//! of that folder. The name is recorded in the migration's own transaction, so a binary that has
//! never seen the file can still read the mark.

use std::fmt;

use anyhow::{Result, bail};
use driftstack_settings::Service;

use super::store::{Applied, Ledger};

/// sqlx records a name with spaces for its underscores.
const MARK: &str = " breaks before ";

#[derive(Debug)]
pub struct State {
    service: Service,
    /// In this binary, and not in the database.
    pub pending: Vec<Step>,
    /// In the database, and not in this binary, which can serve them all the same.
    pub newer: Vec<Step>,
    /// Newer, and this binary cannot serve them.
    pub too_new: Vec<Step>,
    /// In both, with different text.
    pub edited: Vec<Step>,
}

/// One migration. It shows as its file does, such as `team/0003_milestones`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    folder: &'static str,
    version: i64,
    description: String,
}

impl State {
    pub(super) fn new(service: Service) -> Self {
        let [pending, newer, too_new, edited] = Default::default();
        Self { service, pending, newer, too_new, edited }
    }

    pub(super) fn compare(&mut self, ledger: &Ledger, applied: &[Applied]) {
        for known in ledger.migrations.iter() {
            let step = Step::new(ledger, known.version, &known.description);
            match applied.iter().find(|row| row.version == known.version) {
                None => self.pending.push(step),
                Some(row) if row.checksum != *known.checksum => self.edited.push(step),
                Some(_) => {}
            }
        }
        let knows = |version| ledger.migrations.version_exists(version);
        for row in applied.iter().filter(|row| !knows(row.version)) {
            let step = Step::new(ledger, row.version, &row.description);
            if step.needs().is_none_or(knows) {
                self.newer.push(step);
            } else {
                self.too_new.push(step);
            }
        }
    }

    /// What no migration of this binary's can mend, and what to do about it.
    pub fn conflict(&self) -> Option<(String, &'static str)> {
        let name = self.service.name();
        if let Some(step) = self.too_new.first() {
            return Some((
                format!(
                    "the schema `{name}` has the migration {step}, which is too new for this binary"
                ),
                "run the release that brought it or a later one, or restore a backup from before it",
            ));
        }
        let step = self.edited.first()?;
        Some((
            format!("the schema `{name}` was made with another text of the migration {step}"),
            "run a build whose file is as it was applied, and put the change in a new migration",
        ))
    }

    pub fn ensure_compatible(&self) -> Result<()> {
        match self.conflict() {
            Some((problem, remedy)) => bail!("{problem}: {remedy}"),
            None => Ok(()),
        }
    }

    pub fn describe_pending(&self) -> String {
        let name = self.service.name();
        match &self.pending[..] {
            [] => format!("the schema `{name}` is up to date"),
            [only] => format!("the schema `{name}` lacks the migration {only}"),
            all @ [first, ..] => {
                format!("the schema `{name}` lacks {} migrations, from {first} on", all.len())
            }
        }
    }
}

impl Step {
    pub(super) fn new(ledger: &Ledger, version: i64, description: &str) -> Self {
        Self { folder: ledger.folder, version, description: description.to_owned() }
    }

    /// Whether some earlier binaries cannot serve the schema after it.
    pub fn is_breaking(&self) -> bool {
        self.needs().is_some()
    }

    /// The migration that a binary must have. A mark that cannot be read shuts out all earlier ones.
    fn needs(&self) -> Option<i64> {
        let description = format!(" {} ", self.description);
        let (_, version) = description.rsplit_once(MARK)?;
        Some(version.trim().parse().unwrap_or(self.version))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{:04}_{}", self.folder, self.version, self.description.replace(' ', "_"))
    }
}
