//! A private certificate authority, whose files last as long as it does.

use std::fs;
use std::path::PathBuf;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use tempfile::TempDir;
use uuid::Uuid;

pub struct Authority {
    /// The authority's own certificate.
    pub path: PathBuf,
    issuer: CertifiedIssuer<'static, KeyPair>,
    folder: TempDir,
}

/// The paths of a certificate and its key.
pub struct Issued {
    pub certificate: PathBuf,
    pub key: PathBuf,
}

impl Authority {
    pub fn generate() -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, Uuid::new_v4().to_string());
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("authority.pem");
        fs::write(&path, issuer.pem()).unwrap();
        Self { path, issuer, folder }
    }

    /// `name` is a host name or an IP address.
    pub fn issue(&self, name: &str) -> Issued {
        let (params, pair) = (CertificateParams::new([name.to_owned()]), KeyPair::generate());
        let pair = pair.unwrap();
        let signed = params.unwrap().signed_by(&pair, &self.issuer).unwrap();
        let [certificate, key] = [signed.pem(), pair.serialize_pem()].map(|pem| {
            let path = self.folder.path().join(format!("{}.pem", Uuid::new_v4()));
            fs::write(&path, pem).unwrap();
            path
        });
        Issued { certificate, key }
    }

    /// TOML for mutual TLS between services, with a new certificate.
    pub fn service_tls(&self) -> String {
        self.issue("driftstack").trusting(self, "service_tls")
    }
}

impl Issued {
    /// TOML that sets `section` to show this certificate and to trust `authority`.
    pub fn trusting(&self, authority: &Authority, section: &str) -> String {
        let (Self { certificate, key }, authority) = (self, &authority.path);
        format!(
            "{section} = {{ certificate = {certificate:?}, key = {key:?}, authority = {authority:?} }}\n"
        )
    }
}
