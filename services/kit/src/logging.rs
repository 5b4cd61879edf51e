//! Log lines, on standard error.

use std::fmt;
use std::io::IsTerminal;

use tracing_subscriber::EnvFilter;
use tracing_subscriber::field::RecordFields;
use tracing_subscriber::fmt::FormatFields;
use tracing_subscriber::fmt::format::{DefaultFields, Writer};

use crate::trace::Trace;

pub fn init() {
    let filter = EnvFilter::try_from_env("DRIFTSTACK_LOG");
    tracing_subscriber::fmt()
        .with_env_filter(filter.unwrap_or_else(|_| EnvFilter::new("info,sqlx=warn")))
        .with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .with_writer(std::io::stderr)
        .fmt_fields(WithRequestIds)
        .init();
}

/// Ends a line with the ids of the request that is being served. A span would do the same, but
/// would format them for every request, and few requests log anything.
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
