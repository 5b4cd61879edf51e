//! The SQL of files. A holder is a workspace or a version.

use std::collections::BTreeMap;

use driftstack_api::Result;
use driftstack_store::Change;
use sqlx::{PgConnection, PgExecutor};
use uuid::Uuid;

use super::{Digest, FileName, Files, Index, Kind, Text};
use crate::projects::Locked;

pub async fn files(executor: impl PgExecutor<'_>, holder: Uuid) -> Result<Files> {
    let rows: Vec<(Kind, String, Digest, String)> = sqlx::query_as(
        "SELECT kind, path, digest, content
         FROM project_files JOIN project_texts USING (project_id, digest) WHERE holder_id = $1",
    )
    .bind(holder)
    .fetch_all(executor)
    .await?;
    let file = |(kind, path, digest, content): (_, _, _, String)| {
        (FileName { kind, path }, Text { content: content.into(), digest })
    };
    Ok(rows.into_iter().map(file).collect())
}

pub async fn index(tx: &mut PgConnection, holder: Uuid) -> Result<Index> {
    let rows = sqlx::query_as("SELECT kind, path, digest FROM project_files WHERE holder_id = $1");
    let rows: Vec<(Kind, String, Digest)> = rows.bind(holder).fetch_all(tx).await?;
    Ok(rows.into_iter().map(|(kind, path, digest)| (FileName { kind, path }, digest)).collect())
}

/// Takes the holder from `held` to `wanted` in a few statements, however many files differ. The
/// project's lock keeps a text from being deleted while another holder takes it up.
pub async fn replace(
    change: &mut Change,
    project: &Locked,
    holder: Uuid,
    held: &Index,
    wanted: &Files,
) -> Result<()> {
    let is_kept = |name, digest| wanted.get(name).is_some_and(|text| &text.digest == digest);
    let gone: Columns = held.iter().filter(|(name, digest)| !is_kept(*name, *digest)).collect();
    let new = || wanted.iter().filter(|(name, text)| held.get(name) != Some(&text.digest));

    sqlx::query(
        "DELETE FROM project_files
         WHERE holder_id = $1 AND (kind, path) IN (SELECT * FROM unnest($2::text[], $3::text[]))",
    )
    .bind(holder)
    .bind(&gone.kinds)
    .bind(&gone.paths)
    .execute(change.tx())
    .await?;

    let texts = new().map(|(_, text)| (text.digest.as_str(), &*text.content)).collect();
    insert_texts(change, project, texts).await?;
    let new: Columns = new().map(|(name, text)| (name, &text.digest)).collect();
    sqlx::query(
        "INSERT INTO project_files (project_id, holder_id, kind, path, digest)
         SELECT $1, $2, * FROM unnest($3::text[], $4::text[], $5::text[])",
    )
    .bind(project.id)
    .bind(holder)
    .bind(new.kinds)
    .bind(new.paths)
    .bind(new.digests)
    .execute(change.tx())
    .await?;

    sqlx::query(
        "DELETE FROM project_texts AS texts WHERE project_id = $1 AND digest = ANY($2)
         AND NOT EXISTS (SELECT FROM project_files WHERE project_id = $1 AND digest = texts.digest)",
    )
    .bind(project.id)
    .bind(gone.digests)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Sends only the texts that the project lacks.
async fn insert_texts(
    change: &mut Change,
    project: &Locked,
    mut texts: BTreeMap<&str, &str>,
) -> Result<()> {
    let stored: Vec<Digest> = sqlx::query_scalar(
        "SELECT digest FROM project_texts WHERE project_id = $1 AND digest = ANY($2)",
    )
    .bind(project.id)
    .bind(texts.keys().copied().collect::<Vec<_>>())
    .fetch_all(change.tx())
    .await?;
    for digest in &stored {
        texts.remove(digest.as_str());
    }
    let (digests, contents): (Vec<_>, Vec<_>) = texts.into_iter().unzip();
    sqlx::query(
        "INSERT INTO project_texts (project_id, digest, content)
         SELECT $1, * FROM unnest($2::text[], $3::text[])",
    )
    .bind(project.id)
    .bind(digests)
    .bind(contents)
    .execute(change.tx())
    .await?;
    Ok(())
}

/// Files as the arrays that `unnest` takes.
#[derive(Default)]
struct Columns {
    kinds: Vec<String>,
    paths: Vec<String>,
    digests: Vec<String>,
}

impl<'f> FromIterator<(&'f FileName, &'f Digest)> for Columns {
    fn from_iter<I: IntoIterator<Item = (&'f FileName, &'f Digest)>>(files: I) -> Self {
        let mut columns = Self::default();
        for (name, digest) in files {
            columns.kinds.push(name.kind.name());
            columns.paths.push(name.path.clone());
            columns.digests.push(digest.clone());
        }
        columns
    }
}
