//! The settings of `driftstack dev`, which never lead to anyone else's database.

use std::net::SocketAddr;
use std::path::Path;

use anyhow::Result;
use driftstack_settings::{Service, Settings, Source};

use super::Folder;

/// The defaults, the folder's file and then `config`, with no database or Redis yet.
pub fn load(folder: &Folder, config: Option<&Path>, address: SocketAddr) -> Result<Settings> {
    let own_file = folder.settings_file();
    let files = [own_file.exists().then_some(own_file.as_path()), config];
    let read = |scheme: &str| {
        let site = format!("site.url = '{scheme}://{address}'");
        let files = files.into_iter().flatten().map(Source::File);
        Settings::from_sources([Source::Text(&site)].into_iter().chain(files))
    };
    let mut settings = read("http")?;
    if settings.gateway.tls.is_some() {
        settings = read("https")?;
    }
    if settings.mail.smtp_url.is_none() {
        settings.mail.directory.get_or_insert_with(|| folder.mail());
    }
    settings.git.cache_directory.get_or_insert_with(|| folder.git_cache());

    let mut ignored = remove_infrastructure(&mut settings);
    let variables = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
    ignored.extend(variables.filter(|name| {
        name == "DRIFTSTACK_CONFIG" || (name.starts_with("DRIFTSTACK_") && name.contains("__"))
    }));
    if !ignored.is_empty() {
        tracing::warn!(
            "ignoring {}: dev has its own servers and secrets, and reads settings from files only",
            ignored.join(", ")
        );
    }
    settings.secrets = folder.secrets()?;
    Ok(settings)
}

/// Gives the names of the settings that were there to remove.
fn remove_infrastructure(settings: &mut Settings) -> Vec<String> {
    settings.redis.authority = None;
    let mut found = vec![
        ("database.url".to_owned(), settings.database.url.take()),
        ("redis.url".to_owned(), settings.redis.url.take()),
        ("secrets.service".to_owned(), settings.secrets.service.take()),
        ("secrets.sealing_keys".to_owned(), settings.secrets.sealing_keys.pop()),
        ("secrets.audit_chain_key".to_owned(), settings.secrets.audit_chain_key.take()),
    ];
    for service in Service::ALL {
        let name = format!("services.{}.database_url", service.name());
        found.push((name, settings.services[service].database_url.take()));
    }
    found.into_iter().filter_map(|(name, value)| value.and(Some(name))).collect()
}
