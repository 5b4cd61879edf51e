//! The cookie that ties a sign-in to one browser.
//!
//! Its random value is the sign-in's only secret. The state, the nonce and the PKCE verifier are
//! hashes of it, so none of them is stored, and none gives away another.

use chrono::TimeDelta;
use data_encoding::BASE64URL_NOPAD;
use driftstack_api::token;
use driftstack_settings::Settings;

pub const LIFETIME: TimeDelta = TimeDelta::minutes(10);

/// It is in the state, so that even a sign-in which has expired knows how to answer.
const FOR_CONSOLE: &str = "console.";

pub struct Ticket {
    secret: String,
    for_console: bool,
}

pub fn is_for_console(state: &str) -> bool {
    state.starts_with(FOR_CONSOLE)
}

impl Ticket {
    pub fn generate(for_console: bool) -> Self {
        Self { secret: token::random(), for_console }
    }

    /// The ticket of the sign-in `state`, if one of the `Cookie` headers holds it.
    pub fn find<'a>(
        settings: &Settings,
        state: &str,
        headers: impl Iterator<Item = &'a [u8]>,
    ) -> Option<Self> {
        let prefix = format!("{}=", cookie_name(settings, state));
        // Other programs on the host may set cookies that are not text.
        let pairs = headers.flat_map(|header| header.split(|byte| *byte == b';'));
        pairs
            .filter_map(|pair| str::from_utf8(pair).ok()?.trim().strip_prefix(&prefix))
            .map(|secret| Self { secret: secret.to_owned(), for_console: is_for_console(state) })
            .find(|ticket| ticket.state() == state)
    }

    pub fn state(&self) -> String {
        format!("{}{}", if self.for_console { FOR_CONSOLE } else { "" }, self.derive("state"))
    }

    pub fn nonce(&self) -> String {
        self.derive("nonce")
    }

    pub fn pkce_verifier(&self) -> String {
        self.derive("pkce")
    }

    pub fn set_cookie(&self, settings: &Settings) -> String {
        cookie(settings, &self.state(), &self.secret, LIFETIME)
    }

    fn derive(&self, purpose: &str) -> String {
        BASE64URL_NOPAD.encode(&token::hash(format!("{purpose}\0{}", self.secret)))
    }
}

pub fn clear_cookie(settings: &Settings, state: &str) -> String {
    cookie(settings, state, "", TimeDelta::zero())
}

/// `Lax` is the strictest setting under which the provider's redirect still carries it.
fn cookie(settings: &Settings, state: &str, value: &str, lifetime: TimeDelta) -> String {
    let (name, seconds) = (cookie_name(settings, state), lifetime.num_seconds());
    let secure = if is_https(settings) { "; Secure" } else { "" };
    format!("{name}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
}

/// Each sign-in has its own, so that two tabs do not undo each other. `__Host-` keeps a sibling
/// domain from planting one.
fn cookie_name(settings: &Settings, state: &str) -> String {
    let [a, b, c, d, ..] = token::hash(state);
    let prefix = if is_https(settings) { "__Host-" } else { "" };
    format!("{prefix}driftstack_sso_{:08x}", u32::from_be_bytes([a, b, c, d]))
}

fn is_https(settings: &Settings) -> bool {
    settings.site.url.scheme() == "https"
}
