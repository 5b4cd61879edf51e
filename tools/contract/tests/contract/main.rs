//! The contract check, on folders and git repositories that the tests make.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a panic fails a test")]

mod bases;
mod cases;
mod check;
mod diff;
mod repository;
mod rules;
mod versions;

use std::fs;
use std::path::{Path, PathBuf};

/// A path in the project's own tree.
fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// Gives a folder its own copy of the files that state routes and rules.
fn copy_options(folder: &Path) {
    for file in [
        "driftstack/options/v1/options.proto",
        "google/api/annotations.proto",
        "google/api/http.proto",
    ] {
        write(&folder.join(file), &fs::read_to_string(project("proto").join(file)).unwrap());
    }
}

/// A proto3 file that can state routes and rules. `(field)` is short for the option's full name.
fn proto(package: &str, body: &str) -> String {
    let mut body = body.replace("(http)", "(google.api.http)");
    for option in ["service", "method", "field", "error"] {
        body = body.replace(&format!("({option})"), &format!("(driftstack.options.v1.{option})"));
    }
    format!(
        "syntax = \"proto3\";\npackage {package};\nimport \"google/api/annotations.proto\";\n\
         import \"driftstack/options/v1/options.proto\";\n{body}\n"
    )
}

/// What the real buf prints for these arguments. `make build` installs it.
fn buf(folder: &Path, arguments: &[&str]) -> String {
    let mut buf = std::process::Command::new(project("target/venv/bin/buf"));
    // With no settings, buf has the fewer rules of its first version.
    write(&folder.join("buf.yaml"), "version: v2\n");
    let output = buf.current_dir(folder).args(arguments).output().expect("buf is installed");
    // 100 is its status for having found something.
    assert!(matches!(output.status.code(), Some(0 | 100)), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}
