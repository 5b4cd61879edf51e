//! What each Git provider supports.

use super::{Capabilities, Provider};

/// `None` is plain Git, which has no API.
pub fn of(provider: Option<Provider>) -> Capabilities {
    let has_api = provider.is_some();
    Capabilities {
        supports_repository_listing: has_api,
        supports_branch_listing: true,
        supports_scan_discovery: true,
        supports_explicit_paths: true,
        supports_direct_publish: true,
        supports_review_publish: has_api,
        supports_app_auth: provider == Some(Provider::GitHub),
        supports_webhook_sync: has_api,
        supports_pagination: has_api,
    }
}
