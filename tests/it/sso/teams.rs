//! The team routes, for people who came by single sign-on.

use super::*;

#[tokio::test]
async fn an_admin_from_sso_invites_in_the_owners_name() {
    let rig = Rig::start().await;
    rig.change(json!({"default_role": "admin"})).await;
    let ann = rig.ann().await;
    let invite = json!({"email": "new@example.org"});
    let sent = ann.client.post("/v2/team/invites", invite).await.expect(202);
    assert_eq!(sent["invite"]["owner_account_id"], rig.owner.id);
    assert_eq!(sent["invite"]["invited_by_account_id"], ann.account_id);
    let mail = &rig.platform.mails_to("new@example.org")[0].body;
    assert!(mail.contains(&rig.owner.email) && !mail.contains(ANN), "{mail}");
}

#[tokio::test]
async fn a_session_can_leave_its_own_organization_and_no_other() {
    let rig = Rig::start().await;
    let elsewhere = rig.platform.account("other@example.com").await;
    let ann = rig.platform.member_of(&elsewhere, ANN, "member").await;
    let session = rig.session(rig.link(&ann, json!({})).await).client;
    let leave = |owner: &Account| session.delete(format!("/v2/team/owners/{}", owner.id));

    leave(&elsewhere).await.problem(404, "not_found");
    leave(&rig.owner).await.expect(204);
    session.get("/v2/usage").await.problem(401, "unauthorized");
    assert_refused(rig.sign_in(json!({})).await, "member_removed");
    ann.acting_as(&elsewhere).get("/v2/usage").await.expect(200);
}
