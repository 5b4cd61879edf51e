//! The README's walk-through, run as it is written.

use std::path::Path;

use driftstack_tests::programs::Process;
use tokio::process::Command;

use super::Dev;

const README: &str = include_str!("../../../README.md");

/// The walk-through's code blocks in one language, joined.
fn blocks(language: &str) -> String {
    let section = README.split("\n## ").find(|text| text.starts_with("Walk-through")).unwrap();
    let blocks = section.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

pub async fn bash(home: &Path, script: &str) -> String {
    let mut bash = Command::new("bash");
    bash.args(["-euo", "pipefail", "-c", script]).current_dir(home).env("no_proxy", "127.0.0.1");
    Process::run(&mut bash).await.success()
}

/// Runs the commands in `home`, and expects the answers that the README shows.
pub async fn follow(home: &Path) {
    let answers = blocks("json");
    assert!(answers.contains("team.invite_accepted"), "the README's layout has changed");
    assert_eq!(bash(home, &blocks("sh")).await, answers);
}

#[tokio::test]
async fn the_readme_runs_as_written_and_can_be_repeated() {
    let home = tempfile::tempdir().unwrap();
    let dev = Dev::start(home.path()).await;
    follow(home.path()).await;
    follow(home.path()).await;
    dev.stop().await;
}
