//! `driftstack.v1.TeamService`.

use driftstack_api::Caller;
use driftstack_api::clock::to_proto;
use driftstack_api::id::AccountId;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::team_service_server::TeamService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::{Member, MembershipId, Owner, TeamRole, rules, store};
use crate::App;
use crate::invites::{self, Invite};

#[tonic::async_trait]
impl TeamService for App {
    async fn invite_member(
        &self,
        request: Request<pb::InviteMemberRequest>,
    ) -> Answer<pb::InviteMemberResponse> {
        let caller = Caller::of(&request)?;
        let request = request.into_inner();
        let owner = match &request.owner_account_id {
            Some(id) => AccountId::parse_field("owner_account_id", id)?,
            None => caller.account(),
        };
        let (email, role) = (&request.email, TeamRole::from_proto(request.role()));
        let (change, invite) =
            invites::rules::invite_member(self, &caller, owner, email, role).await?;
        let response = pb::InviteMemberResponse { message: on_its_way(&invite) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_invites(
        &self,
        request: Request<pb::ListInvitesRequest>,
    ) -> Answer<pb::ListInvitesResponse> {
        let caller = Caller::of(&request)?;
        let invites = invites::store::list_pending(&caller, self.now()).all(self.pool()).await?;
        let data = invites.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListInvitesResponse { data }))
    }

    async fn accept_invite(
        &self,
        request: Request<pb::AcceptInviteRequest>,
    ) -> Answer<pb::AcceptInviteResponse> {
        let (caller, token) = (Caller::of(&request)?, &request.get_ref().token);
        let (change, member) = invites::rules::accept_invite(self, &caller, token).await?;
        let response = pb::AcceptInviteResponse { membership: Some(member.into()) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_members(
        &self,
        request: Request<pb::ListMembersRequest>,
    ) -> Answer<pb::ListMembersResponse> {
        let members = store::list_members(&Caller::of(&request)?).all(self.pool()).await?;
        let data = members.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListMembersResponse { data }))
    }

    async fn list_owners(
        &self,
        request: Request<pb::ListOwnersRequest>,
    ) -> Answer<pb::ListOwnersResponse> {
        let owners = store::list_owners(&Caller::of(&request)?, None).all(self.pool()).await?;
        let data = owners.into_iter().map(Into::into).collect();
        Ok(Response::new(pb::ListOwnersResponse { data }))
    }

    async fn remove_member(
        &self,
        request: Request<pb::RemoveMemberRequest>,
    ) -> Answer<pb::RemoveMemberResponse> {
        let id = MembershipId::parse(&request.get_ref().id)?;
        rules::remove_member(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::RemoveMemberResponse {}))
    }
}

pub(super) fn on_its_way(invite: &Invite) -> String {
    format!("An invite is on its way to {}.", invite.email)
}

impl TeamRole {
    pub fn from_proto(role: pb::TeamRole) -> Self {
        match role {
            pb::TeamRole::Admin => Self::Admin,
            pb::TeamRole::Member | pb::TeamRole::Unspecified => Self::Member,
        }
    }

    pub fn to_proto(self) -> pb::TeamRole {
        match self {
            Self::Member => pb::TeamRole::Member,
            Self::Admin => pb::TeamRole::Admin,
        }
    }
}

impl From<Invite> for pb::TeamInvite {
    fn from(invite: Invite) -> Self {
        Self {
            id: invite.id.to_string(),
            owner_account_id: invite.owner_id.to_string(),
            invitee_email: invite.email,
            role: invite.role.to_proto().into(),
            expires_at: Some(to_proto(invite.expires_at)),
            invited_by_account_id: invite.invited_by.map(|id| id.to_string()),
            accepted_at: None,
            created_at: Some(to_proto(invite.created_at)),
        }
    }
}

impl From<Member> for pb::TeamMember {
    fn from(member: Member) -> Self {
        Self {
            id: member.id.to_string(),
            owner_account_id: member.owner_id.to_string(),
            member_account_id: member.member_id.to_string(),
            member_email: member.email,
            role: member.role.to_proto().into(),
            invited_at: Some(to_proto(member.invited_at)),
            accepted_at: Some(to_proto(member.accepted_at)),
            invited_by_account_id: member.invited_by.map(|id| id.to_string()),
        }
    }
}

impl From<Owner> for pb::TeamOwner {
    fn from(owner: Owner) -> Self {
        Self {
            owner_account_id: owner.owner_id.to_string(),
            owner_email: owner.email,
            owner_name: owner.name,
            role: owner.role.to_proto().into(),
            membership_id: owner.id.to_string(),
        }
    }
}
