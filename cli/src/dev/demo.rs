//! `--demo`: a sample team and its usage, made through the APIs that anyone would use.
//!
//! There are no webhooks or integrations, since those would have the platform call an address.

use std::time::Duration;

use anyhow::{Context, Result};
use driftstack_api::{Clock, clock};
use serde_json::{Value, json};

use super::bootstrap::{MAIL_POLL, MAIL_TIMEOUT};
use super::folder::{Credentials, Folder};
use crate::rest::{Rest, text};
use crate::{Platform, mailbox};

const DAYS: u32 = 90;
const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// An ordinary weekday's quantity. An operator's own meters get `OTHER_METERS`.
const DAILY: [(&str, f64); 6] = [
    ("session_minute", 1_400.0),
    ("navigate", 9_200.0),
    ("interact", 23_500.0),
    ("wait", 6_100.0),
    ("state_capture", 840.0),
    ("screenshot_capture", 310.0),
];
const OTHER_METERS: f64 = 500.0;

struct Account {
    id: String,
    email: String,
    api: Rest,
}

pub async fn fill(folder: &Folder, platform: &Platform, saved: &Credentials) -> Result<()> {
    let api = Rest::new(platform.url())?;
    let staff = api.with_key(&saved.staff_key);
    let owner = Account {
        id: saved.owner.id.clone(),
        email: saved.owner.email.clone(),
        api: api.with_key(&saved.owner.key),
    };
    owner.api.patch("/v2/account/me", &json!({"name": "Sample Team"})).await?;

    let admin = account(&staff, "sample-admin@example.com", "Sample Admin").await?;
    let viewer = account(&staff, "sample-viewer@example.com", "Sample Viewer").await?;
    let partner = account(&staff, "sample-partner@example.com", "Sample Partner").await?;
    join(folder, &admin, &owner, "admin").await?;
    join(folder, &viewer, &owner, "member").await?;
    join(folder, &owner, &partner, "member").await?;
    owner.api.post("/v2/team/invites", &json!({"email": "sample-invitee@example.com"})).await?;

    add_keys(&owner.api, &admin.api.acting_as(&owner.id)).await?;

    let context = platform.context();
    let events = usage(&context.clock, context.settings.meters.keys(), &owner.id);
    for batch in events.chunks(1000) {
        staff.post("/v1/admin/usage-events", &json!({"events": batch})).await?;
    }
    Ok(())
}

async fn account(staff: &Rest, email: &str, name: &str) -> Result<Account> {
    let made = staff.post("/v1/admin/accounts", &json!({"email": email})).await?;
    let api = staff.with_key(&text(&made, "/api_key")?);
    api.patch("/v2/account/me", &json!({"name": name})).await?;
    Ok(Account { id: text(&made, "/id")?, email: email.to_owned(), api })
}

async fn join(folder: &Folder, member: &Account, owner: &Account, role: &str) -> Result<()> {
    owner.api.post("/v2/team/invites", &json!({"email": member.email, "role": role})).await?;
    let invite = async {
        loop {
            let mails = mailbox::mails_to(&folder.mail(), &member.email)?;
            let invite = mails.iter().find(|mail| mail.body.contains("/team/accept"));
            if let Some(token) = invite.and_then(|mail| mail.token()) {
                return anyhow::Ok(token.to_owned());
            }
            tokio::time::sleep(MAIL_POLL).await;
        }
    };
    let token = tokio::time::timeout(MAIL_TIMEOUT, invite).await;
    let token = token.with_context(|| format!("no invite came to {}", member.email))??;
    member.api.post("/v2/team/invites/accept", &json!({"token": token})).await.map(drop)
}

async fn add_keys(owner: &Rest, admin: &Rest) -> Result<()> {
    let key = |name: &str, scopes: &[&str]| json!({"name": name, "scopes": scopes});
    let retired = owner.post("/v2/api-keys", &key("Sample prototype", &["read"])).await?;
    owner.post("/v2/api-keys", &key("Sample production", &["read", "write"])).await?;
    admin.post("/v2/api-keys", &key("Sample reports", &["read:audit", "read:sessions"])).await?;
    admin.delete(&format!("/v2/api-keys/{}", text(&retired, "/id")?)).await
}

/// An event for each meter and day, today included: slow growth, quiet weekends and some noise.
fn usage<'m>(clock: &Clock, meters: impl Iterator<Item = &'m String>, account: &str) -> Vec<Value> {
    let now = clock.now();
    let mut events = Vec::new();
    for (meter, phase) in meters.zip(0u32..) {
        let daily = DAILY.iter().find(|(name, _)| name == meter).map_or(OTHER_METERS, |row| row.1);
        for age in 0..=DAYS {
            let time = now - DAY * age;
            let weekend = matches!(time.format("%a").to_string().as_str(), "Sat" | "Sun");
            let growth = 1.0 - 0.5 * f64::from(age) / f64::from(DAYS);
            let noise = 1.0 + 0.18 * f64::from(age * age + 7 * phase).sin();
            let quantity = daily * growth * noise * if weekend { 0.4 } else { 1.0 };
            events.push(json!({
                "id": format!("sample-{meter}-{age}"),
                "account_id": account,
                "meter": meter,
                "quantity": quantity as u64,
                "occurred_at": clock::to_text(time),
            }));
        }
    }
    events
}
