//! Reads a request's body within its limits of size and time, and handles gzip.

use std::io::{Read, Write};
use std::time::Duration;

use base64::Engine;
use bytes::Bytes;
use driftstack_api::{Error, ErrorType, Result, grpc};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use http::{HeaderMap, header};
use http_body::Body as _;
use http_body_util::{BodyExt, Limited};
use tokio::time::timeout;
use tonic::body::Body;

/// How long the rest of a refused body is read and thrown away. Closing at once would reset the
/// connection, and a client that is still sending would never see the refusal.
const LINGER: Duration = Duration::from_secs(5);
const MAX_OWN_REQUEST_BYTES: usize = 64 << 10;
/// All the questions of one reflection stream.
const MAX_DIALOGUE_BYTES: usize = 256 << 10;
/// Smaller responses are not worth compressing.
const MIN_GZIP_BYTES: usize = 1024;

pub struct RequestBody {
    body: Option<Body>,
    declared_length: Option<usize>,
    /// The client sends nothing until the body is asked for.
    awaits_continue: bool,
    base64: bool,
    timeout: Duration,
}

impl RequestBody {
    pub fn new(headers: &HeaderMap, body: Body, timeout: Duration) -> Self {
        let declared_length = body.size_hint().exact().map(|length| length as usize);
        let awaits_continue = headers.contains_key(header::EXPECT);
        Self { body: Some(body), declared_length, awaits_continue, base64: false, timeout }
    }

    /// Marks the body as base64, which reading decodes.
    pub fn in_base64(mut self) -> Self {
        self.base64 = true;
        self
    }

    /// The body for the gateway's own services. A dialogue, whose messages are answered in turn, is
    /// passed on as it arrives.
    pub async fn into_stream(mut self, is_dialogue: bool) -> Body {
        match self.base64 || !is_dialogue {
            true => super::full(self.read(MAX_OWN_REQUEST_BYTES, 0).await.unwrap_or_default()),
            false => {
                Body::new(Limited::new(self.body.take().unwrap_or_default(), MAX_DIALOGUE_BYTES))
            }
        }
    }

    /// The whole body, which may be `limit` bytes and `overhead` more for framing.
    pub async fn read(self, limit: usize, overhead: usize) -> Result<Bytes> {
        if !self.base64 {
            return self.read_raw(limit, overhead).await;
        }
        let text = self.read_raw(limit, limit / 3 + overhead * 4).await?;
        let mut decoded = Vec::new();
        for piece in text.trim_ascii().split(|byte| *byte == b'=') {
            grpc::BASE64
                .decode_vec(piece, &mut decoded)
                .map_err(|_| Error::bad_request("The request's body is not valid base64."))?;
        }
        Ok(decoded.into())
    }

    async fn read_raw(mut self, limit: usize, overhead: usize) -> Result<Bytes> {
        let too_large = |size: usize| size.checked_sub(overhead).filter(|size| *size > limit);
        if let Some(size) = self.declared_length.and_then(too_large) {
            return Err(Error::too_large(limit, size));
        }
        self.awaits_continue = false;
        let Some(body) = self.body.as_mut().filter(|body| !body.is_end_stream()) else {
            return Ok(Bytes::new());
        };
        let reading = async {
            let mut whole = Vec::new();
            while let Some(frame) = body.frame().await {
                let frame = frame.map_err(|_| {
                    Error::bad_request("The request's body is cut off or malformed.")
                })?;
                whole.extend_from_slice(frame.data_ref().map_or(&[], |data| &data[..]));
                if let Some(size) = too_large(whole.len()) {
                    return Err(Error::too_large(limit, size));
                }
            }
            Ok(whole.into())
        };
        let whole = timeout(self.timeout, reading).await.map_err(|_| {
            let detail = format!(
                "The request's body did not arrive within {} seconds.",
                self.timeout.as_secs()
            );
            Error::new(ErrorType::RequestTimeout, detail)
        })??;
        self.body = None;
        Ok(whole)
    }
}

impl Drop for RequestBody {
    fn drop(&mut self) {
        if let Some(mut body) = self.body.take()
            && !body.is_end_stream()
            && !self.awaits_continue
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            runtime.spawn(timeout(
                LINGER,
                async move { while let Some(Ok(_)) = body.frame().await {} },
            ));
        }
    }
}

/// The content codings that the gateway knows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    Identity,
    Gzip,
}

impl Coding {
    pub fn parse(name: Option<&str>) -> Result<Self> {
        match name.unwrap_or_default().trim().to_ascii_lowercase().as_str() {
            "" | "identity" => Ok(Self::Identity),
            "gzip" | "x-gzip" => Ok(Self::Gzip),
            _ => Err(Error::new(
                ErrorType::UnsupportedMediaType,
                "The request's compression is not supported. The codings are gzip and identity.",
            )),
        }
    }

    /// The first coding that we know in a list of accepted ones, or with no list, the request's.
    pub fn for_response(accepted: Option<&str>, request: Self) -> Self {
        let Some(accepted) = accepted else { return request };
        let mut wanted = accepted.split(',').filter_map(|entry| {
            let (name, weight) = entry.split_once(';').unwrap_or((entry, ""));
            let refused =
                weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
            Self::parse(Some(name)).ok().filter(|_| !refused)
        });
        wanted.next().unwrap_or(Self::Identity)
    }

    /// Decompresses to at most `limit` bytes. An empty body is never taken as compressed.
    pub fn decode(self, bytes: Bytes, limit: usize) -> Result<Bytes> {
        if self == Self::Identity || bytes.is_empty() {
            return Ok(bytes);
        }
        let mut plain = Vec::new();
        MultiGzDecoder::new(&bytes[..]).take(limit as u64 + 1).read_to_end(&mut plain).map_err(
            |_| Error::bad_request("The request is marked as gzip, but is not valid gzip."),
        )?;
        if plain.len() > limit {
            return Err(Error::too_large(limit, plain.len()));
        }
        Ok(plain.into())
    }
}

/// The bytes compressed, if the caller takes gzip and they are worth it.
pub fn gzip(coding: Coding, bytes: &[u8]) -> Option<Vec<u8>> {
    if coding != Coding::Gzip || bytes.len() < MIN_GZIP_BYTES {
        return None;
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).ok()?;
    encoder.finish().ok()
}
