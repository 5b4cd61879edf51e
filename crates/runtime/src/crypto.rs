//! What every TLS client and server in the process shares.

/// The cryptography of every TLS client and server.
#[allow(deprecated, reason = "`ring` has no post-quantum key exchange, but builds in seconds")]
pub fn tls_provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Gives [`tls_provider`] to the libraries that look for a default.
pub fn install_tls_provider() {
    // It fails only if a provider is installed already.
    let _ = tls_provider().install_default();
}

/// The system's certificate authorities, or those in `SSL_CERT_FILE`. They are read once.
pub fn system_roots() -> &'static [reqwest::Certificate] {
    static ROOTS: std::sync::LazyLock<Vec<reqwest::Certificate>> = std::sync::LazyLock::new(|| {
        let found = rustls_native_certs::load_native_certs().certs.into_iter();
        // Systems ship the odd certificate that rustls cannot read.
        let usable = found.filter(|root| rustls::RootCertStore::empty().add(root.clone()).is_ok());
        usable.filter_map(|root| reqwest::Certificate::from_der(&root).ok()).collect()
    });
    &ROOTS
}
