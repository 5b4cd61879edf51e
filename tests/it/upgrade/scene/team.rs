//! Accounts, their credentials, and single sign-on.

use driftstack_tests::{Reply, Value, json};

use super::{PASSWORD, Scene};

impl Scene<'_> {
    pub(super) async fn build_team(&mut self) {
        let (owner, visitor) = (self.account("owner", "enterprise").await, self.visitor.clone());
        let email = json!({"email": self.email("owner")});
        visitor.post("/v1/auth/password-reset/request", email).await.expect(200);
        let reset = json!({"token": self.mailed_token("owner").await, "new_password": PASSWORD});
        let mut signed = visitor.post("/v1/auth/password-reset/confirm", reset).await.expect(200);
        self.facts["credentials"]["web_session"] = signed["session"]["token"].take();
        owner.patch("/v1/account/me", json!({"name": "Zoë Ångström"})).await.expect(200);
        let opt_out = json!({"event_type": "tier-changed", "opted_in": false});
        assert!(owner.put("/v1/account/email-preferences", opt_out).await.status < 300);

        for (name, role) in [("admin", "admin"), ("reader", "member"), ("leaver", "member")] {
            let member = self.account(name, "enterprise").await;
            let token = json!({"token": self.invite(name, role).await});
            member.post("/v1/team/invites/accept", token).await.expect(200);
        }
        let members = owner.get("/v2/team/members").await.expect(200);
        let leaver = format!("/v2/team/members/{}", members["items"][0]["id"].as_str().unwrap());
        owner.patch(&leaver, json!({"role": "admin"})).await.expect(200);
        owner.delete(&leaver).await.expect(204);
        self.account("invitee", "free").await;
        self.facts["tokens"]["invite"] = self.invite("invitee", "member").await.into();
        let sign_up = json!({"email": self.email("newcomer"), "password": PASSWORD});
        assert!(visitor.post("/v1/auth/signup", sign_up).await.status < 300);
        self.facts["tokens"]["verification"] = self.mailed_token("newcomer").await.into();

        let admin = self.client("admin").header("x-driftstack-account", self.fact("/ids/owner"));
        let new = json!({"name": "made by an admin", "scopes": ["read", "write"]});
        let mut key = admin.post("/v1/api-keys", new).await.expect(201);
        self.facts["credentials"]["made_by_admin"] = key["plaintext"].take();
        for name in ["revoked", "rotated"] {
            let mut key =
                self.create(name, "/v1/api-keys", json!({"name": name, "scopes": ["read"]})).await;
            self.facts["credentials"][name] = key["plaintext"].take();
        }
        owner.delete(self.fact("/paths/revoked")).await.expect(204);
        let rotation = format!("{}/rotate", self.fact("/paths/rotated"));
        self.post_once("owner", &rotation, json!({})).await;
    }

    /// The provider is one that the admin added.
    pub(super) async fn sign_in_with_provider(&mut self) {
        let admin = self.client("admin").header("x-driftstack-account", self.fact("/ids/owner"));
        let list = self.under("identity-providers");
        let mut provider = admin.post(&list, self.outside.issuer.as_provider()).await.expect(200);
        self.facts["ids"]["provider"] = provider["id"].take();
        let path = format!("{list}/{}", self.fact("/ids/provider"));
        admin.patch(path, json!({"allowed_domains": [self.domain]})).await.expect(200);
        let mut session = self.sign_in_as_employee().await;
        self.facts["ids"]["employee"] = session["account_id"].take();
        self.facts["credentials"]["sso_session"] = session["token"].take();
        self.begin_sign_in().await;
    }

    /// Gives the session.
    pub async fn sign_in_as_employee(&self) -> Value {
        let claims =
            json!({"sub": "emp-1", "email": self.email("employee"), "email_verified": true});
        let started = self.begin_sign_in().await;
        let signed = self.outside.issuer.sign_in(&self.visitor, &started, claims).await;
        signed.expect(200)["session"].take()
    }

    async fn begin_sign_in(&self) -> Reply {
        self.visitor.get(format!("/v1/auth/sso/{}/start", self.fact("/ids/provider"))).await
    }

    async fn invite(&self, name: &str, role: &str) -> String {
        let invite = json!({"email": self.email(name), "role": role});
        self.client("owner").post("/v1/team/invites", invite).await.expect(202);
        self.mailed_token(name).await
    }
}
