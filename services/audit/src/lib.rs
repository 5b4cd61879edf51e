//! The audit service: an append-only log in which tampering shows.
//!
//! `append` writes entries and signs them as `chain` describes, `verify` checks the signatures,
//! and `entries`, `export` and `tail` show an account its log.

mod admin;
mod append;
mod chain;
mod customer;
mod customer_v2;
mod entries;
mod entry;
mod export;
mod intake;
mod tail;
mod verify;

use std::sync::Arc;

use driftstack_net::directory::Directory;
use driftstack_proto::admin::v1::audit_admin_service_server::AuditAdminServiceServer;
use driftstack_proto::internal::v1::audit_intake_service_server::AuditIntakeServiceServer;
use driftstack_proto::{v1, v2};
use driftstack_runtime::{Context, Running};
use driftstack_server::handlers;
use driftstack_settings::{Service, Settings};
use driftstack_store::{Database, Schema};
use sqlx::PgConnection;
use tokio::net::TcpListener;

use crate::admin::Admin;
use crate::append::Appender;
use crate::chain::ChainKey;
use crate::customer::Customer;
use crate::entries::Entries;
use crate::export::Exporter;
use crate::intake::Intake;
use crate::tail::Tails;
use crate::verify::Verifier;

pub fn schema() -> Schema {
    Schema::new(Service::Audit, sqlx::migrate!("../../migrations/audit"))
}

/// Whether `secrets.audit_chain_key` may sign the log in this schema. It writes nothing.
pub async fn is_chain_key(settings: &Settings, schema: &mut PgConnection) -> anyhow::Result<bool> {
    Ok(chain::store::accepts_key(schema, &ChainKey::from_settings(settings)?).await?)
}

pub fn start(context: Context, listener: TcpListener) -> driftstack_runtime::Starting {
    Box::pin(serve(context, listener))
}

async fn serve(context: Context, listener: TcpListener) -> anyhow::Result<Running> {
    let key = ChainKey::from_settings(&context.settings)?;
    let database = Database::open(&context, schema(), Vec::new()).await?;
    chain::store::pin_key(database.pool(), &key).await?;

    let directory = Arc::new(Directory::new(&context)?);
    let appender = Appender::new(database.clone(), key.clone(), directory.clone());
    let verifier = Arc::new(Verifier::new(database.clone(), key, directory));
    let tails = Arc::new(Tails::new(database.clone()));
    let customer = Arc::new(Customer {
        entries: Entries::new(database.clone()),
        exporter: Exporter::new(database.clone())?,
        verifier: verifier.clone(),
        tails: tails.clone(),
    });
    let clock = context.clock.clone();
    let handlers = handlers![
        v1::audit_log_service_server::AuditLogServiceServer::from_arc(customer.clone()),
        v2::audit_log_service_server::AuditLogServiceServer::from_arc(customer),
        AuditAdminServiceServer::new(Admin { appender: appender.clone(), verifier, clock }),
        AuditIntakeServiceServer::new(Intake { appender }),
    ];
    let mut running = driftstack_server::serve(&context, listener, database, handlers).await?;
    running.spawn(|stop| async move {
        stop.run_until_cancelled(tails.watch_chains()).await;
        tails.end_all();
    });
    Ok(running)
}
