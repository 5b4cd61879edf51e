//! Certificates and keys in PEM files.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use rustls::RootCertStore;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

/// The text of a file with at least one certificate, for a library that takes its authority as PEM.
pub fn authority(path: &Path) -> Result<String> {
    roots(path)?;
    read(path)
}

pub(super) fn roots(path: &Path) -> Result<Arc<RootCertStore>> {
    let mut roots = RootCertStore::empty();
    for certificate in certificates(path)? {
        let added = roots.add(certificate);
        added.with_context(|| format!("{} holds a malformed certificate", path.display()))?;
    }
    Ok(Arc::new(roots))
}

pub fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(read(path)?.as_bytes()).collect();
    (found.ok().filter(|found| !found.is_empty()))
        .with_context(|| format!("{} holds no PEM certificate", path.display()))
}

pub(super) fn key(path: &Path) -> Result<PrivateKeyDer<'static>> {
    // The parser's error may quote the key.
    PrivateKeyDer::from_pem_slice(read(path)?.as_bytes())
        .ok()
        .with_context(|| format!("{} holds no unencrypted PEM private key", path.display()))
}

fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    driftstack_api::text::decode(&bytes)
        .ok()
        .with_context(|| format!("{} is not PEM text", path.display()))
}
