//! The programs that services run. Without one, its feature alone is lost, so that is a warning.

use std::ffi::OsStr;

use driftstack_settings::Settings;
use serde_json::Value;
use tokio::process::Command;

use super::report::{Finding, Outcome};
use super::servers::{place, writable};

const BROWSERS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "chrome"];
const INSTALL_BROWSER: &str = "install Chromium and chromedriver of one version (on Debian: \
    apt-get install chromium chromium-driver), or set `sessions.webdriver_url`";

pub async fn git(settings: &Settings) -> Outcome {
    if let Some(folder) = &settings.git.cache_directory {
        writable("git.cache_directory", folder)?;
    }
    driftstack_integration::git_version().await.map(Finding::ok).map_err(|error| {
        Finding::warn(format!("{error:#}, so Git sync will not work"), "install a current git")
    })
}

pub async fn chromedriver(settings: &Settings) -> Outcome {
    let sessions = &settings.sessions;
    if let Some(url) = &sessions.webdriver_url {
        return webdriver(url.expose()).await;
    }
    let unusable = |cause: String| {
        Finding::warn(format!("{cause}, so browser sessions will not start"), INSTALL_BROWSER)
    };
    let driver = version(&sessions.chromedriver).await;
    let driver = driver
        .ok_or_else(|| unusable(format!("cannot run {}", sessions.chromedriver.display())))?;
    let mut browser = None;
    for program in sessions.browser.as_deref().map_or(BROWSERS.to_vec(), |named| vec![named]) {
        browser = version(program).await;
        if browser.is_some() {
            break;
        }
    }
    let browser = browser.ok_or_else(|| unusable("cannot run Chromium".to_owned()))?;
    let found = format!("chromedriver {driver} and Chromium {browser}");
    if driver.split('.').next() != browser.split('.').next() {
        return Err(unusable(format!("{found} do not go together")));
    }
    if rustix::process::geteuid().is_root() {
        let risk = format!("{found}, which has no sandbox under root");
        return Ok(Finding::warn(risk, "run the service, and this check, as another user"));
    }
    Ok(Finding::ok(found))
}

/// The first word of `--version`'s answer that starts with a digit.
async fn version(program: impl AsRef<OsStr>) -> Option<String> {
    let output = Command::new(program).arg("--version").kill_on_drop(true).output().await.ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    text.split_whitespace()
        .find(|word| word.starts_with(|c: char| c.is_ascii_digit()))
        .map(Into::into)
}

async fn webdriver(url: &str) -> Outcome {
    let ask = async {
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([]).build()?;
        let answer = client.get(format!("{}/status", url.trim_end_matches('/'))).send().await?;
        answer.error_for_status()?.json::<Value>().await
    };
    let (place, remedy) = (place(url), "check `sessions.webdriver_url`, and the server's own log");
    match ask.await {
        Ok(status) if status["value"]["ready"] == true => {
            Ok(Finding::ok(format!("the WebDriver server at {place} is ready")))
        }
        Ok(_) => Ok(Finding::warn(format!("the WebDriver server at {place} is not ready"), remedy)),
        Err(error) => {
            let cause = anyhow::Error::from(error.without_url());
            Err(Finding::fail(format!("cannot use {place}: {cause:#}"), remedy))
        }
    }
}
