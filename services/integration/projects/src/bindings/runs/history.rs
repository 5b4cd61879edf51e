//! Pages of a bound branch's commits.
//!
//! What lies behind a commit never changes, so a cursor holds the head that the first page saw, and
//! how many commits have been listed from it.

use driftstack_api::{Error, Result};
use driftstack_providers::git::Commit;
use driftstack_store::paging::{CursorPage, KeysetRequest};

use crate::App;
use crate::bindings::Binding;

pub struct CommitsRequest(KeysetRequest<(String, u32)>);

impl CommitsRequest {
    pub fn new(limit: i32, cursor: Option<&str>) -> Result<Self> {
        KeysetRequest::new(limit, cursor, "history", true).map(Self)
    }
}

pub async fn commits(
    app: &App,
    binding: &Binding,
    CommitsRequest(page): CommitsRequest,
) -> Result<CursorPage<Commit>> {
    let repository = binding.link(app).await?.open(app, &binding.location().repository).await?;
    let latest = repository.fetch(&binding.location().branch).await?;
    let (head, listed) = page.after.clone().unwrap_or((latest.clone(), 0));
    // The clone holds other branches too, which a cursor must not reach.
    if head != latest && !repository.history(&latest).await?.lines().any(|id| id == head) {
        return Err(Error::bad_request(
            "`cursor` is from a history that the branch no longer has. Start again with no `cursor`.",
        ));
    }
    let listed = listed.min(i32::MAX as u32);
    let commits = repository.log(&head, listed, page.fetch_limit()).await?;
    page.page((listed + 1..).map(|count| (head.clone(), count)).zip(commits))
}
