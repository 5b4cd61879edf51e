//! A served repository, as a colleague with the `git` command sees it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct GitRepository {
    bare: PathBuf,
}

impl GitRepository {
    pub(super) fn create(bare: PathBuf) -> Self {
        fs::create_dir_all(&bare).unwrap();
        run(&bare, &["init", "--bare", "--template=", "--initial-branch=main"]);
        run(&bare, &["config", "http.receivepack", "true"]);
        Self { bare }
    }

    /// Runs `git` on the server's own copy, and gives its output less the last line end.
    pub fn git(&self, arguments: &[&str]) -> String {
        String::from_utf8(run(&self.bare, arguments)).unwrap().trim_end().to_owned()
    }

    pub fn head(&self, branch: &str) -> String {
        self.git(&["rev-parse", branch])
    }

    pub fn read(&self, revision: &str, path: &str) -> Vec<u8> {
        run(&self.bare, &["cat-file", "blob", &format!("{revision}:{path}")])
    }

    /// Commits these files to a branch, and gives the commit's id.
    pub fn commit(&self, branch: &str, files: &[(&str, impl AsRef<[u8]>)]) -> String {
        self.edit(branch, |folder| {
            for (path, content) in files {
                let path = folder.join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, content).unwrap();
            }
        })
    }

    /// Commits whatever `change` does to a checkout. A new branch starts from `main`.
    pub fn edit(&self, branch: &str, change: impl FnOnce(&Path)) -> String {
        let checkout = tempfile::tempdir().unwrap();
        let folder = checkout.path();
        run(folder, &["clone", "--template=", self.bare.to_str().unwrap(), "."]);
        if !self.git(&["branch", "--list", branch]).is_empty() {
            run(folder, &["checkout", branch]);
        }
        change(folder);
        run(folder, &["add", "--all"]);
        run(folder, &["commit", "--allow-empty", "--message=Edit by hand"]);
        run(folder, &["push", "origin", &format!("HEAD:refs/heads/{branch}")]);
        self.head(branch)
    }

    /// From now on, a shell script decides about each push.
    pub fn guard_pushes(&self, script: &str) {
        let hook = self.bare.join("hooks/pre-receive");
        fs::create_dir_all(hook.parent().unwrap()).unwrap();
        fs::write(&hook, format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(hook, fs::Permissions::from_mode(0o755)).unwrap();
    }
}

/// `git`, with none of the configuration of whoever runs the tests.
pub(super) fn git(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    command.env("GIT_CONFIG_NOSYSTEM", "1");
    for who in ["AUTHOR", "COMMITTER"] {
        command.env(format!("GIT_{who}_NAME"), "Colleague");
        command.env(format!("GIT_{who}_EMAIL"), "colleague@example.com");
    }
    command
}

fn run(folder: &Path, arguments: &[&str]) -> Vec<u8> {
    let output = git(folder).args(arguments).output().expect("git is installed");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "git {arguments:?}: {complaint}");
    output.stdout
}
