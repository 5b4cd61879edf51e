//! What is read from a repository, and what is left alone.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::*;

#[tokio::test]
async fn files_keep_their_bytes_names_and_modes() {
    let rig = Rig::start().await;
    let windows = format!("\u{feff}{}", rule(100_010, "ação").replace('\n', "\r\n"));
    let odd = "Office 365/regras \"ação\" [1]*.xml";
    let in_repository = format!("rules/{odd}");
    rig.repository.commit("main", &[(&in_repository, &windows)]);
    rig.repository.edit("main", |folder| {
        fs::set_permissions(folder.join(&in_repository), fs::Permissions::from_mode(0o755))
            .unwrap();
        fs::write(folder.join("rules/.gitattributes"), "ssh.xml export-ignore\nnew* text eol=lf")
            .unwrap();
    });
    let bound = rig.imported().await;
    let files = bound.read_workspace().await["files"].take();
    assert_eq!(files[0], json!({"kind": "rules", "path": odd, "content": windows}));
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "no_changes");

    let (edited, new) =
        (windows.replace("ação", "reação"), rule(100_011, "new").replace('\n', "\r\n"));
    bound.put_rules(odd, &edited).await;
    bound.put_rules("new file.xml", new.trim_end()).await;
    bound.run("publish").await.expect(200);
    assert_eq!(rig.repository.read("main", &in_repository), edited.as_bytes());
    assert_eq!(rig.repository.read("main", "rules/new file.xml"), new.trim_end().as_bytes());
    assert!(rig.repository.git(&["ls-tree", "main", "rules/Office 365/"]).starts_with("100755"));
    let touched = rig.repository.git(&["diff", "--name-only", "-z", "main^", "main"]);
    assert_eq!(touched, format!("{in_repository}\0rules/new file.xml\0"));
}

#[tokio::test]
async fn a_skipped_file_is_named_with_its_cause_and_never_touched() {
    let rig = Rig::start().await;
    let sound = rule(100_020, "café");
    let utf16: Vec<u8> = sound.encode_utf16().flat_map(u16::to_le_bytes).collect();
    rig.repository.commit(
        "main",
        &[
            ("rules/bom16.xml", [&[0xff, 0xfe], &utf16[..]].concat()),
            ("rules/bare16.xml", utf16),
            ("rules/latin.xml", sound.chars().map(|c| c as u8).collect()),
            ("rules/huge.xml", format!("{sound}{}", " ".repeat(2 << 20)).into()),
            ("rules/sysmon.xml", "<Sysmon/>".into()),
            ("rules/stray.xml", DECODER.into()),
            ("rules/LOUD.XML", sound.clone().into()),
        ],
    );
    rig.repository
        .edit("main", |folder| symlink("../decoders", folder.join("rules/link")).unwrap());
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    let import = bound.run("import").await.expect(200);
    assert_eq!(import["counts"]["rule_files"], 2);
    let expected = [
        ("LOUD.XML", "end in .xml"),
        ("bare16.xml", "UTF-16"),
        ("bom16.xml", "UTF-16"),
        ("huge.xml", "over 2 MiB"),
        ("latin.xml", "Line 3 is not UTF-8"),
        ("link", "symbolic link"),
        ("stray.xml", "not in the folder of decoders"),
        ("sysmon.xml", "first element"),
    ];
    assert_eq!(
        column(&import["skipped"], "path"),
        expected.map(|(name, _)| format!("rules/{name}"))
    );
    for (reason, (_, cause)) in column(&import["skipped"], "reason").iter().zip(expected) {
        assert!(reason.contains(cause), "{reason}");
    }

    bound.delete_rules("web.xml").await;
    bound.run("publish").await.expect(200);
    assert_eq!(rig.repository.git(&["diff", "--name-status", "main^", "main"]), "D\trules/web.xml");

    let head = rig.repository.head("main");
    for path in ["bom16.xml", "huge.xml", "sysmon.xml", "stray.xml", "link/a.xml"] {
        bound.put_rules(path, &sound).await;
        let refusal = bound.run("publish").await.problem(409, "remote_changed");
        assert_eq!(refusal["details"]["paths"], json!([format!("rules/{path}")]));
        assert_says(&refusal, "not ours to replace");
        bound.delete_rules(path).await;
    }
    assert_eq!(rig.repository.head("main"), head);
}

#[tokio::test]
async fn one_folder_may_hold_both_kinds_and_subfolders_may_be_left_out() {
    let rig = Rig::start().await;
    let (own, translated) = (rule(100_030, "en"), rule(100_030, "pt"));
    rig.repository
        .commit("main", &[("r.xml", &*own), ("d.xml", DECODER), ("pt/r.xml", &translated)]);
    let terms = json!({"rules_path": "", "decoders_path": "/", "recursive": false});
    let bound = rig.bind(&rig.connect_plain().await, terms).await;
    bound.run("import").await.expect(200);
    assert_eq!(column(&bound.read_workspace().await["files"], "path"), ["r.xml", "d.xml"]);
    for (path, cause) in [("d.xml", "both go there"), ("sub/a.xml", "not `recursive`")] {
        bound.put_rules(path, &rule(100_031, "x")).await;
        assert_says(&bound.run("publish").await.problem(422, "unprocessable"), cause);
        bound.delete_rules(path).await;
    }
}

#[tokio::test]
async fn discovery_tells_what_was_added_removed_and_renamed() {
    let rig = Rig::start().await;
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    let first = bound.run("discover").await.expect(200);
    assert_eq!((&first["warnings"], &first["run"]["status"]), (&json!([]), &json!("succeeded")));
    let size = rule(100_001, "ssh").len();
    assert_eq!(
        first["files"][0],
        json!({"path": "rules/ssh.xml", "kind": "rules", "size": size, "count": 1})
    );

    rig.repository.edit("main", |folder| {
        fs::rename(folder.join("rules/ssh.xml"), folder.join("rules/sshd.xml")).unwrap();
        fs::remove_file(folder.join("decoders/app.xml")).unwrap();
        fs::write(folder.join("rules/new.xml"), rule(100_040, "new")).unwrap();
    });
    let warnings = bound.run("discover").await.expect(200)["warnings"].take();
    assert_eq!(column(&warnings, "code"), ["file_added", "file_renamed", "file_removed"]);
    assert_eq!(column(&warnings, "path"), ["rules/new.xml", "rules/sshd.xml", "decoders/app.xml"]);
    let record = bound.record().await;
    assert_eq!((&record["counts"]["rules"], &record["last_synced_at"]), (&json!(3), &Value::Null));
}

#[tokio::test]
async fn a_workspace_of_32_mib_imports_and_reads_back_and_one_more_file_is_refused() {
    let rig = Rig::start().await;
    let file = |n: u32| {
        let mut content = rule(100_100 + n, "big");
        content += &"\n".repeat((2 << 20) - content.len());
        (format!("big/{n}.xml"), content)
    };
    let files: Vec<_> = (0..16).map(file).collect();
    rig.repository.commit(
        "main",
        &files.iter().map(|(path, content)| (&**path, content)).collect::<Vec<_>>(),
    );
    let terms = json!({"rules_path": "big", "decoders_path": "big"});
    let bound = rig.bind(&rig.connect_plain().await, terms).await;
    bound.run("import").await.expect(200);
    assert_eq!(bound.read_workspace().await["files"][0]["content"], files[0].1);

    let extra = json!({"put_files": [{"kind": "rules", "path": "a.xml", "content": " "}]});
    assert_says(
        &rig.owner.patch(&bound.workspace, extra).await.problem(422, "unprocessable"),
        "32 MiB",
    );
    rig.repository.commit("main", &[("big/extra.xml", rule(100_099, "extra"))]);
    assert_says(&bound.run("import").await.problem(422, "unprocessable"), "32 MiB");
}

#[tokio::test]
async fn a_file_stays_bound_while_its_rules_are_commented_out() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    let live = rule(100_030, "live");
    for content in [format!("<!--\n{live}-->\n"), live.clone()] {
        bound.put_rules("toggled.xml", &content).await;
        assert_eq!(bound.run("publish").await.expect(200)["outcome"], "committed");
        assert_eq!(bound.run("import").await.expect(200)["skipped"], json!([]));
        assert!(column(&bound.read_workspace().await["files"], "content").contains(&content));
    }

    rig.repository.commit("main", &[("rules/toggled.xml", format!("<!-- later\n{live}"))]);
    assert_eq!(
        column(&bound.run("import").await.expect(200)["diagnostics"], "code"),
        ["xml_malformed"]
    );
    assert_eq!(bound.run("preflight").await.expect(200)["can_publish"], false);
}
