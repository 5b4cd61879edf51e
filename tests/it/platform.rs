//! The services and the gateway, together in one process.

use driftstack_tests::{Service, TestPlatform, eventually};

#[tokio::test]
async fn a_stopped_service_is_unavailable_until_it_is_restarted() {
    let platform = TestPlatform::start().await;
    let owner = platform.account("ada@example.com").await;
    platform.stop_service(Service::Usage).await;
    owner.get("/v1/usage").await.problem(503, "unavailable");
    owner.get("/v1/api-keys").await.expect(200);

    platform.restart_service(Service::Usage).await;
    eventually(async || (owner.get("/v1/usage").await.status == 200).then_some(())).await;
}

#[tokio::test]
async fn a_second_gateway_serves_the_same_teams() {
    for platform in [TestPlatform::start().await, TestPlatform::without_redis().await] {
        let owner = platform.account("ada@example.com").await;
        let member = platform.member_of(&owner, "bo@example.com", "member").await;
        let gateway = platform.start_gateway("").await;
        let keys = member.acting_as(&owner).via(&gateway).get("/v1/api-keys").await.expect(200);
        assert_eq!(keys["data"][0]["key_prefix"], owner.key[..16]);
    }
}
