//! The team service.

use driftstack_tests::{Client, Value, json};

use super::{Case, Scene, Who};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let Scene { platform, owner, private_name, .. } = scene;
    let as_owner = |request| Case::owner(scene, request);
    let new_key = json!({"name": private_name, "scopes": ["read"]});
    let invite = json!({"email": scene.email(private_name)});
    Some(match name {
        "v1.AuthService.SignUp"
        | "v1.AuthService.VerifyEmail"
        | "v1.AuthService.ResendVerification"
        | "v1.AuthService.LogIn"
        | "v1.AuthService.RefreshWebSession"
        | "v1.AuthService.LogOut"
        | "v1.AuthService.RequestPasswordReset"
        | "v1.AuthService.ConfirmPasswordReset" => Case::new(Who::Anyone, json!({})),

        "v1.AccountService.WhoAmI" => Case { needs_no_scope: true, ..as_owner(json!({})) },
        "v1.AccountService.GetMe"
        | "v1.AccountService.GetRateLimits"
        | "v1.AccountService.ListWebSessions"
        | "v2.AccountService.ListWebSessions"
        | "v1.EmailPreferenceService.ListEmailPreferences"
        | "v2.EmailPreferenceService.ListEmailPreferences"
        | "v1.TeamService.ListOwners"
        | "v2.TeamService.ListOwners" => as_owner(json!({})),
        "v1.AccountService.UpdateMe" => as_owner(json!({"name": "Ada"})),
        "v1.AccountService.RevokeWebSession" => {
            sign_in_twice(scene).await;
            as_owner(json!({"id": first_id(owner, "/v1/account/web-sessions").await}))
        }
        "v1.AccountService.RevokeOtherWebSessions" => {
            Case::new(Who::Customer(sign_in_twice(scene).await), json!({"keep": "current"}))
        }
        "v1.EmailPreferenceService.SetEmailPreference" => {
            as_owner(json!({"event_type": "tier-changed", "opted_in": false}))
        }

        "v1.ApiKeyService.CreateApiKey" => as_owner(json!({"name": "new", "scopes": ["read"]})),
        "v1.ApiKeyService.ListApiKeys" | "v2.ApiKeyService.ListApiKeys" => {
            scene.create("/v1/api-keys", new_key).await;
            as_owner(json!({}))
        }
        "v1.ApiKeyService.RevokeApiKey" | "v1.ApiKeyService.RotateApiKey" => {
            as_owner(json!({"id": scene.create("/v1/api-keys", new_key).await}))
        }

        "v1.TeamService.InviteMember" => {
            as_owner(json!({"email": scene.email("new"), "owner_account_id": owner.id}))
        }
        "v1.TeamService.ListInvites" | "v2.TeamService.ListInvites" => {
            scene.create("/v1/team/invites", invite).await;
            as_owner(json!({}))
        }
        "v1.TeamService.AcceptInvite" => {
            let invitee = platform.account(&scene.email(private_name)).await;
            scene.create("/v1/team/invites", invite).await;
            Case::new(
                Who::Customer((*invitee).clone()),
                json!({"token": platform.mailed_token(&invitee.email)}),
            )
        }
        "v1.TeamService.ListMembers" | "v2.TeamService.ListMembers" => {
            platform.member_of(owner, &scene.email(private_name), "admin").await;
            as_owner(json!({}))
        }
        "v1.TeamService.RemoveMember" | "v2.TeamService.RemoveMember" => {
            as_owner(json!({"id": first_id(owner, "/v1/team/members").await}))
        }
        "v2.TeamService.InviteMember" => as_owner(json!({"email": scene.email("new")})),
        "v2.TeamService.RevokeInvite" => {
            scene.create("/v1/team/invites", invite).await;
            as_owner(json!({"id": first_id(owner, "/v1/team/invites").await}))
        }
        "v2.TeamService.UpdateMember" => {
            as_owner(json!({"id": first_id(owner, "/v1/team/members").await, "role": "admin"}))
        }
        "v2.TeamService.LeaveTeam" => {
            let host = platform.account(&scene.email("host")).await;
            host.post("/v1/team/invites", json!({"email": owner.email})).await.expect(202);
            let token = json!({"token": platform.mailed_token(&owner.email)});
            owner.post("/v1/team/invites/accept", token).await.expect(200);
            as_owner(json!({"owner_account_id": host.id}))
                .unaudited("the entry is in the log of the team that was left")
        }

        "admin.v1.AccountService.CreateAccount" => {
            Case::new(Who::Staff, json!({"email": scene.email("new")}))
                .unaudited("the entry is in the new account's log")
        }
        "admin.v1.AccountService.ListAccounts" => Case::new(Who::Staff, json!({})),
        "admin.v1.AccountService.GetAccount" => Case::new(Who::Staff, json!({"id": owner.id})),
        "admin.v1.AccountService.UpdateAccount" => {
            Case::new(Who::Staff, json!({"id": owner.id, "tier": "api_scale"}))
        }
        _ => return None,
    })
}

async fn first_id(client: &Client, list: &str) -> Value {
    client.get(list).await.expect(200)["data"][0]["id"].take()
}

/// Gives the owner two web sessions, and a client for the second.
async fn sign_in_twice(scene: &Scene<'_>) -> Client {
    let (visitor, email, password) =
        (scene.platform.anonymous(), &scene.owner.email, "a long enough password");
    visitor.post("/v1/auth/password-reset/request", json!({"email": email})).await.expect(200);
    let reset = json!({"token": scene.platform.mailed_token(email), "new_password": password});
    visitor.post("/v1/auth/password-reset/confirm", reset).await.expect(200);
    let signed = visitor
        .post("/v1/auth/login", json!({"email": email, "password": password}))
        .await
        .expect(200);
    visitor.with_key(signed["session"]["token"].as_str().unwrap())
}
