//! Finds the sponsors of what was made before they were recorded, in the account's audit log.

use driftstack_api::caller::{Grant, Role};
use driftstack_api::id::AccountId;
use driftstack_api::{Result, json};
use driftstack_net::upstream::Peer;
use driftstack_proto::v1::audit_log_service_client::AuditLogServiceClient;
use driftstack_proto::v1::{AuditEntry, ListAuditEntriesRequest};
use driftstack_runtime::Context;
use driftstack_settings::Service;
use http::HeaderMap;
use serde_json::Value;
use tonic::Request;
use tonic::metadata::MetadataMap;

use super::{Sponsored, store};
use crate::App;

const PAGE: i32 = 100;
const MAX_UPDATES: usize = 1000;

pub struct AuditLog(AuditLogServiceClient<Peer>);

/// Who made or updated something, and the entry's payload.
struct Edit {
    actor: Option<AccountId>,
    payload: Value,
}

/// Completes a sponsorship. What the log does not explain is taken for the owner's.
pub async fn trace(app: &App, account: AccountId, of: Sponsored) -> Result<()> {
    let (kind, target) = match of {
        Sponsored::Endpoint(id) => ("webhook_endpoint", id.to_string()),
        Sponsored::Connection(id) => ("integration", id.to_string()),
    };
    let mut edits = app.audit_log.edits(account, format!("{kind}.updated"), &target).await?;
    edits.extend(app.audit_log.edits(account, format!("{kind}.created"), &target).await?);
    let deciding = match of {
        Sponsored::Endpoint(_) => that_set_the_url(&edits),
        Sponsored::Connection(_) => since_the_credentials(&edits),
    };
    let actors = deciding.into_iter().filter_map(|edit| edit.actor);
    let mut admins: Vec<_> = actors.filter(|actor| *actor != account).collect();
    admins.sort_by_key(|admin| admin.0);
    admins.dedup();
    store::add(app.pool(), of, &admins, true).await
}

/// `edits` are newest first, and each has the URL that it left.
fn that_set_the_url(edits: &[Edit]) -> Vec<&Edit> {
    let url = edits.first().map(|edit| &edit.payload["url"]);
    edits.iter().take_while(|edit| Some(&edit.payload["url"]) == url).last().into_iter().collect()
}

/// The last edit that gave credentials, which a new address needs, and later ones of the settings.
fn since_the_credentials(edits: &[Edit]) -> Vec<&Edit> {
    let mut deciding = Vec::new();
    for edit in edits {
        // A creation lists nothing, and sets everything.
        let changed = edit.payload["changed"].as_array();
        let sets = |field| changed.is_none_or(|changed| changed.contains(&Value::from(field)));
        if sets("credentials") || sets("settings") {
            deciding.push(edit);
        }
        if sets("credentials") {
            break;
        }
    }
    deciding
}

impl AuditLog {
    pub fn new(context: &Context) -> anyhow::Result<Self> {
        Ok(Self(AuditLogServiceClient::new(Peer::new(&context.settings, Service::Audit)?)))
    }

    /// Newest first. It asks as a member would, by a method that every release serves.
    async fn edits(&self, account: AccountId, action: String, target: &str) -> Result<Vec<Edit>> {
        let mut headers = HeaderMap::new();
        let scopes = vec!["read:audit".to_owned()];
        Grant { account, role: Role::Member, tier: String::new(), scopes, is_admin_key: false }
            .write(&mut headers);
        let (mut edits, mut cursor) = (Vec::new(), None);
        loop {
            let mut request = Request::new(ListAuditEntriesRequest {
                limit: Some(PAGE),
                cursor,
                action: Some(action.clone()),
                target_resource_id: Some(target.to_owned()),
                ..Default::default()
            });
            *request.metadata_mut() = MetadataMap::from_headers(headers.clone());
            let page = self.0.clone().list_audit_entries(request).await?.into_inner();
            edits.extend(page.data.into_iter().map(Edit::from));
            cursor = page.next_cursor;
            if cursor.is_none() || edits.len() >= MAX_UPDATES {
                return Ok(edits);
            }
        }
    }
}

impl From<AuditEntry> for Edit {
    fn from(entry: AuditEntry) -> Self {
        Self {
            actor: entry.actor_account_id.and_then(|id| AccountId::parse(&id).ok()),
            payload: json::from_struct(entry.payload.unwrap_or_default()).into(),
        }
    }
}
