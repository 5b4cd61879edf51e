//! What a stand-in holds, whichever provider it plays.

use bytes::Bytes;
use http::{Request, Uri};
use serde_json::{Value, json};

use super::{Answer, Call, Flavor, REPOSITORY, WORKFLOW, gitea, github, gitlab, jenkins};

pub const STARTED_AT: &str = "2026-05-01T10:00:00.000Z";
pub const FINISHED_AT: &str = "2026-05-01T10:01:30.000Z";

pub struct State {
    pub flavor: Flavor,
    pub base_url: String,
    pub repositories: Vec<Repository>,
    /// A review's number is its place here, from 1.
    pub reviews: Vec<Review>,
    pub runs: Vec<Run>,
    /// The App tokens that are valid.
    pub app_tokens: Vec<String>,
    /// What the Jenkins job declares.
    pub parameters: Vec<&'static str>,
    pub multibranch: bool,
    pub calls: Vec<Call>,
    /// A verb, whether the request takes effect, and its answer.
    pub(super) scripted: Vec<(&'static str, bool, Answer)>,
}

pub struct Repository {
    pub name: String,
    pub private: bool,
    /// Names and whether each is protected. The first is the default.
    pub branches: Vec<(String, bool)>,
}

#[derive(Default)]
pub struct Review {
    pub repository: String,
    pub source: String,
    pub target: String,
    pub from_fork: bool,
    pub closed: bool,
    /// The merge commit.
    pub merged: Option<String>,
}

pub struct Run {
    pub id: i64,
    pub workflow: String,
    pub branch: String,
    /// In the provider's own words. On Jenkins: `queued`, `cancelled`, `building` or `done`.
    pub status: &'static str,
    pub conclusion: Option<&'static str>,
    /// It is not in the listing of runs yet, or no longer in Jenkins's queue.
    pub unlisted: bool,
}

/// A commit id that follows from a name.
pub fn sha(name: &str) -> String {
    driftstack_api::token::hash(name)[..20].iter().map(|byte| format!("{byte:02x}")).collect()
}

impl State {
    pub(super) fn new(flavor: Flavor, base_url: &str) -> Self {
        let mut state = Self {
            flavor,
            base_url: base_url.to_owned(),
            repositories: Vec::new(),
            reviews: Vec::new(),
            runs: Vec::new(),
            app_tokens: Vec::new(),
            parameters: Vec::new(),
            multibranch: false,
            calls: Vec::new(),
            scripted: Vec::new(),
        };
        state.add_repository(REPOSITORY);
        state
    }

    pub fn add_repository(&mut self, name: &str) -> &mut Repository {
        let branches = vec![("main".to_owned(), false)];
        self.repositories.push(Repository { name: name.to_owned(), private: true, branches });
        self.repositories.last_mut().unwrap()
    }

    /// `None` if the same one is open already.
    pub fn add_review(&mut self, repository: &str, source: &str, target: &str) -> Option<usize> {
        let same = |review: &Review| {
            (&*review.repository, &*review.source, &*review.target) == (repository, source, target)
        };
        if self.reviews.iter().any(|review| review.is_open() && !review.from_fork && same(review)) {
            return None;
        }
        let [repository, source, target] = [repository, source, target].map(str::to_owned);
        self.reviews.push(Review { repository, source, target, ..Review::default() });
        Some(self.reviews.len())
    }

    pub fn add_run(&mut self, branch: &str) -> &mut Run {
        let status = match self.flavor {
            Flavor::GitLab => "created",
            Flavor::Forgejo => "waiting",
            _ => "queued",
        };
        // Past 32 bits, as GitHub's are.
        let id = 9_000_000_001 + self.runs.len() as i64;
        let (workflow, branch) = (WORKFLOW.to_owned(), branch.to_owned());
        self.runs.push(Run { id, workflow, branch, status, conclusion: None, unlisted: false });
        self.runs.last_mut().unwrap()
    }

    pub(super) fn answer(&mut self, request: Request<Bytes>) -> Answer {
        let base: Uri = self.base_url.parse().unwrap();
        let mut call = Call::new(request, base.path().trim_end_matches('/'));
        let place = self.scripted.iter().position(|(verb, ..)| *verb == call.verb);
        let answer = match place.map(|place| self.scripted.remove(place)) {
            Some((_, false, answer)) => answer,
            Some((_, true, answer)) => {
                self.route(&call);
                answer
            }
            None => self.route(&call),
        };
        call.status = answer.status;
        self.calls.push(call);
        answer
    }

    fn route(&mut self, call: &Call) -> Answer {
        let segments = call.segments();
        let segments: Vec<_> = segments.iter().map(String::as_str).collect();
        let answer = match (self.flavor.provider(), &segments[..]) {
            ("github", ["api", "v3", path @ ..]) => github::answer(self, call, path),
            ("gitlab", ["api", "v4", path @ ..]) => gitlab::answer(self, call, path),
            ("gitea", ["api", "v1", path @ ..]) => gitea::answer(self, call, path),
            ("jenkins", path) => {
                return jenkins::answer(self, call, path).unwrap_or(Answer::page(404, "Not Found"));
            }
            _ => return Answer::page(404, "Not Found"),
        };
        answer.unwrap_or(Answer::json(404, json!({"message": "Not Found"})))
    }

    pub(super) fn repository(&self, name: &str) -> Option<&Repository> {
        self.repositories.iter().find(|repository| repository.name == name)
    }

    /// `None` for an owner that is unknown, or is a user.
    pub(super) fn owned_by(
        &self,
        owner: &str,
        show: fn(&Repository) -> Value,
    ) -> Option<Vec<Value>> {
        let prefix = format!("{owner}/");
        let owned = self.repositories.iter().filter(|found| found.name.starts_with(&prefix));
        Some(owned.map(show).collect::<Vec<_>>())
            .filter(|all| !all.is_empty() && owner != super::USER)
    }

    pub(super) fn open_reviews(&self, repository: &str) -> impl Iterator<Item = (usize, &Review)> {
        (1..)
            .zip(&self.reviews)
            .filter(move |(_, review)| review.is_open() && review.repository == repository)
    }

    pub(super) fn review(&self, number: &str) -> Option<(usize, &Review)> {
        (1..).zip(&self.reviews).find(|(place, _)| place.to_string() == number)
    }

    pub(super) fn run(&self, id: &str) -> Option<&Run> {
        self.runs.iter().find(|run| run.id.to_string() == id)
    }
}

impl Repository {
    /// `key` is the provider's name for a commit's id.
    pub(super) fn show_branches(&self, key: &str) -> Vec<Value> {
        let show = |(name, protected): &(String, bool)| json!({"name": name, "commit": {key: sha(name)}, "protected": protected});
        self.branches.iter().map(show).collect()
    }

    pub(super) fn show_branch(&self, key: &str, name: &str) -> Option<Answer> {
        let found = self.show_branches(key).into_iter().find(|branch| branch["name"] == name)?;
        Some(Answer::json(200, found))
    }

    pub(super) fn has_branch(&self, name: &Value) -> bool {
        self.branches.iter().any(|(branch, _)| name == branch)
    }

    pub(super) fn default_branch(&self) -> Option<&String> {
        self.branches.first().map(|(name, _)| name)
    }
}

impl Review {
    pub fn is_open(&self) -> bool {
        !self.closed && self.merged.is_none()
    }
}
