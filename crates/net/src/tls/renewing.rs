//! A value that is made from files, and made again when they change.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result};

/// The files are looked at when the value is asked for, but no more often than this.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Renewing<T> {
    setting: String,
    files: Vec<PathBuf>,
    build: Box<dyn Fn() -> Result<T> + Send + Sync>,
    state: Mutex<State<T>>,
}

struct State<T> {
    value: Arc<T>,
    stamps: Vec<Option<(SystemTime, u64)>>,
    checked_at: Instant,
}

impl<T> Renewing<T> {
    pub fn new(
        setting: &str,
        files: Vec<PathBuf>,
        build: impl Fn() -> Result<T> + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let stamps = stamps(&files);
        let value = build().with_context(|| format!("cannot use the setting `{setting}`"))?;
        let state = Mutex::new(State { value: value.into(), stamps, checked_at: Instant::now() });
        Ok(Arc::new(Self { setting: setting.to_owned(), files, build: Box::new(build), state }))
    }

    /// The last good value stays while the files are wrong, as they are halfway through a renewal.
    pub fn current(&self) -> Arc<T> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if state.checked_at.elapsed() >= CHECK_INTERVAL {
            state.checked_at = Instant::now();
            let stamps = stamps(&self.files);
            if stamps != state.stamps {
                state.stamps = stamps;
                let setting = &self.setting;
                match (self.build)() {
                    Ok(value) => {
                        tracing::info!("the files of `{setting}` were read again");
                        state.value = value.into();
                    }
                    Err(error) => {
                        tracing::warn!("`{setting}` keeps its old certificate: {error:#}")
                    }
                }
            }
        }
        state.value.clone()
    }
}

fn stamps(files: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    let stamp = |file: &PathBuf| {
        let metadata = file.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    files.iter().map(stamp).collect()
}
