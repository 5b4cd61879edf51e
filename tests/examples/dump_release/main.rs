//! `make release-dump`: has a release's own binary fill a database, and keeps that with its answers.

#![allow(
    clippy::expect_used,
    clippy::panic,
    clippy::unwrap_used,
    reason = "a panic fails the dump"
)]

mod answers;
mod database;
mod unfinished;

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../it/providers"]
mod providers {
    pub mod forge;
}
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../it/sso"]
mod sso {
    pub mod issuer;
}
#[path = "../../it/upgrade/scene/mod.rs"]
mod scene;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use driftstack_api::{Clock, clock};
use driftstack_tests::programs::{Process, program_in};
use driftstack_tests::{Client, Value, json};
use rustix::process::Signal;

use self::database::Database;
use self::scene::{Outside, Scene};

/// The files of a `dev` data folder that a later release has to read.
const FILES: [&str; 3] = ["credentials.json", "driftstack.toml", "secrets.toml"];

/// Makes the folder that the upgrade tests read for one release.
#[derive(Parser)]
struct DumpRelease {
    /// The folder that holds the release's `driftstack`
    programs: PathBuf,
    /// The folder to make, such as tests/releases/1a2b3c4
    folder: PathBuf,
}

#[tokio::main]
async fn main() -> Result<()> {
    let DumpRelease { programs, folder } = DumpRelease::parse();
    ensure!(programs.join("driftstack").is_file(), "{} has no `driftstack`", programs.display());
    ensure!(!folder.exists(), "{} exists, and a release's dump never changes", folder.display());
    let data = tempfile::tempdir()?;
    let data = data.path();
    fs::write(data.join("driftstack.toml"), scene::SETTINGS)?;
    let mut dev = program_in(&programs, "driftstack");
    let mut dev = Process::spawn(dev.args(["dev", "--port", "0", "--data-dir"]).arg(data));
    dev.wait_until(|_| data.join("dev.json").exists()).await;
    let ready: Value = fs::read_to_string(data.join("dev.json"))?.parse()?;
    let text = |name: &str| ready[name].as_str().context("dev.json has changed");

    let (visitor, outside) = (Client::new(text("url")?), Outside::start(Clock::system()).await);
    let mut scene = Scene {
        staff: visitor.with_key(text("staff_key")?),
        visitor,
        mail: data.join("mail"),
        outside: &outside,
        domain: "acme.example",
        facts: json!({"credentials": {"staff": text("staff_key")?}, "urls": outside.urls()}),
    };
    let database = Database::of_dev(data).await?;
    scene.play().await;
    database.settle().await?;
    let answers = answers::ask(&scene).await;
    let held = unfinished::begin(&mut scene, &database).await?;
    database.require_rows_everywhere().await?;
    let dump = database.dump().await?;
    scene.facts["time"] = clock::to_text(Clock::system().now()).into();
    drop(held);
    dev.stop(Signal::TERM).await.success();

    let mut files = vec![
        ("database.sql", dump),
        ("facts.json", format!("{:#}\n", scene.facts)),
        ("answers.jsonl", answers.iter().map(|answer| format!("{answer}\n")).collect()),
    ];
    for name in FILES {
        files.push((name, fs::read_to_string(data.join(name))?));
    }
    write(&folder, &files, &[data, &programs.canonicalize()?])
}

fn write(folder: &Path, files: &[(&str, String)], own_paths: &[&Path]) -> Result<()> {
    for (name, text) in files {
        let found = own_paths.iter().find(|path| text.contains(&*path.to_string_lossy()));
        ensure!(found.is_none(), "{name} would hold {found:?}, a path of this machine");
    }
    fs::create_dir_all(folder)?;
    files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
    eprintln!("Commit {}.", folder.display());
    Ok(())
}
