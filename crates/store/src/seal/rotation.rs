//! `driftstack.internal.v1.SealingService`, which every service serves.
//!
//! It keeps no state: a value names its key, so a pass that was cut short is simply run again.

use driftstack_api::{Error, Result};
use driftstack_proto::internal::v1 as pb;
use driftstack_proto::internal::v1::sealing_service_server::SealingService;
use tonic::{Request, Response, Status};

use crate::Database;

/// Few enough that values of some megabytes each still fit in memory.
const BATCH: usize = 50;

pub struct Rotation(pub Database);

#[tonic::async_trait]
impl SealingService for Rotation {
    async fn list_sealing_keys(
        &self,
        _: Request<pb::ListSealingKeysRequest>,
    ) -> Result<Response<pb::ListSealingKeysResponse>, Status> {
        Ok(Response::new(pb::ListSealingKeysResponse { key_ids: self.0.sealer.key_ids() }))
    }

    async fn reseal(
        &self,
        request: Request<pb::ResealRequest>,
    ) -> Result<Response<pb::ResealResponse>, Status> {
        let cursor = request.into_inner().cursor.unwrap_or_default();
        Ok(Response::new(reseal(&self.0, cursor).await?))
    }
}

async fn reseal(database: &Database, cursor: pb::ResealCursor) -> Result<pb::ResealResponse> {
    let (pool, sealer, columns) = (database.pool(), &database.sealer, &database.sealed_columns);
    let column = columns.get(cursor.column as usize);
    let column = column.ok_or_else(|| Error::invalid("cursor", "must name a sealed column"))?;
    let stale = column.stale(pool, sealer.first_header(), &cursor.after, BATCH).await?;

    let found = stale.len();
    let next = match stale.last() {
        Some((key, _)) if found == BATCH => Some(pb::ResealCursor { after: key.clone(), ..cursor }),
        _ => Some(pb::ResealCursor { column: cursor.column + 1, after: Vec::new() }),
    };
    let mut readable = Vec::new();
    for (key, sealed) in stale {
        if let Some(plain) = sealer.try_open(&key, &sealed) {
            let fresh = sealer.seal(&key, &plain)?;
            readable.push(((key, sealed), fresh));
        }
    }
    Ok(pb::ResealResponse {
        column: column.name(),
        found: found as u32,
        resealed: column.replace(pool, &readable).await? as u32,
        unreadable: (found - readable.len()) as u32,
        next: next.filter(|next| (next.column as usize) < columns.len()),
    })
}
