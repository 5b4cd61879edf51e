//! The text of every mail.
//!
//! A body is ASCII, so it needs no transfer encoding that would fold a link. It holds no name or
//! other free text, which would let anyone mail their own words and links from our address.

use chrono::TimeDelta;
use driftstack_api::clock;
use driftstack_proto::admin::v1::Deprecation;
use driftstack_settings::Settings;

use super::ascii_address;
use crate::members::TeamRole;
use crate::preferences::{
    SESSION_FAILED_FIRST, SESSION_SUCCESS_FIRST, SIGNUP_WELCOME, TIER_CHANGED,
};

pub struct Letter {
    pub(super) subject: String,
    pub(super) body: String,
    /// The email preference that governs it. With none, it is always sent.
    pub(super) preference: Option<&'static str>,
}

/// What a single-use link is made from.
pub struct Link<'a> {
    pub settings: &'a Settings,
    pub token: &'a str,
    pub lifetime: TimeDelta,
}

impl Link<'_> {
    /// The link on a line of its own, and how long it lasts.
    fn paragraphs(&self, path: &str) -> String {
        let lifetime = match self.lifetime.num_days() {
            0 => format!("{} minutes", self.lifetime.num_minutes()),
            days => format!("{days} days"),
        };
        let url = self.settings.link(path);
        format!("{url}?token={}\n\nThe link works once, for {lifetime}.", self.token)
    }
}

impl Letter {
    pub fn verification(link: &Link) -> Self {
        Self::new(
            "Verify your email address",
            &[
                "Open this link to verify your address and finish signing up:",
                &link.paragraphs("/verify-email"),
                "If you did not sign up, do not open it: whoever did chose the account's\n\
                 password. To take the account for yourself, ask for a password reset.",
            ],
        )
    }

    pub fn choose_password(link: &Link) -> Self {
        Self::new(
            "Choose your password",
            &[
                "Your address was used to sign up more than once, with different passwords.\n\
                 We cannot tell which was yours, so none was kept. Choose one here:",
                &link.paragraphs("/reset-password"),
            ],
        )
    }

    pub fn reset(link: &Link) -> Self {
        Self::new(
            "Reset your password",
            &[
                "Open this link to choose a new password:",
                &link.paragraphs("/reset-password"),
                "If you did not ask for it, ignore this mail. Your password is unchanged.",
            ],
        )
    }

    pub fn invite(link: &Link, inviter: &str, owner: &str, role: TeamRole) -> Self {
        let team = if inviter == owner {
            "their team".to_owned()
        } else {
            format!("the team of {}", ascii_address(owner))
        };
        let role = match role {
            TeamRole::Member => "a member, with read access",
            TeamRole::Admin => "an admin, with read and write access",
        };
        Self::new(
            "You are invited to a team on Driftstack",
            &[
                &format!("{} has invited you to join {team}\nas {role}.", ascii_address(inviter)),
                "Sign up or log in with this address, then open this link to accept:",
                &link.paragraphs("/team/accept"),
            ],
        )
    }

    pub fn welcome(settings: &Settings) -> Self {
        let next = "Your account is ready. Sign in to create an API key and invite your team:";
        let letter = Self::new("Welcome to Driftstack", &[next, &settings.link("/")]);
        Self { preference: Some(SIGNUP_WELCOME), ..letter }
    }

    pub fn tier_changed(from: &str, to: &str) -> Self {
        let letter = Self::new(
            "Your tier has changed",
            &[
                &format!("Your account has moved from the tier {from} to {to}."),
                "The new caps, quotas and rate limits apply from now on.",
            ],
        );
        Self { preference: Some(TIER_CHANGED), ..letter }
    }

    pub fn first_session_completed(settings: &Settings) -> Self {
        let news = "Your account's first browser session has run to its end. Its minutes and\n\
                    actions now show in your usage:";
        let letter = Self::new("Your first session has completed", &[news, &settings.link("/")]);
        Self { preference: Some(SESSION_SUCCESS_FIRST), ..letter }
    }

    pub fn first_session_failed(session_id: &str) -> Self {
        let letter = Self::new(
            "A session has failed",
            &[
                &format!(
                    "The browser of the session {session_id}\nfailed, and the session has ended."
                ),
                "We write only the first time. To hear of every failure, subscribe a webhook\n\
                 to session.failed.",
            ],
        );
        Self { preference: Some(SESSION_FAILED_FIRST), ..letter }
    }

    /// Its names are the contract's and its guide is the operator's. It cannot be turned off.
    pub fn deprecation(deprecation: &Deprecation, route: Option<&str>) -> Self {
        let Deprecation { version, operation, field, guide_url, replacement, .. } = deprecation;
        let version = version.as_deref().unwrap_or_default();
        let sunset = clock::from_proto(deprecation.sunset_at.unwrap_or_default());
        let sunset = sunset.format("%Y-%m-%d at %H:%M UTC");
        let ends = format!("It works as before until {sunset}, and then answers 410 Gone.");
        let (subject, used, fate) = match (operation, field) {
            (_, Some(field)) => (
                format!("The API field {field} is deprecated"),
                format!("an operation that has the field\n{field}"),
                format!("It stays for now. A major version after {sunset} may drop it."),
            ),
            (Some(method), None) => (
                format!("{} is deprecated", route.unwrap_or(method)),
                format!("this operation of {version}:\n{}", route.unwrap_or(method)),
                ends,
            ),
            (None, None) => (
                format!("Version {version} of the API is deprecated"),
                format!("version {version} of the API"),
                ends,
            ),
        };
        let instead = replacement.as_ref().map(|name| format!("\nUse {name} instead."));
        Self::new(
            &subject,
            &[
                &format!("In the last 30 days, your account has called {used}."),
                &format!("That is now deprecated.\n{fate}{}", instead.unwrap_or_default()),
                "The migration guide says what to change:",
                guide_url,
                "We write about this only once.",
            ],
        )
    }

    pub fn endpoint_failing(settings: &Settings, id: &str) -> Self {
        let days = settings.webhooks.failure_period().num_days();
        Self::new(
            "A webhook endpoint is failing",
            &[
                &format!("Deliveries to the endpoint {id}\nkeep failing."),
                &format!(
                    "It will be switched off if it goes {days} days with no success. See what\n\
                     it answers, and replay what it has missed once it is mended:"
                ),
                &Self::endpoint_page(settings, id),
            ],
        )
    }

    pub fn endpoint_switched_off(settings: &Settings, id: &str) -> Self {
        Self::new(
            "A webhook endpoint was switched off",
            &[
                &format!("The endpoint {id}\nkept failing, and is sent nothing now."),
                "Once it is mended, switch it on again and replay what it has missed:",
                &Self::how_to_resume(settings, id),
            ],
        )
    }

    pub fn endpoint_paused(settings: &Settings, id: &str) -> Self {
        Self::new(
            "A webhook endpoint was paused",
            &[
                &format!(
                    "The person who chose the address of {id}\n\
                     is no longer an admin of your team, so it is sent nothing now."
                ),
                "If the address is yours, resume the endpoint, rotate its secret and replay\n\
                 what it has missed. If not, delete it:",
                &Self::how_to_resume(settings, id),
            ],
        )
    }

    pub fn connection_paused(settings: &Settings, id: &str) -> Self {
        Self::new(
            "An integration was paused",
            &[
                &format!(
                    "A person who set up the integration {id}\n\
                     is no longer an admin of your team, so nothing goes through it now."
                ),
                "If its address and credentials are yours, resume it. If not, delete it:",
                &settings.link("/integrations"),
                "With the API, POST to the integration's /resume route under /v2.",
            ],
        )
    }

    pub fn provider_disabled(settings: &Settings, id: &str) -> Self {
        Self::new(
            "Single sign-on was turned off",
            &[
                &format!(
                    "A person who set up the identity provider {id}\n\
                     is no longer an admin of your team, so nobody can sign in through it now."
                ),
                "Check its settings and your team's members, and then turn it on again:",
                &settings.link("/identity-providers"),
            ],
        )
    }

    fn endpoint_page(settings: &Settings, id: &str) -> String {
        format!("{}?id={id}", settings.link("/webhook"))
    }

    fn how_to_resume(settings: &Settings, id: &str) -> String {
        format!(
            "{}\n\nWith the API, PATCH the endpoint with {{\"active\": true}}, then POST to\n\
             /v2/webhooks/{id}/replay.\nEvents are kept for {} days.",
            Self::endpoint_page(settings, id),
            settings.events.retention_days
        )
    }

    fn new(subject: &str, paragraphs: &[&str]) -> Self {
        Self { subject: subject.to_owned(), body: paragraphs.join("\n\n") + "\n", preference: None }
    }
}
