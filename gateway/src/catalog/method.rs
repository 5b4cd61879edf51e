//! One method, and the checks that its declaration must pass before it is served.

use std::fmt;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use driftstack_api::validate::{Nul, Validator};
use driftstack_proto::options::v1::MethodRules;
use driftstack_proto::{rules, scopes};
use driftstack_settings::Settings;
use driftstack_transcode::{Binding, Codec};
use http::uri::PathAndQuery;
use http::{HeaderName, StatusCode};
use prost_reflect::{FieldDescriptor, Kind, MethodDescriptor};

use super::Backend;
use super::audit_target::AuditTarget;
use super::details::DetailsFlag;

/// Who may call a method.
pub enum Rule {
    Public,
    /// Anyone, but a credential that is sent must satisfy the scope.
    PublicOrScope(String),
    Authenticated,
    Scope(String),
    Staff,
}

pub struct Method {
    pub descriptor: MethodDescriptor,
    pub path: PathAndQuery,
    pub rules: MethodRules,
    pub rule: Rule,
    pub status: StatusCode,
    pub backend: Arc<Backend>,
    pub input: Codec,
    pub output: Codec,
    /// A mounted method's field rules. Our own services enforce theirs.
    pub validator: Option<Validator>,
    pub audit_target: Option<AuditTarget>,
    pub organization_field: Option<FieldDescriptor>,
    /// The caller's headers that it is given, beyond those of its backend.
    pub request_headers: Vec<HeaderName>,
    pub is_read: bool,
    pub has_no_side_effects: bool,
    /// A stream of raw bytes, which has an end, as opposed to a stream of events.
    pub is_download: bool,
    /// The indexes of the catalog's operations that call it, the oldest version's first.
    pub operations: Vec<usize>,
    pub details_flag: Option<DetailsFlag>,
}

impl Method {
    pub fn new(
        settings: &Settings,
        descriptor: &MethodDescriptor,
        bindings: &[Binding],
        backend: Arc<Backend>,
    ) -> Result<Self> {
        ensure!(
            !descriptor.is_client_streaming(),
            "it streams its requests, which the gateway does not serve; move it to a file that is not mounted"
        );
        let rules = rules::method(descriptor);
        let rule = access_rule(settings, &rules)?;
        check_effects(settings, &rules, &rule)?;
        let status = u16::try_from(rules.status).ok().filter(|status| (200..400).contains(status));
        let Some(Ok(status)) = status.map(StatusCode::from_u16) else {
            bail!("its `status` must be from 200 to 399");
        };
        let validator =
            backend.mount.as_ref().map(|_| Validator::new(&descriptor.input(), Nul::Allowed));
        let organization_field = descriptor.input().get_field_by_name(&rules.organization_field);
        let organization_field =
            organization_field.filter(|field| field.kind() == Kind::String && !field.is_list());
        ensure!(
            organization_field.is_some() || rules.organization_field.is_empty(),
            "its `organization_field` is not a string field of its request"
        );
        Ok(Self {
            organization_field,
            request_headers: backend.method_headers(&rules.request_headers)?,
            descriptor: descriptor.clone(),
            path: rules::rpc_path(descriptor).parse()?,
            input: Codec::new(&descriptor.input()),
            output: Codec::new(&descriptor.output()),
            validator: validator.transpose()?.filter(Validator::has_rules),
            audit_target: AuditTarget::new(descriptor, &rules.audit_target)?,
            is_read: rules::is_read(descriptor),
            has_no_side_effects: rules::has_no_side_effects(descriptor),
            is_download: bindings.iter().any(Binding::responds_raw),
            operations: Vec::new(),
            details_flag: DetailsFlag::new(
                descriptor,
                bindings.first().and_then(Binding::response_body),
            ),
            rules,
            rule,
            status,
            backend,
        })
    }

    pub fn is_stream(&self) -> bool {
        self.descriptor.is_server_streaming()
    }

    pub fn max_request_bytes(&self) -> usize {
        self.rules.max_request_bytes as usize
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.descriptor.full_name())?;
        self.backend.mount.as_ref().map_or(Ok(()), |mount| write!(f, " (mount `{mount}`)"))
    }
}

fn access_rule(settings: &Settings, rules: &MethodRules) -> Result<Rule> {
    let MethodRules { scope, optional_scope, .. } = rules;
    ensure!(
        rules.public || optional_scope.is_empty(),
        "it has an `optional_scope`, which only a `public` method may have"
    );
    let holdable = |scope: &String| {
        ensure!(
            settings.has_scope(scope) || scopes::satisfy(&[scopes::ACCOUNT_OWNER], scope),
            "no key could hold its scope; add `{scope}` to the setting `keys.extra_scopes`"
        );
        Ok(scope.clone())
    };
    Ok(match (rules.public, rules.authenticated, rules.staff, !scope.is_empty()) {
        (true, false, false, false) if optional_scope.is_empty() => Rule::Public,
        (true, false, false, false) => Rule::PublicOrScope(holdable(optional_scope)?),
        (false, true, false, false) => Rule::Authenticated,
        (false, false, true, false) => Rule::Staff,
        (false, false, false, true) => Rule::Scope(holdable(scope)?),
        _ => bail!(
            "it needs exactly one access rule: set `scope`, `public`, `authenticated` or `staff` in its \
             (driftstack.options.v1.method) option"
        ),
    })
}

fn check_effects(settings: &Settings, rules: &MethodRules, rule: &Rule) -> Result<()> {
    let MethodRules { meter, audit, bucket, .. } = rules;
    ensure!(
        matches!(rule, Rule::Authenticated | Rule::Scope(_))
            || (meter.is_empty() && audit.is_empty()),
        "it has a `meter` or `audit` option, but a public or staff method has no account to record it on"
    );
    ensure!(
        meter.is_empty() || settings.meters.contains_key(meter),
        "its meter is not declared; add `[meters.{meter}]` to the settings"
    );
    let plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "._".contains(c);
    ensure!(
        audit.len() <= 100 && audit.chars().all(plain),
        "its `audit` action must be lower-case words joined by `.` and `_`, such as `note.created`"
    );
    ensure!(
        settings.tiers.values().any(|tier| tier.rate_limits.contains_key(bucket)),
        "no tier in the settings has its rate-limit bucket `{bucket}`"
    );
    Ok(())
}
