//! Mail. It is committed to the outbox with the change that it tells of, and sent from there.

mod courier;
mod directory;
mod letters;
mod smtp;

pub use courier::{MailCourier, sender};
use driftstack_store::Change;
pub use letters::{Letter, Link};

use crate::change::AccountChange;
use crate::preferences;

const DESTINATION: &str = "mail";

/// A mail as the outbox holds it. The tags must never change.
#[derive(prost::Message)]
#[prost(skip_debug)]
struct QueuedMail {
    #[prost(string, tag = "1")]
    to: String,
    #[prost(string, tag = "2")]
    subject: String,
    #[prost(string, tag = "3")]
    body: String,
}

pub fn send(change: &mut Change, to: &str, letter: Letter) {
    let mail = QueuedMail { to: ascii_address(to), subject: letter.subject, body: letter.body };
    change.send(DESTINATION, &mail);
}

/// Sends a letter to the account's own address, unless it is of a kind that they opted out of, or
/// the address may be someone else's.
pub fn send_to_holder(change: &mut AccountChange<'_>, letter: Letter) {
    if !change.account.made_by_sso
        && letter.preference.is_none_or(|kind| preferences::is_opted_in(&change.account, kind))
    {
        let to = change.account.email.clone();
        send(change, &to, letter);
    }
}

/// The address with its domain in Punycode, which every mail server takes. The local part of an
/// address that passed validation is ASCII already.
fn ascii_address(email: &str) -> String {
    let ascii = email.rsplit_once('@').and_then(|(local, domain)| {
        url::Host::parse(domain).ok().map(|domain| format!("{local}@{domain}"))
    });
    ascii.unwrap_or_else(|| email.to_owned())
}
