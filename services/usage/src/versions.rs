//! The handlers of `traffic` and `deprecations`: one service for staff, and one for gateways.

use driftstack_api::id::AccountId;
use driftstack_api::{Error, Origin, Result, clock};
use driftstack_proto::admin::v1 as pb;
use driftstack_proto::admin::v1::version_admin_service_server::VersionAdminService;
use driftstack_proto::internal::v1 as internal;
use driftstack_proto::internal::v1::version_sync_service_server::VersionSyncService;
use tonic::{Request, Response, Status};
use uuid::Uuid;

use crate::deprecations::{DeprecationId, Deprecations};
use crate::traffic::{Count, Filter, Traffic};

type Answer<T> = Result<Response<T>, Status>;

#[derive(Clone)]
pub struct Versions {
    pub traffic: Traffic,
    pub deprecations: Deprecations,
}

#[tonic::async_trait]
impl VersionAdminService for Versions {
    async fn list_versions(
        &self,
        _: Request<pb::ListVersionsRequest>,
    ) -> Answer<pb::ListVersionsResponse> {
        let items = self.deprecations.list_versions().await?;
        Ok(Response::new(pb::ListVersionsResponse { items }))
    }

    async fn list_version_usage(
        &self,
        request: Request<pb::ListVersionUsageRequest>,
    ) -> Answer<pb::ListVersionUsageResponse> {
        let request = request.get_ref();
        let account =
            request.account_id.as_ref().map(|id| AccountId::parse_field("account_id", id));
        let filter = Filter {
            version: request.version.as_deref(),
            operation: request.operation.as_deref(),
            account: account.transpose()?,
            days: request.days(),
            limit: request.limit(),
            offset: request.offset(),
        };
        Ok(Response::new(self.traffic.list_usage(filter).await?))
    }

    async fn list_deprecations(
        &self,
        request: Request<pb::ListDeprecationsRequest>,
    ) -> Answer<pb::ListDeprecationsResponse> {
        let all = self.deprecations.list_deprecations(request.get_ref().include_withdrawn).await?;
        let items = all.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListDeprecationsResponse { items }))
    }

    async fn announce_deprecation(
        &self,
        request: Request<pb::AnnounceDeprecationRequest>,
    ) -> Answer<pb::AnnounceDeprecationResponse> {
        let origin = Origin::of(&request);
        let announced = self.deprecations.announce_deprecation(&origin, request.into_inner());
        Ok(Response::new(announced.await?))
    }

    async fn postpone_deprecation(
        &self,
        request: Request<pb::PostponeDeprecationRequest>,
    ) -> Answer<pb::PostponeDeprecationResponse> {
        let (origin, request) = (Origin::of(&request), request.get_ref());
        let id = DeprecationId::parse(&request.id)?;
        let sunset_at = clock::from_proto(request.sunset_at.unwrap_or_default());
        Ok(Response::new(self.deprecations.postpone_deprecation(&origin, id, sunset_at).await?))
    }

    async fn withdraw_deprecation(
        &self,
        request: Request<pb::WithdrawDeprecationRequest>,
    ) -> Answer<pb::WithdrawDeprecationResponse> {
        let (origin, id) = (Origin::of(&request), DeprecationId::parse(&request.get_ref().id)?);
        Ok(Response::new(self.deprecations.withdraw_deprecation(&origin, id).await?))
    }
}

#[tonic::async_trait]
impl VersionSyncService for Versions {
    async fn sync_deprecations(
        &self,
        request: Request<internal::SyncDeprecationsRequest>,
    ) -> Answer<internal::SyncDeprecationsResponse> {
        let internal::SyncDeprecationsRequest { gateway_id, revision, leaving } =
            request.into_inner();
        let (revision, all) =
            self.deprecations.sync_deprecations(gateway(&gateway_id)?, revision, leaving).await?;
        let deprecations = all.into_iter().map(Into::into).collect();
        Ok(Response::new(internal::SyncDeprecationsResponse { revision, deprecations }))
    }

    async fn record_traffic(
        &self,
        request: Request<internal::RecordTrafficRequest>,
    ) -> Answer<internal::RecordTrafficResponse> {
        let internal::RecordTrafficRequest { gateway_id, batch, records } = request.into_inner();
        let counts = records.into_iter().map(count).collect::<Result<Vec<_>>>()?;
        self.traffic.record_traffic(gateway(&gateway_id)?, batch, &counts).await?;
        Ok(Response::new(internal::RecordTrafficResponse {}))
    }
}

fn gateway(id: &str) -> Result<Uuid> {
    id.parse().map_err(|_| Error::invalid("gateway_id", "must be a UUID"))
}

fn count(record: internal::TrafficRecord) -> Result<Count> {
    Ok(Count {
        account: match record.account_id.as_str() {
            "" => AccountId(Uuid::nil()),
            id => AccountId::parse_field("account_id", id)?,
        },
        version: record.version,
        operation: record.operation,
        calls: record.calls,
        first_at: clock::from_proto(record.first_at.unwrap_or_default()),
        last_at: clock::from_proto(record.last_at.unwrap_or_default()),
    })
}
