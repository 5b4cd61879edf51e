//! Filing a report.

use driftstack_api::audit::AuditEntry;
use driftstack_api::{AuditAction, Caller, Error, EventType, Result};
use driftstack_store::Change;
use serde_json::json;
use url::Url;

use super::{NewReport, Report, store};

pub async fn create_feedback_report(
    change: &mut Change,
    caller: &Caller,
    new: NewReport,
) -> Result<Report> {
    // People will follow these links, so none may run a script.
    for (index, attachment) in new.attachments.iter().enumerate() {
        if !Url::parse(&attachment.url).is_ok_and(|url| matches!(url.scheme(), "http" | "https")) {
            let error = Error::invalid("url", "must be a full http or https URL");
            return Err(error.within("attachments", index));
        }
    }
    let report = store::insert(change, caller, new).await?;
    let Report { id, account_id, kind, title, created_by, .. } = &report;
    let entry = AuditEntry::new(*account_id, AuditAction::FeedbackCreated).target(id);
    change.audit(entry.payload(json!({ "kind": kind, "title": title })));
    let data = json!({
        "organization_id": account_id.to_string(),
        "feedback_id": id.to_string(),
        "kind": kind,
        "title": title,
        "created_by": created_by.map(|account| account.to_string()),
    });
    change.publish(*account_id, EventType::FeedbackCreated, &data);
    Ok(report)
}
