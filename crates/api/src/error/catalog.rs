//! The error types that the protos declare.

use std::sync::LazyLock;

use driftstack_proto::errors::v1::ErrorType;
use driftstack_proto::{descriptors, rules};
use tonic::Code;

/// A problem's `type` is this and the slug.
pub const TYPE_URI_BASE: &str = "https://errors.driftstack.dev/";

/// What is fixed about an error type.
#[derive(Debug)]
pub struct ErrorKind {
    pub error_type: ErrorType,
    /// `not_found`
    pub code: String,
    /// `NOT_FOUND`
    pub reason: String,
    pub type_uri: String,
    pub title: String,
    pub status: u16,
    pub grpc_code: Code,
}

static KINDS: LazyLock<Vec<ErrorKind>> = LazyLock::new(|| {
    let declared = descriptors().get_enum_by_name("driftstack.errors.v1.ErrorType");
    let kinds = declared.iter().flat_map(|declared| declared.values()).filter_map(|value| {
        let rules = rules::error(&value)?;
        let code = rules::rest_name(&value);
        Some(ErrorKind {
            error_type: ErrorType::try_from(value.number()).ok()?,
            reason: code.to_ascii_uppercase(),
            code,
            type_uri: format!("{TYPE_URI_BASE}{}", rules.slug),
            title: rules.title,
            status: rules.status.try_into().ok()?,
            grpc_code: Code::from_i32(rules.grpc_code),
        })
    });
    kinds.collect()
});

impl ErrorKind {
    pub fn all() -> &'static [Self] {
        &KINDS
    }

    pub fn of(error_type: ErrorType) -> &'static Self {
        let declared = KINDS.iter().find(|kind| kind.error_type == error_type);
        declared.unwrap_or_else(|| Self::of(ErrorType::Internal))
    }

    /// Finds a type by its `code` or its `reason`.
    pub fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.code.eq_ignore_ascii_case(name))
    }
}
