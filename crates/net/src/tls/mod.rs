//! TLS: the gateway's public port, and mutual TLS between the gateway and the services.
//!
//! A configuration follows its files, so a renewed certificate needs no restart.

pub mod pem;
mod renewing;

use std::io;
use std::sync::Arc;

use anyhow::{Context, Result};
use driftstack_runtime::crypto::tls_provider;
use driftstack_settings::{MutualTls, Tls};
use renewing::Renewing;
use rustls::client::WebPkiServerVerifier;
use rustls::client::danger::ServerCertVerifier;
use rustls::pki_types::{ServerName, UnixTime};
use rustls::server::WebPkiClientVerifier;
use rustls::{AlertDescription, CertificateError, ClientConfig, ServerConfig};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio_rustls::{TlsAcceptor, TlsConnector, client, server};

const HTTP2: &[u8] = b"h2";

/// A connection, with or without TLS.
pub trait Stream: AsyncRead + AsyncWrite + Unpin + Send {}

impl<S: AsyncRead + AsyncWrite + Unpin + Send> Stream for S {}

#[derive(Clone)]
pub struct Acceptor(Arc<Renewing<ServerConfig>>);

#[derive(Clone)]
pub struct Connector {
    config: Arc<Renewing<ClientConfig>>,
    server_name: ServerName<'static>,
}

impl Acceptor {
    /// For the gateway's callers, who show no certificate.
    pub fn public(tls: &Tls) -> Result<Self> {
        let (files, tls) = (vec![tls.certificate.clone(), tls.key.clone()], tls.clone());
        let build = move || {
            let mut config = ServerConfig::builder_with_provider(tls_provider().into())
                .with_safe_default_protocol_versions()?
                .with_no_client_auth()
                .with_single_cert(pem::certificates(&tls.certificate)?, pem::key(&tls.key)?)
                .context("the certificate and key do not go together")?;
            config.alpn_protocols = vec![HTTP2.to_vec(), b"http/1.1".to_vec()];
            Ok(config)
        };
        Renewing::new("gateway.tls", files, build).map(Self)
    }

    /// For a service. It fails on a certificate that the service's peers would refuse.
    pub fn mutual(tls: &MutualTls) -> Result<Self> {
        let (files, tls) = (tls.files(), tls.clone());
        let build = move || {
            let (provider, roots) = (Arc::new(tls_provider()), pem::roots(&tls.authority)?);
            let chain = pem::certificates(&tls.certificate)?;
            let (own, between) = chain.split_first().context("there is no certificate")?;
            WebPkiServerVerifier::builder_with_provider(roots.clone(), provider.clone())
                .build()?
                .verify_server_cert(own, between, &server_name(&tls)?, &[], UnixTime::now())
                .map_err(|error| anyhow::anyhow!(explain_rustls(&error)))?;
            let clients = WebPkiClientVerifier::builder_with_provider(roots, provider.clone());
            let mut config = ServerConfig::builder_with_provider(provider)
                .with_safe_default_protocol_versions()?
                .with_client_cert_verifier(clients.build()?)
                .with_single_cert(chain, pem::key(&tls.key)?)
                .context("the certificate and key do not go together")?;
            config.alpn_protocols = vec![HTTP2.to_vec()];
            Ok(config)
        };
        Renewing::new("service_tls", files, build).map(Self)
    }

    pub async fn accept(&self, stream: TcpStream) -> io::Result<server::TlsStream<TcpStream>> {
        TlsAcceptor::from(self.0.current()).accept(stream).await
    }
}

impl Connector {
    /// For calls to our own services, if the settings ask for TLS.
    pub fn to_services(settings: &driftstack_settings::Settings) -> Result<Option<Self>> {
        settings.service_tls.as_ref().map(|tls| Self::new("service_tls", tls)).transpose()
    }

    /// `setting` is the name of the section, for messages.
    pub fn new(setting: &str, tls: &MutualTls) -> Result<Self> {
        let server_name =
            server_name(tls).with_context(|| format!("cannot use the setting `{setting}`"))?;
        let (files, tls) = (tls.files(), tls.clone());
        let build = move || {
            let mut config = ClientConfig::builder_with_provider(tls_provider().into())
                .with_safe_default_protocol_versions()?
                .with_root_certificates(pem::roots(&tls.authority)?)
                .with_client_auth_cert(pem::certificates(&tls.certificate)?, pem::key(&tls.key)?)
                .context("the certificate and key do not go together")?;
            config.alpn_protocols = vec![HTTP2.to_vec()];
            Ok(config)
        };
        Ok(Self { config: Renewing::new(setting, files, build)?, server_name })
    }

    pub async fn connect(&self, stream: TcpStream) -> io::Result<client::TlsStream<TcpStream>> {
        TlsConnector::from(self.config.current()).connect(self.server_name.clone(), stream).await
    }
}

fn server_name(tls: &MutualTls) -> Result<ServerName<'static>> {
    ServerName::try_from(tls.server_name.clone()).context("`server_name` must be a host name")
}

/// Why a handshake failed, in an operator's words.
pub fn explain(error: &io::Error) -> String {
    let cause = error.get_ref().and_then(|cause| cause.downcast_ref());
    cause.map_or_else(|| error.to_string(), explain_rustls)
}

fn explain_rustls(error: &rustls::Error) -> String {
    use rustls::Error::{
        AlertReceived, InvalidCertificate, InvalidMessage, NoCertificatesPresented,
    };
    match error {
        InvalidCertificate(CertificateError::UnknownIssuer | CertificateError::BadSignature) => {
            "its certificate is not signed by `authority`".to_owned()
        }
        InvalidCertificate(cause) => format!("its certificate is not valid: {cause}"),
        NoCertificatesPresented => "it showed no certificate".to_owned(),
        AlertReceived(AlertDescription::UnknownCA | AlertDescription::DecryptError) => {
            "it does not trust the authority that signed our certificate".to_owned()
        }
        AlertReceived(alert) => format!("it refused our certificate or handshake: {alert:?}"),
        InvalidMessage(_) => "it does not speak TLS".to_owned(),
        other => other.to_string(),
    }
}
