//! The console's files and paths. `tests/interop/console` drives it in a browser.

use driftstack_tests::{Client, TestPlatform, Value};

use super::probe;

const HTML: &str = "text/html; charset=utf-8";

async fn console_paths(anyone: &Client) -> Vec<String> {
    let groups = anyone.get("/console/paths.json").await.expect(200);
    let values = |object: &Value| object.as_object().unwrap().clone().into_values();
    let paths = values(&groups).flat_map(|group| values(&group));
    paths.map(|path| path.as_str().unwrap().to_owned()).collect()
}

fn mount(folder: &tempfile::TempDir, path: &str) -> String {
    let proto = format!(
        "syntax = 'proto3'; package mine; import 'google/api/annotations.proto';
         import 'driftstack/options/v1/options.proto'; message M {{}}
         service Mine {{ rpc Do(M) returns (M) {{
           option (google.api.http) = {{get: '{path}'}};
           option (driftstack.options.v1.method) = {{scope: 'read'}};
         }} }}"
    );
    std::fs::write(folder.path().join("mine.proto"), proto).unwrap();
    let (protos, secret) = (folder.path(), probe::SECRET);
    format!("[mounts.mine]\nprotos = {protos:?}\naddresses = ['127.0.0.1:1']\nsecret = {secret:?}")
}

#[tokio::test]
async fn each_console_path_has_the_shell_and_any_other_is_not_found() {
    let platform = TestPlatform::start().await;
    let anyone = platform.anonymous();
    let paths = console_paths(&anyone).await;
    assert!(paths.iter().any(|path| path == "/team/accept"));
    for path in paths {
        let page = anyone.get(&format!("{path}?token=t")).await;
        assert_eq!((page.status, page.header("content-type")), (200, HTML), "{path}");
        let policy = page.header("content-security-policy");
        assert!(policy.starts_with("default-src 'none';") && !policy.contains("unsafe"));
        assert!(page.text().contains("/console/main.js"));
    }
    let script = anyone.get("/console/main.js").await;
    assert_eq!(script.header("content-type"), "text/javascript; charset=utf-8");
    for path in ["/nowhere", "/team/nobody", "/console/nothing.js", "/console/api/model.d.ts"] {
        anyone.get(path).await.problem(404, "not_found");
    }
}

#[tokio::test]
async fn a_mounted_route_takes_a_console_path_unless_mail_links_to_it() {
    let (platform, folder) = (TestPlatform::start().await, tempfile::tempdir().unwrap());
    let gateway = platform.start_gateway(&mount(&folder, "/projects")).await;
    let anyone = Client::new(gateway.url());
    anyone.get("/projects").await.problem(401, "unauthorized");
    assert_eq!(anyone.get("/team").await.header("content-type"), HTML);

    let refusal = platform.try_start_gateway(&mount(&folder, "/team/accept")).await.err().unwrap();
    assert!(format!("{refusal:#}").contains("/team/accept, which is a page"), "{refusal:#}");
}
