//! Finds the installed PostgreSQL programs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::files;

/// Packages that keep each version in `<parent>/<prefix><version>/bin`, off `PATH`.
const VERSIONED_HOMES: [(&str, &str); 6] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
    ("/home/linuxbrew/.linuxbrew/opt", "postgresql"),
    ("/Applications/Postgres.app/Contents/Versions", ""),
];

/// One version's server programs.
#[derive(Debug)]
pub struct Install {
    pub bin: PathBuf,
    major: u32,
}

impl Install {
    /// Every installation: those on `PATH` in its order, then the others, newest first.
    pub fn all() -> Vec<Self> {
        let mut packaged: Vec<_> = VERSIONED_HOMES
            .iter()
            .flat_map(|(parent, prefix)| {
                let homes = fs::read_dir(parent).into_iter().flatten().flatten();
                homes.filter(move |home| home.file_name().to_string_lossy().starts_with(prefix))
            })
            .filter_map(|home| Self::at(&home.path().join("bin")))
            .collect();
        packaged.sort_by_key(|install| std::cmp::Reverse(install.major));
        files::search_path().iter().filter_map(|dir| Self::at(dir)).chain(packaged).collect()
    }

    /// Picks the version that made `cluster`, as no other can read it, or the first for a new one.
    pub fn choose(installs: Vec<Self>, cluster: &Path) -> Result<Self> {
        if !cluster.exists() {
            return installs.into_iter().next().context(
                "PostgreSQL is not installed. Install its server with \
                 `apt-get install postgresql`, `dnf install postgresql-server` or \
                 `brew install postgresql@17`. If you have it, put its bin folder on PATH",
            );
        }
        let version_file = cluster.join("PG_VERSION");
        let version = fs::read_to_string(&version_file)
            .with_context(|| format!("cannot read {}", version_file.display()))?;
        let major = version.trim();
        installs.into_iter().find(|install| install.major.to_string() == major).with_context(|| {
            format!(
                "{} was made by PostgreSQL {major}, which is not installed. Install it with \
                 `apt-get install postgresql-{major}` or `brew install postgresql@{major}`, or \
                 start afresh in another folder",
                cluster.display()
            )
        })
    }

    fn at(dir: &Path) -> Option<Self> {
        // Client-only packages ship `initdb` without the server, and a link may lead to either.
        let bin = dir.join("postgres").canonicalize().ok()?.parent()?.to_owned();
        if !bin.join("initdb").is_file() {
            return None;
        }
        let output = Command::new(bin.join("postgres")).arg("--version").output().ok()?;
        Some(Self { bin, major: major_version(&String::from_utf8_lossy(&output.stdout))? })
    }
}

fn major_version(banner: &str) -> Option<u32> {
    banner.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_major_version_is_read_from_any_vendors_banner() {
        assert_eq!(major_version("postgres (PostgreSQL) 15.18 (Debian 15.18-0+deb12u1)"), Some(15));
        assert_eq!(major_version("postgres (PostgreSQL) 18beta1"), Some(18));
        assert_eq!(major_version(""), None);
    }

    #[test]
    fn with_nothing_installed_the_error_says_how_to_get_it() {
        let temp = tempfile::tempdir().unwrap();
        let error = Install::choose(Vec::new(), &temp.path().join("new")).unwrap_err();
        assert!(error.to_string().contains("apt-get install postgresql"), "{error}");
    }

    #[test]
    fn a_cluster_is_run_only_by_the_version_that_made_it() {
        let cluster = tempfile::tempdir().unwrap();
        fs::write(cluster.path().join("PG_VERSION"), "15\n").unwrap();
        let choose = |majors: &[u32]| {
            let installs = majors.iter().map(|&major| Install { bin: PathBuf::new(), major });
            Install::choose(installs.collect(), cluster.path())
        };
        assert_eq!(choose(&[17, 15, 14]).unwrap().major, 15);
        let error = choose(&[17]).unwrap_err();
        assert!(error.to_string().contains("PostgreSQL 15, which is not installed"), "{error}");
    }
}
