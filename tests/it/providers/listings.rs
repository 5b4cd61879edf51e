use driftstack_tests::{Value, json};

use super::forge::{Answer, Flavor, Forge, REPOSITORY, sha};
use super::{GIT_HOSTS, Rig, assert_says};

fn names(repositories: &Value) -> Vec<&str> {
    repositories
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["full_name"].as_str().unwrap())
        .collect()
}

#[tokio::test]
async fn anyone_may_read_what_each_provider_supports() {
    let rig = Rig::start().await;
    let all =
        rig.platform.anonymous().get("/platform/git-providers/capabilities").await.expect(200);
    let lacking = |provider: &str| {
        let flags = all[provider].as_object().unwrap();
        assert_eq!(flags.len(), 9);
        let off = flags.iter().filter(|(_, on)| **on == false);
        let mut off: Vec<_> = off.map(|(name, _)| name.replace("supports_", "")).collect();
        off.sort();
        off.join(" ")
    };
    assert_eq!(["github", "gitlab", "gitea"].map(lacking), ["", "app_auth", "app_auth"]);
    assert_eq!(
        lacking("git"),
        "app_auth pagination repository_listing review_publish webhook_sync"
    );
}

#[tokio::test]
async fn every_page_is_joined_though_its_link_names_another_host() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let (forge, git) = rig.connect(flavor, "git").await;
        for number in 1..230 {
            let mut state = forge.state();
            state.add_repository(&format!("acme/r{number}")).private = false;
            state.repositories[0].branches.push((format!("topic/{number}"), number == 229));
        }
        forge.state().add_repository("acme/empty").branches.clear();
        forge.state().add_repository(REPOSITORY);

        let found = git.get("repositories").await.expect(200);
        assert_eq!(names(&found).len(), 231, "{flavor:?}");
        assert_eq!(
            found[0],
            json!({"full_name": REPOSITORY, "default_branch": "main", "private": true})
        );
        assert_eq!(found[229]["private"], false);
        assert_eq!(found[230]["default_branch"], Value::Null);

        let branches = git.get("branches?repository=acme/rules").await.expect(200);
        assert_eq!(branches.as_array().unwrap().len(), 230);
        assert_eq!(
            branches[229],
            json!({"name": "topic/229", "commit_sha": sha("topic/229"), "protected": true})
        );
        assert_eq!(git.get("branches?repository=acme/empty").await.expect(200), json!([]));
    }
}

#[tokio::test]
async fn an_organization_or_a_user_narrows_the_listing() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let forge = Forge::start(flavor).await;
        forge.state().add_repository("ada/notes");
        for (owner, expected) in [("acme", REPOSITORY), ("ada", "ada/notes")] {
            let git = rig.create_with(&forge, "git", "organization", json!(owner)).await;
            assert_eq!(names(&git.get("repositories").await.expect(200)), [expected]);
        }
        let git = rig.create_with(&forge, "git", "organization", json!("nobody")).await;
        assert_says(&git.get("repositories").await.problem(422, "unprocessable"), "`nobody`");
    }
}

#[tokio::test]
async fn a_gitlab_project_may_lie_in_subgroups() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::GitLab).await);
    forge.state().add_repository("acme/soc/eu/rules");
    let git = rig.create_with(&forge, "git", "organization", json!("acme/soc")).await;
    assert_eq!(names(&git.get("repositories").await.expect(200)), ["acme/soc/eu/rules"]);
    assert_eq!(
        git.get("branches?repository=acme/soc/eu/rules").await.expect(200)[0]["name"],
        "main"
    );
}

#[tokio::test]
async fn a_repository_name_cannot_change_the_path() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let (forge, git) = rig.connect(flavor, "git").await;
        for name in [
            "acme/..",
            "../../user",
            "acme//rules",
            "acme%5C..",
            "http://127.0.0.1/a/b",
            "acme/..git",
        ] {
            git.get(&format!("branches?repository={name}")).await.problem(400, "validation_failed");
        }
        assert!(forge.calls("GET").is_empty());

        // These are `rules?x=1#y` and `%2e%2e`.
        for name in ["rules%3Fx=1%23y", "%252e%252e"] {
            git.get(&format!("branches?repository=acme/{name}"))
                .await
                .problem(422, "unprocessable");
            let call = forge.calls("GET").pop().unwrap();
            assert!(call.path.contains(name) && call.path.ends_with("/branches"), "{call:?}");
        }
        git.get("branches?repository=%20/acme/rules.git/").await.expect(200);
    }
}

#[tokio::test]
async fn a_listing_that_never_ends_is_refused() {
    let rig = Rig::start().await;
    let (forge, git) = rig.connect(Flavor::GitHub, "git").await;
    let leading_to =
        |page| Answer::json(200, json!([])).header("link", format!("</?page={page}>; rel=next"));
    (2..=101).for_each(|page| forge.refuse_next("GET", leading_to(page)));
    assert_says(&git.get("repositories").await.problem(422, "unprocessable"), "100 pages");
    assert_eq!(forge.calls("GET").len(), 100);

    [2, 2].into_iter().for_each(|page| forge.refuse_next("GET", leading_to(page)));
    git.get("repositories").await.problem(502, "provider_error");
}

#[tokio::test]
async fn an_integration_of_another_kind_says_that_it_cannot() {
    let rig = Rig::start().await;
    let (forge, ci) = rig.connect(Flavor::GitHub, "ci").await;
    ci.get("repositories").await.problem(422, "capability_unsupported");
    ci.get("branches?repository=acme/rules").await.problem(422, "capability_unsupported");
    let mut plain = forge.integration("git");
    plain["provider"] = json!("git");
    let plain = rig.create(plain).await;
    plain.get("repositories").await.problem(422, "capability_unsupported");
    plain.trigger(json!({})).await.problem(422, "capability_unsupported");
    assert!(forge.state().calls.is_empty());
}

#[tokio::test]
async fn a_test_tells_good_credentials_and_names_from_bad() {
    let rig = Rig::start().await;
    let ci = [Flavor::GitHub, Flavor::GitLab, Flavor::Gitea, Flavor::Forgejo, Flavor::Jenkins];
    let cases =
        GIT_HOSTS.map(|flavor| (flavor, "git")).into_iter().chain(ci.map(|flavor| (flavor, "ci")));
    for (flavor, kind) in cases {
        let (forge, good) = rig.connect(flavor, kind).await;
        assert_eq!(good.test().await["ok"], true, "{flavor:?} {kind}");

        let mut body = forge.integration(kind);
        body["credentials"]["token"] = json!("mistyped");
        let result = rig.create(body).await.test().await;
        assert_eq!(result["error"]["code"], "provider_auth_failed");
        assert!(!result.to_string().contains("mistyped"), "{result}");

        let setting = match (kind, flavor) {
            ("git", _) => "organization",
            (_, Flavor::GitLab) => "repository",
            (_, Flavor::Jenkins) => "job",
            _ => "workflow",
        };
        let lost = rig.create_with(&forge, kind, setting, json!("missing")).await;
        assert_eq!(lost.test().await["error"]["code"], "unprocessable", "{flavor:?} {kind}");
        assert!(forge.calls("POST").is_empty());
    }
}
