//! What goes wrong in a browser.

use std::fmt;

use driftstack_api::{Error, ErrorType};
use fantoccini::error::{CmdError, ErrorStatus};

pub type Outcome<T> = Result<T, Fault>;

pub enum Fault {
    /// The caller's mistake or the page's. The browser is well.
    Refused(Error),
    /// A command failed. Only asking the browser something else shows whether it is still well.
    Driver(Box<CmdError>),
    /// The driver itself gave no answer in time.
    Silent,
}

impl Fault {
    pub fn unprocessable(detail: impl Into<String>) -> Self {
        Self::Refused(Error::new(ErrorType::Unprocessable, detail))
    }

    pub fn status(&self) -> Option<&ErrorStatus> {
        match self {
            Self::Driver(error) => match &**error {
                CmdError::Standard(error) => Some(&error.error),
                _ => None,
            },
            Self::Refused(_) | Self::Silent => None,
        }
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self, Self::Silent)
            || matches!(self.status(), Some(ErrorStatus::Timeout | ErrorStatus::ScriptTimeout))
    }

    /// Chromium's name for a failed load, such as `net::ERR_UNSAFE_PORT`.
    pub fn net_error(&self) -> Option<&str> {
        let Self::Driver(error) = self else { return None };
        let CmdError::Standard(error) = &**error else { return None };
        error.message.split_whitespace().find(|word| word.starts_with("net::ERR_"))
    }
}

/// Leaves out the driver's own message, which may quote typed text or the page.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Refused(error) => error.detail(),
            Self::Silent => "no answer in time",
            Self::Driver(error) => match &**error {
                CmdError::Standard(error) => error.error.description(),
                CmdError::Failed(_) | CmdError::FailedC(_) | CmdError::Lost(_) => {
                    "no connection to the driver"
                }
                _ => "an answer that cannot be read",
            },
        })
    }
}

impl From<CmdError> for Fault {
    fn from(error: CmdError) -> Self {
        Self::Driver(Box::new(error))
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        CmdError::Json(error).into()
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}
