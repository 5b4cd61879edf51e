//! The certificates that the settings name: that they can be read, fit their keys, and are in date.

use std::path::Path;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail};
use der::asn1::{AnyRef, GeneralizedTime, UtcTime};
use der::{DateTime, Decode, Tag, Tagged};
use driftstack_net::tls::{Acceptor, Connector, pem};
use driftstack_settings::{Service, Settings};

use super::report::{Finding, Outcome, Report};
use crate::config::Part;

const WARNING: Duration = Duration::from_secs(14 * 24 * 60 * 60);
const READABLE: &str = "name a PEM file that the service's user may read";

pub fn check(report: &mut Report, settings: &Settings, parts: &[Part]) {
    let mut add = |key: &str, outcome: Outcome| report.add(key, outcome.unwrap_or_else(|it| it));
    let (has_gateway, has_team) =
        (parts.contains(&Part::Gateway), parts.contains(&Part::Service(Service::Team)));
    if let Some(tls) = settings.gateway.tls.as_ref().filter(|_| has_gateway) {
        add("gateway.tls", identity(&tls.certificate, Acceptor::public(tls)));
    }
    if let Some(tls) = &settings.service_tls {
        // A gateway only calls, so its certificate need not be a server's.
        let loaded = if parts == [Part::Gateway] {
            Connector::new("service_tls", tls).map(drop)
        } else {
            Acceptor::mutual(tls).map(drop)
        };
        add("service_tls", identity(&tls.certificate, loaded));
        add("service_tls.authority", authority(&tls.authority));
    }
    for (name, mount) in settings.mounts.iter().filter(|_| has_gateway) {
        if let Some(tls) = &mount.tls {
            let key = format!("mounts.{name}.tls");
            add(&key, identity(&tls.certificate, Connector::new(&key, tls)));
            add(&format!("{key}.authority"), authority(&tls.authority));
        }
    }
    if let Some(path) = settings.redis.authority.as_ref().filter(|_| has_gateway || has_team) {
        add("redis.authority", authority(path));
    }
    if let Some(path) = settings.mail.authority.as_ref().filter(|_| has_team) {
        add("mail.authority", authority(path));
    }
}

/// `loaded` is what a server or a client made of the files.
fn identity<T>(certificate: &Path, loaded: Result<T>) -> Outcome {
    let own = validities(certificate)?.into_iter().next();
    let dated = in_date(certificate, own)?;
    let remedy = "name a certificate and the key that it was issued for; docs/tls.md has the rest";
    loaded.map(|_| dated).map_err(|error| Finding::fail(error, remedy))
}

/// A file may keep an old authority beside its successor, so the one that ends last counts.
fn authority(path: &Path) -> Outcome {
    in_date(path, validities(path)?.into_iter().max_by_key(|[_, until]| *until))
}

fn validities(path: &Path) -> Result<Vec<[DateTime; 2]>, Finding> {
    let read = || -> Result<_> {
        let all = pem::certificates(path)?.iter().map(|it| validity(it)).collect::<Result<_>>();
        all.with_context(|| format!("{} holds a malformed certificate", path.display()))
    };
    read().map_err(|error| Finding::fail(error, READABLE))
}

fn in_date(path: &Path, validity: Option<[DateTime; 2]>) -> Outcome {
    let (now, path) = (SystemTime::now(), path.display());
    let [from, until] =
        validity.ok_or_else(|| Finding::fail(format!("{path} is empty"), READABLE))?;
    if now < from.to_system_time() {
        Err(Finding::fail(
            format!("{path} is not valid before {from}"),
            "check this machine's clock",
        ))
    } else if until.to_system_time() < now {
        Err(Finding::fail(format!("{path} expired at {until}"), "renew it"))
    } else if until.to_system_time() < now + WARNING {
        Ok(Finding::warn(format!("{path} expires at {until}"), "renew it"))
    } else {
        Ok(Finding::ok(format!("{path} is valid until {until}")))
    }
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
