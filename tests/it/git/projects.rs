//! Projects, workspaces and versions, with no repository.

use driftstack_api::{Error, grpc};
use driftstack_proto::v1::PublishProjectVersionRequest;
use driftstack_tests::{Method, eventually};
use prost::Message;

use super::*;

const PROJECTS: &str = "/v1/platform/projects";

/// The paths of a new project and of its default workspace.
async fn project(rig: &Rig) -> (String, String) {
    let made = rig.new_project().await;
    let path = format!("{PROJECTS}/{}", text(&made["id"]));
    (path.clone(), format!("{path}/workspaces/{}", text(&made["default_workspace_id"])))
}

fn put(path: &str, content: &str) -> Value {
    json!({"put_files": [{"kind": "rules", "path": path, "content": content}]})
}

#[tokio::test]
async fn a_project_has_a_unique_name_and_once_archived_takes_no_other_write() {
    let rig = Rig::start().await;
    let owner = &rig.owner;
    let (path, workspace) = project(&rig).await;
    let made = owner.post(PROJECTS, json!({"name": " SOC ", "description": "d"})).await.expect(201);
    assert_eq!([&made["name"], &made["owner_id"]], ["SOC", &owner.id]);
    owner.post(PROJECTS, json!({"name": "SOC"})).await.problem(409, "conflict");
    owner.patch(&path, json!({"name": "SOC"})).await.problem(409, "conflict");
    let main = owner.get(&workspace).await.expect(200);
    assert_eq!(
        (&main["name"], &main["files"], &main["dirty"]),
        (&json!("main"), &json!([]), &json!(false))
    );

    owner.patch(&path, json!({"status": "archived"})).await.expect(200);
    assert_eq!(
        owner.get(format!("{PROJECTS}?status=active")).await.expect(200)["items"],
        json!([made])
    );
    owner.patch(&workspace, json!({"name": "x"})).await.problem(409, "conflict");
    owner.post(format!("{path}/versions"), json!({})).await.problem(409, "conflict");
    owner
        .patch(format!("{path}/quality-gate"), json!({"max_errors": 1}))
        .await
        .problem(409, "conflict");
    owner.patch(&path, json!({"status": "active"})).await.expect(200);
    owner.patch(&workspace, json!({"name": "x"})).await.expect(200);
}

#[tokio::test]
async fn an_edit_is_whole_or_nothing_and_a_stale_one_is_refused() {
    let rig = Rig::start().await;
    let (owner, (path, workspace)) = (&rig.owner, project(&rig).await);
    let saved = owner.patch(&workspace, put("a.xml", "<group")).await.expect(200);
    assert_eq!((&saved["revision"], &saved["gate"]["passed"]), (&json!(2), &json!(false)));

    let mut stale = put("a.xml", "");
    stale["expected_revision"] = 1.into();
    owner.patch(&workspace, stale).await.problem(409, "conflict");
    let no_content = json!({"put_files": [{"kind": "rules", "path": "a.xml"}]});
    let problem = owner.patch(&workspace, no_content).await.problem(400, "validation_failed");
    assert_says(&problem, "put_files[0].content");
    for bad in ["a.txt", "/a.xml", "a//b.xml", "../a.xml", ".git/a.xml", "a\\b.xml", "a\n.xml"] {
        assert_says(
            &owner.patch(&workspace, put(bad, "")).await.problem(400, "validation_failed"),
            "put_files[0].path",
        );
    }
    owner
        .patch(&workspace, put("b.xml", &" ".repeat((2 << 20) + 1)))
        .await
        .problem(422, "unprocessable");
    let copy = json!({"name": "copy", "from_workspace_id": saved["id"]});
    assert_eq!(
        owner.post(format!("{path}/workspaces"), copy).await.expect(201)["files"],
        saved["files"]
    );
    let mut taken = put("b.xml", "");
    taken["name"] = "copy".into();
    owner.patch(&workspace, taken).await.problem(409, "conflict");
    assert_eq!(owner.get(&workspace).await.expect(200), saved);

    let listed = owner.get(format!("{path}/workspaces")).await.expect(200);
    assert_eq!(column(&listed["items"], "name"), ["copy", "main"]);
    assert!(listed["items"][0].get("files").is_none());
}

#[tokio::test]
async fn rules_and_decoders_are_listed_in_load_order() {
    let rig = Rig::start().await;
    let (owner, (path, _)) = (&rig.owner, project(&rig).await);
    let files = json!([
        {"kind": "rules", "path": "a/2.xml", "content": rule(100_001, "second")},
        {"kind": "rules", "path": "b/1.xml", "content": rule(100_002, "first")},
        {"kind": "decoders", "path": "app.xml", "content": DECODER},
    ]);
    let made = owner.post(format!("{path}/workspaces"), json!({"name": "w", "files": files})).await;
    let of = format!("workspace_id={}", text(&made.expect(201)["id"]));
    let first =
        json!({"id": 100_002, "level": 5, "description": "first", "path": "b/1.xml", "line": 2});
    let page = owner.get(format!("{path}/rules?{of}&limit=1")).await.expect(200);
    assert_eq!(page, json!({"items": [first], "total": 2, "limit": 1, "offset": 0}));
    assert_eq!(
        owner.get(format!("{path}/rules?{of}&sort=id&offset=1")).await.expect(200)["items"],
        json!([first])
    );
    let decoders = owner.get(format!("{path}/decoders?{of}")).await.expect(200);
    assert_eq!(
        decoders["items"],
        json!([{"name": "app", "parent": null, "path": "app.xml", "line": 1}])
    );
    assert_eq!(owner.get(format!("{path}/rules")).await.expect(200)["total"], 0);
}

#[tokio::test]
async fn a_version_is_frozen_gated_published_once_and_archived_when_replaced() {
    let rig = Rig::start().await;
    let (owner, (path, workspace)) = (&rig.owner, project(&rig).await);
    let mut versions = Vec::new();
    for content in [rule(100_001, "sound"), rule(5, "reserved")] {
        owner.patch(&workspace, put("a.xml", &content)).await.expect(200);
        let made = owner.post(format!("{path}/versions"), json!({"label": "l"})).await.expect(201);
        versions.push(format!("{path}/versions/{}", text(&made["id"])));
    }
    owner.patch(&workspace, put("a.xml", "")).await.expect(200);
    let publish = async |client: &driftstack_tests::Client, number: usize| {
        Reply::of(client.request(Method::POST, format!("{}/publish", versions[number - 1]))).await
    };
    let keyed = owner.header("idempotency-key", "first");
    let published = publish(&keyed, 1).await.expect(200);
    assert_eq!(
        [&published["status"], &published["files"][0]["content"]],
        ["published", &rule(100_001, "sound")]
    );
    assert_eq!(publish(&keyed, 1).await.expect(200), published);
    publish(owner, 1).await.problem(409, "conflict");

    let gate = format!("{path}/quality-gate");
    let strict = owner.patch(&gate, json!({"max_warnings": 0})).await.expect(200);
    assert_eq!(
        strict,
        json!({"max_errors": 0, "max_warnings": 0, "max_info": null, "min_score": null})
    );
    let failed = publish(owner, 2).await.problem(422, "quality_gate_failed");
    assert_eq!(
        failed["details"]["failed_criteria"],
        json!([{"name": "max_warnings", "limit": 0, "actual": 1}])
    );
    let event = eventually(async || rig.events("version.publish_failed").await.pop()).await;
    assert_eq!(event["version_id"], last_segment(&versions[1]));

    owner.patch(&gate, json!({"max_warnings": null})).await.expect(200);
    assert_eq!(publish(owner, 2).await.expect(200)["number"], 2);
    assert_eq!(owner.get(&versions[0]).await.expect(200)["status"], "archived");
}

#[tokio::test]
async fn a_gate_failure_with_thousands_of_findings_arrives_on_rest_and_on_grpc() {
    let rig = Rig::start().await;
    let (owner, (path, workspace)) = (&rig.owner, project(&rig).await);
    let long = format!("{}.xml", "n".repeat(900));
    owner.patch(&workspace, put(&long, &rule(100_001, "again").repeat(3000))).await.expect(200);
    let version = text(&owner.post(format!("{path}/versions"), json!({})).await.expect(201)["id"]);

    let refusal = owner.post(format!("{path}/versions/{version}/publish"), json!({})).await;
    let gate = refusal.problem(422, "quality_gate_failed")["details"].take();
    assert_eq!((&gate["errors"], &gate["truncated"]), (&json!(2999), &json!(true)));
    assert!(gate["violations"].as_array().unwrap().len() > 50);

    let message = PublishProjectVersionRequest {
        project_id: last_segment(&path).into(),
        version_id: version,
    };
    let request =
        owner.request(Method::POST, "/driftstack.v1.ProjectVersionService/PublishProjectVersion");
    let request = request.header("content-type", "application/grpc");
    let reply = Reply::of(request.body(grpc::frame(0, &message.encode_to_vec()))).await;
    assert!(reply.header("grpc-status-details-bin").len() < 7000);
    assert_eq!(Error::from_trailers(&reply.headers).unwrap().unwrap_err().facts()["errors"], 2999);
}
