//! What may be stored as a connection, and when its credentials are opened.

use std::time::Instant;

use driftstack_kit::audit::AuditEntry;
use driftstack_kit::id::AccountId;
use driftstack_kit::{Caller, Change, Error, ErrorType, Result, clock, json};
use driftstack_proto::v1::{IntegrationTest, IntegrationTestError};
use serde_json::{Value, json};

use super::config::{self, Checked, Object};
use super::store::{self, Sealed};
use super::{Connection, ConnectionId, Kind, Row, probe};
use crate::App;
use crate::lock::{self, Cap};

/// Each may have a delivery under way beside the account's others, so there must be a bound.
const MAX_MESSAGING: i64 = 20;

pub(super) struct NewConnection {
    pub name: String,
    pub kind: Kind,
    pub provider: String,
    pub settings: Object,
    pub credentials: Object,
}

/// `None` keeps what is stored.
pub(super) struct Update {
    pub name: Option<String>,
    pub settings: Option<Object>,
    pub credentials: Option<Object>,
}

/// One of the account's connections, with its credentials opened. Any other id is `not_found`.
pub async fn open(app: &App, account: AccountId, id: ConnectionId) -> Result<Connection> {
    let row = store::get(app.pool(), account, id).await?;
    let config = read_stored(&row, &unseal(app, &row)?)?.config;
    Ok(Connection { id, account, revision: row.revision, config })
}

pub(super) async fn create_connection(
    app: &App,
    change: &mut Change,
    caller: &Caller,
    new: NewConnection,
) -> Result<Row> {
    let checked = config::read(new.kind, &new.provider, &new.settings, &new.credentials)?;
    config::check(&checked, &app.settings)?;
    if new.kind == Kind::Messaging {
        lock::take(change, Cap::MessagingConnections, caller.account().0).await?;
        if store::count(change, caller, new.kind).await? >= MAX_MESSAGING {
            return Err(Error::conflict(format!(
                "An organization may have {MAX_MESSAGING} messaging integrations. Delete one first."
            )));
        }
    }
    let id = ConnectionId::generate();
    let row = store::insert(change, caller, id, &new, seal(app, id, checked)?).await?;
    change.audit(entry("integration.created", &row, None));
    Ok(row)
}

pub(super) async fn update_connection(
    app: &App,
    caller: &Caller,
    id: ConnectionId,
    update: Update,
) -> Result<Row> {
    let mut change = app.database.change(caller.origin()).await?;
    let row = store::lock(&mut change, caller, id).await?;
    let changed = [
        update.name.as_ref().map(|_| "name"),
        update.settings.as_ref().map(|_| "settings"),
        update.credentials.as_ref().map(|_| "credentials"),
    ];
    if update.settings.is_some() || update.credentials.is_some() {
        let checked = reconfigured(app, &row, update.settings, update.credentials)?;
        store::reconfigure(&mut change, caller, id, seal(app, id, checked)?).await?;
    }
    let row = store::rename(&mut change, caller, id, &update.name.unwrap_or(row.name)).await?;
    let changed = changed.into_iter().flatten().collect();
    change.audit(entry("integration.updated", &row, Some(("changed", changed))));
    change.commit().await?;
    Ok(row)
}

pub(super) async fn delete_connection(app: &App, caller: &Caller, id: ConnectionId) -> Result<()> {
    let mut change = app.database.change(caller.origin()).await?;
    let row = store::delete(&mut change, caller, id).await?;
    change.audit(entry("integration.deleted", &row, None));
    change.commit().await
}

/// The provider is called before the transaction begins, and so holds no database connection.
pub(super) async fn test_connection(
    app: &App,
    caller: &Caller,
    connection: &Connection,
) -> Result<(Change, IntegrationTest)> {
    let (checked_at, started) = (app.now(), Instant::now());
    let (error, details) = match probe::probe(app, connection).await {
        Ok(details) => (None, details),
        Err(error) => {
            let (code, message) = (error.kind().code.to_string(), error.detail().to_owned());
            (Some(IntegrationTestError { code, message }), error.facts().clone())
        }
    };
    let result = IntegrationTest {
        ok: error.is_none(),
        checked_at: Some(clock::to_proto(checked_at)),
        latency_ms: started.elapsed().as_millis() as i64,
        error,
        details: Some(json::to_struct(details)),
    };
    let mut change = app.database.change(caller.origin()).await?;
    store::record_test(&mut change, connection, &result).await?;
    let entry = AuditEntry::new(connection.account, "integration.tested").target(connection.id);
    change.audit(entry.payload(json!({ "ok": result.ok })));
    Ok((change, result))
}

fn reconfigured(
    app: &App,
    row: &Row,
    settings: Option<Object>,
    credentials: Option<Object>,
) -> Result<Checked> {
    let settings = settings.as_ref().unwrap_or(&row.settings);
    let read = |credentials: &Object| config::read(row.kind, &row.provider, settings, credentials);
    let checked = match credentials {
        Some(credentials) => read(&credentials)?,
        None => {
            let stored = unseal(app, row)?;
            let (before, after) = (read_stored(row, &stored)?, read(&stored)?);
            if !stored.is_empty() && before.config.addresses() != after.config.addresses() {
                let detail = "Send `credentials` again with a new `base_url` or `api_url`: \
                              stored ones are never sent to another address.";
                return Err(Error::new(ErrorType::Unprocessable, detail));
            }
            after
        }
    };
    config::check(&checked, &app.settings)?;
    Ok(checked)
}

fn read_stored(row: &Row, credentials: &Object) -> Result<Checked> {
    config::read(row.kind, &row.provider, &row.settings, credentials).map_err(Error::internal)
}

fn seal(app: &App, id: ConnectionId, checked: Checked) -> Result<Sealed> {
    let credential_fields = checked.credentials.keys().cloned().collect();
    let plain = Value::Object(checked.credentials).to_string();
    Ok(Sealed {
        events: checked.config.events().to_vec(),
        settings: checked.settings,
        credentials: app.database.sealer().seal(id.0.as_bytes(), plain.as_bytes())?,
        credential_fields,
    })
}

fn unseal(app: &App, row: &Row) -> Result<Object> {
    let plain = app.database.sealer().open(row.id.0.as_bytes(), &row.credentials)?;
    serde_json::from_slice(&plain).map_err(|_| Error::internal("stored credentials are not JSON"))
}

fn entry(action: &str, row: &Row, extra: Option<(&str, Value)>) -> AuditEntry {
    let facts = [("name", row.name.as_str().into()), ("provider", row.provider.as_str().into())];
    let payload = facts.into_iter().chain(extra).collect();
    AuditEntry::new(row.account_id, action).target(row.id).payload(payload)
}
