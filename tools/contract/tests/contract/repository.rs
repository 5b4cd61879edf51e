//! A scratch git repository with a small contract, driven through the real command.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

use crate::{copy_options, project, proto, write};

pub const V1: &str = "driftstack/v1/notes.proto";
pub const V2: &str = "driftstack/v2/notes.proto";
pub const ADMIN: &str = "driftstack/admin/v1/notes.proto";
pub const INTERNAL: &str = "driftstack/internal/v1/notes.proto";
pub const COMMON: &str = "driftstack/common/v1/money.proto";

const NOTES: &str = "import 'driftstack/common/v1/money.proto';
service Notes {
  // Shows a note.
  rpc Get(Query) returns (Note) {
    option (http).get = '/PREFIX/notes';
    option (method) = {public: true per_address_per_minute: 10};
  }
}
message Query { int32 limit = 1 [(field).max = 100]; }
message Note { string text = 1; driftstack.common.v1.Money price = 2; }";

const MONEY: &str = "message Money { int64 cents = 1; Currency currency = 2; }
enum Currency { CURRENCY_UNSPECIFIED = 0; CURRENCY_EUR = 1; }
message Unused { string a = 1; }";

pub struct Repository(TempDir);

impl Repository {
    /// On main, with v1 active and its snapshots committed.
    pub fn unreleased() -> Self {
        let repository = Self(tempfile::tempdir().unwrap());
        repository.git("init --initial-branch=main");
        repository.git("commit --allow-empty --message=Start");
        copy_options(&repository.file(""));
        write(&repository.file(COMMON), &proto("driftstack.common.v1", MONEY));
        repository.add_notes(V1, "driftstack.v1", "v1");
        repository.add_notes(ADMIN, "driftstack.admin.v1", "v1/admin");
        repository.add_notes(INTERNAL, "driftstack.internal.v1", "internal");
        repository.list(None, &[("v1", "active")]);
        repository.snapshot_and_commit();
        repository
    }

    /// On main, with v1 frozen, v2 active, and the commit before HEAD recorded as the release.
    pub fn released() -> Self {
        let repository = Self::unreleased();
        repository.add_notes(V2, "driftstack.v2", "v2");
        repository.record_release(None);
        let release = repository.snapshot_and_commit();
        repository.record_release(Some(&release));
        repository.commit();
        repository
    }

    /// On main, with a copy of this project's own contract as the release.
    pub fn of_our_protos() -> Self {
        let repository = Self(tempfile::tempdir().unwrap());
        repository.git("init --initial-branch=main");
        for folder in ["driftstack", "google", "snapshots"] {
            copy_folder(&project("proto").join(folder), &repository.file(folder));
        }
        let registry = fs::read_to_string(project("proto/versions.toml")).unwrap();
        let lines = registry.lines().filter(|line| !line.starts_with("release"));
        let registry = lines.collect::<Vec<_>>().join("\n");
        write(&repository.file("versions.toml"), &registry);
        let release = repository.snapshot_and_commit();
        write(&repository.file("versions.toml"), &format!("release = '{release}'\n{registry}"));
        repository.commit();
        repository
    }

    /// Records HEAD as the release, and commits that.
    pub fn release(&self) {
        self.run("release");
        self.commit();
    }

    pub fn clone_with(&self, options: &str) -> Self {
        let clone = Self(tempfile::tempdir().unwrap());
        clone.git(&format!("clone {options} file://{} .", self.root().display()));
        clone
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.root().join("proto").join(name)
    }

    pub fn add_notes(&self, file: &str, package: &str, prefix: &str) {
        write(&self.file(file), &proto(package, &NOTES.replace("PREFIX", prefix)));
    }

    pub fn list(&self, release: Option<&str>, versions: &[(&str, &str)]) {
        let release = release.map(|commit| format!("release = '{commit}'\n"));
        let versions =
            versions.iter().map(|(name, it)| format!("[versions.{name}]\nstate = '{it}'\n"));
        write(
            &self.file("versions.toml"),
            &release.into_iter().chain(versions).collect::<String>(),
        );
    }

    pub fn record_release(&self, release: Option<&str>) {
        self.list(release, &[("v1", "frozen"), ("v2", "active")]);
    }

    #[track_caller]
    pub fn edit(&self, file: &str, from: &str, to: &str) {
        let text = fs::read_to_string(self.file(file)).unwrap();
        assert!(text.contains(from), "{from:?} is not in {text}");
        write(&self.file(file), &text.replace(from, to));
    }

    /// A break that buf does not see.
    pub fn tighten(&self, file: &str) {
        self.edit(file, "max = 100", "max = 50");
    }

    pub fn add_field(&self, file: &str) {
        self.edit(file, "string text = 1;", "string text = 1; string title = 3;");
    }

    #[track_caller]
    pub fn snapshot(&self) -> String {
        self.run("snapshot")
    }

    /// What a command that must succeed tells the reader.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        let output = self.contract(arguments);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// As someone does who wants every snapshot written anew, the frozen ones too.
    pub fn regenerate(&self) {
        fs::remove_dir_all(self.file("snapshots")).unwrap();
        self.snapshot();
    }

    pub fn snapshot_and_commit(&self) -> String {
        self.snapshot();
        self.commit()
    }

    /// Commits everything, and gives the commit's id.
    pub fn commit(&self) -> String {
        self.git("add --all");
        self.git("commit --allow-empty --message=Change");
        self.git("rev-parse HEAD")
    }

    #[track_caller]
    pub fn git(&self, arguments: &str) -> String {
        let mut git = self.command("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.com"]);
        let output = git.args(arguments.split_whitespace()).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    pub fn contract(&self, arguments: &str) -> Output {
        self.contract_in("", arguments)
    }

    /// What `check` with these options tells the reader, beside its findings.
    pub fn remarks(&self, options: &str) -> String {
        String::from_utf8(self.contract(&format!("check {options}")).stderr).unwrap()
    }

    pub fn contract_in(&self, folder: &str, arguments: &str) -> Output {
        let mut command = self.command(env!("CARGO_BIN_EXE_driftstack-contract"));
        command.current_dir(self.root().join(folder));
        command.args(arguments.split_whitespace()).output().unwrap()
    }

    /// Asserts the exit status of `check` with these options, and every rule that it reports.
    #[track_caller]
    pub fn expect(&self, options: &str, status: i32, rules: &[&str]) {
        let output = self.contract(&format!("check --format json {options}"));
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        let findings: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
        let found: BTreeSet<_> = findings.iter().map(|it| it["rule"].as_str().unwrap()).collect();
        assert_eq!(found, rules.iter().copied().collect(), "{findings:#?}");
    }

    /// The rules that make `check` fail, as it must.
    #[track_caller]
    pub fn failures(&self) -> BTreeSet<String> {
        let output = self.contract("check --format github");
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        let text = String::from_utf8(output.stdout).unwrap();
        let errors = text.lines().filter(|line| line.starts_with("::error"));
        errors
            .filter_map(|it| Some(it.split_once("title=")?.1.split_once("::")?.0.into()))
            .collect()
    }

    /// Asserts that `check` exits with 2, naming the cause.
    #[track_caller]
    pub fn expect_error(&self, options: &str, cause: &str) {
        let output = self.contract(&format!("check {options}"));
        let is_named = String::from_utf8_lossy(&output.stderr).contains(cause);
        assert!(output.status.code() == Some(2) && is_named, "expected {cause:?} in {output:?}");
    }

    /// Untouched by the developer's git settings, and by any repository around this one.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("GIT_")) {
            command.env_remove(name);
        }
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        command.env("GIT_CEILING_DIRECTORIES", self.root().parent().unwrap());
        command.current_dir(self.root());
        command
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}
