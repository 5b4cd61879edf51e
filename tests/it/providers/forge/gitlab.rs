//! GitLab.

use serde_json::{Value, json};

use super::state::{Repository, Review, Run};
use super::{Answer, Call, FINISHED_AT, STARTED_AT, State, TOKEN, sha};

pub fn answer(state: &mut State, call: &Call, path: &[&str]) -> Option<Answer> {
    if call.header("private-token") != TOKEN {
        return Some(Answer::message(401, "401 Unauthorized"));
    }
    Some(match path {
        ["projects"] if call.parameter("membership") == "true" => {
            call.page(state.repositories.iter().map(project).collect(), "per_page", 100).1
        }
        ["groups", group, "projects"] if call.parameter("include_subgroups") == "true" => {
            call.page(state.owned_by(group, project)?, "per_page", 100).1
        }
        ["projects", name, rest @ ..] => within(state, call, name, rest)?,
        _ => return None,
    })
}

fn within(state: &mut State, call: &Call, name: &str, path: &[&str]) -> Option<Answer> {
    let (found, body) = (state.repository(name)?, call.json());
    Some(match (&*call.verb, path) {
        ("GET", []) => Answer::json(200, project(found)),
        ("GET", ["repository", "branches"]) => {
            call.page(found.show_branches("id"), "per_page", 100).1
        }
        ("GET", ["repository", "branches", branch]) => found.show_branch("id", branch)?,
        ("POST", ["merge_requests"]) if body["source_branch"] == body["target_branch"] => {
            Answer::message(400, json!(["No commits between them"]))
        }
        ("POST", ["merge_requests"]) => {
            let (source, target) =
                (body["source_branch"].as_str()?, body["target_branch"].as_str()?);
            match state.add_review(name, source, target) {
                Some(iid) => {
                    Answer::json(201, merge_request(state, (iid, &state.reviews[iid - 1])))
                }
                None => Answer::message(409, json!(["Another open merge request already exists"])),
            }
        }
        ("GET", ["merge_requests"]) if call.parameter("state") == "opened" => {
            let source = call.parameter("source_branch");
            let listed = state.open_reviews(name).filter(|(_, review)| review.source == source);
            call.page(listed.map(|review| merge_request(state, review)).collect(), "per_page", 100)
                .1
        }
        ("GET", ["merge_requests", iid]) => {
            Answer::json(200, merge_request(state, state.review(iid)?))
        }
        ("POST", ["pipeline"]) if body["variables"] == json!([]) => Answer::message(
            400,
            json!({"base": ["Insufficient permissions to set pipeline variables"]}),
        ),
        ("POST", ["pipeline"]) if !found.has_branch(&body["ref"]) => {
            Answer::message(400, json!({"base": ["No ref found"]}))
        }
        ("POST", ["pipeline"]) => {
            state.add_run(body["ref"].as_str()?);
            Answer::json(201, pipeline(state, state.runs.last()?))
        }
        ("GET", ["pipelines", id]) => Answer::json(200, pipeline(state, state.run(id)?)),
        _ => return None,
    })
}

fn project(found: &Repository) -> Value {
    json!({
        "path_with_namespace": found.name,
        "default_branch": found.default_branch(),
        "visibility": if found.private { "internal" } else { "public" },
    })
}

fn merge_request(state: &State, (iid, review): (usize, &Review)) -> Value {
    let unmerged = if review.closed { "closed" } else { "opened" };
    json!({
        "id": 7000 + iid,
        "iid": iid,
        "state": if review.merged.is_some() { "merged" } else { unmerged },
        "web_url": format!("{}/reviews/{iid}", state.base_url),
        "source_branch": review.source,
        "target_branch": review.target,
        "source_project_id": if review.from_fork { 2 } else { 1 },
        "target_project_id": 1,
        "sha": sha(&review.source),
        "merge_commit_sha": review.merged,
        "squash_commit_sha": null,
    })
}

fn pipeline(state: &State, run: &Run) -> Value {
    json!({
        "id": run.id,
        "iid": 1,
        "status": run.status,
        "web_url": format!("{}/runs/{}", state.base_url, run.id),
        "started_at": STARTED_AT,
        "finished_at": FINISHED_AT,
    })
}
