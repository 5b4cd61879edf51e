//! Importing and exporting with no project.

use driftstack_tests::Method;

use super::*;

#[tokio::test]
async fn an_import_joins_the_suggested_folders_in_load_order_from_json_or_a_form() {
    let rig = Rig::start().await;
    let (first, copy) = (rule(100_009, "first"), rule(100_001, "cópia"));
    rig.repository.commit("main", &[("rules/z/0010.xml", first.trim_end())]);
    rig.repository.commit("main", &[("pt/ssh.xml", &copy), ("rules/x.xml", &rule(7, "reserved"))]);
    let path = rig.path(&format!("integrations/{}/sync-import", rig.connect_plain().await));

    let mistyped =
        json!({"repository": REPOSITORY, "rules_path": "Rules/", "decoders_path": "nope"});
    rig.owner.post(&path, mistyped).await.problem(422, "unprocessable");

    let import = rig.owner.post(&path, json!({"repository": REPOSITORY})).await.expect(200);
    let joined = [first, rule(100_001, "ssh"), rule(100_002, "web"), rule(7, "reserved")].concat();
    assert_eq!([&import["rules_xml"], &import["decoders_xml"]], [&joined, DECODER]);
    assert_eq!(column(&import["diagnostics"], "code"), ["rule_id_reserved"]);
    assert_eq!(column(&import["skipped"], "path"), ["pt/ssh.xml"]);

    let part = |name, value| {
        format!("--b\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
    };
    let form = [
        part("repository", REPOSITORY),
        part("branch", ""),
        part("rules_path", "pt"),
        "--b--".into(),
    ];
    let request = rig
        .owner
        .request(Method::POST, &path)
        .header("content-type", "multipart/form-data; boundary=b");
    let import = Reply::of(request.body(form.concat())).await.expect(200);
    assert_eq!(import["files"][0], json!({"kind": "rules", "path": "ssh.xml", "content": copy}));
    assert_eq!(import["counts"]["rule_files"], 1);
}

#[tokio::test]
async fn an_export_commits_once_and_refuses_what_wazuh_could_not_read() {
    let rig = Rig::start().await;
    rig.repository.commit("main", &[("pom.xml", "<project/>")]);
    let path = rig.path(&format!("integrations/{}/sync-export", rig.connect_plain().await));
    let export = async |mut body: Value| {
        (body["repository"], body["branch"]) = (REPOSITORY.into(), "main".into());
        body["commit_message"] = "Export".into();
        rig.owner.post(&path, body).await
    };
    let rules = rule(5, "no gate");
    let body =
        json!({"rules_xml": rules, "decoders_xml": format!("<decoders>{DECODER}</decoders>")});
    let done = export(body.clone()).await.expect(200);
    let head = rig.repository.head("main");
    assert_eq!((&done["changed"], &done["commit_sha"]), (&json!(true), &json!(head)));
    assert_eq!(
        done["diff_summary"]["added"],
        json!(["decoders/local_decoder.xml", "rules/local_rules.xml"])
    );
    assert_eq!(column(&done["diagnostics"], "code"), ["rule_id_reserved"]);
    assert_eq!(rig.repository.read("main", "decoders/local_decoder.xml"), DECODER.as_bytes());
    assert_eq!(export(body).await.expect(200)["changed"], false);

    let malformed =
        export(json!({"rules_xml": "<group name=\"a\">"})).await.problem(422, "unprocessable");
    assert_eq!(malformed["details"]["diagnostics"][0]["code"], "xml_malformed");
    export(json!({"rules_xml": rules, "rules_file": "pom.xml"}))
        .await
        .problem(422, "unprocessable");
    export(json!({"rules_xml": rules, "rules_file": "../a.xml"}))
        .await
        .problem(400, "validation_failed");
    export(json!({})).await.problem(400, "validation_failed");
    assert_eq!(rig.repository.head("main"), head);

    let replaced =
        export(json!({"rules_xml": rules, "rules_file": "rules/ssh.xml"})).await.expect(200);
    assert_eq!(replaced["diff_summary"]["modified"], json!(["rules/ssh.xml"]));
}
