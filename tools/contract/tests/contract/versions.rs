//! `new-version`, `release`, and what a version inherits.

use std::fs;

use crate::repository::{Repository, V1, V2};
use crate::{proto, write};

const OTHER_SHAPE: &str = "INHERITED_ROUTE_SAME_SHAPE";
const ADDED: [&str; 3] = ["SERVICE_ADDED", "RPC_ADDED", "MESSAGE_ADDED"];
const STALE: &str = "SNAPSHOT_OUT_OF_DATE";

/// On main, with a v2 that inherits all of v1.
fn with_v2() -> Repository {
    let repository = Repository::unreleased();
    repository.run("new-version");
    repository.commit();
    repository
}

#[test]
fn a_new_version_freezes_the_old_one_as_it_is_now_and_inherits_it() {
    let repository = Repository::unreleased();
    write(&repository.file("versions.toml"), "# Ours.\n[versions.v1]\nstate = 'active' # First.\n");
    repository.add_field(V1);
    let said = repository.run("new-version");
    assert!(said.contains("v1 is frozen. v2 is active") && said.contains("left to do"), "{said}");
    let read = |file| fs::read_to_string(repository.file(file)).unwrap();
    assert_eq!(
        read("versions.toml"),
        "# Ours.\n[versions.v1]\nstate = \"frozen\" # First.\n\n\
         [versions.v2]\nstate = \"active\"\ninherits = \"v1\"\n"
    );
    assert!(read("snapshots/v1.descriptors.json").contains("\"title\""));
    assert!(read("snapshots/v2.openapi.json").contains("\"/v2/notes\""));
    assert!(!read("snapshots/v2.openapi.json").contains("admin"));
    assert!(read("driftstack/v2/README.md").contains("inherited"));
    repository.expect("", 0, &[]);

    assert!(repository.run("new-version").contains("sunset of v1: v3 is not served"));
    assert!(read("snapshots/v3.openapi.json").contains("\"/v3/notes\""));
}

#[test]
fn a_new_version_that_would_not_pass_changes_nothing() {
    for limit in ["max = 50", "max = "] {
        let repository = Repository::unreleased();
        repository.edit(V1, "max = 100", limit);
        assert_eq!(repository.contract("new-version").status.code(), Some(2));
        assert_eq!(repository.git("status --short"), format!("M proto/{V1}"));
    }
    let repository = Repository::unreleased();
    repository.edit(
        "versions.toml",
        "[versions.v1]",
        "never_sunset = ['Notes.Get']\n[versions.v1]",
    );
    repository.commit();
    let output = repository.contract("new-version");
    assert!(String::from_utf8_lossy(&output.stdout).contains("LISTED_RPC_EXISTS"), "{output:?}");
    assert_eq!((output.status.code(), repository.git("status --short").as_str()), (Some(1), ""));
    assert!(!repository.file("driftstack/v2").exists());
}

#[test]
fn a_release_is_recorded_only_if_it_has_the_versions_and_the_check_passes() {
    let repository = with_v2();
    assert_eq!(repository.contract("release HEAD~1").status.code(), Some(2));
    repository.tighten(V1);
    assert_eq!(repository.contract("release").status.code(), Some(1));
    assert_eq!(repository.git("diff --name-only"), format!("proto/{V1}"));
    repository.git("checkout .");
    repository.run("release");
    let head = repository.git("rev-parse HEAD");
    assert!(repository.remarks("").contains(&format!("the release {head:.12}")));
}

#[test]
fn an_inherited_route_may_be_replaced_only_by_its_own_shape() {
    let repository = with_v2();
    repository.release();
    let replace = |from: &str, to: &str| {
        repository.add_notes(V2, "driftstack.v2", "v2");
        repository.edit(V2, from, to);
        repository.snapshot();
    };
    for (from, to) in [
        ("string text = 1;", ""),
        ("string text", "bytes text"),
        ("string text", "repeated string text"),
        ("driftstack.common.v1.Money", "driftstack.common.v1.Unused"),
        ("max = 100", "max = 50"),
        (
            "int32 limit",
            "string q = 2 [(driftstack.options.v1.field).required = true]; int32 limit",
        ),
        ("public: true", "scope: 'read'"),
        ("public: true", "public: true status: 202"),
        ("returns (Note)", "returns (stream Note)"),
        (".get = '/v2/notes'", " = {get: '/v2/notes' response_body: 'text'}"),
    ] {
        replace(from, to);
        assert_eq!(repository.failures(), [OTHER_SHAPE.to_owned()].into(), "{to}");
    }

    replace("string text = 1;", "string text = 7; string title = 8;");
    assert_eq!(repository.failures(), ["INHERITED_RPC_NO_DELETE".to_owned()].into());
    repository.edit("versions.toml", "inherits", "keeps = ['driftstack.v1.Notes.Get']\ninherits");
    repository.expect("", 0, &ADDED);
}

#[test]
fn before_a_release_the_snapshots_show_that_inheritance_was_dropped() {
    let repository = with_v2();
    repository.edit("versions.toml", "inherits = \"v1\"", "");
    repository.expect("", 1, &["INHERITED_ROUTE_NO_DELETE", STALE]);
    assert!(repository.snapshot().contains("These break clients"));
    repository.expect("", 0, &[]);
}

#[test]
fn what_is_never_sunset_stays_so() {
    let repository = with_v2();
    let listed = "never_sunset = ['driftstack.v1.Notes.Get']\n[versions.v1]";
    repository.edit("versions.toml", "[versions.v1]", listed);
    repository.commit();
    repository.edit("versions.toml", listed, "[versions.v1]");
    repository.expect("--base-ref HEAD", 1, &["NEVER_SUNSET_NO_DELETE"]);
}

/// A file of v2 with one RPC at this path.
fn with_route(path: &str) -> String {
    let body = format!(
        "service Extra {{ rpc Get(ExtraRequest) returns (ExtraResponse) {{
           option (http).get = '{path}'; option (method).authenticated = true; }} }}
         message ExtraRequest {{}} message ExtraResponse {{ string text = 1; }}"
    );
    proto("driftstack.v2", &body)
}

const EXTRA: &str = "driftstack/v2/extra.proto";

#[test]
fn in_our_own_contract_v1_takes_no_change_and_v2_no_break() {
    let repository = Repository::of_our_protos();
    repository.edit(
        "driftstack/v1/account.proto",
        "message Me {",
        "message Me { string extra = 999;",
    );
    write(&repository.file(EXTRA), &with_route("/v2/whoami"));
    repository.snapshot();
    let found = repository.failures();
    assert!(found.contains("FROZEN_NO_CHANGE") && found.contains(OTHER_SHAPE), "{found:?}");

    repository.git("checkout .");
    repository.git("clean --force");
    repository.edit("versions.toml", "inherits = \"v1\"", "");
    assert!(repository.failures().contains("INHERITED_ROUTE_NO_DELETE"));
}

#[test]
fn in_our_own_contract_v2_takes_an_addition_with_its_snapshot_and_is_then_held_to_it() {
    let repository = Repository::of_our_protos();
    write(&repository.file(EXTRA), &with_route("/v2/extra"));
    assert_eq!(repository.failures(), [STALE.to_owned()].into());
    repository.snapshot();
    repository.expect("", 0, &ADDED);

    repository.commit();
    repository.git("checkout -b work");
    repository.edit(EXTRA, "string text = 1;", "");
    assert!(repository.failures().contains("FIELD_NO_DELETE"));
}
