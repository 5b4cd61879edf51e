//! Fetching and pushing.

use std::time::Duration;

use data_encoding::HEXLOWER;
use driftstack_api::{Error, ErrorType, Result, token};

use super::process::Output;
use super::{HEADS, Heads, Repository, failure};
use crate::providers::names::check_branch;
use crate::providers::unprocessable;

const SIZE_CHECK_INTERVAL: Duration = Duration::from_millis(50);
/// A clone of more files than this is made afresh, which packs it.
const MAX_CLONE_FILES: u64 = 2000;
const NO_SUCH_BRANCH: &str = "fatal: couldn't find remote ref";
/// How Git and its servers say that the branch is no longer where it was.
const LOST_RACE: [&str; 7] = [
    "[rejected]",
    "cannot lock ref",
    "failed to lock",
    "failed to update ref",
    "incorrect old value",
    "non-fast-forward",
    "reference already exists",
];

#[derive(PartialEq, Eq)]
pub enum Pushed {
    Done,
    /// Someone else moved the branch first, and nothing was changed.
    TooLate,
}

impl Repository<'_> {
    pub async fn list_heads(&self) -> Result<Heads> {
        self.network.list_heads().await
    }

    /// `asked`, or else the remote's default branch.
    pub async fn branch_or_default(&self, asked: Option<String>) -> Result<String> {
        if let Some(branch) = asked {
            return Ok(branch);
        }
        let heads = self.list_heads().await?;
        let name = heads.default_branch.clone().filter(|name| check_branch("branch", name).is_ok());
        name.ok_or_else(|| heads.lack(None))
    }

    /// Fetches a branch with all its history, and gives its head.
    pub async fn fetch(&self, branch: &str) -> Result<String> {
        match self.fetch_if_present(branch).await? {
            Some(head) => Ok(head),
            None => Err(self.list_heads().await?.lack(Some(branch))),
        }
    }

    pub async fn fetch_if_present(&self, branch: &str) -> Result<Option<String>> {
        // Hashed, so that `a` and `a/b`, or `a` and `A`, never clash on disk.
        let local = format!("refs/fetched/{}", HEXLOWER.encode(&token::hash(branch)));
        let refspec = format!("+{HEADS}{branch}:{local}");
        let size_before = self.slot.mark_unsound().await?;
        let mut output = self.fetch_within_limit(&refspec, size_before.is_none()).await?;
        if output.is_none() && size_before.is_some() {
            // Other branches and rewritten history may be what fills it.
            output = self.fetch_within_limit(&refspec, true).await?;
        }
        let Some(output) = output else {
            self.slot.clear().await?;
            let limit = self.git.settings.git.max_clone_megabytes;
            let detail = format!("The branch and its history are over the limit of {limit} MiB.");
            return Err(unprocessable(detail));
        };

        let absent = output.stderr.lines().any(|line| line.starts_with(NO_SUCH_BRANCH));
        let usage = self.slot.usage().await?;
        // A failure that is not plainly the remote's may be the clone's own.
        let sound = output.succeeded || absent || failure::of_remote(&output.stderr).is_some();
        if sound && usage.files <= MAX_CLONE_FILES {
            self.slot.mark_sound(usage.bytes).await?;
        }
        if size_before.is_none_or(|before| usage.bytes > before) {
            self.git.cache.evict().await?;
        }
        match output.succeeded {
            true => self.resolve(&format!("{local}^{{commit}}")).await.map(Some),
            false if absent => Ok(None),
            false => Err(self.network.failure(&output)),
        }
    }

    /// `None` if the clone outgrew its limit, which ends the fetch at once.
    async fn fetch_within_limit(&self, refspec: &str, afresh: bool) -> Result<Option<Output>> {
        if afresh {
            self.slot.clear().await?;
            self.local(&["init", "--quiet", "--bare", "--template="], &[]).await?;
        }
        let arguments =
            ["fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--no-recurse-submodules"];
        let mut command = self.network.command(Some(&self.slot.clone_path()), &arguments);
        command.arg(refspec).stdin(self.slot.share_lock()?);

        let max_bytes = u64::from(self.git.settings.git.max_clone_megabytes.get()) << 20;
        let outgrown = async {
            while self.slot.usage().await?.bytes <= max_bytes {
                tokio::time::sleep(SIZE_CHECK_INTERVAL).await;
            }
            Ok::<_, Error>(None)
        };
        let output = tokio::select! {
            output = self.network.run(&mut command) => Some(output?),
            nothing = outgrown => nothing?,
        };
        let fits = self.slot.usage().await?.bytes <= max_bytes;
        Ok(output.filter(|_| fits))
    }

    /// Moves a branch to `commit`, but only from `parent`, or creates it if there is no `parent`.
    /// `commit` descends from `parent`, so history is never rewritten.
    pub async fn push(&self, branch: &str, parent: Option<&str>, commit: &str) -> Result<Pushed> {
        let outcome = self.move_branch(branch, parent, commit).await;
        if outcome.as_ref().is_err_and(Error::is_transient) {
            // The server may have taken the commit, and only its answer be lost.
            if self.list_heads().await.is_ok_and(|heads| heads.commit_of(branch) == Some(commit)) {
                return Ok(Pushed::Done);
            }
        }
        outcome
    }

    /// Deletes a branch that still points to `commit`.
    pub async fn delete_branch(&self, branch: &str, commit: &str) -> Result<Pushed> {
        self.move_branch(branch, Some(commit), "").await
    }

    async fn move_branch(&self, branch: &str, from: Option<&str>, to: &str) -> Result<Pushed> {
        // A plain push would also succeed on a branch that was rewound or deleted meanwhile.
        let only_from = format!("--force-with-lease={HEADS}{branch}:{}", from.unwrap_or_default());
        let arguments = ["push", "--porcelain", "--no-verify", &only_from];
        let mut command = self.network.command(Some(&self.slot.clone_path()), &arguments);
        let output = self.network.run(command.arg(format!("{to}:{HEADS}{branch}"))).await?;
        if output.succeeded {
            return Ok(Pushed::Done);
        }
        let report = String::from_utf8_lossy(&output.stdout);
        let refusal =
            report.lines().find(|line| line.starts_with('!') && line.contains("rejected]"));
        let Some(verdict) = refusal.and_then(|line| line.splitn(3, '\t').nth(2)) else {
            return Err(self.network.failure(&output));
        };
        if LOST_RACE.iter().any(|phrase| verdict.contains(phrase)) {
            return Ok(Pushed::TooLate);
        }
        let said = output.stderr.lines().filter_map(|line| line.strip_prefix("remote:"));
        let reason = verdict.trim_start_matches("[remote rejected]");
        let quote = self.network.quote(&said.chain([reason]).collect::<Vec<_>>().join(" "));
        let detail = format!("The Git server refused the push to `{branch}`: {quote}");
        Err(Error::new(ErrorType::PushRejected, detail))
    }
}
