//! Sign-up, verification, login and password reset.

mod handler;
mod passwords;
mod rules;
pub mod store;

use chrono::TimeDelta;
pub use passwords::Passwords;

/// What a mailed token is good for.
#[derive(Clone, Copy, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
enum Purpose {
    VerifyEmail,
    ResetPassword,
}

impl Purpose {
    fn lifetime(self) -> TimeDelta {
        match self {
            Self::VerifyEmail => TimeDelta::minutes(30),
            Self::ResetPassword => TimeDelta::minutes(60),
        }
    }
}
