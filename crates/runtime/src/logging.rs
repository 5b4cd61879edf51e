//! Log lines, on standard error, as text or as JSON.
//!
//! A line carries the ids of the request that is being served. A `tracing` span would do the same,
//! but would format them for every request, and few requests log anything.

use std::fmt;
use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use driftstack_api::clock;
use driftstack_settings::{LogFormat, Telemetry};
use serde::Serialize;
use serde_json::{Map, Value};
use tracing::field::{Field, Visit};
use tracing::{Event, Subscriber};
use tracing_subscriber::field::RecordFields;
use tracing_subscriber::fmt::format::{DefaultFields, Format, Writer};
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{EnvFilter, Registry, reload};

use crate::trace::Trace;

/// The target of the access log's lines, which no level silences.
pub const ACCESS: &str = "access";

/// The level until the settings have been read.
const FIRST_LEVEL: &str = "info,sqlx=warn";
const LINE_KEYS: [&str; 5] = ["time", "level", "service", "request_id", "trace_id"];

const SPLIT_CRATES: [(&str, &[&str]); 2] = [
    ("driftstack_kit", &["api", "settings", "runtime", "net", "store", "server"]),
    ("driftstack_integration", &["connections", "events", "providers", "projects"]),
];

static FILTER: OnceLock<reload::Handle<EnvFilter, Registry>> = OnceLock::new();
static IS_JSON: AtomicBool = AtomicBool::new(false);

pub(crate) fn init(program: &str) {
    let (filter, handle) = reload::Layer::new(filter(FIRST_LEVEL));
    let service = program.strip_prefix("driftstack-").unwrap_or(program).to_owned();
    let lines = tracing_subscriber::fmt::layer()
        .with_ansi(std::io::stderr().is_terminal())
        .with_writer(std::io::stderr)
        .fmt_fields(WithRequestIds)
        .event_format(Lines { service, text: Format::default().with_target(false) });
    tracing_subscriber::registry().with(filter).with(lines).init();
    let _ = FILTER.set(handle);
}

/// Applies the settings to the process's log, unless something other than this module set that up.
pub fn configure(settings: &Telemetry) {
    let Some(handle) = FILTER.get() else { return };
    IS_JSON.store(settings.log_format == LogFormat::Json, Ordering::Relaxed);
    let mut filter = filter(&settings.log_level);
    if settings.access_log
        && let Ok(access) = format!("{ACCESS}=info").parse()
    {
        filter = filter.add_directive(access);
    }
    // It fails only once the subscriber is gone.
    let _ = handle.reload(filter);
}

/// Says why the program ends.
pub(crate) fn fatal(program: &str, error: &anyhow::Error) {
    if IS_JSON.load(Ordering::Relaxed) && tracing::enabled!(tracing::Level::ERROR) {
        tracing::error!("{error:#}");
    } else {
        eprintln!("{program}: {error:#}");
    }
}

fn filter(level: &str) -> EnvFilter {
    let variable = std::env::var("DRIFTSTACK_LOG").ok().filter(|text| !text.trim().is_empty());
    let asked = variable.and_then(|text| EnvFilter::try_new(with_split_crates(&text)).ok());
    asked.unwrap_or_else(|| EnvFilter::new(with_split_crates(level)))
}

/// Lets a level that names a crate of an earlier release reach the crates that it was cut into.
fn with_split_crates(level: &str) -> String {
    let mut directives = vec![level.to_owned()];
    for directive in level.split(',') {
        for (old, parts) in SPLIT_CRATES {
            if let Some(rest) = directive.trim().strip_prefix(old) {
                directives.extend(parts.iter().map(|part| format!("driftstack_{part}{rest}")));
            }
        }
    }
    directives.join(",")
}

struct Lines {
    /// Whose a line is when no request is being served.
    service: String,
    text: Format,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    time: String,
    level: String,
    service: &'a str,
    request_id: Option<&'a str>,
    trace_id: Option<String>,
    #[serde(flatten)]
    fields: Map<String, Value>,
}

impl<S, N> FormatEvent<S, N> for Lines
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        if !IS_JSON.load(Ordering::Relaxed) {
            return self.text.format_event(context, writer, event);
        }
        let mut fields = JsonFields(Map::from_iter([("message".to_owned(), "".into())]));
        event.record(&mut fields);
        let trace = Trace::current();
        let line = JsonLine {
            time: clock::to_text(chrono::Utc::now()),
            level: event.metadata().level().as_str().to_ascii_lowercase(),
            service: trace.as_ref().and_then(|trace| trace.service).unwrap_or(&self.service),
            request_id: trace.as_ref().map(Trace::request_id),
            trace_id: trace.as_ref().map(Trace::trace_id),
            fields: fields.0,
        };
        writeln!(writer, "{}", serde_json::to_string(&line).map_err(|_| fmt::Error)?)
    }
}

struct JsonFields(Map<String, Value>);

impl JsonFields {
    fn add(&mut self, field: &Field, value: impl Into<Value>) {
        // `log.` marks the source position of a library's line.
        if !field.name().starts_with("log.") && !LINE_KEYS.contains(&field.name()) {
            self.0.insert(field.name().to_owned(), value.into());
        }
    }
}

impl Visit for JsonFields {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.add(field, format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.add(field, value);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.add(field, value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.add(field, value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.add(field, value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.add(field, value);
    }
}

/// Ends a text line with the request's ids.
struct WithRequestIds;

impl<'w> FormatFields<'w> for WithRequestIds {
    fn format_fields<R: RecordFields>(&self, mut writer: Writer<'w>, fields: R) -> fmt::Result {
        DefaultFields::new().format_fields(writer.by_ref(), fields)?;
        let Some(trace) = Trace::current() else { return Ok(()) };
        write!(writer, " request_id={:?} trace_id={}", trace.request_id(), trace.trace_id())
    }
}

#[cfg(test)]
mod tests {
    use http::HeaderMap;

    use super::*;

    #[tokio::test]
    async fn only_a_line_logged_for_a_request_has_its_ids() {
        let log = tempfile::NamedTempFile::new().unwrap();
        let subscriber = tracing_subscriber::fmt()
            .with_writer(log.reopen().unwrap())
            .with_ansi(false)
            .fmt_fields(WithRequestIds);
        let _default = tracing::subscriber::set_default(subscriber.finish());
        let trace = Trace::from_headers(&HeaderMap::new());
        trace.clone().scope(async { tracing::warn!("inside") }).await;
        tracing::warn!("outside");

        let log = std::fs::read_to_string(log.path()).unwrap();
        let (request_id, trace_id) = (trace.request_id(), trace.trace_id());
        assert!(log.contains(&format!("inside request_id=\"{request_id}\" trace_id={trace_id}\n")));
        assert!(log.ends_with("outside\n"), "{log}");
    }
}
