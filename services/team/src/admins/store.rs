//! The SQL of who can act as an admin.

use driftstack_api::Result;
use driftstack_api::id::AccountId;
use sqlx::{PgExecutor, PgPool};

use crate::change::AccountChange;

/// For each person, whether they can act as an admin of the team at the same place in `owners`.
pub async fn are_active(
    executor: impl PgExecutor<'_>,
    owners: &[AccountId],
    people: &[AccountId],
) -> Result<Vec<bool>> {
    let query = sqlx::query_scalar(
        "SELECT EXISTS (SELECT FROM active_admins WHERE owner_id = owner AND member_id = person)
         FROM unnest($1::uuid[], $2::uuid[]) WITH ORDINALITY AS asked (owner, person, place)
         ORDER BY place",
    );
    Ok(query.bind(owners).bind(people).fetch_all(executor).await?)
}

pub async fn is_active(
    executor: impl PgExecutor<'_>,
    owner: AccountId,
    person: AccountId,
) -> Result<bool> {
    Ok(are_active(executor, &[owner], &[person]).await? == [true])
}

pub async fn list_active(change: &mut AccountChange<'_>) -> Result<Vec<AccountId>> {
    let query = sqlx::query_scalar("SELECT member_id FROM active_admins WHERE owner_id = $1");
    Ok(query.bind(change.id()).fetch_all(change.tx()).await?)
}

/// The teams on which the person has the role, whether they can act on it or not.
pub async fn teams_of(pool: &PgPool, person: AccountId) -> Result<Vec<AccountId>> {
    let sql = "SELECT owner_id FROM memberships WHERE member_id = $1 AND role = 'admin'";
    Ok(sqlx::query_scalar(sql).bind(person).fetch_all(pool).await?)
}
