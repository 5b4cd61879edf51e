//! Pull requests and merge requests.

use driftstack_api::Result;
use driftstack_net::outbound::Reply;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use url::Url;

use super::api::{Api, web_link, with_query};
use super::names::{RepositoryName, check_branch};
use super::{GitHost, Provider, refusal};

/// The least that any provider allows.
const MAX_TITLE_CHARS: usize = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReviewState {
    Open,
    Merged,
    Closed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Review {
    pub state: ReviewState,
    /// The number within the repository, which GitLab calls `iid`.
    pub number: i64,
    /// Empty if the provider gave no HTTP address.
    pub url: String,
    pub source_branch: String,
    pub target_branch: String,
    pub head_sha: Option<String>,
    /// Set only once it is merged.
    pub merge_commit_sha: Option<String>,
}

/// A review as one family of providers writes it.
trait Dialect: DeserializeOwned + Send {
    fn is_from_fork(&self) -> bool;
    fn into_review(self) -> Review;
}

impl GitHost {
    /// Proposes `source` for `target`, or finds the open review that already does.
    pub async fn open_review(
        &self,
        repository: &str,
        source: &str,
        target: &str,
        title: &str,
        body: &str,
    ) -> Result<Review> {
        let name = self.name(repository)?;
        check_branch("source_branch", source)?;
        check_branch("branch", target)?;
        let api = self.api("open reviews").await?;
        let title: String = title.chars().take(MAX_TITLE_CHARS).collect();
        let (url, branches) = (reviews(&api, &name, &[]), (source, target));
        if api.provider == Some(Provider::GitLab) {
            let new = json!({
                "source_branch": source,
                "target_branch": target,
                "title": title,
                "description": without_quick_actions(body),
            });
            let filter = [("state", "opened"), ("source_branch", source)];
            return open::<MergeRequest>(&api, &name, url, &new, &filter, branches).await;
        }
        let new = json!({"title": title, "head": source, "base": target, "body": body});
        let head = format!("{}:{source}", name.owner());
        let mut filter = vec![("state", "open")];
        if api.provider == Some(Provider::GitHub) {
            filter.push(("head", &head));
        }
        open::<PullRequest>(&api, &name, url, &new, &filter, branches).await
    }

    pub async fn review(&self, repository: &str, number: i64) -> Result<Review> {
        let name = self.name(repository)?;
        let api = self.api("read reviews").await?;
        let url = reviews(&api, &name, &[&number.to_string()]);
        let subject = format!("review {number} of {}", name.subject());
        Ok(match api.provider {
            Some(Provider::GitLab) => api.get::<MergeRequest>(&url, &subject).await?.into_review(),
            _ => api.get::<PullRequest>(&url, &subject).await?.into_review(),
        })
    }
}

fn reviews(api: &Api, name: &RepositoryName, rest: &[&str]) -> Url {
    let kind = if api.provider == Some(Provider::GitLab) { "merge_requests" } else { "pulls" };
    name.url(api, &[&[kind], rest].concat())
}

async fn open<D: Dialect>(
    api: &Api,
    name: &RepositoryName,
    url: Url,
    new: &Value,
    filter: &[(&str, &str)],
    (source, target): (&str, &str),
) -> Result<Review> {
    let subject = name.subject();
    let reply = api.post(&url, new).await?;
    if !is_duplicate(api, &reply) {
        return Ok(api.read::<D>(&reply, &subject)?.into_review());
    }
    let listed: Vec<D> = api.list(with_query(url, filter), &subject).await?;
    let mut own = listed.into_iter().filter(|found| !found.is_from_fork()).map(D::into_review);
    own.find(|found| found.source_branch == source && found.target_branch == target)
        .ok_or_else(|| api.refusal(&reply, &subject))
}

fn is_duplicate(api: &Api, reply: &Reply) -> bool {
    match api.provider {
        Some(Provider::GitHub) => {
            reply.status == 422 && refusal::message(reply).contains("pull request already exists")
        }
        _ => reply.status == 409,
    }
}

/// GitLab carries out a description's line that starts with a slash, such as `/merge`.
fn without_quick_actions(text: &str) -> String {
    format!("\n{text}").replace('\r', "").replace("\n/", "\n\\/").split_off(1)
}

#[derive(Deserialize)]
struct PullRequest {
    number: i64,
    state: String,
    html_url: String,
    /// GitHub leaves this out of lists, which have only `merged_at`.
    merged: Option<bool>,
    merged_at: Option<String>,
    merge_commit_sha: Option<String>,
    head: End,
    base: End,
}

#[derive(Deserialize)]
struct End {
    r#ref: String,
    /// Gitea keeps the branch's name here once the branch is deleted.
    label: Option<String>,
    sha: Option<String>,
    repo: Option<RepositoryId>,
}

#[derive(Deserialize, PartialEq)]
struct RepositoryId {
    full_name: Option<String>,
}

impl Dialect for PullRequest {
    fn is_from_fork(&self) -> bool {
        matches!((&self.head.repo, &self.base.repo), (Some(head), Some(base)) if head != base)
    }

    fn into_review(self) -> Review {
        let merged = self.merged.unwrap_or(self.merged_at.is_some());
        let label = self.head.label.filter(|_| self.head.r#ref.starts_with("refs/pull/"));
        Review {
            state: match self.state.as_str() {
                _ if merged => ReviewState::Merged,
                "closed" => ReviewState::Closed,
                _ => ReviewState::Open,
            },
            number: self.number,
            url: web_link(&self.html_url).unwrap_or_default(),
            source_branch: label.unwrap_or(self.head.r#ref),
            target_branch: self.base.r#ref,
            head_sha: self.head.sha.filter(|sha| is_sha(sha)),
            // On an open pull request, GitHub names a trial merge here.
            merge_commit_sha: self.merge_commit_sha.filter(|sha| merged && is_sha(sha)),
        }
    }
}

#[derive(Deserialize)]
struct MergeRequest {
    iid: i64,
    state: String,
    web_url: String,
    source_branch: String,
    target_branch: String,
    source_project_id: Option<i64>,
    target_project_id: Option<i64>,
    sha: Option<String>,
    merge_commit_sha: Option<String>,
    squash_commit_sha: Option<String>,
}

impl Dialect for MergeRequest {
    fn is_from_fork(&self) -> bool {
        self.source_project_id != self.target_project_id
    }

    fn into_review(self) -> Review {
        let state = match self.state.as_str() {
            "merged" => ReviewState::Merged,
            "closed" => ReviewState::Closed,
            _ => ReviewState::Open,
        };
        // A fast-forward makes no merge commit.
        let landed = self.merge_commit_sha.or(self.squash_commit_sha).or(self.sha.clone());
        Review {
            state,
            number: self.iid,
            url: web_link(&self.web_url).unwrap_or_default(),
            source_branch: self.source_branch,
            target_branch: self.target_branch,
            head_sha: self.sha.filter(|sha| is_sha(sha)),
            merge_commit_sha: landed.filter(|sha| state == ReviewState::Merged && is_sha(sha)),
        }
    }
}

fn is_sha(text: &str) -> bool {
    matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
