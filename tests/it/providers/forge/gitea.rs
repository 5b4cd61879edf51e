//! Gitea and Forgejo.

use serde_json::{Value, json};

use super::state::{Repository, Review, Run};
use super::{Answer, Call, FINISHED_AT, Flavor, STARTED_AT, State, TOKEN, WORKFLOW, github};

/// Less than is asked for, so every page is a short one.
const MAX_ITEMS: usize = 50;

pub fn answer(state: &mut State, call: &Call, path: &[&str]) -> Option<Answer> {
    if call.header("authorization").strip_prefix("token ") != Some(TOKEN) {
        return Some(Answer::message(401, format!("no such {}", call.header("authorization"))));
    }
    Some(match path {
        ["user", "repos"] => page(call, state.repositories.iter().map(repository).collect()),
        ["orgs", owner, "repos"] => page(call, state.owned_by(owner, repository)?),
        ["repos", owner, name, rest @ ..] => within(state, call, &format!("{owner}/{name}"), rest)?,
        _ => return None,
    })
}

fn within(state: &mut State, call: &Call, name: &str, path: &[&str]) -> Option<Answer> {
    let (found, body) = (state.repository(name)?, call.json());
    let is_forgejo = state.flavor == Flavor::Forgejo;
    Some(match (&*call.verb, path) {
        ("GET", ["branches"]) if found.branches.is_empty() => Answer::json(200, Value::Null),
        ("GET", ["branches"]) => page(call, found.show_branches("id")),
        ("GET", ["branches", branch]) => found.show_branch("id", branch)?,
        ("POST", ["pulls"]) if body["head"] == body["base"] => {
            Answer::message(422, "No commits between them")
        }
        ("POST", ["pulls"]) => {
            match state.add_review(name, body["head"].as_str()?, body["base"].as_str()?) {
                Some(number) => {
                    Answer::json(201, pull(state, (number, &state.reviews[number - 1])))
                }
                None => Answer::message(409, "pull request already exists for these targets"),
            }
        }
        ("GET", ["pulls"]) => {
            page(call, state.open_reviews(name).map(|found| pull(state, found)).collect())
        }
        ("GET", ["pulls", number]) => Answer::json(200, pull(state, state.review(number)?)),
        ("GET", ["actions", "workflows", WORKFLOW]) if !is_forgejo => Answer::json(200, json!({})),
        ("GET", ["contents", ".forgejo", "workflows", WORKFLOW]) => Answer::json(200, json!({})),
        ("GET", ["actions", "runs"]) => {
            let runs = state.runs.iter().rev().filter(|run| !run.unlisted);
            let (items, answer) =
                call.page(runs.map(|found| run(state, found)).collect(), "limit", MAX_ITEMS);
            answer.with_body(json!({"total_count": state.runs.len(), "workflow_runs": items}))
        }
        ("GET", ["actions", "runs", id]) => Answer::json(200, run(state, state.run(id)?)),
        ("POST", ["actions", "workflows", WORKFLOW, "dispatches"]) => {
            if !body["inputs"].as_object()?.values().all(Value::is_string) {
                return Some(Answer::message(422, "cannot unmarshal into a string"));
            }
            if !found.has_branch(&body["ref"]) {
                return Some(Answer::message(404, "No ref found"));
            }
            let id = state.add_run(body["ref"].as_str()?).id;
            let page = format!("{}/runs/{id}", state.base_url);
            match state.flavor {
                Flavor::Gitea if call.parameter("return_run_details") == "true" => Answer::json(
                    200,
                    json!({"workflow_run_id": id, "run_url": page, "html_url": page}),
                ),
                Flavor::Forgejo if body["return_run_info"] == true => {
                    Answer::json(201, json!({"id": id, "run_number": 1, "jobs": ["deploy"]}))
                }
                _ => Answer::text(204, ""),
            }
        }
        _ => return None,
    })
}

fn page(call: &Call, items: Vec<Value>) -> Answer {
    call.page(items, "limit", MAX_ITEMS).1
}

fn repository(found: &Repository) -> Value {
    let default_branch = found.default_branch().map_or("", String::as_str);
    json!({"full_name": found.name, "default_branch": default_branch, "private": found.private})
}

/// A merged one's branch has been deleted, which changes its `ref`.
fn pull(state: &State, (number, review): (usize, &Review)) -> Value {
    let mut shown = github::pull(state, (number, review));
    shown["merged"] = review.merged.is_some().into();
    shown["merge_commit_sha"] = json!(review.merged);
    shown["head"]["label"] = json!(review.source);
    if review.merged.is_some() {
        shown["head"]["ref"] = json!(format!("refs/pull/{number}/head"));
    }
    shown
}

fn run(state: &State, run: &Run) -> Value {
    let page = format!("{}/runs/{}", state.base_url, run.id);
    if state.flavor == Flavor::Forgejo {
        return json!({
            "id": run.id,
            "workflow_id": run.workflow,
            "prettyref": run.branch,
            "status": run.status,
            "html_url": page,
            "started": "2026-05-01T12:00:00+02:00",
            "stopped": "2026-05-01T12:01:30+02:00",
        });
    }
    json!({
        "id": run.id,
        "path": format!("{}@refs/heads/{}", run.workflow, run.branch),
        "head_branch": run.branch,
        "status": run.status,
        "conclusion": run.conclusion,
        "html_url": page,
        "started_at": STARTED_AT,
        "completed_at": if run.status == "completed" { FINISHED_AT } else { "1970-01-01T00:00:00Z" },
    })
}
