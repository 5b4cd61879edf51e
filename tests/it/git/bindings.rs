//! Creating, validating and changing bindings.

use super::*;

#[tokio::test]
async fn defaults_follow_the_provider_and_folders_may_not_overlap() {
    let rig = Rig::start().await;
    let (plain, (_forge, hosted)) =
        (rig.connect_plain().await, rig.connect_forge(Flavor::GitHub, None).await);
    let create = async |integration: &str, more| {
        rig.owner.post(rig.path("git-bindings"), rig.wish(integration, more).await).await
    };
    let first = create(&hosted, json!({})).await.expect(200);
    assert_eq!(
        [&first["publish_strategy"], &first["rules_path"], &first["status"]],
        ["review", "rules/", "active"]
    );
    assert_eq!((&first["recursive"], &first["next_sync_at"]), (&json!(true), &Value::Null));

    for clashing in [
        json!({"project_id": first["project_id"], "branch": "other"}),
        json!({"rules_path": "rules/aws", "decoders_path": "x"}),
        json!({"rules_path": "", "decoders_path": "", "repository": "Acme/Rules.git"}),
    ] {
        create(&plain, clashing).await.problem(409, "conflict");
    }
    let beside = create(&plain, json!({"rules_path": "./rules2", "decoders_path": "rules2/"}))
        .await
        .expect(200);
    assert_eq!([&beside["publish_strategy"], &beside["rules_path"]], ["direct", "rules2/"]);
    create(&plain, json!({"branch": "b", "publish_strategy": "review"}))
        .await
        .problem(422, "capability_unsupported");
    create(&plain, json!({"branch": "b", "rules_path": "../x"}))
        .await
        .problem(400, "validation_failed");
    let listed =
        rig.owner.get(rig.path(&format!("git-bindings?integration_id={plain}"))).await.expect(200);
    assert_eq!(listed["items"], json!([beside]));
}

#[tokio::test]
async fn validation_names_each_fault_and_stores_nothing() {
    let rig = Rig::start().await;
    let (plain, (forge, hosted)) =
        (rig.connect_plain().await, rig.connect_forge(Flavor::GitHub, None).await);
    forge.state().repositories[0].branches[0].1 = true;
    let validate = async |integration: &str, more| {
        let wish = rig.wish(integration, more).await;
        let result = rig.owner.post(rig.path("git-bindings/validate"), wish).await.expect(200);
        assert_eq!(result["valid"], result["errors"] == json!([]));
        (column(&result["errors"], "code"), column(&result["warnings"], "code"))
    };
    assert_eq!(validate(&plain, json!({})).await, (vec![], vec![]));
    let risky =
        json!({"publish_strategy": "direct", "sync_on_webhook": true, "decoders_path": "none"});
    assert_eq!(
        validate(&hosted, risky).await.1,
        ["webhook_secret_missing", "path_empty", "branch_protected"]
    );
    assert_eq!(rig.owner.get(rig.path("git-bindings")).await.expect(200)["total"], 0);

    let nil = uuid::Uuid::nil();
    for (more, code) in [
        (json!({"project_id": format!("prj_{nil}")}), "project_not_found"),
        (json!({"integration_id": format!("int_{nil}")}), "integration_not_found"),
        (json!({"repository": "acme/none"}), "repository_unreachable"),
        (json!({"branch": "trunk"}), "branch_not_found"),
        (json!({"publish_strategy": "review"}), "capability_unsupported"),
    ] {
        assert_eq!(validate(&plain, more).await.0, [code]);
    }
    rig.bind(&plain, json!({})).await;
    assert_eq!(validate(&plain, json!({})).await.0, ["binding_conflict"]);
}

#[tokio::test]
async fn an_orphan_works_again_with_another_integration() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    rig.owner.delete(rig.path(&format!("integrations/{}", bound.integration_id))).await.expect(204);
    assert_eq!(bound.record().await["status"], "orphaned");
    for action in ["import", "preflight", "publish"] {
        bound.run(action).await.problem(409, "binding_orphaned");
    }
    let edit = json!({"integration_id": rig.connect_plain().await});
    let revived = rig.owner.patch(&bound.binding, edit).await.expect(200);
    assert_eq!(
        [&revived["status"], &revived["last_synced_commit_sha"]],
        ["active", &rig.repository.head("main")]
    );
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "no_changes");
}

#[tokio::test]
async fn moving_a_binding_forgets_its_sync_state_and_deleting_it_keeps_the_workspace() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    rig.repository.commit("next", &[("rules/theirs.xml", rule(100_005, "theirs"))]);
    let moved = rig.owner.patch(&bound.binding, json!({"branch": "next"})).await.expect(200);
    assert_eq!([&moved["last_synced_commit_sha"], &moved["counts"]], [&Value::Null; 2]);
    let workspace = bound.delete_rules("web.xml").await;
    assert_eq!(bound.run("publish").await.expect(200)["outcome"], "no_changes");

    rig.owner
        .patch(&bound.binding, json!({"branch": null}))
        .await
        .problem(400, "validation_failed");
    rig.owner.delete(&bound.binding).await.expect(204);
    rig.owner.delete(&bound.binding).await.problem(404, "not_found");
    assert_eq!(bound.read_workspace().await["files"], workspace["files"]);
}

#[tokio::test]
async fn another_organization_can_neither_use_a_binding_nor_bind_what_is_not_its_own() {
    let rig = Rig::start().await;
    let bound = rig.imported().await;
    let other = rig.platform.account("eve@example.com").await;
    let theirs = |path: &str| path.replace(&rig.owner.id, &other.id);
    for action in ["import", "preflight", "publish", "discover"] {
        other
            .post(theirs(&format!("{}/{action}", bound.binding)), json!({}))
            .await
            .problem(404, "not_found");
    }
    let own = other.post("/v1/platform/projects", json!({"name": "own"})).await.expect(201);
    let wish = rig.wish(&bound.integration_id, json!({"project_id": own["id"]})).await;
    other.post(theirs(&rig.path("git-bindings")), wish).await.problem(404, "not_found");
    let foreign = json!({"workspace_id": own["default_workspace_id"]});
    for action in ["import", "publish"] {
        bound.post(action, foreign.clone()).await.problem(404, "not_found");
    }
}

#[tokio::test]
async fn repositories_of_one_name_on_two_hosts_do_not_overlap() {
    let rig = Rig::start().await;
    rig.bind(&rig.connect_plain().await, json!({})).await;
    let (other_server, _repository) = served_repository().await;
    let elsewhere = rig.connect(plain_integration(&other_server)).await;
    let wish = rig.wish(&elsewhere, json!({})).await;
    let result = rig.owner.post(rig.path("git-bindings/validate"), wish).await.expect(200);
    assert_eq!(result["errors"], json!([]));
    rig.bind(&elsewhere, json!({})).await;
}

#[tokio::test]
async fn an_archived_projects_binding_can_be_deleted_but_not_changed() {
    let rig = Rig::start().await;
    let bound = rig.bind(&rig.connect_plain().await, json!({})).await;
    rig.owner.patch(&bound.project, json!({"status": "archived"})).await.expect(200);
    rig.owner.patch(&bound.binding, json!({"branch": "other"})).await.problem(409, "conflict");
    assert_eq!(rig.owner.delete(&bound.binding).await.status, 204);
}

#[tokio::test]
async fn a_repository_that_an_admin_chose_is_not_read_after_they_leave() {
    let rig = Rig::start().await;
    let admin = rig.platform.member_of(&rig.owner, "bob@example.com", "admin").await;
    let integration = rig.connect_plain().await;
    let wish = rig.wish(&integration, json!({})).await;
    let made = admin.acting_as(&rig.owner).post(rig.path("git-bindings"), wish).await.expect(200);
    let import = rig.path(&format!("git-bindings/{}/import", text(&made["id"])));

    admin.delete(format!("/v2/team/owners/{}", rig.owner.id)).await.expect(204);
    rig.owner.post(&import, json!({})).await.problem(422, "unprocessable");
    let resume = rig.path(&format!("integrations/{integration}/resume")).replace("/v1/", "/v2/");
    rig.owner.post(resume, json!({})).await.expect(200);
    rig.owner.post(&import, json!({})).await.expect(200);
}
