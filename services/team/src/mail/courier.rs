//! Turns the outbox's mail into messages, and hands them to the configured transport.

use std::time::{Duration, SystemTime};

use anyhow::{Context, bail};
use chrono::TimeDelta;
use driftstack_store::outbox::{Courier, Envelope, Undelivered};
use lettre::message::header::{ContentTransferEncoding, ContentType, MIME_VERSION_1_0};
use lettre::message::{Body, Mailbox};
use lettre::{Address, Message};
use uuid::Uuid;

use super::directory::Directory;
use super::smtp::Smtp;
use super::{DESTINATION, QueuedMail};

pub struct MailCourier {
    from: Mailbox,
    transport: Transport,
}

enum Transport {
    Smtp(Smtp),
    Directory(Directory),
}

pub fn sender(settings: &driftstack_settings::Mail) -> anyhow::Result<Mailbox> {
    settings.from.parse().context(
        "the setting `mail.from` must be an address, such as \"Acme <no-reply@example.com>\"",
    )
}

impl MailCourier {
    pub fn new(settings: &driftstack_settings::Mail) -> anyhow::Result<Self> {
        let from = sender(settings)?;
        let transport = match (&settings.smtp_url, &settings.directory) {
            (Some(url), None) => Transport::Smtp(Smtp::new(url, settings.authority.as_deref())?),
            (None, Some(path)) => Transport::Directory(Directory::new(path)?),
            _ => bail!(
                "exactly one of the settings `mail.smtp_url` and `mail.directory` is required"
            ),
        };
        Ok(Self { from, transport })
    }

    pub async fn check(&self) -> anyhow::Result<()> {
        match &self.transport {
            Transport::Smtp(smtp) => smtp.check().await,
            Transport::Directory(_) => Ok(()),
        }
    }

    /// Every attempt gives the same bytes, so a mailbox that gets two can tell that they are one.
    fn compose(&self, id: Uuid, mail: QueuedMail) -> anyhow::Result<Message> {
        let to: Address = mail.to.parse()?;
        let route = lettre::address::Envelope::new(Some(self.from.email.clone()), vec![to.clone()]);
        // Left to itself, lettre would fold any line over 76 characters, and a link with it.
        let body = mail.body.replace('\n', "\r\n").into_bytes();
        let body = Body::dangerous_pre_encoded(body, ContentTransferEncoding::SevenBit);
        Ok(Message::builder()
            .envelope(route?)
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .date(queued_at(id))
            .from(self.from.clone())
            .to(to.into())
            .subject(mail.subject)
            .header(MIME_VERSION_1_0)
            .header(ContentType::TEXT_PLAIN)
            .body(body)?)
    }
}

#[tonic::async_trait]
impl Courier for MailCourier {
    fn destination(&self) -> &'static str {
        DESTINATION
    }

    fn batch_size(&self) -> usize {
        1
    }

    fn timeout(&self) -> Duration {
        Duration::from_secs(30)
    }

    /// Any customer can have mail refused, by giving an address that does not exist.
    fn parked_lifetime(&self) -> Option<TimeDelta> {
        Some(TimeDelta::days(30))
    }

    async fn deliver(&self, batch: &[Envelope]) -> Result<(), Undelivered> {
        for envelope in batch {
            let id = envelope.id;
            let message = self
                .compose(id, envelope.decode()?)
                .map_err(|error| Undelivered::Refused(error.to_string()))?;
            match &self.transport {
                Transport::Smtp(smtp) => smtp.send(message).await?,
                Transport::Directory(directory) => {
                    directory.write(id, queued_at(id).into(), message.formatted()).await?;
                }
            }
        }
        Ok(())
    }
}

/// An envelope's id holds the time at which it was made.
fn queued_at(id: Uuid) -> SystemTime {
    let (seconds, nanos) = id.get_timestamp().map(|time| time.to_unix()).unwrap_or_default();
    SystemTime::UNIX_EPOCH + Duration::new(seconds, nanos)
}
