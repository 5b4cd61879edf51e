//! Reads the mail that the team service writes to a folder.

use std::path::Path;
use std::{fs, io};

use anyhow::{Context, Result};
use mailparse::{MailHeaderMap, addrparse_header, parse_mail};

/// A decoded message, with `\n` line ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mail {
    pub subject: String,
    pub body: String,
}

impl Mail {
    /// The token of the message's link, if it has one.
    pub fn token(&self) -> Option<&str> {
        self.body.split_once("?token=")?.1.split_whitespace().next()
    }
}

/// The messages to `address`, oldest first.
pub fn mails_to(folder: &Path, address: &str) -> Result<Vec<Mail>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries.with_context(|| format!("cannot read {}", folder.display()))?,
    };
    let mut files = Vec::new();
    for entry in entries {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "eml") {
            files.push((path.metadata()?.modified()?, path));
        }
    }
    files.sort();
    let mails = files.iter().map(|(_, path)| {
        read_if_to(path, address).with_context(|| format!("cannot read {}", path.display()))
    });
    mails.filter_map(Result::transpose).collect()
}

fn read_if_to(path: &Path, address: &str) -> Result<Option<Mail>> {
    let bytes = fs::read(path)?;
    let message = parse_mail(&bytes)?;
    let to = message.headers.get_first_header("To").and_then(|to| addrparse_header(to).ok());
    let to = to.and_then(|to| to.extract_single_info());
    if to.is_none_or(|to| to.addr.to_lowercase() != address.trim().to_lowercase()) {
        return Ok(None);
    }
    let text = message.parts().find(|part| part.ctype.mimetype == "text/plain");
    Ok(Some(Mail {
        subject: message.headers.get_first_value("Subject").unwrap_or_default(),
        body: text.unwrap_or(&message).get_body()?.replace("\r\n", "\n"),
    }))
}
