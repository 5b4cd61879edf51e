//! Jenkins. A run's id is its queue item, and its build number is its place among the runs, from 1.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::DateTime;
use serde_json::{Value, json};

use super::{Answer, Call, JOB, PASSWORD, STARTED_AT, State, TOKEN, USER};

pub fn answer(state: &mut State, call: &Call, mut path: &[&str]) -> Option<Answer> {
    let logs_in_with = |secret| {
        call.header("authorization")
            == format!("Basic {}", BASE64_STANDARD.encode(format!("{USER}:{secret}")))
    };
    if !logs_in_with(TOKEN) && !logs_in_with(PASSWORD) {
        return Some(Answer::page(401, "Unauthorized"));
    }
    let has_crumb =
        call.header("jenkins-crumb") == "c1" && call.header("cookie") == "JSESSIONID.1=s1";
    if call.verb == "POST" && logs_in_with(PASSWORD) && !has_crumb {
        return Some(Answer::page(403, "No valid crumb was included in the request"));
    }
    let mut names = Vec::new();
    while let ["job", name, rest @ ..] = path {
        names.push(*name);
        path = rest;
    }
    let job: Vec<_> = JOB.split('/').collect();
    let is_folder = || Answer::json(200, json!({"jobs": []}));
    match (names.strip_prefix(&job[..]), path) {
        (Some([]), ["api", "json"]) if state.multibranch => Some(is_folder()),
        (Some([]), _) if !state.multibranch => within(state, call, "", path),
        (Some([branch]), _) if state.multibranch && !branch.contains('/') => {
            within(state, call, &branch.replace("%2F", "/"), path)
        }
        (None, ["crumbIssuer", "api", "json"]) => Some(
            Answer::json(200, json!({"crumb": "c1", "crumbRequestField": "Jenkins-Crumb"}))
                .header("set-cookie", "JSESSIONID.1=s1; Path=/; HttpOnly"),
        ),
        (None, ["queue", "item", id, "api", "json"]) => {
            let mut queue = (1..).zip(&state.runs).filter(|(_, run)| !run.unlisted);
            let (number, run) = queue.find(|(_, run)| run.id.to_string() == *id)?;
            let item = match run.status {
                "queued" => json!({"why": "In the quiet period", "executable": null}),
                "cancelled" => json!({"cancelled": true}),
                _ => json!({"cancelled": false, "executable": {"number": number}}),
            };
            Some(Answer::json(200, item))
        }
        _ => None,
    }
}

fn within(state: &mut State, call: &Call, branch: &str, path: &[&str]) -> Option<Answer> {
    Some(match (&*call.verb, path) {
        ("GET", ["api", "json"]) => {
            let declared: Value =
                state.parameters.iter().map(|name| json!({"name": name})).collect();
            let built = (1..)
                .zip(&state.runs)
                .filter(|(_, run)| ["building", "done"].contains(&run.status));
            let builds: Value =
                built.map(|(number, run)| json!({"number": number, "queueId": run.id})).collect();
            let property = json!([{}, {"parameterDefinitions": declared}]);
            Answer::json(200, json!({"buildable": true, "property": property, "builds": builds}))
        }
        ("POST", [action @ ("build" | "buildWithParameters")]) => {
            if (*action == "build") != state.parameters.is_empty() {
                return Some(Answer::page(400, "Nothing is submitted"));
            }
            let twin = state.runs.iter().find(|run| run.status == "queued" && run.branch == branch);
            let (status, item) = match twin.map(|twin| twin.id) {
                Some(item) => (303, item),
                None => (201, state.add_run(branch).id),
            };
            Answer::text(status, "")
                .header("location", format!("http://127.0.0.1:1/queue/item/{item}/"))
        }
        ("GET", [number, "api", "json"]) => {
            let run = state
                .runs
                .get(number.parse::<usize>().ok()? - 1)
                .filter(|run| run.branch == branch)?;
            let timestamp = DateTime::parse_from_rfc3339(STARTED_AT).unwrap().timestamp_millis();
            let building = run.status == "building";
            let duration = if building { 0 } else { 90_000 };
            let build = json!({"building": building, "result": run.conclusion, "timestamp": timestamp, "duration": duration});
            Answer::json(200, build)
        }
        _ => return None,
    })
}
