//! Walks every method in the descriptors, and fails on any that lets the wrong caller through,
//! changes something without an audit entry, or has no case in `cases`.
//!
//! Each case is a request that succeeds for the right caller, and is sent by them last. That shows
//! that the refusals before it were for who was asking, and not for what.

mod cases;
mod scene;

use cases::{Case, Who};
use driftstack_api::{Error, grpc};
use driftstack_proto::options::v1::ActAs;
use driftstack_proto::{descriptors, rules, scopes};
use driftstack_tests::{Client, Method, Reply, TestPlatform, json};
use driftstack_transcode::{Binding, BodyKind};
use prost_reflect::MethodDescriptor;
use scene::Scene;

fn methods(internal: bool) -> Vec<MethodDescriptor> {
    let services =
        descriptors().services().filter(|service| rules::is_internal(service) == internal);
    services.flat_map(|service| service.methods().collect::<Vec<_>>()).collect()
}

#[tokio::test]
async fn every_method_refuses_the_wrong_callers_and_audits_its_changes() {
    let platform = cases::platform().await;
    for (number, method) in methods(false).into_iter().enumerate() {
        // This names the method in the output of a failure.
        println!("{}", method.full_name());
        let scene = Scene::new(&platform, number).await;
        let case =
            cases::find(&method, &scene).await.expect("the method has no case in `sweep/cases`");
        let sweep =
            Sweep { binding: Binding::of_method(&method).unwrap().remove(0), method, case, scene };
        sweep.run().await;
    }
}

#[tokio::test]
async fn no_internal_method_is_reachable_through_the_gateway() {
    let platform = TestPlatform::start().await;
    let secret = platform.context().settings.service_secret().unwrap().expose();
    let client = platform.staff().header("x-driftstack-secret", secret);
    for method in methods(true) {
        client.post(rules::rpc_path(&method), json!({})).await.problem(404, "not_found");
        assert_eq!(refusal_on_grpc(&client, &method).await.kind().code, "not_implemented");
    }
}

#[test]
fn no_public_method_writes_without_a_limit() {
    let unlimited = methods(false).into_iter().filter(|method| {
        let declared = rules::method(method);
        declared.public
            && declared.per_address_per_minute == 0
            && !rules::has_no_side_effects(method)
    });
    assert_eq!(unlimited.map(|method| method.full_name().to_owned()).collect::<Vec<_>>(), [""; 0]);
}

struct Sweep<'p> {
    method: MethodDescriptor,
    binding: Binding,
    case: Case,
    scene: Scene<'p>,
}

impl Sweep<'_> {
    async fn run(&self) {
        let Scene { platform, owner, .. } = &self.scene;
        let declared = rules::method(&self.method);
        assert_eq!(
            declared.public,
            matches!(self.case.who, Who::Anyone),
            "`public` and the case disagree"
        );
        let before = self.scene.log().await;

        let rightful = match &self.case.who {
            Who::Anyone => return,
            Who::Staff => {
                self.refuses_strangers().await;
                self.refuses(owner, 403).await;
                self.refuses(&self.scene.key_with(&["account_owner", "gui_control"]).await, 403)
                    .await;
                platform.staff()
            }
            Who::Customer(client) => {
                self.refuses_strangers().await;
                self.refuses_small_scopes(&declared.scope).await;
                self.keeps_others_out(declared.act_as()).await;
                client.clone()
            }
        };
        assert_eq!(self.scene.log().await, before, "a refused call changed the owner's account");

        let reply = self.send(&rightful).await;
        assert_eq!(
            u32::from(reply.status),
            declared.status,
            "the case must succeed: {}",
            reply.text()
        );
        if !rules::is_read(&self.method) && self.case.unaudited.is_none() {
            assert_ne!(self.scene.log().await, before, "the change left no audit entry");
        }
    }

    async fn refuses_strangers(&self) {
        let platform = self.scene.platform;
        self.refuses(&platform.anonymous(), 401).await;
        self.refuses(&platform.with_key(&format!("ds_live_{}", "a".repeat(32))), 401).await;
    }

    /// Tries a key that holds every scope but those that would do.
    async fn refuses_small_scopes(&self, needed: &str) {
        let writes = !rules::is_read(&self.method) && !self.case.open_to_readers;
        if needed.is_empty() {
            return assert!(self.case.needs_no_scope, "the method asks for no scope");
        }
        assert!(
            !(writes && scopes::satisfy(&["read"], needed)),
            "a key that only reads may make this change"
        );
        let grantable = |scope: &&str| !["admin", "driftstack_internal_admin"].contains(scope);
        let lesser = scopes::BUILT_IN
            .into_iter()
            .filter(grantable)
            .filter(|held| !scopes::satisfy(&[held], needed));
        let problem =
            self.refuses(&self.scene.key_with(&lesser.collect::<Vec<_>>()).await, 403).await;
        assert!(problem.detail().contains(needed), "{problem}");
    }

    async fn keeps_others_out(&self, act_as: ActAs) {
        let Scene { owner, reader, stranger, .. } = &self.scene;
        self.refuses(&stranger.header("x-org-id", &owner.id), 404).await;
        self.finds_nothing_of_the_owners(stranger).await;
        if act_as == ActAs::Ignored {
            self.finds_nothing_of_the_owners(&stranger.acting_as(owner)).await;
            return self.finds_nothing_of_the_owners(&reader.acting_as(owner)).await;
        }
        if rules::method(&self.method).organization_field.is_empty() {
            self.refuses(&stranger.acting_as(owner), 403).await;
        } else {
            // The path names the organization, which an outsider must not learn of.
            self.send(&stranger.acting_as(owner)).await.problem(404, "not_found");
            self.refuses(&stranger.acting_as(owner).header("x-org-id", &owner.id), 404).await;
        }
        if act_as == ActAs::Admin {
            self.refuses(&reader.acting_as(owner), 403).await;
        } else {
            assert!(
                rules::is_read(&self.method) || self.case.open_to_readers,
                "a read-only member may write"
            );
            assert!(self.send(&reader.acting_as(owner)).await.status < 300);
        }
    }

    /// The request names the owner's resources, and the caller works on their own account.
    async fn finds_nothing_of_the_owners(&self, client: &Client) {
        let reply = self.send(client).await;
        if self.binding.template().to_string().contains('{') {
            assert_eq!(reply.status, self.case.status_for_others, "{}", reply.text());
        }
        assert!(
            reply.status < 500 && !reply.text().contains(&self.scene.private_name),
            "{}",
            reply.text()
        );
    }

    /// REST, Connect and gRPC must all give this refusal, for the same reason.
    async fn refuses(&self, client: &Client, status: u16) -> Error {
        let problem = self.send(client).await.expect(status);
        let error = refusal_on_grpc(client, &self.method).await;
        assert_eq!(problem["code"], error.kind().code);
        if !self.method.is_server_streaming() {
            assert_eq!(
                client.post(rules::rpc_path(&self.method), json!({})).await.expect(status)["message"],
                error.detail()
            );
        }
        error
    }

    /// Sends the case by the method's main route. An event stream is left after its headers.
    async fn send(&self, client: &Client) -> Reply {
        let mut fields = self.case.request.as_object().unwrap().clone();
        let text = |value: serde_json::Value| {
            value.as_str().map_or_else(|| value.to_string(), str::to_owned)
        };
        let template = self.binding.template().to_string();
        let segments = template.split('/').map(|segment| match segment.strip_prefix('{') {
            Some(name) => text(
                fields.remove(name.trim_end_matches('}')).expect("the case lacks a path field"),
            ),
            None => segment.to_owned(),
        });
        let request = client
            .request(self.binding.verb().parse().unwrap(), segments.collect::<Vec<_>>().join("/"));
        let request = match self.binding.body_kind() {
            BodyKind::None => request.query(
                &fields.into_iter().map(|(name, value)| (name, text(value))).collect::<Vec<_>>(),
            ),
            _ => request.json(&fields),
        };
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let endless = headers.get("content-type").is_some_and(|value| value == "text/event-stream");
        Reply {
            status,
            headers,
            body: if endless { Vec::new() } else { response.bytes().await.unwrap().into() },
        }
    }
}

async fn refusal_on_grpc(client: &Client, method: &MethodDescriptor) -> Error {
    let request = client
        .request(Method::POST, rules::rpc_path(method))
        .header("content-type", "application/grpc");
    let reply = Reply::of(request.body(grpc::frame(0, &[]))).await;
    Error::from_trailers(&reply.headers).expect("the call was let through on gRPC").unwrap_err()
}
