//! Jenkins, where a trigger makes a queue item, and the item later becomes a build.

use driftstack_api::clock::Time;
use driftstack_api::{Error, Result};
use driftstack_connections::connections::config::Jenkins;
use driftstack_net::outbound::Reply;
use http::header::{COOKIE, LOCATION, SET_COOKIE};
use http::{HeaderMap, HeaderName, HeaderValue, Method};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use url::Url;

use super::{Handle, Inputs, Progress, Status, as_text};
use crate::providers::api::{Api, with_query};
use crate::providers::unprocessable;

const JOB_FIELDS: &str = "buildable,jobs[name]{0,1},property[parameterDefinitions[name]],\
                          actions[parameterDefinitions[name]]";

pub struct Job {
    api: Api,
    config: Jenkins,
}

pub struct Build<'j> {
    job: &'j Job,
    url: Url,
    subject: String,
    parameters: Vec<(String, String)>,
    crumb: HeaderMap,
}

/// What has become of a queue item.
pub enum Queued {
    Waiting,
    Dropped,
    Built(i64),
}

#[derive(Deserialize)]
struct Reported {
    building: bool,
    result: Option<String>,
    timestamp: Option<i64>,
    duration: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Crumb {
    crumb: String,
    crumb_request_field: String,
}

impl Job {
    pub fn new(api: Api, config: Jenkins) -> Self {
        Self { api, config }
    }

    /// In a multibranch job, each branch is a job inside it. That job's name is the branch's with
    /// some characters encoded, and the URL then encodes them again.
    pub fn url(&self, branch: Option<&str>, rest: &[&str]) -> Url {
        let branch = branch.filter(|_| self.config.multibranch).map(|branch| {
            branch.replace('%', "%25").replace('/', "%2F").replace('#', "%23").replace(']', "%5D")
        });
        let names = self.config.job.split('/').chain(branch.as_deref());
        self.api.url(names.flat_map(|name| ["job", name]).chain(rest.iter().copied()))
    }

    pub async fn probe(&self) -> Result<()> {
        self.api.get::<IgnoredAny>(&self.json(None, "name"), &self.subject(None)).await.map(drop)
    }

    pub async fn prepare(&self, branch: &str, inputs: &Inputs) -> Result<Build<'_>> {
        let subject = self.subject(Some(branch));
        let job: Value = self.api.get(&self.json(Some(branch), JOB_FIELDS), &subject).await?;
        if job["jobs"].is_array() {
            return Err(unprocessable(format!(
                "In Jenkins, {subject} holds other jobs. Name one of them, or set `multibranch`."
            )));
        }
        if job["buildable"] == false {
            return Err(unprocessable(format!("In Jenkins, {subject} is disabled.")));
        }
        let mut parameters: Vec<_> = as_text(inputs).collect();
        if let Some(name) = &self.config.branch_parameter {
            if inputs.contains_key(name) {
                return Err(Error::invalid("inputs", format!("must leave `{name}` to `branch`")));
            }
            parameters.push((name.clone(), branch.to_owned()));
        }
        let declared: Vec<_> = (items(&job["property"]).chain(items(&job["actions"])))
            .flat_map(|holder| items(&holder["parameterDefinitions"]))
            .filter_map(|parameter| parameter["name"].as_str())
            .collect();
        // Jenkins would drop it and build anyway.
        if let Some((name, _)) = parameters.iter().find(|(name, _)| !declared.contains(&&**name)) {
            return Err(unprocessable(format!("In Jenkins, {subject} has no parameter `{name}`.")));
        }
        let action = if declared.is_empty() { "build" } else { "buildWithParameters" };
        let url = self.url(Some(branch), &[action]);
        Ok(Build { job: self, url, subject, parameters, crumb: self.crumb().await? })
    }

    pub async fn queued(&self, branch: &str, item: i64) -> Result<Queued> {
        let url = self.api.url(["queue", "item", &item.to_string(), "api", "json"]);
        if let Some(found) = self.api.find::<Value>(&url, &format!("queue item {item}")).await? {
            return Ok(match found["executable"]["number"].as_i64() {
                Some(number) => Queued::Built(number),
                None if found["cancelled"] == true => Queued::Dropped,
                None => Queued::Waiting,
            });
        }
        // The item is forgotten five minutes after it leaves the queue, but its build names it.
        let url = self.json(Some(branch), "builds[number,queueId]");
        let job: Value = self.api.get(&url, &self.subject(Some(branch))).await?;
        let build = items(&job["builds"]).find(|build| build["queueId"] == item);
        build.and_then(|build| build["number"].as_i64()).map(Queued::Built).ok_or_else(|| {
            unprocessable(
                "Jenkins has forgotten this run: it was cancelled in the queue, or is no longer \
                 among the job's recent builds.",
            )
        })
    }

    pub async fn progress(&self, branch: &str, number: i64) -> Result<Progress> {
        let number = number.to_string();
        let url = self.url(Some(branch), &[&number, "api", "json"]);
        let url = with_query(url, &[("tree", "building,result,timestamp,duration")]);
        let build: Reported = self.api.get(&url, &format!("the build {number}")).await?;
        let status = match build.result.as_deref() {
            // A step may set the result long before the end.
            _ if build.building => Status::Running,
            Some("SUCCESS") => Status::Succeeded,
            Some("FAILURE" | "UNSTABLE") => Status::Failed,
            Some("ABORTED" | "NOT_BUILT") => Status::Canceled,
            _ => Status::Running,
        };
        let end = build.timestamp.zip(build.duration).map(|(start, ran)| start.saturating_add(ran));
        let [started_at, finished_at] =
            [build.timestamp, end].map(|millis| millis.and_then(Time::from_timestamp_millis));
        let progress = Progress {
            logs_url: Some(self.url(Some(branch), &[&number, "console"]).into()),
            ..Progress::new(status, Some(self.url(Some(branch), &[&number, ""]).as_str()))
        };
        Ok(progress.between(started_at, finished_at))
    }

    /// The headers that a POST with a password needs. An API token needs none, but we cannot tell
    /// which we hold, and asking first means that the trigger is sent only once.
    async fn crumb(&self) -> Result<HeaderMap> {
        let reply = self.api.fetch(&self.api.url(["crumbIssuer", "api", "json"])).await?;
        let mut headers = HeaderMap::new();
        if let Ok(Crumb { crumb, crumb_request_field }) = self.api.read(&reply, "a crumb")
            && let Ok(name) = HeaderName::try_from(crumb_request_field)
            && name.as_str().contains("crumb")
            && let Ok(crumb) = HeaderValue::try_from(crumb)
        {
            headers.insert(name, crumb);
            // A crumb is good only in the session that it was issued to.
            let set = reply.headers.get_all(SET_COOKIE).into_iter();
            let cookies: Vec<_> =
                set.filter_map(|set| set.to_str().ok()?.split(';').next()).collect();
            if let (false, Ok(cookies)) = (cookies.is_empty(), cookies.join("; ").try_into()) {
                headers.insert(COOKIE, cookies);
            }
        }
        Ok(headers)
    }

    fn json(&self, branch: Option<&str>, tree: &str) -> Url {
        with_query(self.url(branch, &["api", "json"]), &[("tree", tree)])
    }

    fn subject(&self, branch: Option<&str>) -> String {
        match branch.filter(|_| self.config.multibranch) {
            Some(branch) => format!("the branch `{branch}` of the job `{}`", self.config.job),
            None => format!("the job `{}`", self.config.job),
        }
    }
}

impl Build<'_> {
    pub async fn send(self) -> Result<(Handle, Progress)> {
        let Self { job: Job { api, .. }, url, subject, parameters, crumb } = self;
        let reply =
            api.send(Method::POST, &url, |post| post.headers(crumb).form(&parameters)).await?;
        // A 303 leads to an identical item that was queued already.
        match (reply.status.as_u16(), queue_item(&reply)) {
            (201 | 303, item @ Some(_)) => {
                Ok((Handle { number: None, clue: item }, Progress::new(Status::Queued, None)))
            }
            (200..=299, _) => Err(api.garbled(&reply, "names no queue item")),
            _ => Err(api.refusal(&reply, &subject)),
        }
    }
}

/// Only the number is taken, since the rest of the address may not be ours.
fn queue_item(reply: &Reply) -> Option<i64> {
    let (_, item) = reply.headers.get(LOCATION)?.to_str().ok()?.rsplit_once("/queue/item/")?;
    item.trim_end_matches('/').parse().ok()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}
