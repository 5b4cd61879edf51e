//! `driftstack.v1.ProfileService`.

use driftstack_api::clock::to_proto;
use driftstack_api::mask::UpdateMask;
use driftstack_api::{Caller, Error};
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::profile_service_server::ProfileService;
use driftstack_server::Answer;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::rules::{self, Update};
use super::{Details, Profile, ProfileId, store};
use crate::{ARCHETYPE, App};

#[tonic::async_trait]
impl ProfileService for App {
    async fn create_profile(
        &self,
        request: Request<pb::CreateProfileRequest>,
    ) -> Answer<pb::CreateProfileResponse> {
        let caller = Caller::of(&request)?;
        let pb::CreateProfileRequest { name, description, folder, tags, .. } = request.into_inner();
        let details = Details { name, description, folder, tags };
        Ok(Response::new(rules::create_profile(self, &caller, details).await?))
    }

    async fn list_profiles(
        &self,
        request: Request<pb::ListProfilesRequest>,
    ) -> Answer<pb::ListProfilesResponse> {
        let (caller, request) = (Caller::of(&request)?, request.get_ref());
        let paging = CursorRequest::new(request.limit(), request.cursor.as_deref())?;
        let page = store::list(&caller).newest(self.pool(), paging).await?;
        Ok(Response::new(pb::ListProfilesResponse {
            data: page.items.into_iter().map(Into::into).collect(),
            has_more: page.next_cursor.is_some(),
            next_cursor: page.next_cursor,
        }))
    }

    async fn get_profile(
        &self,
        request: Request<pb::GetProfileRequest>,
    ) -> Answer<pb::GetProfileResponse> {
        let id = ProfileId::parse(&request.get_ref().id)?;
        let profile = store::get(self.pool(), &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::GetProfileResponse { profile: Some(profile.into()) }))
    }

    async fn update_profile(
        &self,
        request: Request<pb::UpdateProfileRequest>,
    ) -> Answer<pb::UpdateProfileResponse> {
        let (caller, request) = (Caller::of(&request)?, request.into_inner());
        let id = ProfileId::parse(&request.id)?;
        let fields = ["name", "description", "folder", "tags"];
        let mask = UpdateMask::new(request.update_mask, &fields)?;
        let name = request.name.ok_or_else(|| Error::invalid("name", "cannot be cleared"));
        let update = Update {
            name: mask.pick("name", name).transpose()?,
            description: mask.pick("description", request.description),
            folder: mask.pick("folder", request.folder),
            tags: mask.pick("tags", request.tags),
        };
        let profile = rules::update_profile(self, &caller, id, update).await?;
        Ok(Response::new(pb::UpdateProfileResponse { profile: Some(profile.into()) }))
    }

    async fn delete_profile(
        &self,
        request: Request<pb::DeleteProfileRequest>,
    ) -> Answer<pb::DeleteProfileResponse> {
        let id = ProfileId::parse(&request.get_ref().id)?;
        rules::delete_profile(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::DeleteProfileResponse {}))
    }
}

impl From<Profile> for pb::Profile {
    fn from(profile: Profile) -> Self {
        let Details { name, description, folder, tags } = profile.details;
        Self {
            id: profile.id.to_string(),
            name,
            archetype: ARCHETYPE.to_owned(),
            description,
            folder,
            tags,
            last_used_at: profile.last_used_at.map(to_proto),
            created_at: Some(to_proto(profile.created_at)),
            updated_at: Some(to_proto(profile.updated_at)),
        }
    }
}
