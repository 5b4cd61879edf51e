//! The few questions that the check asks git. Paths are relative to the proto folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use anyhow::{Context, Result, bail};

pub struct Git<'a> {
    folder: &'a Path,
}

impl<'a> Git<'a> {
    /// `None` if the folder is in no repository, or in one with no commit yet.
    pub fn open(folder: &'a Path) -> Result<Option<Self>> {
        let git = Self { folder };
        let output = git.output(&["rev-parse", "--git-dir"])?;
        if String::from_utf8_lossy(&output.stderr).contains("not a git repository") {
            return Ok(None);
        }
        Ok(git.commit("HEAD")?.map(|_| git))
    }

    /// The folder's path from the top of its repository, if it is in one.
    pub fn path_of(folder: &'a Path) -> Option<PathBuf> {
        Self { folder }.ask(&["rev-parse", "--show-prefix"]).ok()?.map(PathBuf::from)
    }

    /// The id of the commit that `revision` names, if this clone has it.
    pub fn commit(&self, revision: &str) -> Result<Option<String>> {
        let revision = format!("{revision}^{{commit}}");
        self.ask(&["rev-parse", "--verify", "--quiet", "--end-of-options", &revision])
    }

    /// `None` if HEAD is detached.
    pub fn branch(&self) -> Result<Option<String>> {
        let reference = self.ask(&["symbolic-ref", "--quiet", "HEAD"])?;
        Ok(reference.map(|name| name.trim_start_matches("refs/heads/").to_owned()))
    }

    pub fn is_shallow(&self) -> Result<bool> {
        Ok(self.ask(&["rev-parse", "--is-shallow-repository"])?.as_deref() == Some("true"))
    }

    /// The newest commit that HEAD shares with any of `commits`.
    pub fn merge_base(&self, commits: &[String]) -> Result<Option<String>> {
        let commits = commits.iter().map(String::as_str);
        self.ask(&["merge-base", "HEAD"].into_iter().chain(commits).collect::<Vec<_>>())
    }

    /// Whether this clone has the commit, and HEAD descends from it.
    pub fn is_behind_head(&self, commit: &str) -> Result<bool> {
        Ok(self.commit(commit)?.is_some()
            && self.ask(&["merge-base", "--is-ancestor", commit, "HEAD"])?.is_some())
    }

    /// The commits up to `commit` that changed `file`, on any side of any merge, newest first.
    pub fn history(&self, commit: &str, file: &str) -> Result<Vec<String>> {
        let commits = self.ask(&["rev-list", "--full-history", commit, "--", file])?;
        Ok(commits.unwrap_or_default().lines().map(str::to_owned).collect())
    }

    /// `None` if the commit has no such file.
    pub fn read(&self, commit: &str, file: &str) -> Result<Option<String>> {
        let name = format!("{commit}:./{file}");
        let Some(blob) = self.ask(&["rev-parse", "--verify", "--quiet", &name])? else {
            return Ok(None);
        };
        self.ask(&["cat-file", "blob", &blob])
    }

    /// Each file of this name in the whole commit: its path from the top, and its text.
    pub fn find(&self, commit: &str, name: &str) -> Result<Vec<(String, String)>> {
        let paths = self.ask(&["ls-tree", "-r", "-z", "--full-tree", "--name-only", commit])?;
        let mut files = Vec::new();
        for path in paths.unwrap_or_default().split('\0') {
            if path.rsplit('/').next() == Some(name) {
                let text = self.ask(&["cat-file", "blob", &format!("{commit}:{path}")])?;
                files.extend(text.map(|text| (path.to_owned(), text)));
            }
        }
        Ok(files)
    }

    /// `None` if git says no, which it does by exiting with 1.
    fn ask(&self, arguments: &[&str]) -> Result<Option<String>> {
        let Output { status, stdout, stderr } = self.output(arguments)?;
        match status.code() {
            Some(0) => Ok(Some(String::from_utf8_lossy(&stdout).trim_end().to_owned())),
            Some(1) => Ok(None),
            _ => {
                bail!("`git {}`: {}", arguments.join(" "), String::from_utf8_lossy(&stderr).trim())
            }
        }
    }

    fn output(&self, arguments: &[&str]) -> Result<Output> {
        let mut git = Command::new("git");
        git.current_dir(self.folder).arg("--no-replace-objects").args(arguments).env("LC_ALL", "C");
        // A hook sets these for the top of the work tree, where git is not run.
        git.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
        git.output().context("cannot run git")
    }
}
