//! What follows a request through every service: its id, its W3C trace context and its deadline.

use std::time::Duration;

use http::{HeaderMap, HeaderName, HeaderValue};
use tokio::time::Instant;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");
pub const TRACESTATE: HeaderName = HeaderName::from_static("tracestate");
const TRACEPARENT_LEN: usize = 55;
const MAX_REQUEST_ID_LEN: usize = 200;
/// The `sampled` and `random trace id` bits.
const KNOWN_FLAGS: u8 = 0b11;
const SAMPLED: u8 = 0b01;

tokio::task_local! {
    static CURRENT: Trace;
}

#[derive(Clone, Debug)]
pub struct Trace {
    pub request_id: HeaderValue,
    pub deadline: Option<Instant>,
    /// Who is serving the request, for the log of a process that runs several services.
    pub service: Option<&'static str>,
    ids: Ids,
    flags: u8,
    state: Vec<HeaderValue>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ids {
    pub trace: u128,
    /// The caller's span, or 0 if the trace began here.
    pub parent: u64,
    /// Our own span, or 0 if none is recorded.
    pub span: u64,
}

impl Trace {
    /// Continues the trace in `headers`, or starts one if they hold none that is valid.
    pub fn from_headers(headers: &HeaderMap) -> Self {
        let usable =
            |id: &&HeaderValue| (1..=MAX_REQUEST_ID_LEN).contains(&id.len()) && id.to_str().is_ok();
        let mut request_id = (headers.get(REQUEST_ID).filter(usable).cloned())
            .unwrap_or_else(|| unique_value(&hex::<32>(rand::random())));
        request_id.set_sensitive(true);
        let mut parents = headers.get_all(TRACEPARENT).iter();
        let parent = parents.next().filter(|_| parents.next().is_none()).and_then(parse_parent);
        let state = match parent {
            Some(_) => {
                headers.get_all(TRACESTATE).iter().filter(|v| v.to_str().is_ok()).cloned().collect()
            }
            None => Vec::new(),
        };
        let (trace, parent, flags) =
            parent.unwrap_or_else(|| (rand::random::<u128>().max(1), 0, 0b10));
        let ids = Ids { trace, parent, span: 0 };
        Self { request_id, deadline: None, service: None, ids, flags, state }
    }

    /// Gives the request a span if its caller sampled the trace, or if it is among the `ratio` of
    /// new traces that are recorded. Onward calls carry the decision, so a trace is whole or absent.
    pub(crate) fn sample(&mut self, ratio: f64) -> Option<Ids> {
        if self.ids.parent == 0 && rand::random::<f64>() < ratio {
            self.flags |= SAMPLED;
        }
        (self.flags & SAMPLED != 0).then(|| {
            self.ids.span = rand::random::<u64>().max(1);
            self.ids
        })
    }

    /// The trace of the request that this task is serving.
    pub fn current() -> Option<Self> {
        CURRENT.try_with(Self::clone).ok()
    }

    pub fn trace_id(&self) -> String {
        format!("{:032x}", self.ids.trace)
    }

    pub fn trace_id_value(&self) -> HeaderValue {
        unique_value(&hex::<32>(self.ids.trace))
    }

    pub fn request_id(&self) -> &str {
        self.request_id.to_str().unwrap_or_default()
    }

    /// Brings the deadline forward to `timeout` from now, if it is later than that.
    pub fn limit(&mut self, timeout: Duration) -> Instant {
        let limit = Instant::now() + timeout;
        *self.deadline.insert(self.deadline.map_or(limit, |deadline| deadline.min(limit)))
    }

    /// Writes the headers of an onward call: the same trace under our span, or a new parent id.
    pub fn write(&self, headers: &mut HeaderMap) {
        let parent_id = match self.ids.span {
            0 => rand::random::<u64>().max(1),
            span => span,
        };
        let mut parent = [b'-'; TRACEPARENT_LEN];
        parent[..2].copy_from_slice(b"00");
        parent[3..35].copy_from_slice(&hex::<32>(self.ids.trace));
        parent[36..52].copy_from_slice(&hex::<16>(parent_id.into()));
        parent[53..].copy_from_slice(&hex::<2>(self.flags.into()));
        headers.insert(TRACEPARENT, unique_value(&parent));
        headers.insert(REQUEST_ID, self.request_id.clone());
        for state in &self.state {
            headers.append(TRACESTATE, state.clone());
        }
    }

    /// Runs `work` as part of this request: its log lines and onward calls carry the ids.
    pub fn scope<F: Future>(self, work: F) -> impl Future<Output = F::Output> {
        CURRENT.scope(self, work)
    }
}

/// The last `N` hexadecimal digits of a number.
fn hex<const N: usize>(number: u128) -> [u8; N] {
    let bytes = number.to_be_bytes();
    std::array::from_fn(|index| {
        let place = 32 - N + index;
        let byte = bytes[place / 2];
        let nibble = if place.is_multiple_of(2) { byte >> 4 } else { byte & 0xf };
        b"0123456789abcdef"[usize::from(nibble)]
    })
}

/// A value that no other request will have. Marking it sensitive keeps it out of HTTP/2's header
/// table, where it would push out those that do repeat.
fn unique_value(ascii: &[u8]) -> HeaderValue {
    let mut value = HeaderValue::from_bytes(ascii).unwrap_or(HeaderValue::from_static(""));
    value.set_sensitive(true);
    value
}

/// The trace id, parent id and flags of a valid `traceparent`.
fn parse_parent(value: &HeaderValue) -> Option<(u128, u64, u8)> {
    let (known, rest) = value.to_str().ok()?.split_at_checked(TRACEPARENT_LEN)?;
    let mut parts = known.split('-');
    let mut hex = |digits: usize| {
        let part = parts.next().filter(|part| part.len() == digits)?;
        let lower_hex = part.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
        u128::from_str_radix(part, 16).ok().filter(|_| lower_hex)
    };
    let (version, trace_id, parent_id, flags) = (hex(2)?, hex(32)?, hex(16)?, hex(2)?);
    let ends_well = rest.is_empty() || (version > 0 && rest.starts_with('-'));
    (ends_well && version != 0xff && trace_id != 0 && parent_id != 0).then_some((
        trace_id,
        parent_id as u64,
        flags as u8 & KNOWN_FLAGS,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    const ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";

    fn onward(parents: &[String]) -> HeaderMap {
        let mut headers = HeaderMap::new();
        for parent in parents {
            headers.append(TRACEPARENT, parent.parse().unwrap());
        }
        headers.insert(TRACESTATE, "vendor=1".parse().unwrap());
        let mut onward = HeaderMap::new();
        Trace::from_headers(&headers).write(&mut onward);
        onward
    }

    #[test]
    fn a_valid_parent_keeps_its_trace_under_a_new_parent_id() {
        for parent in
            [format!("00-{ID}-00f067aa0ba902b7-f1"), format!("01-{ID}-00f067aa0ba902b7-01-x")]
        {
            let headers = onward(&[parent]);
            let sent = headers[TRACEPARENT].to_str().unwrap();
            assert!(sent.starts_with(&format!("00-{ID}-")) && sent.ends_with("-01"), "{sent}");
            assert!(!sent.contains("00f067aa0ba902b7"));
            assert_eq!(headers[TRACESTATE], "vendor=1");
        }
    }

    #[test]
    fn an_invalid_or_repeated_parent_starts_a_new_trace() {
        let valid = format!("00-{ID}-00f067aa0ba902b7-01");
        for parents in [
            vec![valid.clone(), valid.clone()],
            vec![valid.to_uppercase()],
            vec![format!("{valid}-x")],
            vec![format!("ff-{ID}-00f067aa0ba902b7-01")],
            vec![format!("01-{ID}-00f067aa0ba902b7-01x")],
            vec![format!("00-{ID}-0000000000000000-01")],
        ] {
            let headers = onward(&parents);
            assert!(!headers[TRACEPARENT].to_str().unwrap().contains(ID), "{parents:?}");
            assert!(!headers.contains_key(TRACESTATE));
        }
    }
}
