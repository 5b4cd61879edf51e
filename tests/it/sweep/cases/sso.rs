//! Identity providers and single sign-on.

use driftstack_tests::json;

use super::{Case, Scene, Who};
use crate::sso::issuer::{Issuer, merged};

pub async fn find(name: &str, scene: &Scene<'_>) -> Option<Case> {
    let organization = json!({"organization_id": scene.owner.id});
    let on_organization = |fields| Case::owner(scene, merged(organization.clone(), fields));
    let provider = async || {
        let issuer = Issuer::start(scene.platform).await;
        merged(issuer.as_provider(), json!({"name": scene.private_name}))
    };
    let path = format!("/v1/platform/organizations/{}/identity-providers", scene.owner.id);
    let stored = async || json!({"provider_id": scene.create(&path, provider().await).await});
    Some(match name {
        "v1.IdentityProviderService.CreateIdentityProvider" => on_organization(provider().await),
        "v1.IdentityProviderService.ListIdentityProviders"
        | "v2.IdentityProviderService.ListIdentityProviders" => {
            stored().await;
            on_organization(json!({}))
        }
        "v1.IdentityProviderService.UpdateIdentityProvider" => {
            on_organization(merged(stored().await, json!({"enabled": false})))
        }
        "v1.IdentityProviderService.DeleteIdentityProvider" => on_organization(stored().await),
        "v1.SsoService.StartSso"
        | "v1.SsoService.FinishSso"
        | "v2.SsoService.FinishProviderSso" => Case::new(Who::Anyone, json!({})),
        "v1.SsoService.StartSsoLink" => {
            Case { status_for_others: 200, ..Case::owner(scene, stored().await) }
                .unaudited("nothing is linked until the sign-in ends")
        }
        _ => return None,
    })
}
