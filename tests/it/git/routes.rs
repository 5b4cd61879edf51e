//! The organization routes that outside programs were written against.

use super::*;

#[derive(Clone, Copy, PartialEq)]
enum For {
    Members,
    Admins,
}
use For::{Admins, Members};

/// Each is under `/platform/organizations/{organization_id}/`. `INT`, `IDP` and `GBD` stand for ids.
const ROUTES: [(&str, &str, For); 31] = [
    ("GET", "feedback-reports", Members),
    ("POST", "feedback-reports", Admins),
    ("GET", "integrations", Members),
    ("POST", "integrations", Admins),
    ("PATCH", "integrations/INT", Admins),
    ("DELETE", "integrations/INT", Admins),
    ("POST", "integrations/INT/test", Admins),
    ("GET", "integrations/INT/repositories", Admins),
    ("GET", "integrations/INT/branches?repository=acme/rules", Admins),
    ("POST", "integrations/INT/discover", Admins),
    ("POST", "integrations/INT/sync-import", Admins),
    ("POST", "integrations/INT/sync-export", Admins),
    ("POST", "integrations/INT/pipeline-runs", Admins),
    ("GET", "integrations/INT/pipeline-runs/1", Admins),
    ("GET", "identity-providers", Members),
    ("POST", "identity-providers", Admins),
    ("PATCH", "identity-providers/IDP", Admins),
    ("DELETE", "identity-providers/IDP", Admins),
    ("GET", "git-bindings", Members),
    ("POST", "git-bindings", Admins),
    ("POST", "git-bindings/validate", Admins),
    ("PATCH", "git-bindings/GBD", Admins),
    ("DELETE", "git-bindings/GBD", Admins),
    ("GET", "git-bindings/GBD/runs", Members),
    ("POST", "git-bindings/GBD/discover", Admins),
    ("POST", "git-bindings/GBD/import", Admins),
    ("GET", "git-bindings/GBD/commits", Members),
    ("GET", "git-bindings/GBD/review-status", Members),
    ("POST", "git-bindings/GBD/preflight", Admins),
    ("POST", "git-bindings/GBD/rollback", Admins),
    ("POST", "git-bindings/GBD/publish", Admins),
];

#[tokio::test]
async fn every_organization_route_is_served_to_the_roles_that_may_use_it() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("ada@example.com").await;
    let admin = platform.member_of(&owner, "bo@example.com", "admin").await.acting_as(&owner);
    let member = platform.member_of(&owner, "cy@example.com", "member").await.acting_as(&owner);
    platform.anonymous().get("/platform/git-providers/capabilities").await.expect(200);

    for (verb, route, open_to) in ROUTES {
        let mut path = format!("/platform/organizations/{}/{route}", owner.id);
        for (mark, prefix) in [("INT", "int"), ("IDP", "idp"), ("GBD", "gbd")] {
            path = path.replace(mark, &format!("{prefix}_{}", uuid::Uuid::nil()));
        }
        let send = async |client: &driftstack_tests::Client| {
            Reply::of(client.request(verb.parse().unwrap(), &path).json(&json!({}))).await
        };
        // Only the route's own service could list the records, check the body or look for the id.
        let reply = send(&admin).await;
        let served = match reply.status {
            200 | 400 => true,
            404 => {
                text(&reply.json()["detail"]).starts_with("There is no")
                    && !reply.text().contains("route")
            }
            _ => false,
        };
        assert!(served, "{verb} {route}: {reply:?}");
        assert_eq!(send(&member).await.status == 403, open_to == Admins, "{verb} {route}");
        send(&platform.anonymous()).await.problem(401, "unauthorized");
    }
}
