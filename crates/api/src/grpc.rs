//! gRPC below the generated code: frames, timeouts and whole replies.

use std::time::Duration;

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use bytes::{Buf, BufMut, Bytes, BytesMut};
use http::{HeaderMap, HeaderName, HeaderValue, Response};
use http_body::{Body, Frame};
use http_body_util::{BodyExt, StreamBody};
use prost_types::Any;

use crate::{Error, Result};

pub const CONTENT_TYPE: HeaderValue = HeaderValue::from_static("application/grpc");
pub const TIMEOUT: HeaderName = HeaderName::from_static("grpc-timeout");

/// A frame's flag byte and length.
pub const PREFIX_LEN: usize = 5;
/// The most that a service's headers or trailers may take. An error's facts travel in them.
pub const MAX_HEADER_BYTES: u32 = 512 << 10;
/// The flag of a frame whose payload is compressed.
pub const COMPRESSED: u8 = 1;

/// Binary metadata is sent without padding, and read with or without.
pub const BASE64: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, ANY_PADDING);
pub const ANY_PADDING: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_encode_padding(false)
    .with_decode_padding_mode(DecodePaddingMode::Indifferent);

pub fn frame(flags: u8, payload: &[u8]) -> Bytes {
    let mut frame = BytesMut::with_capacity(PREFIX_LEN + payload.len());
    frame.put_u8(flags);
    frame.put_u32(payload.len() as u32);
    frame.put_slice(payload);
    frame.freeze()
}

/// The flags and payload length of the frame that `bytes` starts with.
pub fn frame_prefix(bytes: &[u8]) -> Option<(u8, usize)> {
    let [flags, length @ ..] = *bytes.first_chunk::<PREFIX_LEN>()?;
    Some((flags, u32::from_be_bytes(length) as usize))
}

/// The flags and payload of a body that is exactly one frame.
pub fn only_frame(mut body: Bytes) -> Option<(u8, Bytes)> {
    let (flags, length) = frame_prefix(&body)?;
    body.advance(PREFIX_LEN);
    (body.len() == length).then_some((flags, body))
}

pub fn parse_timeout(value: &HeaderValue) -> Option<Duration> {
    let (unit, digits) = value.as_bytes().split_last()?;
    if digits.len() > 8 || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let count: u64 = str::from_utf8(digits).ok()?.parse().ok()?;
    Some(match unit {
        b'H' => Duration::from_secs(count * 3600),
        b'M' => Duration::from_secs(count * 60),
        b'S' => Duration::from_secs(count),
        b'm' => Duration::from_millis(count),
        b'u' => Duration::from_micros(count),
        b'n' => Duration::from_nanos(count),
        _ => return None,
    })
}

/// Rounds up, so that a service never gives up before its caller does.
pub fn timeout_value(timeout: Duration) -> HeaderValue {
    const MAX: u128 = 99_999_999;
    let millis = timeout.as_nanos().div_ceil(1_000_000);
    let text = match millis {
        ..=MAX => format!("{millis}m"),
        _ => format!("{}S", millis.div_ceil(1000).min(MAX)),
    };
    header_value(&text)
}

/// Text as a header value, without the bytes that a header or gRPC metadata cannot hold.
pub fn header_value(text: &str) -> HeaderValue {
    let mut printable = text.as_bytes().to_vec();
    printable.retain(|byte| (b' '..=b'~').contains(byte));
    HeaderValue::from_maybe_shared(Bytes::from(printable)).unwrap_or(HeaderValue::from_static(""))
}

pub fn pack(type_name: &str, message: &impl prost::Message) -> Any {
    Any { type_url: format!("type.googleapis.com/{type_name}"), value: message.encode_to_vec() }
}

pub fn type_name(any: &Any) -> &str {
    any.type_url.rsplit('/').next().unwrap_or_default()
}

/// The trailers of a call that succeeded.
pub fn ok_trailers() -> HeaderMap {
    HeaderMap::from_iter([(tonic::Status::GRPC_STATUS, HeaderValue::from_static("0"))])
}

/// A unary call's whole answer.
#[derive(Debug)]
pub struct Reply {
    /// The response's headers, then its trailers.
    pub metadata: HeaderMap,
    pub outcome: Result<Bytes>,
}

impl Reply {
    /// Reads a response to its end. `Err` is a failure of the transport, and not an answer.
    pub async fn read<B>(response: Response<B>, max_bytes: usize) -> Result<Self, B::Error>
    where
        B: Body<Data = Bytes> + Unpin,
    {
        let (head, mut body) = response.into_parts();
        let mut metadata = head.headers;
        let (mut chunks, mut size) = (Vec::new(), 0);
        while let Some(frame) = body.frame().await {
            match frame?.into_data() {
                Ok(data) => {
                    size += data.len();
                    chunks.push(data);
                }
                Err(frame) => metadata.extend(frame.into_trailers().unwrap_or_default()),
            }
            if size > max_bytes.saturating_add(PREFIX_LEN) {
                return Ok(Self { metadata, outcome: Err(response_too_large(max_bytes)) });
            }
        }
        let data = if chunks.len() == 1 { chunks.swap_remove(0) } else { chunks.concat().into() };
        let outcome = verdict(head.status, &metadata).and_then(|()| match only_frame(data) {
            Some((0, message)) => Ok(message),
            _ => Err(Error::internal("a service's answer is not one uncompressed message")),
        });
        Ok(Self { metadata, outcome })
    }

    pub fn into_response(mut self) -> Response<tonic::body::Body> {
        let message = match self.outcome {
            Ok(message) => message,
            Err(error) => {
                let mut response = tonic::Status::from(error).into_http();
                self.metadata.extend(std::mem::take(response.headers_mut()));
                *response.headers_mut() = self.metadata;
                return response;
            }
        };
        let frames = [Frame::data(frame(0, &message)), Frame::trailers(ok_trailers())];
        let frames = futures_util::stream::iter(frames.map(Ok::<_, tonic::Status>));
        let mut response = Response::new(tonic::body::Body::new(StreamBody::new(frames)));
        self.metadata.remove(tonic::Status::GRPC_STATUS);
        self.metadata.insert(http::header::CONTENT_TYPE, CONTENT_TYPE);
        *response.headers_mut() = self.metadata;
        response
    }
}

impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        Self { metadata: HeaderMap::new(), outcome: Err(error) }
    }
}

/// How a finished call ended, from its HTTP status and its trailers.
pub fn verdict(status: http::StatusCode, trailers: &HeaderMap) -> Result<()> {
    Error::from_trailers(trailers).unwrap_or_else(|| {
        Err(Error::unavailable("The service", format!("HTTP {status} with no gRPC status")))
    })
}

pub fn response_too_large(max_bytes: usize) -> Error {
    Error::internal(format!("a response is over the method's max_response_bytes of {max_bytes}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_timeout_takes_a_coarser_unit() {
        assert_eq!(timeout_value(Duration::from_micros(1500)), "2m");
        assert_eq!(timeout_value(Duration::from_millis(9_999_999_999)), "10000000S");
    }

    #[test]
    fn a_timeout_is_at_most_eight_digits_and_a_unit() {
        let parse = |text| parse_timeout(&HeaderValue::from_static(text));
        assert_eq!(parse("2M"), Some(Duration::from_secs(120)));
        for bad in ["", "S", "5", "+5S", "123456789S", "5s"] {
            assert_eq!(parse(bad), None, "{bad}");
        }
    }
}
