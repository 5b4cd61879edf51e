//! Reads and writes a clone's objects with Git's plumbing. Nothing here uses the network.

use driftstack_api::clock::Time;
use driftstack_api::{Error, ErrorType, Result};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::process::{ChildStdout, Command};

use super::Repository;
use super::process::{self, Output, Process};
use crate::providers::unprocessable;

/// About 600,000 paths, or 1,600,000 commit ids.
const MAX_LISTING_BYTES: usize = 64 << 20;
const MAX_DIFF_BYTES: usize = 8 << 20;
const MAX_TEXT_CHARS: usize = 10_000;
/// The end of the year 9999, which is as far as a `Timestamp` goes.
const LAST_SECOND: i64 = 253_402_300_799;
const LEAST_ID_DIGITS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Executable,
    Link,
    Submodule,
}

/// Anything in a tree but a folder.
pub struct Entry {
    /// Bytes that are not UTF-8 have become U+FFFD.
    pub path: String,
    pub kind: EntryKind,
    pub id: String,
    pub size: usize,
}

/// One change to a tree. `content` is `None` to delete the file.
pub struct Edit<'a> {
    pub path: &'a str,
    pub executable: bool,
    pub content: Option<&'a str>,
}

pub struct Commit {
    pub id: String,
    pub message: String,
    pub author_name: String,
    pub author_email: String,
    pub committed_at: Time,
}

impl Repository<'_> {
    pub async fn tree(&self, commit: &str) -> Result<Vec<Entry>> {
        let listing = self.local(&["ls-tree", "-r", "-l", "-z", commit], &[]).await?;
        let entry = |line: &str| {
            let (facts, path) = line.split_once('\t')?;
            let mut facts = facts.split_whitespace();
            let kind = match facts.next()? {
                "100755" => EntryKind::Executable,
                "120000" => EntryKind::Link,
                "160000" => EntryKind::Submodule,
                _ => EntryKind::File,
            };
            let (id, size) = (facts.nth(1)?.to_owned(), facts.next()?.parse().unwrap_or(0));
            Some(Entry { path: path.to_owned(), kind, id, size })
        };
        Ok(listing.split('\0').filter_map(entry).collect())
    }

    /// Gives `take` the content of each file in turn. One process reads them all.
    pub async fn read_files(
        &self,
        files: &[&Entry],
        mut take: impl FnMut(&Entry, Vec<u8>) -> Result<()> + Send,
    ) -> Result<()> {
        let ids: String = files.iter().flat_map(|file| [&file.id, "\n"]).collect();
        let read = |stdout: ChildStdout| async move {
            let mut stdout = BufReader::with_capacity(64 << 10, stdout);
            for file in files {
                let (mut header, mut content) = (String::new(), vec![0; file.size + 1]);
                let whole = stdout.read_line(&mut header).await.is_ok()
                    && header == format!("{} blob {}\n", file.id, file.size)
                    && stdout.read_exact(&mut content).await.is_ok();
                if !whole {
                    return Ok(false);
                }
                content.pop();
                take(file, content)?;
            }
            Ok(true)
        };
        let process = Process::spawn(&mut self.command(&["cat-file", "--batch", "--buffer"]))?;
        match self.in_time(process.converse(ids.as_bytes(), read)).await? {
            (true, true, _) => Ok(()),
            (_, _, stderr) => Err(self.unreadable(&stderr).await),
        }
    }

    /// Newest first, leaving out the first `skip`.
    pub async fn log(&self, head: &str, skip: u32, limit: usize) -> Result<Vec<Commit>> {
        let (skip, count) = (format!("--skip={skip}"), format!("--max-count={limit}"));
        let format = "--format=%H%n%ct%n%an%n%ae%n%B";
        let listing = self.local(&["log", "-z", &skip, &count, format, head, "--"], &[]).await?;
        let commit = |record: &str| {
            let mut fields = record.splitn(5, '\n').map(str::trim_end);
            let mut next = || Some(fields.next()?.chars().take(MAX_TEXT_CHARS).collect::<String>());
            let (id, seconds) = (next()?, next()?.parse().unwrap_or(0).clamp(0, LAST_SECOND));
            let (author_name, author_email, message) = (next()?, next()?, next()?);
            let committed_at = Time::from_timestamp(seconds, 0)?;
            Some(Commit { id, message, author_name, author_email, committed_at })
        };
        Ok(listing.split('\0').filter_map(commit).collect())
    }

    /// The ids of `head` and of every commit behind it, one to a line.
    pub async fn history(&self, head: &str) -> Result<String> {
        self.local(&["rev-list", head, "--"], &[]).await
    }

    /// The one commit in the history of `head` whose id starts with `start`.
    pub async fn find_in_history(&self, head: &str, start: &str) -> Result<String> {
        let start = start.to_ascii_lowercase();
        if start.len() < LEAST_ID_DIGITS {
            let detail = format!("A commit id must have at least {LEAST_ID_DIGITS} digits.");
            return Err(unprocessable(detail));
        }
        let history = self.history(head).await?;
        let mut matching = history.lines().filter(|id| id.starts_with(&start));
        match (matching.next(), matching.next()) {
            (Some(id), None) => Ok(id.to_owned()),
            (None, _) => Err(unprocessable(format!("The branch has no commit `{start}`."))),
            _ => Err(unprocessable(format!("Several commits start with `{start}`. Give more."))),
        }
    }

    /// Makes a commit in the clone, on no branch. What `edits` leave out stays as in `parent`.
    pub async fn commit(
        &self,
        parent: &str,
        edits: &[Edit<'_>],
        message: &str,
        time: Time,
    ) -> Result<String> {
        let settings = &self.git.settings.git;
        let data = |text: &str| format!("data {}\n{text}\n", text.len());
        let mut script = format!(
            "commit refs/draft\nmark :1\ncommitter {} <{}> {} +0000\n{}from {parent}\n",
            settings.author_name,
            settings.author_email,
            time.timestamp(),
            data(&format!("{message}\n")),
        );
        for Edit { path, executable, content } in edits {
            let path = path.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
            let mode = if *executable { "100755" } else { "100644" };
            script += &match content {
                Some(content) => format!("M {mode} inline \"{path}\"\n{}", data(content)),
                None => format!("D \"{path}\"\n"),
            };
        }
        // After a `reset` with no `from`, the ref is never written.
        script += "\nget-mark :1\nreset refs/draft\n\ndone\n";
        let id = self.local(&["fast-import", "--quiet", "--done"], script.as_bytes()).await?;
        Ok(id.trim().to_owned())
    }

    /// A unified diff, and whether it was cut short.
    pub async fn diff(&self, from: &str, to: &str) -> Result<(String, bool)> {
        let mut command = self.command(&["diff-tree", "-r", "--patch", "--text", from, to]);
        let output = self.in_time(process::run(&mut command, &[], MAX_DIFF_BYTES)).await?;
        if !output.succeeded && !output.truncated {
            return Err(self.unreadable(&output.stderr).await);
        }
        Ok((String::from_utf8_lossy(&output.stdout).into_owned(), output.truncated))
    }

    /// Whether two commits have the same tree and the same parents.
    pub async fn are_alike(&self, one: &str, other: &str) -> Result<bool> {
        let arguments = ["log", "--no-walk", "--format=%T %P", one, other, "--"];
        let listing = self.local(&arguments, &[]).await?;
        Ok(listing.lines().next() == listing.lines().last())
    }

    pub(super) async fn resolve(&self, revision: &str) -> Result<String> {
        Ok(self.local(&["rev-parse", "--verify", revision], &[]).await?.trim().to_owned())
    }

    pub(super) async fn local(&self, arguments: &[&str], input: &[u8]) -> Result<String> {
        let mut command = self.command(arguments);
        match self.in_time(process::run(&mut command, input, MAX_LISTING_BYTES)).await? {
            Output { truncated: true, .. } => {
                Err(unprocessable("The repository has too many files or commits to list."))
            }
            Output { succeeded: false, stderr, .. } => Err(self.unreadable(&stderr).await),
            Output { stdout, .. } => Ok(String::from_utf8_lossy(&stdout).into_owned()),
        }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = process::command(Some(&self.slot.clone_path()), &[]);
        command.args(arguments);
        command
    }

    async fn in_time<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let done = tokio::time::timeout(self.git.time_limit(), work).await;
        done.map_err(|_| unprocessable("The repository takes too long to read."))?
    }

    /// The fault is the clone's or the repository's. A fresh clone will tell which.
    async fn unreadable(&self, stderr: &str) -> Error {
        tracing::warn!("a clone is unreadable: {}", self.network.quote(stderr));
        let _ = self.slot.mark_unsound().await;
        Error::new(ErrorType::ProviderError, "Git could not read what was fetched. Try again.")
    }
}
