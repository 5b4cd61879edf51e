//! Redis and mail.

use std::path::Path;

use driftstack_net::redis::Redis;
use driftstack_settings::Settings;
use rustix::fs::{Access, access};
use url::Url;

use super::report::{Finding, Outcome};

/// The client gives up sooner than a busy machine may answer.
const REDIS_ATTEMPTS: usize = 10;

pub async fn redis(settings: &Settings) -> Outcome {
    let redis = Redis::new(settings).map_err(|error| {
        Finding::fail(error, "write `redis.url` as redis://:password@host:port, or rediss://…")
    })?;
    let (Some(redis), Some(url)) = (redis, &settings.redis.url) else {
        return Ok(Finding::ok("none is set, so each gateway limits rates alone"));
    };
    let mut answer = redis.check().await;
    for _ in 1..REDIS_ATTEMPTS {
        if answer.as_ref().is_err_and(|error| error.is_timeout()) {
            answer = redis.check().await;
        }
    }
    let place = place(url.expose());
    match answer {
        Ok(()) => Ok(Finding::ok(format!("{place} runs scripts"))),
        Err(error) => Err(Finding::fail(
            format!("cannot use {place}: {error}"),
            "check `redis.url`, and that the server is running and allows EVAL",
        )),
    }
}

pub async fn mail(settings: &Settings) -> Outcome {
    if let Some(folder) = &settings.mail.directory {
        writable("mail.directory", folder)?;
        return Ok(Finding::warn(
            format!("mail is written to {}, and not sent", folder.display()),
            "set `mail.smtp_url` in its place, unless a relay picks the files up",
        ));
    }
    let place = place(settings.mail.smtp_url.as_ref().map_or("", |url| url.expose()));
    match driftstack_team::check_smtp(settings).await {
        Ok(()) => Ok(Finding::ok(format!("{place} accepts the connection"))),
        Err(error) => Err(Finding::fail(
            format!("cannot use {place}: {error:#}"),
            "check `mail.smtp_url`: smtps:// is TLS, and smtp://…?tls=required is STARTTLS",
        )),
    }
}

/// Whether this user could write in a folder, or create it.
pub fn writable(key: &str, folder: &Path) -> Result<(), Finding> {
    let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned());
    let nearest = folder.ancestors().find(|path| path.exists());
    if nearest.is_some_and(|path| path.is_dir() && access(path, Access::WRITE_OK).is_ok()) {
        return Ok(());
    }
    Err(Finding::fail(
        format!("cannot write in {}", folder.display()),
        format!("give that folder to the service's user, or change `{key}`"),
    ))
}

/// A URL's host and port. With an unescaped password those may be pieces of it, and are left out.
pub fn place(text: &str) -> String {
    let url = Url::parse(text).ok().filter(|url| {
        [url.path(), url.query().unwrap_or_default(), url.fragment().unwrap_or_default()]
            .iter()
            .all(|rest| !rest.contains('@'))
    });
    match url.as_ref().and_then(|url| Some((url.host_str()?, url.port()))) {
        Some((host, Some(port))) => format!("{host}:{port}"),
        Some((host, None)) => host.to_owned(),
        None => "the server".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_piece_of_a_password_is_shown_as_a_place() {
        assert_eq!(place("smtps://ada:hunter2@smtp.example.com:465"), "smtp.example.com:465");
        for url in ["smtps://ada:12/34@host", "smtps://ada:12#34@host", "smtps://a:b@c?d@host"] {
            assert_eq!(place(url), "the server");
        }
    }
}
