//! The certificates that the settings name: that they can be read, fit their keys, and are in date.

use std::path::Path;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail};
use der::asn1::{AnyRef, GeneralizedTime, UtcTime};
use der::{DateTime, Decode, Tag, Tagged};
use driftstack_kit::Settings;
use driftstack_kit::process::tls_provider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::CertifiedKey;

use super::report::{Finding, Outcome, Report};
use crate::config::Part;

const WARNING: Duration = Duration::from_secs(14 * 24 * 60 * 60);

pub fn check(report: &mut Report, settings: &Settings, parts: &[Part]) {
    let mut add = |key: &str, outcome: Outcome| report.add(key, outcome.unwrap_or_else(|it| it));
    if let Some(tls) = settings.gateway.tls.as_ref().filter(|_| parts.contains(&Part::Gateway)) {
        add("gateway.tls", identity(&tls.certificate, &tls.key));
    }
}

fn identity(certificate: &Path, key: &Path) -> Outcome {
    let chain = read(certificate)?;
    // The parser's own message may quote the file.
    let private = PrivateKeyDer::from_pem_file(key).map_err(|_| {
        let problem = format!("cannot read a PEM private key from {}", key.display());
        Finding::fail(problem, "name an unencrypted key that the service's user may read")
    })?;
    let leaf = chain.first().map(|leaf| in_date(certificate, leaf));
    CertifiedKey::from_der(chain, private, &tls_provider()).map_err(|_| {
        let problem = format!("{} is not the key of {}", key.display(), certificate.display());
        Finding::fail(problem, "name the pair that was issued together, with the leaf first")
    })?;
    leaf.unwrap_or_else(|| Err(unreadable(certificate, "it holds none")))
}

/// At least one.
fn read(path: &Path) -> Result<Vec<CertificateDer<'static>>, Finding> {
    let bytes = std::fs::read(path).map_err(|error| unreadable(path, error))?;
    let all = CertificateDer::pem_slice_iter(&bytes).collect::<Result<Vec<_>, _>>().ok();
    all.filter(|all| !all.is_empty()).ok_or_else(|| unreadable(path, "it holds none"))
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> Finding {
    Finding::fail(
        format!("cannot read a certificate from {}: {cause}", path.display()),
        "name a PEM file that the service's user may read",
    )
}

fn in_date(path: &Path, certificate: &CertificateDer) -> Outcome {
    let [from, until] = validity(certificate).map_err(|error| unreadable(path, error))?;
    let (now, path) = (SystemTime::now(), path.display());
    let renew = "renew it, and restart what uses it";
    Ok(if now < from.to_system_time() {
        Finding::fail(format!("{path} is not valid before {from}"), "check this machine's clock")
    } else if until.to_system_time() < now {
        Finding::fail(format!("{path} expired at {until}"), renew)
    } else if until.to_system_time() < now + WARNING {
        Finding::warn(format!("{path} expires at {until}"), renew)
    } else {
        Finding::ok(format!("{path} is valid until {until}"))
    })
}

/// By RFC 5280, the third sequence in the signed part, after the algorithm and the issuer.
fn validity(certificate: &[u8]) -> Result<[DateTime; 2]> {
    let whole = Vec::<AnyRef>::from_der(certificate)?;
    let signed: Vec<AnyRef> = whole.first().context("it is empty")?.decode_as()?;
    let mut sequences = signed.into_iter().filter(|field| field.tag() == Tag::Sequence);
    let times: Vec<AnyRef> = sequences.nth(2).context("it has no dates")?.decode_as()?;
    let [from, until] = times[..] else { bail!("it has no dates") };
    let read = |time: AnyRef| match time.tag() {
        Tag::UtcTime => time.decode_as::<UtcTime>().map(|time| time.to_date_time()),
        _ => time.decode_as::<GeneralizedTime>().map(|time| time.to_date_time()),
    };
    Ok([read(from)?, read(until)?])
}
