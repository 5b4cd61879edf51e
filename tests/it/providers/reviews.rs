use driftstack_api::ErrorType;
use driftstack_providers::providers::{Review, ReviewState};

use super::forge::{Flavor, Forge, REPOSITORY, TOKEN, sha};
use super::{GIT_HOSTS, Rig};

const SOURCE: &str = "publish/a+b&c/1";

#[tokio::test]
async fn a_review_is_opened_and_followed_to_its_end() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let forge = Forge::start(flavor).await;
        let host = rig.host(&forge);
        let opened = host.open_review(REPOSITORY, SOURCE, "main", "Title", "Body").await.unwrap();
        let expected = Review {
            state: ReviewState::Open,
            number: 1,
            url: format!("{}/reviews/1", forge.url()),
            source_branch: SOURCE.to_owned(),
            target_branch: "main".to_owned(),
            head_sha: Some(sha(SOURCE)),
            merge_commit_sha: None,
        };
        assert_eq!(opened, expected);
        assert_eq!(host.review(REPOSITORY, 1).await.unwrap(), expected);

        forge.state().reviews[0].closed = true;
        let closed = Review { state: ReviewState::Closed, ..expected.clone() };
        assert_eq!(host.review(REPOSITORY, 1).await.unwrap(), closed);

        forge.state().reviews[0].merged = Some(sha("merge"));
        let merged =
            Review { state: ReviewState::Merged, merge_commit_sha: Some(sha("merge")), ..expected };
        assert_eq!(host.review(REPOSITORY, 1).await.unwrap(), merged);
        assert_eq!(
            host.review(REPOSITORY, 2).await.unwrap_err().error_type(),
            ErrorType::Unprocessable
        );
    }
}

#[tokio::test]
async fn a_duplicate_finds_the_open_review_among_lookalikes() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let forge = Forge::start(flavor).await;
        let ours = {
            let mut state = forge.state();
            state.add_review(REPOSITORY, SOURCE, "main");
            state.reviews[0].closed = true;
            state.add_review(REPOSITORY, SOURCE, "main");
            state.reviews[1].from_fork = true;
            state.add_review(REPOSITORY, SOURCE, "staging");
            for number in 0..60 {
                state.add_review(REPOSITORY, &format!("topic/{number}"), "main");
            }
            state.add_review(REPOSITORY, SOURCE, "main").unwrap()
        };
        let found = rig.host(&forge).open_review(REPOSITORY, SOURCE, "main", "Title", "").await;
        assert_eq!(found.unwrap().number, ours as i64, "{flavor:?}");
        assert_eq!(forge.state().reviews.len(), ours);
    }
}

#[tokio::test]
async fn any_other_refusal_keeps_the_providers_reason() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let host = rig.host(&Forge::start(flavor).await);
        let error = host.open_review(REPOSITORY, "main", "main", "Title", "").await.unwrap_err();
        assert_eq!(error.error_type(), ErrorType::Unprocessable);
        assert!(error.detail().contains("No commits between"), "{error}");
    }
}

#[tokio::test]
async fn a_description_cannot_give_gitlab_commands() {
    let (rig, forge) = (Rig::start().await, Forge::start(Flavor::GitLab).await);
    let (host, title) = (rig.host(&forge), "é".repeat(300));
    host.open_review(REPOSITORY, SOURCE, "main", &title, "/approve\r\na/b\n/merge").await.unwrap();
    let sent = forge.calls("POST")[0].json();
    assert_eq!(sent["description"], "\\/approve\na/b\n\\/merge");
    assert_eq!(sent["title"], "é".repeat(255));
}

#[tokio::test]
async fn a_branch_is_looked_up_by_its_whole_name() {
    let rig = Rig::start().await;
    for flavor in GIT_HOSTS {
        let forge = Forge::start(flavor).await;
        forge.state().repositories[0].branches.push(("release/#1%".to_owned(), true));
        let host = rig.host(&forge);
        for (branch, protected) in [("release/#1%", true), ("main", false), ("missing", false)] {
            assert_eq!(host.is_protected(REPOSITORY, branch).await.unwrap(), protected);
        }
        let error = host.is_protected(REPOSITORY, "..").await.unwrap_err();
        assert_eq!(error.error_type(), ErrorType::ValidationFailed);
    }
}

#[tokio::test]
async fn git_is_given_the_token_apart_from_the_url() {
    let rig = Rig::start().await;
    for (flavor, user) in GIT_HOSTS.into_iter().zip(["x-access-token", "oauth2", "oauth2"]) {
        let forge = Forge::start(flavor).await;
        let remote = rig.host(&forge).remote(REPOSITORY).await.unwrap();
        assert_eq!(remote.url.as_str(), format!("{}/acme/rules.git", forge.url()));
        assert!(!format!("{remote:?}").contains(TOKEN));
        let (name, token) = remote.basic_auth.unwrap();
        assert_eq!((name.as_str(), token.expose()), (user, TOKEN));
    }
}
