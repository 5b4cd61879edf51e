//! One revision of the deprecations, worked out for every operation. It holds times and not
//! verdicts, so a sunset takes effect with no word from the usage service.

use std::sync::Arc;

use driftstack_api::clock::Time;
use driftstack_api::grpc::header_value;
use driftstack_api::{Error, ErrorType, Result, clock};
use driftstack_openapi::{self as openapi, Deprecations};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::versions::{Operation, Registry, Route, Subject};
use http::header::{LINK, WARNING};
use http::{HeaderMap, HeaderName, HeaderValue};

use crate::exchange::Placement;

const DEPRECATION: HeaderName = HeaderName::from_static("deprecation");
const SUNSET: HeaderName = HeaderName::from_static("sunset");
pub const HEADERS: [&str; 4] = ["deprecation", "link", "sunset", "warning"];

pub struct View {
    /// `None` until the usage service has answered.
    pub revision: Option<i64>,
    operations: Arc<[Operation]>,
    announcements: Vec<Arc<Announcement>>,
    /// In the order of `operations`.
    standings: Vec<Standing>,
    versions: Vec<(String, Life)>,
}

struct Announcement {
    subject: Subject,
    announced_at: Time,
    sunset_at: Time,
    guide_url: String,
    replacement: Option<String>,
}

/// When something is served.
#[derive(Clone)]
struct Life {
    /// A third version waits for an older one's sunset.
    starts_at: Time,
    end: Option<Arc<Announcement>>,
}

struct Standing {
    life: Life,
    headers: Vec<(HeaderName, HeaderValue)>,
    has_deprecated_field: bool,
}

impl View {
    pub fn new(
        registry: &Registry,
        operations: &Arc<[Operation]>,
        revision: Option<i64>,
        deprecations: &[pb::Deprecation],
    ) -> Self {
        let mut announcements: Vec<_> = deprecations.iter().map(Announcement::new).collect();
        announcements.sort_by_key(|it| it.sunset_at);
        let end_of = |version: &str| {
            announcements.iter().find(|it| it.subject == Subject::Version(version.to_owned()))
        };
        let start_of = |version: &str| {
            let mut times = announcements.iter().map(|it| it.sunset_at);
            let has_started = |at: &Time| {
                let has_passed = |name: &str| end_of(name).is_some_and(|it| it.sunset_at <= *at);
                has_passed(version) || registry.served(has_passed).any(|it| it.name == version)
            };
            // A gateway that knows nothing yet must not refuse a version that has gone live.
            match revision.is_none() || has_started(&Time::MIN_UTC) {
                true => Time::MIN_UTC,
                false => times.find(has_started).unwrap_or(Time::MAX_UTC),
            }
        };
        let versions = registry.versions.iter().map(|it| {
            (
                it.name.clone(),
                Life { starts_at: start_of(&it.name), end: end_of(&it.name).cloned() },
            )
        });
        let versions = versions.collect();
        let standings = operations.iter();
        let standings =
            standings.map(|it| Standing::new(it, start_of(&it.version), &announcements));
        let standings = standings.collect();
        Self { revision, operations: operations.clone(), announcements, standings, versions }
    }

    /// Of one method's operations, oldest first, the one that a call by its RPC name is to.
    pub fn newest(&self, operations: &[usize], now: Time) -> usize {
        let has_started = |at: &&usize| self.standings[**at].life.starts_at <= now;
        operations.iter().rfind(has_started).or(operations.first()).copied().unwrap_or_default()
    }

    /// Adds the headers that every answer of the operation carries.
    pub fn announce(&self, operation: usize, headers: &mut HeaderMap) -> Placement {
        let standing = &self.standings[operation];
        for (name, value) in &standing.headers {
            headers.append(name, value.clone());
        }
        Placement {
            operation: Some(operation),
            has_deprecated_field: standing.has_deprecated_field,
        }
    }

    pub fn check(&self, operation: usize, now: Time) -> Result<()> {
        self.standings[operation].life.check(&self.operations[operation].version, now)
    }

    pub fn check_version(&self, version: &str, now: Time) -> Result<()> {
        let life = self.versions.iter().find(|(name, _)| name == version);
        life.map_or(Ok(()), |(_, life)| life.check(version, now))
    }

    /// While this stays the same, so does what is served.
    pub fn stage(&self, now: Time) -> (Option<i64>, usize) {
        (self.revision, self.announcements.partition_point(|it| it.sunset_at <= now))
    }

    /// The routes that are served.
    pub fn routes(&self, now: Time) -> impl Iterator<Item = &Route> {
        let operations = self.operations.iter().enumerate();
        operations
            .filter(move |(at, _)| self.check(*at, now).is_ok())
            .flat_map(|(_, it)| &it.routes)
    }

    pub fn for_openapi(&self) -> Deprecations {
        let mut all = Deprecations::default();
        for (operation, standing) in self.operations.iter().zip(&self.standings) {
            let key = (operation.version.clone(), operation.name().to_owned());
            all.operations.extend(standing.life.end.as_ref().map(|end| (key, end.for_openapi())));
        }
        for announcement in &self.announcements {
            if let Subject::Field(name) = &announcement.subject {
                all.fields.insert(name.clone(), announcement.for_openapi());
            }
        }
        all
    }
}

impl Announcement {
    fn new(it: &pb::Deprecation) -> Arc<Self> {
        Arc::new(Self {
            subject: Subject::new(
                it.version.as_deref(),
                it.operation.as_deref(),
                it.field.as_deref(),
            ),
            announced_at: clock::from_proto(it.announced_at.unwrap_or_default()),
            sunset_at: it.sunset_at.map_or(Time::MAX_UTC, clock::from_proto),
            guide_url: it.guide_url.clone(),
            replacement: it.replacement.clone(),
        })
    }

    fn link(&self, relation: &str) -> String {
        format!("<{}>; rel=\"{relation}\"", self.guide_url)
    }

    fn for_openapi(&self) -> openapi::Deprecation {
        openapi::Deprecation {
            sunset: clock::to_text(self.sunset_at),
            guide_url: self.guide_url.clone(),
            replacement: self.replacement.clone(),
        }
    }
}

impl Life {
    fn check(&self, version: &str, now: Time) -> Result<()> {
        if now < self.starts_at {
            let detail =
                format!("{version} is not served until an older version has passed its sunset.");
            return Err(Error::not_found(detail));
        }
        let Some(end) = self.end.as_ref().filter(|end| end.sunset_at <= now) else { return Ok(()) };
        let (sunset, guide) = (clock::to_text(end.sunset_at), end.guide_url.as_str());
        let what = match end.subject {
            Subject::Version(_) => format!("Version {version} of the API"),
            _ => format!("In {version}, this operation"),
        };
        let detail =
            format!("{what} passed its sunset at {sunset}. The migration guide is at {guide}");
        Err(Error::new(ErrorType::Gone, detail)
            .with_fact("guide_url", guide)
            .with_fact("sunset_at", sunset))
    }
}

impl Standing {
    /// `announcements` are in the order of their sunsets, and the first that ends it counts.
    fn new(operation: &Operation, starts_at: Time, announcements: &[Arc<Announcement>]) -> Self {
        let (fields, ends): (Vec<_>, Vec<_>) = (announcements.iter())
            .filter(|it| it.subject.covers(operation))
            .partition(|it| matches!(it.subject, Subject::Field(_)));
        let mut headers = Vec::new();
        let mut links = Vec::new();
        if let Some(end) = ends.first() {
            let since = ends.iter().map(|it| it.announced_at).fold(end.announced_at, Time::min);
            headers.push((DEPRECATION, format!("@{}", since.timestamp())));
            headers.push((SUNSET, end.sunset_at.format("%a, %d %b %Y %H:%M:%S GMT").to_string()));
            links.extend([end.link("deprecation"), end.link("sunset")]);
        }
        // The operation itself is not going away, so a field brings no `Deprecation` or `Sunset`.
        for field in &fields {
            let [_, _, name] = field.subject.names();
            let instead = field.replacement.as_ref().map(|other| format!(", use {other}"));
            let (name, instead) = (name.unwrap_or_default(), instead.unwrap_or_default());
            headers.push((WARNING, format!("299 - \"Field {name} deprecated{instead}\"")));
            let link = field.link("deprecation");
            if !links.contains(&link) {
                links.push(link);
            }
        }
        headers.extend((!links.is_empty()).then(|| (LINK, links.join(", "))));
        Self {
            life: Life { starts_at, end: ends.first().map(|end| Arc::clone(end)) },
            headers: headers.into_iter().map(|(name, text)| (name, header_value(&text))).collect(),
            has_deprecated_field: !fields.is_empty(),
        }
    }
}
