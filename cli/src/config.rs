//! The settings of a real install, which unlike those of `dev` have no default for any secret.

use std::path::PathBuf;

use anyhow::Result;
use driftstack_settings::{Service, Settings};

#[derive(clap::Args)]
pub struct Config {
    /// The settings file. DRIFTSTACK_<SECTION>__<KEY> variables override it
    #[arg(long = "config", env = "DRIFTSTACK_CONFIG", value_name = "FILE")]
    pub file: Option<PathBuf>,
}

/// What runs as one of the separate binaries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Gateway,
    Service(Service),
}

impl Config {
    pub fn load(&self) -> Result<Settings> {
        Settings::load(self.file.as_deref())
    }

    /// What to do about settings that are [`missing`].
    pub fn remedy(&self) -> String {
        match &self.file {
            Some(file) => format!("set them in {}, or in the environment", file.display()),
            None => "name a settings file with --config; `driftstack init` writes one".to_owned(),
        }
    }
}

impl Part {
    pub const ALL: [Self; 6] = [
        Self::Gateway,
        Self::Service(Service::Team),
        Self::Service(Service::Usage),
        Self::Service(Service::Audit),
        Self::Service(Service::Integration),
        Self::Service(Service::Session),
    ];

    pub fn service(self) -> Option<Service> {
        match self {
            Self::Gateway => None,
            Self::Service(service) => Some(service),
        }
    }
}

impl clap::ValueEnum for Part {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(self.service().map_or("gateway", Service::name).into())
    }
}

/// Names every setting that one of `parts` cannot start without, and that is not there.
pub fn missing(settings: &Settings, parts: &[Part]) -> Option<String> {
    let services: Vec<_> = parts.iter().filter_map(|part| part.service()).collect();
    let (secrets, mail) = (&settings.secrets, &settings.mail);
    let lacks_mail = mail.smtp_url.is_none() && mail.directory.is_none();
    let needs = [
        ("`database.url`", services.iter().any(|&it| settings.database_url(it).is_err())),
        ("`secrets.service`", secrets.service.is_none()),
        ("`secrets.sealing_keys`", !services.is_empty() && secrets.sealing_keys.is_empty()),
        (
            "`secrets.audit_chain_key`",
            services.contains(&Service::Audit) && secrets.audit_chain_key.is_none(),
        ),
        ("`mail.smtp_url` or `mail.directory`", services.contains(&Service::Team) && lacks_mail),
    ];
    let names: Vec<_> =
        needs.into_iter().filter_map(|(name, lacks)| lacks.then_some(name)).collect();
    (!names.is_empty()).then(|| format!("required settings are missing: {}", names.join(", ")))
}
