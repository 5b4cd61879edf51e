//! Events and their delivery: webhooks, the inbox, Slack and feedback.
//!
//! `events` stores each event once, which puts it in its account's inbox, and `deliveries` carries
//! it to the endpoints and Slack connections that subscribe to it.

mod deliveries;
mod departures;
mod events;
mod feedback;
mod notifications;
mod signals;
pub mod slack;
mod webhooks;

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use driftstack_net::outbound::{Limits, Outbound};
use driftstack_proto::admin::v1 as admin;
use driftstack_proto::internal::v1 as internal;
use driftstack_proto::{v1, v2};
use driftstack_runtime::Running;
use driftstack_server::{Handlers, handlers};
use driftstack_store::seal::SealedColumn;

use crate::deliveries::clearance::Clearances;
use crate::deliveries::schedule::Wakeups;
use crate::notifications::streams::{self, Streams};

pub const SEALED: &[SealedColumn] = &[webhooks::SECRET, webhooks::PREV_SECRET, webhooks::HEADERS];

/// What the features share. Each of them implements its gRPC service on this.
pub struct App {
    connections: Arc<driftstack_connections::App>,
    outbound: Outbound,
    wakeups: Wakeups,
    clearances: Clearances,
    streams: Arc<Streams>,
}

impl App {
    pub fn new(connections: Arc<driftstack_connections::App>) -> anyhow::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            outbound: Outbound::new(&connections.settings)?,
            wakeups: Wakeups::default(),
            clearances: Clearances::default(),
            streams: Arc::default(),
            connections,
        }))
    }

    pub fn handlers(self: &Arc<Self>, others: Handlers) -> Handlers {
        handlers![others;
            v1::feedback_service_server::FeedbackServiceServer::from_arc(self.clone()),
            v1::notification_service_server::NotificationServiceServer::from_arc(self.clone()),
            v1::webhook_service_server::WebhookServiceServer::from_arc(self.clone()),
            v2::feedback_service_server::FeedbackServiceServer::from_arc(self.clone()),
            v2::webhook_service_server::WebhookServiceServer::from_arc(self.clone()),
            admin::event_admin_service_server::EventAdminServiceServer::from_arc(self.clone()),
            internal::event_intake_service_server::EventIntakeServiceServer::from_arc(self.clone()),
        ]
    }

    /// Starts the background work.
    pub fn start(self: Arc<Self>, running: &mut Running) {
        running.spawn(|stop| signals::run(self.clone(), stop));
        running.spawn(|stop| deliveries::dispatcher::run(self.clone(), stop));
        running.spawn(|stop| deliveries::schedule::scan(self.clone(), stop));
        running.spawn(|stop| deliveries::bulk::run(self.clone(), stop));
        running.spawn(|stop| streams::run(self.clone(), stop));
        running.clean_up(move || events::retention::forget_expired(self.clone()));
    }

    /// What one post to a webhook endpoint or to Slack may take.
    fn delivery_limits(&self, reply_bytes: usize) -> Limits {
        let seconds = self.settings.webhooks.timeout_seconds.get();
        Limits { time: Duration::from_secs(seconds.into()), reply_bytes }
    }
}

impl Deref for App {
    type Target = driftstack_connections::App;

    fn deref(&self) -> &Self::Target {
        &self.connections
    }
}
