//! The verdicts of `check`, and what `snapshot` writes.

use std::fs;

use crate::repository::{ADMIN, COMMON, INTERNAL, Repository, V1, V2};
use crate::{buf, proto, write};

const STALE: &str = "SNAPSHOT_OUT_OF_DATE";
const TIGHTENED: &str = "FIELD_LIMIT_NO_TIGHTEN";
const FROZEN: &str = "FROZEN_NO_CHANGE";

#[test]
fn before_a_release_a_new_snapshot_corrects_the_contract() {
    for branch in ["main", "work"] {
        let repository = Repository::unreleased();
        repository.git(&format!("checkout -B {branch}"));
        repository.expect("", 0, &[]);
        repository.tighten(V1);
        repository.expect("", 1, &[TIGHTENED, STALE]);
        assert!(repository.snapshot().contains("These break clients"));
        repository.expect("", 0, &[]);
    }
}

#[test]
fn an_addition_fails_until_the_snapshot_has_it() {
    for (repository, file) in [(Repository::released(), V2), (Repository::released(), ADMIN)] {
        repository.add_field(file);
        repository.expect("", 1, &["FIELD_ADDED", STALE]);
        let advice = repository.remarks("");
        assert!(advice.contains("Nothing breaks. Run `make snapshot`"), "{advice}");
        repository.snapshot();
        repository.expect("", 0, &["FIELD_ADDED"]);
    }
}

#[test]
fn a_new_snapshot_hides_no_break() {
    for file in [V2, ADMIN] {
        let repository = Repository::released();
        repository.tighten(file);
        repository.snapshot_and_commit();
        repository.expect("", 1, &[TIGHTENED]);
    }
}

#[test]
fn the_internal_package_may_change_freely() {
    let repository = Repository::released();
    repository.tighten(INTERNAL);
    repository.expect("", 0, &[]);
    fs::remove_file(repository.file(INTERNAL)).unwrap();
    repository.expect("", 0, &[]);
}

#[test]
fn a_frozen_version_takes_no_change_at_all() {
    let repository = Repository::released();
    for (from, to) in [
        ("string text = 1;", "string text = 1; string title = 3;"),
        ("string text = 1;", "string text = 1 [deprecated = true];"),
        ("string text = 1;", "string text = 1; reserved 9;"),
        ("max = 100", "max = 200"),
        ("message Query", "message Spare {} message Query"),
    ] {
        repository.edit(V1, from, to);
        repository.expect("", 1, &[FROZEN]);
        repository.git("checkout .");
    }
    write(&repository.file("driftstack/v1/more.proto"), &proto("driftstack.v1", "message More {}"));
    repository.expect("", 1, &[FROZEN]);
}

#[test]
fn a_frozen_snapshot_is_kept_and_to_force_a_new_one_hides_nothing() {
    let repository = Repository::released();
    repository.add_field(V1);
    assert!(repository.snapshot().contains("v1 is frozen"));
    assert_eq!(repository.git("diff --name-only"), format!("proto/{V1}"));
    repository.regenerate();
    repository.commit();
    repository.expect("", 1, &[FROZEN]);
}

#[test]
fn to_thaw_a_version_hides_nothing() {
    let repository = Repository::released();
    repository.list(None, &[("v1", "active"), ("v2", "frozen")]);
    repository.add_field(V1);
    repository.snapshot_and_commit();
    repository.expect("", 1, &["FROZEN_NO_THAW", FROZEN]);
}

#[test]
fn to_unlist_a_version_hides_nothing() {
    let repository = Repository::released();
    repository.list(None, &[("v2", "active")]);
    repository.expect("", 1, &["VERSION_NO_DELETE", "VERSION_NOT_LISTED"]);
    fs::remove_file(repository.file(V1)).unwrap();
    repository.regenerate();
    repository.commit();
    repository.expect("", 1, &["VERSION_NO_DELETE", "FILE_NO_DELETE", FROZEN]);
}

#[test]
fn a_frozen_version_holds_the_imported_types_that_it_uses_and_no_others() {
    let repository = Repository::released();
    repository.edit(COMMON, "string a = 1;", "string a = 1; string b = 2;");
    repository.edit(
        "driftstack/options/v1/options.proto",
        "bool public = 1;",
        "bool public = 1; bool b = 99;",
    );
    repository.snapshot_and_commit();
    repository.expect("", 0, &["FIELD_ADDED"]);

    repository.edit(COMMON, "int64 cents = 1;", "int64 cents = 1; int32 scale = 3;");
    repository.snapshot();
    repository.expect("", 1, &["FIELD_ADDED", FROZEN]);
    repository.git("checkout .");
    repository.edit(COMMON, "CURRENCY_EUR = 1;", "CURRENCY_EUR = 1; CURRENCY_BRL = 2;");
    repository.snapshot();
    repository.expect("", 1, &["FIELD_ADDED", "ENUM_VALUE_NO_ADD_TO_RESPONSE", FROZEN]);
}

#[test]
fn no_other_package_adds_a_route_to_a_frozen_version() {
    let repository = Repository::released();
    repository.edit(
        V2,
        ".get = '/v2/notes'",
        " = {get: '/v2/notes' additional_bindings {get: '/v1/more'}}",
    );
    repository.snapshot();
    repository.expect("", 1, &[FROZEN]);
}

#[test]
fn comments_order_and_rate_limits_leave_every_snapshot_good() {
    let repository = Repository::released();
    for file in [V1, V2] {
        repository.edit(file, "// Shows a note.", "\n\n// Shows one note.");
        repository.edit(file, "per_address_per_minute: 10", "per_address_per_minute: 5");
        repository.edit(file, "string text = 1; ", "");
        repository.edit(file, "price = 2;", "price = 2; string text = 1;");
    }
    repository.expect("", 0, &[]);
    repository.snapshot();
    assert!(!repository.git("diff --name-only").contains("descriptors"));
}

#[test]
fn a_spoilt_or_missing_snapshot_is_written_anew() {
    let repository = Repository::unreleased();
    repository.edit("snapshots/v1.openapi.json", "/v1/notes", "/v1/other");
    repository.expect("", 1, &[STALE]);
    repository.edit("snapshots/v1.descriptors.json", "\"file\"", "<<<<<<< HEAD\n\"file\"");
    fs::remove_file(repository.file("snapshots/admin.descriptors.json")).unwrap();
    assert!(repository.snapshot().contains("v1.descriptors.json could not be read"));
    assert_eq!(repository.git("status --short"), "");
}

#[test]
fn a_spoilt_snapshot_is_an_error_where_it_is_the_base() {
    let repository = Repository::unreleased();
    repository.tighten(V1);
    repository.edit("snapshots/v1.descriptors.json", "\"file\"", "<<<<<<< HEAD\n\"file\"");
    repository.expect_error("", "Take one side from git first");
    repository.expect("--base-ref HEAD", 1, &[TIGHTENED, STALE]);
}

#[test]
fn a_missing_snapshot_is_no_proof_that_nothing_breaks() {
    let repository = Repository::unreleased();
    repository.tighten(V1);
    fs::remove_file(repository.file("snapshots/v1.descriptors.json")).unwrap();
    repository.expect("", 1, &[STALE]);
    let remarks = repository.remarks("");
    assert!(
        remarks.contains("would go unseen") && !remarks.contains("Nothing breaks"),
        "{remarks}"
    );
}

#[test]
fn check_refuses_what_snapshot_refuses_in_the_same_words() {
    let twin =
        "rpc Twin(Query) returns (Note) { option (driftstack.options.v1.method).public = true;
        option (google.api.http).get = '/v1/notes'; } rpc Get";
    let default =
        "message Query { int32 page = 2 [(driftstack.options.v1.field).default_value = 'x'];";
    for (from, to, cause) in [
        ("rpc Get", twin, "both have the route GET /v1/notes"),
        ("message Query {", default, "is not of the field's type"),
    ] {
        let repository = Repository::unreleased();
        repository.edit(V1, from, to);
        repository.expect_error("", cause);
        assert_eq!(repository.contract("snapshot").stderr, repository.remarks("").as_bytes());
    }
}

#[test]
fn no_snapshot_passes_a_fault_or_a_route_outside_its_version() {
    for (file, from, to, rule) in [
        (ADMIN, "/v1/admin/notes", "/v1/notes", "ROUTE_NO_CLASH"),
        (V1, ".max = 100", " = {max: 100 default_value: '101'}", "FIELD_DEFAULT_VALID"),
        (V1, "/v1/notes", "/notes", "ROUTE_IN_OWN_VERSION"),
        (V1, "/v1/notes", "/v10/notes", "ROUTE_IN_OWN_VERSION"),
    ] {
        let repository = Repository::unreleased();
        repository.edit(file, from, to);
        assert!(!repository.remarks("").contains("make snapshot"));
        repository.snapshot();
        repository.expect("", 1, &[rule]);
    }
}

#[test]
fn the_commands_work_from_a_subfolder_and_annotate_from_the_top() {
    let repository = Repository::unreleased();
    repository.tighten(V1);
    let printed = |arguments: &str| {
        String::from_utf8(repository.contract_in("proto/driftstack", arguments).stdout).unwrap()
    };
    assert!(printed("check").starts_with(&format!("../../proto/{V1}:")));
    let absolute = format!("--proto-dir {}", repository.file("").display());
    for options in ["", "--proto-dir ..", &absolute] {
        let annotations = printed(&format!("check --format github {options}"));
        assert!(annotations.starts_with(&format!("::error file=proto/{V1},")), "{annotations}");
    }
    assert!(printed("snapshot").contains(TIGHTENED));
    repository.expect("", 0, &[]);
    repository.git("mv proto api");
    repository.expect_error("", "--proto-dir");
}

#[test]
fn exactly_one_version_is_active() {
    let repository = Repository::unreleased();
    repository.list(None, &[("v1", "frozen")]);
    repository.expect_error("", "exactly one version must be active, and 0 are");
    repository.list(None, &[("v1", "active"), ("v2", "active")]);
    repository.expect_error("", "exactly one version must be active, and 2 are");
}

#[test]
fn buf_can_compare_with_the_same_base() {
    let repository = Repository::released();
    let breaks = |status, rules: &[&str]| {
        repository.expect("--write-base base.binpb", status, rules);
        let against = ["breaking", ".", "--against", "../base.binpb", "--exclude-imports"];
        buf(&repository.file(""), &against)
    };
    assert_eq!(breaks(0, &[]), "");
    repository.edit(V2, "string text = 1;", "");
    repository.snapshot();
    let found = breaks(1, &["FIELD_NO_DELETE"]);
    assert!(found.lines().count() == 1 && found.contains("\"text\""), "{found}");
}
