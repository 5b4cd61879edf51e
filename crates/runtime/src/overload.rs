//! Caps on work in progress. What is over one is refused at once, and never queued.

use std::sync::Arc;

use driftstack_api::Error;
use prometheus::IntCounter;

use crate::throttle::Throttle;

pub struct Limit {
    /// Its reference count is the number of permits taken, plus one.
    permits: Arc<()>,
    max: usize,
    full: Full,
}

/// One unit of work, which counts until this is dropped.
pub struct LoadPermit {
    _counted: Arc<()>,
}

/// There was no permit. It counts as shed only once it is turned into a [`Self::refusal`].
#[derive(Clone)]
pub struct Full(Arc<Shedding>);

struct Shedding {
    what: String,
    setting: String,
    shed: Option<IntCounter>,
    warnings: Throttle,
}

impl Limit {
    /// `what` is for callers, such as "The gateway", and `setting` for the operator's log.
    pub fn new(what: &str, setting: &str, max: usize, shed: Option<IntCounter>) -> Self {
        let (what, setting) = (what.to_owned(), setting.to_owned());
        let full = Full(Arc::new(Shedding { what, setting, shed, warnings: Throttle::default() }));
        Self { permits: Arc::default(), max, full }
    }

    /// It never admits too many. Two that race for the last permit may both be refused.
    pub fn enter(&self) -> Result<LoadPermit, Full> {
        let counted = self.permits.clone();
        if Arc::strong_count(&counted) - 1 > self.max {
            return Err(self.full.clone());
        }
        Ok(LoadPermit { _counted: counted })
    }

    /// A function that says how many permits are taken.
    pub(crate) fn gauge(&self) -> impl Fn() -> f64 + Send + Sync + 'static {
        let permits = Arc::downgrade(&self.permits);
        move || permits.strong_count().saturating_sub(1) as f64
    }
}

impl Full {
    pub fn refusal(&self) -> Error {
        let Shedding { what, setting, shed, warnings } = &*self.0;
        if let Some(shed) = shed {
            shed.inc();
        }
        if warnings.is_due() {
            tracing::warn!("{what} is overloaded, and refuses what is over `{setting}`");
        }
        Error::retry_shortly(format!("{what} is overloaded. Try again shortly."))
    }
}
