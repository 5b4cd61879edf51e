//! What may be stored as a connection, and when its credentials are opened.

use std::time::Instant;

use driftstack_api::audit::AuditEntry;
use driftstack_api::id::AccountId;
use driftstack_api::{AuditAction, Caller, Error, ErrorType, Origin, Result, clock, json};
use driftstack_proto::v1::{IntegrationTest, IntegrationTestError};
use driftstack_store::Change;
use serde_json::{Value, json};

use super::audit::{differing, entry, update_entry};
use super::config::{self, Checked, Config, Object, Slack, SlackTarget};
use super::store::{self, Sealed};
use super::{Connection, ConnectionId, Kind, Probe, Row};
use crate::lock::Cap;
use crate::notices::CONNECTION_PAUSED;
use crate::sponsors::{Sponsored, Sponsorship, Standing};
use crate::{App, cancellation, lock, notices, sponsors};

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

/// One of the account's connections, with its credentials opened. Any other id is `not_found`, and
/// one that is paused is `unprocessable`.
pub async fn open(app: &App, account: AccountId, id: ConnectionId) -> Result<Connection> {
    open_unless_paused(app, account, id).await?.ok_or_else(paused)
}

async fn open_unless_paused(
    app: &App,
    account: AccountId,
    id: ConnectionId,
) -> Result<Option<Connection>> {
    let sponsored = Sponsored::Connection(id);
    loop {
        let (connection, sponsorship) = read(app, account, id).await?;
        if sponsorship.complete {
            let standing = sponsors::check(app, account, &sponsorship).await?;
            if let Standing::Left(person) = standing {
                pause(app, account, id, person).await?;
            }
            return Ok(matches!(standing, Standing::Holds).then_some(connection));
        }
        sponsors::trace(app, account, sponsored).await?;
    }
}

/// [`open`], for a caller that sends nothing before it has checked the sponsorship itself.
pub async fn read(
    app: &App,
    account: AccountId,
    id: ConnectionId,
) -> Result<(Connection, Sponsorship)> {
    let row = store::get(app.pool(), account, id).await?;
    let config = read_stored(&row, &unseal(app, &row)?)?.config;
    Ok((Connection { id, revision: row.revision, config }, row.sponsorship))
}

fn paused() -> Error {
    Error::new(ErrorType::Unprocessable, CONNECTION_PAUSED.message)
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
    store::insert(change, caller, id, &new, seal(app, id, checked)?).await?;
    sponsors::take_over(change, caller, Sponsored::Connection(id)).await?;
    let row = store::get(change.tx(), caller.account(), id).await?;
    change.audit(entry(AuditAction::IntegrationCreated, &row, []));
    Ok(row)
}

pub(super) async fn update_connection(
    app: &App,
    caller: &Caller,
    id: ConnectionId,
    update: Update,
) -> Result<Row> {
    let mut change = app.database.change(caller.origin()).await?;
    let old = store::lock(&mut change, caller.account(), id).await?;
    let mut new_credentials = Vec::new();
    if update.settings.is_some() || update.credentials.is_some() {
        let after = reconfigured(app, &old, update.settings, update.credentials)?;
        // Credentials that no key opens any more can still be replaced.
        let before = unseal(app, &old).and_then(|stored| read_stored(&old, &stored)).ok();
        let stored = before.as_ref().map(|before| before.credentials.clone());
        new_credentials = differing(&stored.unwrap_or_default(), &after.credentials);
        let has_moved = before.is_some_and(|before| !is_same_place(&before.config, &after.config));
        let has_say = !new_credentials.is_empty()
            || differing(&old.settings, &after.settings).iter().any(|key| key != "events");
        store::reconfigure(&mut change, caller, id, seal(app, id, after)?).await?;
        if old.sponsorship.complete {
            sponsors::confirm(&mut change, Sponsored::Connection(id)).await?;
        }
        if has_moved {
            take_over(&mut change, caller, id).await?;
        } else if has_say {
            sponsors::join(&mut change, caller, Sponsored::Connection(id)).await?;
        }
    }
    store::rename(&mut change, caller, id, update.name.as_ref().unwrap_or(&old.name)).await?;
    let row = store::get(change.tx(), caller.account(), id).await?;
    change.audit(update_entry(&old, &row, new_credentials));
    change.commit().await?;
    Ok(row)
}

pub(super) async fn delete_connection(app: &App, caller: &Caller, id: ConnectionId) -> Result<()> {
    let mut change = app.database.change(caller.origin()).await?;
    let row = store::lock(&mut change, caller.account(), id).await?;
    store::delete(&mut change, &row).await?;
    cancellation::start(&mut change, id.0).await?;
    change.audit(entry(AuditAction::IntegrationDeleted, &row, []));
    change.commit().await
}

/// Pauses a connection because `person` has left.
pub async fn pause(
    app: &App,
    account: AccountId,
    id: ConnectionId,
    person: AccountId,
) -> Result<()> {
    let mut change = app.database.change(&Origin::default()).await?;
    let row = match store::lock(&mut change, account, id).await {
        Err(error) if error.error_type() == ErrorType::NotFound => return Ok(()),
        row => row?,
    };
    let admin = ("admin_account_id", person.to_string().into());
    change.audit(entry(AuditAction::IntegrationPaused, &row, [admin]));
    notices::send(&mut change, account, &CONNECTION_PAUSED, id);
    sponsors::end(change, Sponsored::Connection(id), person).await
}

pub(super) async fn resume_connection(
    change: &mut Change,
    caller: &Caller,
    id: ConnectionId,
) -> Result<Row> {
    let old = store::lock(change, caller.account(), id).await?;
    take_over(change, caller, id).await?;
    let was_paused = ("was_paused", old.sponsorship.ended_at.is_some().into());
    change.audit(entry(AuditAction::IntegrationResumed, &old, [was_paused]));
    store::get(change.tx(), caller.account(), id).await
}

async fn take_over(change: &mut Change, caller: &Caller, id: ConnectionId) -> Result<()> {
    sponsors::take_over(change, caller, Sponsored::Connection(id)).await?;
    cancellation::stop(change, id.0).await
}

fn is_same_place(before: &Config, after: &Config) -> bool {
    let secret_address = |config: &Config| match config {
        Config::Slack(Slack { target: SlackTarget::Webhook(url), .. }) => {
            Some(url.expose().to_owned())
        }
        _ => None,
    };
    before.addresses() == after.addresses() && secret_address(before) == secret_address(after)
}

/// The provider is called before the transaction begins, and so holds no database connection.
pub(super) async fn test_connection(
    app: &App,
    probe: &dyn Probe,
    caller: &Caller,
    id: ConnectionId,
) -> Result<(Change, IntegrationTest)> {
    let connection = open_unless_paused(app, caller.account(), id).await?;
    let (checked_at, started) = (app.now(), Instant::now());
    let probed = match &connection {
        Some(connection) => probe.probe(connection).await,
        None => Err(paused()),
    };
    let (error, details) = match probed {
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
    if let Some(connection) = &connection {
        store::record_test(&mut change, connection, &result).await?;
    }
    let entry = AuditEntry::new(caller.account(), AuditAction::IntegrationTested).target(id);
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
