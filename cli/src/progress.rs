//! One line on a terminal that says how far a long command has come.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

const CLEAR_LINE: &str = "\r\x1b[K";

/// It writes only if standard error is a terminal, and clears its line when it is dropped.
pub struct Progress {
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        Self { is_shown: io::stderr().is_terminal() && !is_dumb }
    }

    /// The cursor is left at the start of the line, so that a log line replaces it.
    pub fn show(&self, text: impl Display) {
        self.write(&format!("{CLEAR_LINE}{text}…\r"));
    }

    fn write(&self, text: &str) {
        if self.is_shown {
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.write(CLEAR_LINE);
    }
}
