//! What a request's headers say about its caller, before any of it is believed.

use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType, Result};
use driftstack_proto::options::v1::ActAs;
use http::header::AUTHORIZATION;
use http::{HeaderMap, HeaderName};

use crate::catalog::{Method, Rule};

const ACT_AS: HeaderName = HeaderName::from_static("x-driftstack-account");
const ORGANIZATION: HeaderName = HeaderName::from_static("x-org-id");
const API_KEY: HeaderName = HeaderName::from_static("x-api-key");
const MAX_CREDENTIAL_LEN: usize = 512;

pub struct Claims {
    pub credential: String,
    /// `X-Driftstack-Account`
    pub act_as: Option<Named>,
    /// The path's organization, or else `X-Org-Id`.
    pub organization: Option<Named>,
    /// The path and `X-Org-Id` name different organizations.
    pub organizations_differ: bool,
    /// The account that the team service is asked about, beside the credential's own.
    pub other_account: Option<AccountId>,
}

/// The account that a header names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Named {
    Account(AccountId),
    /// Not an account id, or two different ones.
    Malformed,
}

impl Claims {
    /// Whether a credential of ours is sent. A browser may send a proxy's `Basic` one unasked.
    pub fn are_made(headers: &HeaderMap) -> bool {
        !matches!(sent(headers), (None | Some(None), None))
    }

    pub fn read(headers: &HeaderMap, in_path: Option<&str>, method: &Method) -> Result<Self> {
        let act_as = named(headers, ACT_AS);
        let in_path =
            in_path.map(|text| AccountId::parse(text).map_or(Named::Malformed, Named::Account));
        let in_header = named(headers, ORGANIZATION);
        let organization = in_path.or(in_header);
        let organizations_differ = in_header.is_some() && in_header != organization;
        let other = match (&method.rule, method.rules.act_as()) {
            (Rule::Staff, _) => None,
            (_, ActAs::Ignored) => organization,
            _ => act_as.or(organization),
        };
        let other_account = match other {
            Some(Named::Account(id)) => Some(id),
            Some(Named::Malformed) | None => None,
        };
        Ok(Self {
            credential: credential(headers)?.to_owned(),
            act_as,
            organization,
            organizations_differ,
            other_account,
        })
    }
}

/// `Authorization`, with its token if it is a bearer's, and `X-API-Key`.
fn sent(headers: &HeaderMap) -> (Option<Option<&str>>, Option<&str>) {
    let text = |name| {
        let value = headers.get(name)?;
        Some(value.to_str().unwrap_or("\0").trim()).filter(|text| !text.is_empty())
    };
    let bearer = text(AUTHORIZATION).map(|value| {
        let (scheme, token) = value.split_once([' ', '\t'])?;
        scheme.eq_ignore_ascii_case("bearer").then(|| token.trim_start())
    });
    (bearer, text(API_KEY))
}

fn credential(headers: &HeaderMap) -> Result<&str> {
    let refuse = |detail| Error::new(ErrorType::Unauthorized, detail);
    let credential = match sent(headers) {
        (Some(Some(token)), _) | (_, Some(token)) => token,
        (Some(None), None) => {
            return Err(refuse("The Authorization header must be `Bearer <key>`."));
        }
        (None, None) => {
            return Err(refuse("Send a key as `Authorization: Bearer <key>`, or in `X-API-Key`."));
        }
    };
    if credential.len() > MAX_CREDENTIAL_LEN
        || !credential.bytes().all(|byte| byte.is_ascii_graphic())
    {
        return Err(refuse("The credential is not an API key or a session token."));
    }
    Ok(credential)
}

/// An empty header names nothing.
fn named(headers: &HeaderMap, name: HeaderName) -> Option<Named> {
    let values =
        headers.get_all(name).iter().filter(|value| !value.as_bytes().trim_ascii().is_empty());
    let ids = values.map(|value| {
        let id = value.to_str().ok().and_then(|text| AccountId::parse(text.trim()).ok());
        id.map_or(Named::Malformed, Named::Account)
    });
    ids.reduce(|first, next| if first == next { first } else { Named::Malformed })
}
