//! GitHub and GitHub Enterprise Server.

use serde_json::{Value, json};

use super::state::{Repository, Review, Run};
use super::{
    Answer, Call, FINISHED_AT, Flavor, INSTALLATION_ID, STARTED_AT, State, TOKEN, WORKFLOW, app,
    sha,
};

pub fn answer(state: &mut State, call: &Call, path: &[&str]) -> Option<Answer> {
    if call.header("user-agent").is_empty() {
        return Some(Answer::text(403, "Request forbidden by administrative rules."));
    }
    let token = call.header("authorization").strip_prefix("Bearer ").unwrap_or_default();
    if let ("POST", ["app", "installations", id, "access_tokens"]) = (&*call.verb, path) {
        return (*id == INSTALLATION_ID.to_string()).then(|| app::mint(state, token));
    }
    let is_app = state.app_tokens.iter().any(|known| known == token);
    if token != TOKEN && !is_app {
        return Some(Answer::message(401, "Bad credentials"));
    }
    let all = || state.repositories.iter().map(repository).collect();
    Some(match path {
        ["user", "repos"] if !is_app => call.page(all(), "per_page", 100).1,
        ["installation", "repositories"] if is_app => {
            let (items, answer) = call.page(all(), "per_page", 100);
            answer
                .with_body(json!({"total_count": state.repositories.len(), "repositories": items}))
        }
        ["user", "repos"] | ["installation", "repositories"] => {
            Answer::message(403, "Resource not accessible by integration")
        }
        ["orgs", owner, "repos"] => {
            call.page(state.owned_by(owner, repository)?, "per_page", 100).1
        }
        ["repos", owner, name, rest @ ..] => within(state, call, &format!("{owner}/{name}"), rest)?,
        _ => return None,
    })
}

fn within(state: &mut State, call: &Call, name: &str, path: &[&str]) -> Option<Answer> {
    let (found, body) = (state.repository(name)?, call.json());
    let invalid = |message: &str| {
        let errors = json!([{"resource": "PullRequest", "code": "custom", "message": message}]);
        Answer::json(422, json!({"message": "Validation Failed", "errors": errors}))
    };
    Some(match (&*call.verb, path) {
        ("GET", ["branches"]) => call.page(found.show_branches("sha"), "per_page", 100).1,
        ("GET", ["branches", branch]) => found.show_branch("sha", branch)?,
        ("POST", ["pulls"]) if body["head"] == body["base"] => invalid("No commits between them"),
        ("POST", ["pulls"]) => {
            match state.add_review(name, body["head"].as_str()?, body["base"].as_str()?) {
                Some(number) => {
                    Answer::json(201, pull(state, (number, &state.reviews[number - 1])))
                }
                None => invalid("A pull request already exists for that branch."),
            }
        }
        ("GET", ["pulls"]) => {
            let (_, head) = call.parameter("head").split_once(':')?;
            let listed = state.open_reviews(name).filter(|(_, review)| review.source == head);
            call.page(listed.map(|review| pull(state, review)).collect(), "per_page", 100).1
        }
        ("GET", ["pulls", number]) => {
            let review = state.review(number)?;
            let mut shown = pull(state, review);
            shown["merged"] = review.1.merged.is_some().into();
            Answer::json(200, shown)
        }
        ("GET", ["actions", "workflows", WORKFLOW]) => {
            Answer::json(200, json!({"state": "active"}))
        }
        ("GET", ["actions", "workflows", WORKFLOW, "runs"]) => {
            let branch = call.parameter("branch");
            let runs =
                state.runs.iter().rev().filter(|run| !run.unlisted && run.workflow == WORKFLOW);
            let runs = runs.filter(|run| branch.is_empty() || run.branch == branch);
            let (items, answer) =
                call.page(runs.map(|found| run(state, found)).collect(), "per_page", 100);
            answer.with_body(json!({"total_count": state.runs.len(), "workflow_runs": items}))
        }
        ("GET", ["actions", "runs", id]) => Answer::json(200, run(state, state.run(id)?)),
        ("POST", ["actions", "workflows", WORKFLOW, "dispatches"]) => {
            let wants_details = body["return_run_details"] == true;
            if wants_details && state.flavor == Flavor::GitHubEnterprise {
                return Some(Answer::message(
                    422,
                    "\"return_run_details\" is not a permitted key.",
                ));
            }
            if !found.has_branch(&body["ref"]) {
                return Some(Answer::message(422, format!("No ref found for: {}", body["ref"])));
            }
            let id = state.add_run(body["ref"].as_str()?).id;
            if !wants_details {
                return Some(Answer::text(204, ""));
            }
            let page = format!("{}/runs/{id}", state.base_url);
            Answer::json(200, json!({"workflow_run_id": id, "run_url": page, "html_url": page}))
        }
        _ => return None,
    })
}

fn repository(found: &Repository) -> Value {
    json!({
        "full_name": found.name,
        "default_branch": found.default_branch(),
        "private": found.private,
        "visibility": if found.private { "private" } else { "public" },
    })
}

/// As lists show it, with no `merged`.
pub fn pull(state: &State, (number, review): (usize, &Review)) -> Value {
    let home = if review.from_fork { "mallory/fork" } else { &review.repository };
    json!({
        "id": 7000 + number,
        "number": number,
        "state": if review.is_open() { "open" } else { "closed" },
        "html_url": format!("{}/reviews/{number}", state.base_url),
        "merged_at": review.merged.as_ref().map(|_| FINISHED_AT),
        "merge_commit_sha": review.merged.clone().unwrap_or(sha("trial merge")),
        "head": {"ref": review.source, "sha": sha(&review.source), "repo": {"full_name": home}},
        "base": {"ref": review.target, "repo": {"full_name": review.repository}},
    })
}

fn run(state: &State, run: &Run) -> Value {
    json!({
        "id": run.id,
        "workflow_id": 161335,
        "head_branch": run.branch,
        "status": run.status,
        "conclusion": run.conclusion,
        "html_url": format!("{}/runs/{}", state.base_url, run.id),
        "logs_url": format!("{}/api/v3/logs", state.base_url),
        "run_started_at": STARTED_AT,
        "updated_at": FINISHED_AT,
    })
}
