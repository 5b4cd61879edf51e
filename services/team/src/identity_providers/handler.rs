//! `driftstack.v1.IdentityProviderService`.

use driftstack_api::Caller;
use driftstack_api::clock::to_proto;
use driftstack_api::mask::UpdateMask;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::identity_provider_service_server::IdentityProviderService;
use driftstack_server::Answer;
use driftstack_store::paging::OffsetRequest;
use tonic::{Request, Response};

use super::{Config, DefaultRole, Provider, ProviderId, rules, store};
use crate::{App, sso};

const CHANGEABLE: [&str; 11] = [
    "name",
    "kind",
    "issuer",
    "client_id",
    "client_secret",
    "discovery_url",
    "scopes",
    "default_role",
    "allowed_domains",
    "enabled",
    "require_verified_email",
];

#[tonic::async_trait]
impl IdentityProviderService for App {
    async fn create_identity_provider(
        &self,
        request: Request<pb::CreateIdentityProviderRequest>,
    ) -> Answer<pb::CreateIdentityProviderResponse> {
        let caller = Caller::of(&request)?;
        let new = request.into_inner();
        let config = Config {
            default_role: new.default_role().into(),
            enabled: new.enabled(),
            require_verified_email: new.require_verified_email(),
            name: new.name,
            issuer: new.issuer,
            client_id: new.client_id,
            discovery_url: new.discovery_url,
            scopes: new.scopes,
            allowed_domains: new.allowed_domains,
        };
        let (change, provider) =
            rules::create_identity_provider(self, &caller, config, &new.client_secret).await?;
        let response = pb::CreateIdentityProviderResponse { provider: Some(show(self, provider)) };
        Ok(Response::new(change.commit_answer(response).await?))
    }

    async fn list_identity_providers(
        &self,
        request: Request<pb::ListIdentityProvidersRequest>,
    ) -> Answer<pb::ListIdentityProvidersResponse> {
        let (caller, query) = (Caller::of(&request)?, request.get_ref());
        let (limit, offset, descending) =
            (query.limit(), query.offset, query.order() != pb::Order::Asc);
        let page = OffsetRequest::new(limit, offset, &query.sort, descending, &store::SORTS)?;
        let (providers, total) = store::list(&caller).by_offset(self.pool(), page).await?;
        let items = providers.into_iter().map(|provider| show(self, provider)).collect();
        Ok(Response::new(pb::ListIdentityProvidersResponse { items, total, limit, offset }))
    }

    async fn update_identity_provider(
        &self,
        request: Request<pb::UpdateIdentityProviderRequest>,
    ) -> Answer<pb::UpdateIdentityProviderResponse> {
        let caller = Caller::of(&request)?;
        let new = request.into_inner();
        let id = ProviderId::parse(&new.provider_id)?;
        let role = new.default_role.map(|_| new.default_role().into());
        let mask = UpdateMask::new(new.update_mask, &CHANGEABLE)?;
        mask.pick_set("kind", new.kind)?;
        let secret = mask.pick_set("client_secret", new.client_secret)?;
        let edit = |old: Config| {
            Ok(Config {
                name: mask.pick_set("name", new.name)?.unwrap_or(old.name),
                issuer: mask.pick_set("issuer", new.issuer)?.unwrap_or(old.issuer),
                client_id: mask.pick_set("client_id", new.client_id)?.unwrap_or(old.client_id),
                discovery_url: mask
                    .pick("discovery_url", new.discovery_url)
                    .unwrap_or(old.discovery_url),
                scopes: mask.pick("scopes", new.scopes).unwrap_or(old.scopes),
                default_role: mask.pick_set("default_role", role)?.unwrap_or(old.default_role),
                allowed_domains: mask
                    .pick("allowed_domains", new.allowed_domains)
                    .unwrap_or(old.allowed_domains),
                enabled: mask.pick_set("enabled", new.enabled)?.unwrap_or(old.enabled),
                require_verified_email: mask
                    .pick_set("require_verified_email", new.require_verified_email)?
                    .unwrap_or(old.require_verified_email),
            })
        };
        let provider = rules::update_identity_provider(self, &caller, id, secret, edit).await?;
        Ok(Response::new(pb::UpdateIdentityProviderResponse {
            provider: Some(show(self, provider)),
        }))
    }

    async fn delete_identity_provider(
        &self,
        request: Request<pb::DeleteIdentityProviderRequest>,
    ) -> Answer<pb::DeleteIdentityProviderResponse> {
        let id = ProviderId::parse(&request.get_ref().provider_id)?;
        rules::delete_identity_provider(self, &Caller::of(&request)?, id).await?;
        Ok(Response::new(pb::DeleteIdentityProviderResponse {}))
    }
}

pub(super) fn show(app: &App, provider: Provider) -> pb::IdentityProvider {
    let (redirect_uri, config) = (sso::redirect_uri(app, &provider), provider.config);
    pb::IdentityProvider {
        id: provider.id.to_string(),
        organization_id: provider.organization_id.to_string(),
        kind: pb::IdentityProviderKind::Oidc.into(),
        discovery_url: config.discovery_url(),
        default_role: pb::DefaultRole::from(config.default_role).into(),
        effective_role: config.effective_role().to_proto().into(),
        name: config.name,
        issuer: config.issuer,
        client_id: config.client_id,
        scopes: config.scopes,
        allowed_domains: config.allowed_domains,
        enabled: config.enabled,
        require_verified_email: config.require_verified_email,
        login_url: sso::login_url(app, provider.id),
        redirect_uri,
        created_at: Some(to_proto(provider.created_at)),
        updated_at: Some(to_proto(provider.updated_at)),
    }
}

impl From<pb::DefaultRole> for DefaultRole {
    fn from(role: pb::DefaultRole) -> Self {
        match role {
            pb::DefaultRole::Unspecified | pb::DefaultRole::Member => Self::Member,
            pb::DefaultRole::Admin => Self::Admin,
            pb::DefaultRole::Engineer => Self::Engineer,
            pb::DefaultRole::Reviewer => Self::Reviewer,
            pb::DefaultRole::ContentLead => Self::ContentLead,
            pb::DefaultRole::ReadOnly => Self::ReadOnly,
        }
    }
}

impl From<DefaultRole> for pb::DefaultRole {
    fn from(role: DefaultRole) -> Self {
        match role {
            DefaultRole::Member => Self::Member,
            DefaultRole::Admin => Self::Admin,
            DefaultRole::Engineer => Self::Engineer,
            DefaultRole::Reviewer => Self::Reviewer,
            DefaultRole::ContentLead => Self::ContentLead,
            DefaultRole::ReadOnly => Self::ReadOnly,
        }
    }
}
