//! A service, as a gateway in the same process sees it.
//!
//! Such a process is probed and scraped at its gateway's address alone, so that gateway answers for
//! the database and the outboxes too.

use sqlx::PgPool;

use crate::outage::Outages;
use crate::settings::Service;

#[derive(Clone)]
pub struct Resident {
    pub(crate) service: Service,
    pub(crate) pool: PgPool,
    pub(crate) outages: Outages,
}
