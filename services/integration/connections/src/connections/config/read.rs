//! From a connection's two JSON objects to its [`Config`], the same for a request and a stored row.

use driftstack_api::error::Violation;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_net::outbound::Targets;
use driftstack_settings::{Secret, Settings};
use serde_json::{Map, Value};
use url::Url;

use super::fields::Fields;
use super::{
    CiJob, Config, Forge, GitHost, GitHub, GitHubAuth, InputsAs, Jenkins, PlainGit, Slack,
    SlackTarget, url_under,
};
use crate::connections::Kind;
use crate::event_types;

pub type Object = Map<String, Value>;

const GITHUB_CREDENTIALS: &[&str] =
    &["token", "app_id", "installation_id", "private_key", "webhook_secret"];
const FORGE_CREDENTIALS: &[&str] = &["token", "webhook_secret"];

struct Provider {
    kind: Kind,
    name: &'static str,
    settings: &'static [&'static str],
    credentials: &'static [&'static str],
    read: fn(&mut Fields, &mut Fields) -> Result<Config>,
}

const PROVIDERS: [Provider; 9] = [
    Provider {
        kind: Kind::Git,
        name: "github",
        settings: &["base_url", "api_url", "organization"],
        credentials: GITHUB_CREDENTIALS,
        read: |settings, secrets| Ok(Config::Git(GitHost::GitHub(github(settings, secrets)?))),
    },
    Provider {
        kind: Kind::Git,
        name: "gitlab",
        settings: &["base_url", "organization"],
        credentials: FORGE_CREDENTIALS,
        read: |settings, secrets| Ok(Config::Git(GitHost::GitLab(gitlab(settings, secrets)?))),
    },
    Provider {
        kind: Kind::Git,
        name: "gitea",
        settings: &["base_url", "organization"],
        credentials: FORGE_CREDENTIALS,
        read: |settings, secrets| Ok(Config::Git(GitHost::Gitea(gitea(settings, secrets)?))),
    },
    Provider {
        kind: Kind::Git,
        name: "git",
        settings: &["base_url", "repositories"],
        credentials: &["username", "token"],
        read: plain_git,
    },
    Provider {
        kind: Kind::Ci,
        name: "github",
        settings: &["base_url", "api_url", "organization", "repository", "workflow"],
        credentials: GITHUB_CREDENTIALS,
        read: |settings, secrets| {
            let (repository, workflow) = workflow(settings)?;
            Ok(Config::Ci(CiJob::GitHub { host: github(settings, secrets)?, repository, workflow }))
        },
    },
    Provider {
        kind: Kind::Ci,
        name: "gitlab",
        settings: &["base_url", "organization", "repository", "inputs_as"],
        credentials: &["token"],
        read: gitlab_pipeline,
    },
    Provider {
        kind: Kind::Ci,
        name: "gitea",
        settings: &["base_url", "organization", "repository", "workflow"],
        credentials: FORGE_CREDENTIALS,
        read: |settings, secrets| {
            let (repository, workflow) = workflow(settings)?;
            Ok(Config::Ci(CiJob::Gitea { host: gitea(settings, secrets)?, repository, workflow }))
        },
    },
    Provider {
        kind: Kind::Ci,
        name: "jenkins",
        settings: &["base_url", "job", "branch_parameter", "multibranch"],
        credentials: &["username", "token"],
        read: jenkins,
    },
    Provider {
        kind: Kind::Messaging,
        name: "slack",
        settings: &["channel", "api_url", "events"],
        credentials: &["webhook_url", "token"],
        read: slack,
    },
];

/// A [`Config`], and the cleaned objects that give it again.
pub struct Checked {
    pub config: Config,
    pub settings: Object,
    pub credentials: Object,
    urls: Vec<(String, Url)>,
}

/// Reads what is stored. The operator's rules may have changed since, and are applied on use.
pub fn read(kind: Kind, provider: &str, settings: &Object, secrets: &Object) -> Result<Checked> {
    let of_kind = || PROVIDERS.iter().filter(|known| known.kind == kind);
    let provider = of_kind().find(|known| known.name == provider).ok_or_else(|| {
        let names: Vec<_> = of_kind().map(|known| known.name).collect();
        Error::invalid("provider", format!("must be one of {} for this kind", names.join(", ")))
    })?;
    let mut settings = Fields::new("settings", settings, provider.settings)?;
    let mut secrets = Fields::new("credentials", secrets, provider.credentials)?;
    Ok(Checked {
        config: (provider.read)(&mut settings, &mut secrets)?,
        settings: settings.kept,
        credentials: secrets.kept,
        urls: [settings.urls, secrets.urls].concat(),
    })
}

/// Holds what is about to be stored to the operator's rules for addresses and event types.
pub fn check(checked: &Checked, rules: &Settings) -> Result<()> {
    for (field, url) in &checked.urls {
        Targets::new(rules).check_url(url).map_err(|reason| {
            let violation = Violation { field: field.clone(), reason: reason.to_owned() };
            Error::violating(ErrorType::Unprocessable, vec![violation])
        })?;
    }
    if let Config::Slack(slack) = &checked.config {
        event_types::subscriptions(&rules.events, "settings.events", &slack.events)?;
    }
    Ok(())
}

fn github(settings: &mut Fields, secrets: &mut Fields) -> Result<GitHub> {
    let base_url = url_or(settings, "base_url", "https://github.com")?;
    let usual_api = match base_url.host_str().unwrap_or_default() {
        "github.com" | "www.github.com" => "https://api.github.com".to_owned(),
        host if host.ends_with(".ghe.com") => format!("https://api.{host}"),
        _ => url_under(&base_url, ["api", "v3"]).into(),
    };
    Ok(GitHub {
        api_url: url_or(settings, "api_url", &usual_api)?,
        base_url,
        organization: settings.path("organization")?,
        auth: github_auth(secrets)?,
        webhook_secret: secrets.secret("webhook_secret")?,
    })
}

fn github_auth(secrets: &mut Fields) -> Result<GitHubAuth> {
    const APP: &str = "`app_id`, `installation_id` and `private_key`";
    let is_app = secrets.id("app_id")?.is_some()
        || secrets.id("installation_id")?.is_some()
        || secrets.private_key("private_key")?.is_some();
    match (secrets.token("token")?, is_app) {
        (Some(token), false) => Ok(GitHubAuth::Token(token)),
        (Some(_), true) => Err(secrets.invalid("token", format!("must not be sent with {APP}"))),
        (None, false) => Err(secrets.invalid("token", format!("is required, or else {APP}"))),
        (None, true) => Ok(GitHubAuth::App {
            app_id: secrets.required("app_id", Fields::id)?,
            installation_id: (secrets.required("installation_id", Fields::id)?.parse())
                .map_err(|_| secrets.invalid("installation_id", "must be a whole number"))?,
            private_key: secrets.required("private_key", Fields::private_key)?,
        }),
    }
}

fn gitlab(settings: &mut Fields, secrets: &mut Fields) -> Result<Forge> {
    forge(url_or(settings, "base_url", "https://gitlab.com")?, settings, secrets)
}

fn gitea(settings: &mut Fields, secrets: &mut Fields) -> Result<Forge> {
    forge(settings.required("base_url", Fields::root_url)?, settings, secrets)
}

fn forge(base_url: Url, settings: &mut Fields, secrets: &mut Fields) -> Result<Forge> {
    Ok(Forge {
        base_url,
        organization: settings.path("organization")?,
        token: secrets.required("token", Fields::token)?,
        webhook_secret: secrets.secret("webhook_secret")?,
    })
}

fn plain_git(settings: &mut Fields, secrets: &mut Fields) -> Result<Config> {
    Ok(Config::Git(GitHost::Plain(PlainGit {
        base_url: settings.required("base_url", Fields::root_url)?,
        repositories: settings.paths("repositories")?.unwrap_or_default(),
        username: secrets.line("username")?,
        token: secrets.secret("token")?,
    })))
}

fn workflow(settings: &mut Fields) -> Result<(String, String)> {
    Ok((settings.required("repository", Fields::path)?, settings.required("workflow", Fields::id)?))
}

fn gitlab_pipeline(settings: &mut Fields, secrets: &mut Fields) -> Result<Config> {
    let repository = settings.required("repository", Fields::path)?;
    let inputs_as = match settings.line("inputs_as")?.as_deref() {
        None | Some("variables") => InputsAs::Variables,
        Some("inputs") => InputsAs::Inputs,
        Some(_) => return Err(settings.invalid("inputs_as", "must be variables or inputs")),
    };
    Ok(Config::Ci(CiJob::GitLab { host: gitlab(settings, secrets)?, repository, inputs_as }))
}

fn jenkins(settings: &mut Fields, secrets: &mut Fields) -> Result<Config> {
    Ok(Config::Ci(CiJob::Jenkins(Jenkins {
        base_url: settings.required("base_url", Fields::root_url)?,
        job: settings.required("job", Fields::path)?,
        branch_parameter: settings.line("branch_parameter")?,
        multibranch: settings.flag("multibranch")?.unwrap_or_default(),
        username: secrets.required("username", Fields::line)?,
        token: secrets.required("token", Fields::secret)?,
    })))
}

fn slack(settings: &mut Fields, secrets: &mut Fields) -> Result<Config> {
    let api_url = url_or(settings, "api_url", "https://slack.com/api")?;
    let channel = settings.line("channel")?;
    let target = match (secrets.url("webhook_url")?, secrets.token("token")?) {
        (Some(url), None) => SlackTarget::Webhook(Secret::new(url)),
        (None, Some(token)) => {
            let missing = || settings.invalid("channel", "is required with a `token`");
            SlackTarget::Bot { api_url, channel: channel.ok_or_else(missing)?, token }
        }
        _ => {
            let reason = "must have exactly one of `webhook_url` and `token`";
            return Err(Error::invalid("credentials", reason));
        }
    };
    let usual = || event_types::PLATFORM.map(|usual| usual.name().to_owned()).into();
    Ok(Config::Slack(Slack { target, events: settings.lines("events")?.unwrap_or_else(usual) }))
}

fn url_or(settings: &mut Fields, key: &str, default: &str) -> Result<Url> {
    match settings.root_url(key)? {
        Some(url) => Ok(url),
        None => Url::parse(default).map_err(|_| settings.invalid(key, "is required")),
    }
}
