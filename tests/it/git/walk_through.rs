use super::*;

#[tokio::test]
async fn a_team_connects_imports_edits_publishes_meets_a_conflict_and_rolls_back() {
    let rig = Rig::start().await;
    let (owner, remote) = (&rig.owner, &rig.repository);
    let first = remote.head("main");

    let integration = rig.connect_plain().await;
    let connection = |rest: &str| rig.path(&format!("integrations/{integration}/{rest}"));
    assert_eq!(owner.post(connection("test"), json!({})).await.expect(200)["ok"], true);
    let branches = owner.get(connection("branches?repository=acme/rules")).await.expect(200);
    assert_eq!(branches, json!([{"name": "main", "commit_sha": first, "protected": false}]));

    let found =
        owner.post(connection("discover"), json!({"repository": REPOSITORY})).await.expect(200);
    assert_eq!(
        [&found["branch"], &found["rules_path"], &found["decoders_path"]],
        ["main", "rules/", "decoders/"]
    );
    let counts = json!({"rule_files": 2, "decoder_files": 1, "rules": 2, "decoders": 1});
    assert_eq!(found["counts"], counts);

    let bound = rig.bind(&integration, json!({})).await;
    let import = bound.run("import").await.expect(200);
    assert_eq!(
        (&import["commit_sha"], &import["changed"], &import["counts"]),
        (&json!(first), &json!(true), &counts)
    );
    assert_eq!(bound.record().await["last_synced_commit_sha"], first);

    let unchanged = bound.run("publish").await.expect(200);
    assert_eq!(
        (&unchanged["outcome"], &unchanged["version_id"]),
        (&json!("no_changes"), &Value::Null)
    );
    assert_eq!((remote.head("main"), bound.versions().await), (first.clone(), vec![]));

    bound.put_rules("ssh.xml", &rule(100_001, "ssh, reworded")).await;
    bound.put_rules("aws/s3.xml", &rule(100_003, "s3")).await;
    assert_eq!(bound.delete_rules("web.xml").await["dirty"], true);
    let preflight = bound.run("preflight").await.expect(200);
    let summary = json!({"added": ["rules/aws/s3.xml"], "modified": ["rules/ssh.xml"], "deleted": ["rules/web.xml"]});
    assert_eq!((&preflight["can_publish"], &preflight["diff_summary"]), (&json!(true), &summary));
    assert_eq!(remote.head("main"), first);

    let published = bound
        .post("publish", json!({"commit_message": "Tune ssh\n\nLess noise."}))
        .await
        .expect(200);
    let second = remote.head("main");
    assert_eq!(
        (&published["outcome"], &published["commit_sha"]),
        (&json!("committed"), &json!(second))
    );
    assert_eq!(published["run"]["diff_summary"], summary);
    assert_eq!(
        remote.git(&["log", "-1", "--format=%P %an %B", "main"]),
        format!("{first} Driftstack Tune ssh\n\nLess noise.")
    );
    assert_eq!(
        text(&preflight["diff"]).trim_end(),
        remote.git(&["diff", "--no-renames", &first, &second])
    );
    assert_eq!(remote.read("main", "rules/ssh.xml"), rule(100_001, "ssh, reworded").as_bytes());
    let workspace = bound.read_workspace().await;
    assert_eq!(
        (&workspace["dirty"], &workspace["base_commit_sha"]),
        (&json!(false), &json!(second))
    );
    assert_eq!(
        owner.get(&bound.project).await.expect(200)["published_version_id"],
        published["version_id"]
    );

    let theirs = remote.commit("main", &[("rules/ssh.xml", rule(100_001, "theirs"))]);
    bound.put_rules("ssh.xml", &rule(100_001, "ours")).await;
    let preflight = bound.run("preflight").await.expect(200);
    assert_eq!(
        (&preflight["can_publish"], &preflight["conflicts"]),
        (&json!(false), &json!(["rules/ssh.xml"]))
    );
    let conflict = bound.run("publish").await.problem(409, "remote_changed");
    assert_eq!(conflict["details"], json!({"paths": ["rules/ssh.xml"], "head_sha": theirs}));
    assert_eq!(remote.head("main"), theirs);
    let dirty = bound.run("import").await.problem(409, "workspace_dirty");
    assert_eq!(dirty["details"]["paths"], json!(["rules/ssh.xml"]));
    bound.post("import", json!({"force": true})).await.expect(200);

    let rollback =
        bound.post("rollback", json!({"commit_sha": first[..8].to_uppercase()})).await.expect(200);
    let restored = &rollback["workspace"];
    assert_eq!(
        [&restored["name"], &restored["source"]],
        [&format!("rollback-{}", &first[..7]), "rollback"]
    );
    assert_eq!(
        (text(&restored["base_commit_sha"]), remote.head("main")),
        (theirs.clone(), theirs.clone())
    );
    bound.post("publish", json!({"workspace_id": restored["id"]})).await.expect(200);
    assert_eq!(remote.head("main^{tree}"), remote.head(&format!("{first}^{{tree}}")));
    assert_eq!(remote.head("main^"), theirs);
    remote.git(&["fsck", "--strict"]);

    let commits = bound.get("commits?limit=3").await;
    assert_eq!(column(&commits, "sha"), [remote.head("main"), theirs, second]);
    assert_eq!(
        [&commits[1]["author_name"], &commits[2]["message"]],
        ["Colleague", "Tune ssh\n\nLess noise."]
    );
    let runs = bound.get("runs").await;
    assert_eq!(
        column(&runs, "run_type"),
        ["publish", "rollback", "import", "import", "publish", "publish", "publish", "import"]
    );
    assert_eq!(
        [&runs[3]["error"]["code"], &runs[4]["error"]["code"]],
        ["workspace_dirty", "remote_changed"]
    );
    assert_eq!(bound.versions().await, ["archived", "published"]);
    for (event, count) in [
        ("version.created", 2),
        ("version.published", 2),
        ("version.publish_failed", 1),
        ("git.sync_failed", 1),
    ] {
        let sent = driftstack_tests::eventually(async || {
            Some(rig.events(event).await).filter(|sent| sent.len() == count)
        })
        .await;
        assert_eq!(sent[0]["organization_id"], owner.id);
    }
}
