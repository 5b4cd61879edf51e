//! `driftstack.v1.PipelineService`.

use driftstack_api::clock::to_proto;
use driftstack_api::{Caller, json};
use driftstack_connections::connections::ConnectionId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::pipeline_service_server::PipelineService;
use driftstack_server::Answer;
use prost_types::Struct;
use tonic::{Request, Response};

use super::{Progress, rules};
use crate::App;

#[tonic::async_trait]
impl PipelineService for App {
    async fn trigger_pipeline_run(
        &self,
        request: Request<pb::TriggerPipelineRunRequest>,
    ) -> Answer<pb::TriggerPipelineRunResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let id = ConnectionId::parse(&request.integration_id)?;
        let branch = request.branch.unwrap_or_default();
        let inputs =
            json::exact("inputs", Struct { fields: request.inputs.into_iter().collect() })?;
        let (change, run_id, progress) =
            rules::trigger_pipeline_run(self, &caller, id, &branch, &inputs).await?;
        let run = Some(record(run_id.to_string(), progress));
        Ok(Response::new(change.commit_answer(pb::TriggerPipelineRunResponse { run }).await?))
    }

    async fn get_pipeline_run(
        &self,
        request: Request<pb::GetPipelineRunRequest>,
    ) -> Answer<pb::GetPipelineRunResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let id = ConnectionId::parse(&request.integration_id)?;
        let progress = rules::get_pipeline_run(self, &caller, id, &request.external_run_id).await?;
        let run = Some(record(request.external_run_id, progress));
        Ok(Response::new(pb::GetPipelineRunResponse { run }))
    }
}

fn record(external_run_id: String, progress: Progress) -> pb::PipelineRun {
    pb::PipelineRun {
        external_run_id,
        status: progress.status.into(),
        url: progress.url,
        started_at: progress.started_at.map(to_proto),
        finished_at: progress.finished_at.map(to_proto),
        logs_url: progress.logs_url,
    }
}
