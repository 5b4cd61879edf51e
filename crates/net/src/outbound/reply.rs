//! What an outside server answered.

use std::time::Duration;

use chrono::DateTime;
use driftstack_api::clock::Time;
use http::header::RETRY_AFTER;
use http::{HeaderMap, StatusCode};
use reqwest::Response;

/// The longest wait that an outside server can ask for.
pub const MAX_RETRY_AFTER: Duration = Duration::from_secs(24 * 60 * 60);

#[derive(Debug)]
pub struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
    /// This is only the start of the body.
    pub truncated: bool,
}

impl Reply {
    pub(super) fn head_of(response: &mut Response) -> Self {
        let headers = std::mem::take(response.headers_mut());
        Self { status: response.status(), headers, body: Vec::new(), truncated: true }
    }

    /// What has come is kept if this fails or is cancelled.
    pub(super) async fn read_body(
        &mut self,
        mut response: Response,
        most: usize,
    ) -> reqwest::Result<()> {
        while let Some(chunk) = response.chunk().await? {
            self.body.extend_from_slice(&chunk);
            if self.body.len() > most {
                self.body.truncate(most);
                return Ok(());
            }
        }
        self.truncated = false;
        Ok(())
    }

    /// The wait that `Retry-After` asks for, as seconds or a date, up to [`MAX_RETRY_AFTER`].
    pub fn retry_after(&self, now: Time) -> Option<Duration> {
        let text = self.headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
        let seconds = match DateTime::parse_from_rfc2822(text) {
            Ok(date) => (date.timestamp() - now.timestamp()) as f64,
            Err(_) => text.parse().ok().filter(|seconds: &f64| seconds.is_finite())?,
        };
        Some(Duration::from_secs_f64(seconds.ceil().clamp(0.0, MAX_RETRY_AFTER.as_secs_f64())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_up_to_a_day() {
        let now = "2027-01-15T08:00:00Z".parse().unwrap();
        for (text, seconds) in [
            ("90", Some(90)),
            ("1.5", Some(2)),
            ("-5", Some(0)),
            ("99999999999999999999999", Some(86_400)),
            ("Fri, 15 Jan 2027 08:02:00 GMT", Some(120)),
            ("Fri, 15 Jan 2027 07:00:00 GMT", Some(0)),
            ("NaN", None),
            ("soon", None),
        ] {
            let headers = HeaderMap::from_iter([(RETRY_AFTER, text.parse().unwrap())]);
            let reply = Reply { status: StatusCode::OK, headers, body: vec![], truncated: false };
            assert_eq!(reply.retry_after(now).map(|wait| wait.as_secs()), seconds, "{text}");
        }
    }
}
