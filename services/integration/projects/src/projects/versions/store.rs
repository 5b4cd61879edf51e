//! The SQL of versions.

use driftstack_api::Result;
use driftstack_store::Change;
use driftstack_store::paging::{Listing, Sort};
use sqlx::types::Json;
use sqlx::{AssertSqlSafe, PgExecutor};

use super::{NewVersion, Version, VersionId};
use crate::projects::content::Base;
use crate::projects::workspaces::Contents;
use crate::projects::{Locked, Project, require_room};

pub const SORTS: &[Sort] =
    &[Sort::Time("created_at"), Sort::Time("updated_at"), Sort::Int("number")];

const COLUMNS: &str = "id, number, label, notes, workspace_id, lineage, base_commit_sha, counts, \
    status, created_by, published_at, commit_sha, created_at, updated_at";

const MAX_VERSIONS: i64 = 100_000;

/// It is certain only under the project's lock. A project that is full has none.
pub async fn next_number(executor: impl PgExecutor<'_>, project: &Project) -> Result<i32> {
    let number = sqlx::query_scalar(
        "SELECT coalesce(max(number), 0) + 1 FROM versions WHERE project_id = $1",
    );
    let number: i32 = number.bind(project.id).fetch_one(executor).await?;
    require_room(i64::from(number) - 1, MAX_VERSIONS, "A project", "versions").map(|()| number)
}

pub(super) async fn insert(
    change: &mut Change,
    project: &Locked,
    Contents { workspace, base, .. }: &Contents,
    new: NewVersion,
) -> Result<Version> {
    let number = next_number(change.tx(), project).await?;
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "INSERT INTO versions (id, project_id, number, label, notes, workspace_id, lineage,
                               base_commit_sha, base, counts, created_by, created_at, updated_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $12) RETURNING {COLUMNS}"
    )))
    .bind(VersionId::generate())
    .bind(project.id)
    .bind(number)
    .bind(new.label)
    .bind(new.notes)
    .bind(workspace.id)
    .bind(workspace.lineage)
    .bind(base.as_ref().map(|base| &base.commit))
    .bind(base.as_ref().map(Json))
    .bind(workspace.counts)
    .bind(new.created_by)
    .bind(change.now())
    .fetch_one(change.tx())
    .await?)
}

pub async fn get(
    executor: impl PgExecutor<'_>,
    project: &Project,
    id: VersionId,
) -> Result<Version> {
    let sql = format!("SELECT {COLUMNS} FROM versions WHERE project_id = $1 AND id = $2");
    let version = sqlx::query_as(AssertSqlSafe(sql)).bind(project.id).bind(id);
    version.fetch_optional(executor).await?.ok_or_else(|| id.not_found())
}

pub async fn in_force(change: &mut Change, project: &Locked) -> Result<Option<Version>> {
    let sql =
        format!("SELECT {COLUMNS} FROM versions WHERE project_id = $1 AND status = 'published'");
    Ok(sqlx::query_as(AssertSqlSafe(sql)).bind(project.id).fetch_optional(change.tx()).await?)
}

/// The base to publish a version against. While its workspace keeps the lineage, that is the
/// workspace's present one, so that publishing one version does not put the next in conflict.
pub async fn base(executor: impl PgExecutor<'_>, version: &Version) -> Result<Option<Base>> {
    let base: Option<Json<Base>> = sqlx::query_scalar(
        "SELECT CASE WHEN workspaces.lineage = versions.lineage THEN workspaces.base
                     ELSE versions.base END
         FROM versions JOIN workspaces ON workspaces.id = workspace_id WHERE versions.id = $1",
    )
    .bind(version.id)
    .fetch_one(executor)
    .await?;
    Ok(base.map(|base| base.0))
}

pub(super) fn list(project: &Project) -> Listing<Version> {
    let sql = format!("SELECT {COLUMNS} FROM versions WHERE project_id = $1");
    Listing::new(sqlx::query(AssertSqlSafe(sql)).bind(project.id))
}

/// Puts the version in force, in place of any other.
pub(super) async fn publish(
    change: &mut Change,
    project: &Locked,
    id: VersionId,
    commit: Option<&str>,
) -> Result<Version> {
    let now = change.now();
    sqlx::query(
        "WITH replaced AS (
             UPDATE versions SET status = 'archived', updated_at = $3
             WHERE project_id = $1 AND status = 'published' AND id <> $2
         )
         UPDATE projects SET published_version_id = $2, updated_at = $3 WHERE id = $1",
    )
    .bind(project.id)
    .bind(id)
    .bind(now)
    .execute(change.tx())
    .await?;
    Ok(sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE versions SET status = 'published', commit_sha = $3, updated_at = $4,
             published_at = CASE WHEN status = 'published' THEN published_at ELSE $4 END
         WHERE project_id = $1 AND id = $2 RETURNING {COLUMNS}"
    )))
    .bind(project.id)
    .bind(id)
    .bind(commit)
    .bind(now)
    .fetch_one(change.tx())
    .await?)
}

/// Notes the commit of a version that is not in force, and that it will not be.
pub(super) async fn archive(
    change: &mut Change,
    project: &Locked,
    id: VersionId,
    commit: Option<&str>,
) -> Result<Version> {
    let archived = sqlx::query_as(AssertSqlSafe(format!(
        "UPDATE versions SET status = 'archived', commit_sha = $3, updated_at = $4
         WHERE project_id = $1 AND id = $2 RETURNING {COLUMNS}"
    )));
    let archived = archived.bind(project.id).bind(id).bind(commit).bind(change.now());
    Ok(archived.fetch_one(change.tx()).await?)
}
