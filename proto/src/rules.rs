//! Reads our options from descriptors of any pool: ours, a mounted service's or an old snapshot's.

use prost::Name;
use prost_reflect::{
    DescriptorPool, DynamicMessage, EnumValueDescriptor, FieldDescriptor, MethodDescriptor,
    ServiceDescriptor,
};
use prost_types::method_options::IdempotencyLevel;

use crate::by_name;
use crate::google::api::HttpRule;
use crate::google::api::http_rule::Pattern;
use crate::options::v1::{ActAs, ErrorRules, FieldRules, MethodRules, ServiceRules};

const DEFAULT_MAX_REQUEST_BYTES: usize = 1 << 20;
const DEFAULT_MAX_RESPONSE_BYTES: usize = 8 << 20;

/// The rate-limit bucket of a method that names none.
pub const DEFAULT_BUCKET: &str = "global";

pub fn service(service: &ServiceDescriptor) -> ServiceRules {
    extension(service.parent_pool(), &service.options(), "driftstack.options.v1.service")
        .unwrap_or_default()
}

/// A method's rules, with every default filled in.
pub fn method(method: &MethodDescriptor) -> MethodRules {
    let mut rules: MethodRules =
        extension(method.parent_pool(), &method.options(), "driftstack.options.v1.method")
            .unwrap_or_default();
    if rules.act_as() == ActAs::Unspecified {
        rules.set_act_as(if is_read(method) { ActAs::Member } else { ActAs::Admin });
    }
    if rules.status == 0 {
        rules.status = 200;
    }
    if rules.max_request_bytes == 0 {
        rules.max_request_bytes = DEFAULT_MAX_REQUEST_BYTES as u32;
    }
    if rules.max_response_bytes == 0 {
        rules.max_response_bytes = DEFAULT_MAX_RESPONSE_BYTES as u32;
    }
    if rules.bucket.is_empty() {
        rules.bucket = DEFAULT_BUCKET.to_owned();
    }
    rules
}

pub fn field(field: &FieldDescriptor) -> FieldRules {
    extension(field.parent_pool(), &field.options(), "driftstack.options.v1.field")
        .unwrap_or_default()
}

pub fn error(value: &EnumValueDescriptor) -> Option<ErrorRules> {
    extension(value.parent_pool(), &value.options(), "driftstack.options.v1.error")
}

pub fn http(method: &MethodDescriptor) -> Option<HttpRule> {
    extension(method.parent_pool(), &method.options(), "google.api.http")
}

/// Whether the method is marked `NO_SIDE_EFFECTS`.
pub fn has_no_side_effects(method: &MethodDescriptor) -> bool {
    let options = method.method_descriptor_proto().options.as_ref();
    options.is_some_and(|options| options.idempotency_level() == IdempotencyLevel::NoSideEffects)
}

/// Whether the method only reads: it is marked so, or its main route is a GET.
pub fn is_read(method: &MethodDescriptor) -> bool {
    has_no_side_effects(method)
        || http(method).is_some_and(|rule| matches!(rule.pattern, Some(Pattern::Get(_))))
}

/// Whether the service is for other services alone, and so never served by the gateway.
pub fn is_internal(service: &ServiceDescriptor) -> bool {
    service.full_name().starts_with("driftstack.internal.")
}

/// The method's path in gRPC and Connect: `/package.Service/Method`.
pub fn rpc_path(method: &MethodDescriptor) -> String {
    format!("/{}/{}", method.parent_service().full_name(), method.name())
}

/// An enum value as REST spells it: `ROLE_ADMIN` of `Role` is `admin`.
pub fn rest_name(value: &EnumValueDescriptor) -> String {
    let wanted = value.parent_enum().name().replace('_', "").to_ascii_lowercase();
    let name = value.name().to_ascii_lowercase();
    let prefix = name.match_indices('_').find(|(at, _)| name[..*at].replace('_', "") == wanted);
    match prefix {
        Some((at, _)) if at + 1 < name.len() => name[at + 1..].to_owned(),
        _ => name,
    }
}

fn extension<T: Name + Default>(
    pool: &DescriptorPool,
    options: &DynamicMessage,
    name: &str,
) -> Option<T> {
    let extension = pool.get_extension_by_name(name)?;
    if !options.has_extension(&extension) {
        return None;
    }
    let ours = crate::descriptors().get_message_by_name(&T::full_name())?;
    by_name::convert(options.get_extension(&extension).as_message()?, ours).transcode_to().ok()
}
