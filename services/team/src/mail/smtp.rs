//! Mail by SMTP.

use std::error::Error;
use std::path::Path;

use anyhow::{Context, anyhow, bail};
use driftstack_net::tls::pem;
use driftstack_settings::Secret;
use driftstack_store::outbox::Undelivered;
use lettre::transport::smtp::PoolConfig;
use lettre::transport::smtp::client::{Certificate, CertificateStore, Tls, TlsParameters};
use lettre::{AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor};
use url::Url;

pub struct Smtp {
    transport: AsyncSmtpTransport<Tokio1Executor>,
}

impl Smtp {
    pub fn new(url: &Secret, authority: Option<&Path>) -> anyhow::Result<Self> {
        let mut builder =
            AsyncSmtpTransport::<Tokio1Executor>::from_url(url.expose()).map_err(|_| {
                anyhow!(
                    "the setting `mail.smtp_url` must be smtps://[user:password@]host[:port], or \
                 smtp://… with an optional ?tls=required"
                )
            })?;
        if let Some(authority) = authority {
            let tls = trusting(authority, &url.expose().parse()?);
            builder = builder.tls(tls.context("cannot use the setting `mail.authority`")?);
        }
        // A delivery that timed out would leave a pooled connection in the middle of a message.
        Ok(Self { transport: builder.pool_config(PoolConfig::new().max_size(0)).build() })
    }

    pub async fn check(&self) -> anyhow::Result<()> {
        let answered =
            self.transport.test_connection().await.map_err(|error| anyhow!("{error}"))?;
        anyhow::ensure!(answered, "the SMTP server hung up");
        Ok(())
    }

    pub async fn send(&self, message: Message) -> Result<(), Undelivered> {
        let Err(error) = self.transport.send(message).await else { return Ok(()) };
        Err(match error.status() {
            Some(code) => {
                let text = error.source().map(ToString::to_string).unwrap_or_default();
                classify(code.into(), &text)
            }
            None => Undelivered::Failed(format!("SMTP failed: {error}")),
        })
    }
}

/// The kind of TLS that `url` asks for, with `authority` in place of the system's.
fn trusting(authority: &Path, url: &Url) -> anyhow::Result<Tls> {
    let asked = url.query_pairs().find(|(key, _)| key == "tls").map(|(_, value)| value);
    let kind = match (url.scheme(), asked.as_deref()) {
        ("smtps", _) => Tls::Wrapper,
        (_, Some("required")) => Tls::Required,
        _ => bail!("`mail.smtp_url` must start with smtps://, or end with ?tls=required"),
    };
    let parameters = TlsParameters::builder(url.host_str().unwrap_or_default().to_owned())
        .certificate_store(CertificateStore::None)
        .add_root_certificate(Certificate::from_pem(pem::authority(authority)?.as_bytes())?);
    Ok(kind(parameters.build()?))
}

/// Gives up only on a recipient that is refused for good. A refusal of our login, our sender or
/// our right to relay is permanent too, but the operator can mend it, and the mail must then go.
///
/// The server's own words are left out of the cause, since they may quote the message's link.
fn classify(code: u16, text: &str) -> Undelivered {
    // The enhanced status code of RFC 3463, such as `5.1.1`.
    let enhanced = text.split_whitespace().next().filter(|word| {
        word.split('.').count() == 3 && word.split('.').all(|part| part.parse::<u16>().is_ok())
    });
    let names_sender = text.split_whitespace().any(|word| word.eq_ignore_ascii_case("sender"));
    let is_recipient = match enhanced {
        Some("5.1.1" | "5.1.2" | "5.1.3" | "5.1.6" | "5.1.10" | "5.2.1") => true,
        None | Some("5.0.0" | "5.1.0") => matches!(code, 550 | 551 | 553),
        Some(_) => false,
    };
    let enhanced = enhanced.map(|status| format!(" {status}")).unwrap_or_default();
    let cause = format!("the SMTP server answered {code}{enhanced}");
    if is_recipient && !names_sender {
        Undelivered::Refused(cause)
    } else {
        Undelivered::Failed(cause)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_refused_recipient_is_given_up_on() {
        for (code, text, given_up) in [
            (550, "5.1.1 <ada@example.com>: Recipient address rejected: User unknown", true),
            (550, "No such user here", true),
            (450, "4.2.0 Greylisted", false),
            (535, "5.7.8 Authentication credentials invalid", false),
            (550, "5.7.1 Relaying denied", false),
            (550, "5.1.0 <no-reply@localhost>: Sender address rejected", false),
            (554, "Transaction failed", false),
        ] {
            assert_eq!(matches!(classify(code, text), Undelivered::Refused(_)), given_up, "{text}");
        }
    }

    #[test]
    fn a_link_that_the_server_quotes_is_not_recorded() {
        let cause = format!("{:?}", classify(554, "5.7.1 Listed URL /team/accept?token=abc"));
        assert_eq!(cause, "Failed(\"the SMTP server answered 554 5.7.1\")");
    }
}
