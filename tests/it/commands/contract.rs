//! `driftstack contract`: its exit statuses and its formats.

use std::fs;
use std::path::Path;

use driftstack_tests::programs::{Ended, Process, program};
use serde_json::{Value, json};

/// Compares a folder that holds one field with one that holds `fields`.
async fn diff(fields: &str, format: &str) -> Ended {
    let root = tempfile::tempdir().unwrap();
    for (folder, fields) in [("old", "string a = 1;"), ("new", fields)] {
        fs::create_dir(root.path().join(folder)).unwrap();
        let text = format!("syntax = \"proto3\";\nmessage M {{\n{fields}\n}}\n");
        fs::write(root.path().join(folder).join("m.proto"), text).unwrap();
    }
    contract(root.path(), &["diff", "old", "new", "--format", format]).await
}

async fn contract(folder: &Path, arguments: &[&str]) -> Ended {
    Process::run(program("driftstack").current_dir(folder).arg("contract").args(arguments)).await
}

#[tokio::test]
async fn diff_exits_with_1_for_a_break_and_shows_it_in_each_format() {
    let message = "The type of `M.a` changed from `string` to `bytes`. \
                   Keep the field as it was, and add a new one for the new shape.";
    let shown = async |format| {
        let ended = diff("bytes a = 1;", format).await;
        assert_eq!(ended.status.code(), Some(1), "{ended:?}");
        ended.stdout
    };
    assert_eq!(
        shown("text").await,
        format!("new/m.proto:3: breaking FIELD_SAME_TYPE: {message}\n")
    );
    assert_eq!(
        shown("github").await,
        format!("::error file=new/m.proto,line=3,title=FIELD_SAME_TYPE::{message}\n")
    );
    assert_eq!(
        shown("json").await.parse::<Value>().unwrap(),
        json!([{"rule": "FIELD_SAME_TYPE", "class": "breaking", "file": "m.proto", "line": 3, "message": message}])
    );
}

#[tokio::test]
async fn diff_exits_with_0_for_an_addition_and_with_2_for_what_does_not_compile() {
    assert_eq!(diff("string a = 1;", "json").await.json(), json!([]));
    assert_eq!(diff("string a = 1; string b = 2;", "json").await.json()[0]["class"], "additive");
    let ended = diff("string a = ;", "json").await;
    assert!(ended.status.code() == Some(2) && ended.stderr.contains("m.proto:3"), "{ended:?}");
}
