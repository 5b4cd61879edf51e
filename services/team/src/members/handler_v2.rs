//! `driftstack.v2.TeamService`.

use driftstack_api::Caller;
use driftstack_api::id::AccountId;
use driftstack_api::mask::UpdateMask;
use driftstack_proto::v2 as pb;
use driftstack_proto::v2::team_service_server::TeamService;
use driftstack_server::Answer;
use driftstack_store::page_response;
use driftstack_store::paging::CursorRequest;
use tonic::{Request, Response};

use super::handler::on_its_way;
use super::{MembershipId, TeamRole, rules, store};
use crate::App;
use crate::invites::{self, InviteId};

#[tonic::async_trait]
impl TeamService for App {
    async fn invite_member(
        &self,
        request: Request<pb::InviteMemberRequest>,
    ) -> Answer<pb::InviteMemberResponse> {
        let (caller, new) = (Caller::of(&request)?, request.get_ref());
        let (owner, role) = (caller.account(), TeamRole::from_proto(new.role()));
        let (change, invite) =
            invites::rules::invite_member(self, &caller, owner, &new.email, role).await?;
        let response =
            pb::InviteMemberResponse { message: on_its_way(&invite), invite: Some(invite.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_invites(
        &self,
        request: Request<pb::ListInvitesRequest>,
    ) -> Answer<pb::ListInvitesResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        let pending = invites::store::list_pending(&caller, self.now());
        let invites = pending.newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListInvitesResponse, invites)))
    }

    async fn revoke_invite(
        &self,
        request: Request<pb::RevokeInviteRequest>,
    ) -> Answer<pb::RevokeInviteResponse> {
        let id = InviteId::parse(&request.get_ref().id)?;
        invites::rules::revoke_invite(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::RevokeInviteResponse {}))
    }

    async fn list_members(
        &self,
        request: Request<pb::ListMembersRequest>,
    ) -> Answer<pb::ListMembersResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        let members = store::list_members(&caller).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListMembersResponse, members)))
    }

    async fn update_member(
        &self,
        request: Request<pb::UpdateMemberRequest>,
    ) -> Answer<pb::UpdateMemberResponse> {
        let caller = Caller::of(&request)?;
        let new = request.into_inner();
        let (id, role) = (MembershipId::parse(&new.id)?, TeamRole::from_proto(new.role()));
        UpdateMask::new(new.update_mask, &["role"])?;
        let member = rules::update_member(self, &caller, id, role).await?;
        Ok(Response::new(pb::UpdateMemberResponse { member: Some(member.into()) }))
    }

    async fn remove_member(
        &self,
        request: Request<pb::RemoveMemberRequest>,
    ) -> Answer<pb::RemoveMemberResponse> {
        let id = MembershipId::parse(&request.get_ref().id)?;
        rules::remove_member(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::RemoveMemberResponse {}))
    }

    async fn list_owners(
        &self,
        request: Request<pb::ListOwnersRequest>,
    ) -> Answer<pb::ListOwnersResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let page = CursorRequest::new(query.limit(), query.cursor.as_deref())?;
        let owners = store::list_owners(&caller, None).newest(self.pool(), page).await?;
        Ok(Response::new(page_response!(pb::ListOwnersResponse, owners)))
    }

    async fn leave_team(
        &self,
        request: Request<pb::LeaveTeamRequest>,
    ) -> Answer<pb::LeaveTeamResponse> {
        let owner = AccountId::parse(&request.get_ref().owner_account_id)?;
        rules::leave_team(self, &Caller::of(&request)?, owner).await?;
        Ok(Response::new(pb::LeaveTeamResponse {}))
    }
}
