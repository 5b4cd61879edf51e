//! Takes the model's steps on a real platform, and finds out what each credential can do there.

use driftstack_tests::{Account, Client, Receiver, Reply, TestPlatform, Value, json};

use super::model::{Model, PEOPLE, Reach};
use super::steps::{Edit, Step, Subject};
use crate::sso::issuer::{Issuer, SECRET, merged};
use crate::team::{NO_SUCH_UUID, text};

/// Each list is in the model's order.
pub struct World<'p> {
    platform: &'p TestPlatform,
    issuer: Issuer,
    receiver: Receiver,
    holders: Vec<Account>,
    account_ids: Vec<String>,
    credentials: Vec<Client>,
    invite_tokens: Vec<String>,
    provider_ids: Vec<String>,
    endpoint_ids: Vec<String>,
    discovery_urls: usize,
}

impl<'p> World<'p> {
    /// `name` keeps its people apart from those of other worlds on the platform.
    pub async fn new(platform: &'p TestPlatform, name: u64) -> Self {
        let mut holders = Vec::new();
        for person in 0..PEOPLE {
            holders.push(platform.account(&format!("{name}-{person}@example.com")).await);
        }
        Self {
            platform,
            issuer: Issuer::start(platform).await,
            receiver: Receiver::start().await,
            account_ids: holders.iter().map(|holder| holder.id.clone()).collect(),
            credentials: holders.iter().map(|holder| Client::clone(holder)).collect(),
            holders,
            invite_tokens: Vec::new(),
            provider_ids: Vec::new(),
            endpoint_ids: Vec::new(),
            discovery_urls: 0,
        }
    }

    /// `model` is as it was before the step. The error is the refusal.
    pub async fn take(&mut self, step: Step, model: &Model) -> Result<(), Reply> {
        match step {
            Step::Invite { by, team, to, role } => {
                let email = &self.holders[to].email;
                let body = json!({"email": email, "role": name(role)});
                done(self.on(by, team).post("/v2/team/invites", body).await)?;
                self.invite_tokens.push(self.platform.mailed_token(email));
            }
            Step::Accept { invite } => {
                let body = json!({"token": self.invite_tokens[invite]});
                let invitee = &self.holders[model.invites[invite].to];
                done(invitee.post("/v2/team/invites/accept", body).await)?;
            }
            Step::SetRole { by, team, person, role } => {
                let members = self.list(team, "/v2/team/members").await;
                let id = &self.account_ids[person];
                let member = members.iter().find(|member| member["member_account_id"] == *id);
                let path = format!("/v2/team/members/{}", text(&member.unwrap()["id"]));
                done(match role {
                    Some(role) => self.on(by, team).patch(path, json!({"role": name(role)})).await,
                    None => self.on(by, team).delete(path).await,
                })?;
            }
            Step::MakeKey { by, team } => {
                let body = json!({"name": "key", "scopes": ["read", "write"]});
                let key = done(self.on(by, team).post("/v2/api-keys", body).await)?;
                self.credentials.push(self.platform.with_key(text(&key["plaintext"])));
            }
            Step::MakeEndpoint { by, team } => {
                let body = json!({"url": self.receiver.url(), "events": ["quota.exceeded"]});
                let endpoint = done(self.on(by, team).post("/v2/webhooks", body).await)?;
                self.endpoint_ids.push(text(&endpoint["id"]).to_owned());
            }
            Step::MakeProvider { by, team, role } => {
                let body = merged(self.issuer.as_provider(), json!({"default_role": name(role)}));
                let provider = done(self.on(by, team).post(self.providers(team), body).await)?;
                self.provider_ids.push(text(&provider["id"]).to_owned());
            }
            Step::EditProvider { by, provider, edit } => {
                self.edit(by, model.providers[provider].team, provider, edit).await?;
            }
            Step::SignIn { provider, subject, links } => {
                self.sign_in(provider, subject, links).await?;
            }
            Step::Suspend { person, suspended } => {
                let path = format!("/v1/admin/accounts/{}", self.account_ids[person]);
                let status = if suspended { "suspended" } else { "active" };
                done(self.platform.staff().patch(path, json!({"status": status})).await)?;
            }
        }
        Ok(())
    }

    pub async fn reach(&self, credential: usize, team: usize) -> Reach {
        let client = self.on(credential, team);
        let reads = done(client.get("/v2/account/email-preferences").await).is_ok();
        // It needs the right to write, and changes nothing.
        let writes = done(client.delete(format!("/v2/profiles/prof_{NO_SUCH_UUID}")).await).is_ok();
        match (reads, writes) {
            (false, false) => Reach::None,
            (true, false) => Reach::Read,
            (true, true) => Reach::Write,
            (false, true) => panic!("credential {credential} writes on {team}, and cannot read"),
        }
    }

    pub async fn is_holder(&self, credential: usize) -> bool {
        done(self.credentials[credential].get("/v2/account/web-sessions").await).is_ok()
    }

    pub async fn provider_is_enabled(&self, team: usize, provider: usize) -> bool {
        let providers = self.list(team, &self.providers(team)).await;
        providers.iter().any(|it| it["id"] == self.provider_ids[provider] && it["enabled"] == true)
    }

    pub async fn endpoint_is_active(&self, team: usize, endpoint: usize) -> bool {
        let endpoints = self.list(team, "/v2/webhooks").await;
        endpoints.iter().any(|it| it["id"] == self.endpoint_ids[endpoint] && it["active"] == true)
    }

    async fn edit(
        &mut self,
        by: usize,
        team: usize,
        number: usize,
        edit: Edit,
    ) -> Result<Value, Reply> {
        let path = format!("{}/{}", self.providers(team), self.provider_ids[number]);
        let body = match edit {
            Edit::Role(role) => json!({"default_role": name(role)}),
            Edit::Enable(enabled) => json!({"enabled": enabled}),
            Edit::DiscoveryUrl => {
                self.discovery_urls += 1;
                json!({"discovery_url": self.issuer.discovery_url(self.discovery_urls), "client_secret": SECRET})
            }
            Edit::Delete => return done(self.on(by, team).delete(path).await),
        };
        done(self.on(by, team).patch(path, body).await)
    }

    async fn sign_in(
        &mut self,
        provider: usize,
        subject: Subject,
        links: bool,
    ) -> Result<(), Reply> {
        let anonymous = self.platform.anonymous();
        let (starter, email) = match subject {
            Subject::Holder(person) if links => {
                (&*self.holders[person], self.holders[person].email.clone())
            }
            Subject::Holder(person) => (&anonymous, self.holders[person].email.clone()),
            Subject::Stranger(number) => (&anonymous, format!("{number}@example.org")),
        };
        let started =
            starter.get(format!("/v2/auth/sso/{}/start", self.provider_ids[provider])).await;
        done(started.clone())?;
        let claims = json!({"sub": email, "email": email, "email_verified": true});
        let session = &done(self.issuer.sign_in(&anonymous, &started, claims).await)?["session"];
        let id = text(&session["account_id"]).to_owned();
        if !self.account_ids.contains(&id) {
            self.account_ids.push(id);
        }
        self.credentials.push(self.platform.with_key(text(&session["token"])));
        Ok(())
    }

    fn on(&self, credential: usize, team: usize) -> Client {
        self.credentials[credential].acting_as(&self.holders[team])
    }

    fn providers(&self, team: usize) -> String {
        format!("/v2/platform/organizations/{}/identity-providers", self.account_ids[team])
    }

    /// As staff see it, whatever the team's status.
    async fn list(&self, team: usize, path: &str) -> Vec<Value> {
        let staff = self.platform.staff().header("x-org-id", &self.account_ids[team]);
        staff.get(path).await.expect(200)["items"].as_array().unwrap().clone()
    }
}

fn name(role: Reach) -> &'static str {
    if role == Reach::Write { "admin" } else { "member" }
}

/// The body of a success, or a refusal. Anything else fails the test.
fn done(reply: Reply) -> Result<Value, Reply> {
    match reply.status {
        200..400 => Ok(reply.expect(reply.status)),
        400 | 401 | 403 | 404 | 409 => Err(reply),
        _ => panic!("neither done nor refused: {reply:?}"),
    }
}
