//! Which commit `check` compares with, and that no choice of history hides a break.

use std::fs;

use crate::repository::{Repository, V1, V2};
use crate::write;

const TIGHTENED: &str = "FIELD_LIMIT_NO_TIGHTEN";

/// Main has gained a field since the release, and the branch `work` has taken it away again.
fn with_a_branch_that_breaks_main() -> Repository {
    let repository = Repository::released();
    repository.add_field(V2);
    repository.snapshot_and_commit();
    repository.git("checkout -b work");
    repository.edit(V2, "string title = 3;", "");
    repository.snapshot_and_commit();
    repository
}

#[test]
fn a_branch_is_held_to_its_merge_base_in_any_checkout() {
    let repository = with_a_branch_that_breaks_main();
    repository.expect("", 1, &["FIELD_NO_DELETE"]);
    let clone = repository.clone_with("");
    clone.expect("", 1, &["FIELD_NO_DELETE"]);
    clone.git("checkout --detach");
    clone.expect("", 1, &["FIELD_NO_DELETE"]);
    repository.clone_with("--single-branch").expect_error("", "no main branch");
}

#[test]
fn a_branch_is_not_held_to_what_main_gained_since_or_to_its_own_drafts() {
    let repository = Repository::released();
    repository.git("branch work");
    repository.edit(V2, "message Query", "message Later {} message Query");
    repository.snapshot_and_commit();
    repository.git("checkout work");
    repository.add_field(V2);
    repository.snapshot_and_commit();
    repository.edit(V2, "string title = 3;", "");
    repository.snapshot();
    repository.expect("", 0, &[]);
    repository.expect("--base-ref main", 0, &[]);
}

#[test]
fn a_named_base_binds_even_before_a_release() {
    let repository = Repository::unreleased();
    repository.tighten(V1);
    repository.snapshot_and_commit();
    repository.expect("--base-ref HEAD~1", 1, &[TIGHTENED]);
    repository.expect("--base-ref HEAD", 0, &[]);
    repository.expect_error("--base-ref nowhere", "`nowhere` names no commit");
}

#[test]
fn a_branch_cannot_thaw_what_main_froze_ahead_of_a_release() {
    let repository = Repository::unreleased();
    repository.add_notes(V2, "driftstack.v2", "v2");
    repository.record_release(None);
    repository.snapshot_and_commit();
    repository.git("checkout -b work");
    repository.list(None, &[("v1", "active"), ("v2", "frozen")]);
    repository.expect("", 1, &["FROZEN_NO_THAW"]);
}

#[test]
fn to_move_or_remove_the_release_hides_nothing() {
    let repository = Repository::released();
    repository.tighten(V2);
    let broken = repository.snapshot_and_commit();
    for release in [Some(broken.as_str()), None] {
        repository.record_release(release);
        repository.commit();
        repository.expect("", 1, &[TIGHTENED]);
    }
}

#[test]
fn a_later_release_binds_what_was_added_before_it() {
    let repository = Repository::released();
    repository.add_field(V2);
    repository.record_release(Some(&repository.snapshot_and_commit()));
    repository.commit();
    repository.edit(V2, "string title = 3;", "");
    repository.snapshot();
    repository.expect("", 1, &["FIELD_NO_DELETE"]);
}

#[test]
fn a_release_is_a_commit_behind_head_that_has_snapshots() {
    let repository = Repository::released();
    let good = repository.git("rev-parse HEAD~1");
    for (release, cause) in [
        ("main", "must be a commit's full id"),
        (&"f".repeat(40), "is not in the history of HEAD"),
        (&repository.git("rev-list --max-parents=0 HEAD"), "has no versions.toml"),
    ] {
        repository.record_release(Some(release));
        repository.commit();
        repository.expect_error("", cause);
    }
    repository.record_release(Some(&good));
    repository.expect("", 0, &[]);
}

#[test]
fn a_shallow_clone_will_do_only_before_a_release() {
    Repository::unreleased().clone_with("--depth 1").expect("", 0, &[]);
    let repository = Repository::released();
    for depth in ["--depth 1", "--depth 2"] {
        repository.clone_with(depth).expect_error("", "git fetch --unshallow");
    }
    repository.record_release(None);
    repository.commit();
    repository.clone_with("--depth 1").expect_error("", "git fetch --unshallow");
}

#[test]
fn a_copy_with_no_history_will_do_only_before_a_release() {
    let [unreleased, released] = [Repository::unreleased(), Repository::released()];
    for repository in [&unreleased, &released] {
        fs::remove_dir_all(repository.root().join(".git")).unwrap();
    }
    unreleased.expect("", 0, &[]);
    released.expect_error("", "not in a git repository");
}

#[test]
fn a_base_may_be_older_than_the_registry_but_may_not_have_lost_it() {
    let repository = Repository::unreleased();
    repository.expect("--base-ref HEAD~1", 0, &[]);
    repository.git("rm proto/versions.toml");
    repository.commit();
    repository.git("revert --no-edit HEAD");
    repository.expect("--base-ref HEAD~2", 0, &[]);
    repository.expect_error("--base-ref HEAD~1", "has lost its versions.toml");
}

#[test]
fn a_base_that_binds_nothing_is_pointed_out() {
    let repository = Repository::unreleased();
    assert!(!repository.remarks("--base-ref HEAD").contains("binds nothing"));
    // Another tool's file of the same name is no registry.
    repository.git("checkout -b other HEAD~1");
    write(&repository.root().join("gradle/versions.toml"), "[versions]\nkotlin = '2'\n");
    repository.commit();
    repository.git("merge --no-edit main");
    repository.expect("--base-ref HEAD~1", 0, &[]);
    assert!(repository.remarks("--base-ref HEAD~1").contains("binds nothing"));
}

#[test]
fn to_move_the_folder_on_a_branch_hides_nothing() {
    let repository = Repository::released();
    repository.git("checkout -b work");
    repository.tighten(V2);
    repository.record_release(None);
    repository.snapshot();
    repository.git("mv proto api");
    repository.commit();
    for options in ["--proto-dir api --base-ref main", "--proto-dir api"] {
        repository.expect_error(options, "has its registry at proto/versions.toml");
    }
}

#[test]
fn a_frozen_version_with_no_release_is_pointed_out() {
    let repository = Repository::unreleased();
    for quiet in [&repository, &Repository::released()] {
        assert!(!quiet.remarks("").contains("no `release`"));
    }
    repository.add_notes(V2, "driftstack.v2", "v2");
    repository.record_release(None);
    repository.snapshot_and_commit();
    repository.expect("", 0, &[]);
    assert!(repository.remarks("").contains("no `release`"));
}
