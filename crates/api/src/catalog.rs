//! Every audit action and event type that the platform itself records. Their names are public, and
//! stored, so none may change or go.

macro_rules! names {
    ($(#[$doc:meta])* $type:ident: $($variant:ident = $name:literal,)+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type {
            $($variant,)+
        }

        impl $type {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }
    };
}

names! {
    /// What an audit entry says was done. Each has a sentence in the console's `sentences.js`.
    AuditAction:
    AccountCreated = "account.created",
    AccountEmailPreferencesChanged = "account.email_preferences_changed",
    AccountEmailVerified = "account.email_verified",
    AccountLimitsChanged = "account.limits_changed",
    AccountLogin = "account.login",
    AccountLogout = "account.logout",
    AccountPasswordChanged = "account.password_changed",
    AccountPasswordResetRequested = "account.password_reset_requested",
    AccountSignUpContested = "account.sign_up_contested",
    AccountStatusChanged = "account.status_changed",
    AccountUpdated = "account.updated",
    AccountVerificationResent = "account.verification_resent",
    AccountWebSessionRefreshed = "account.web_session_refreshed",
    AccountWebSessionRevoked = "account.web_session_revoked",
    ApiKeyMinted = "api_key.minted",
    ApiKeyRevoked = "api_key.revoked",
    ApiKeyRotated = "api_key.rotated",
    FeedbackCreated = "feedback.created",
    GitBindingCreated = "git_binding.created",
    GitBindingDeleted = "git_binding.deleted",
    GitBindingDiscovered = "git_binding.discovered",
    GitBindingImported = "git_binding.imported",
    GitBindingPublishSkipped = "git_binding.publish_skipped",
    GitBindingPublished = "git_binding.published",
    GitBindingPushRecovered = "git_binding.push_recovered",
    GitBindingReviewChanged = "git_binding.review_changed",
    GitBindingRolledBack = "git_binding.rolled_back",
    GitBindingRunFailed = "git_binding.run_failed",
    GitBindingUpdated = "git_binding.updated",
    IdentityProviderCreated = "identity_provider.created",
    IdentityProviderDeleted = "identity_provider.deleted",
    IdentityProviderDisabled = "identity_provider.disabled",
    IdentityProviderUpdated = "identity_provider.updated",
    IntegrationCreated = "integration.created",
    IntegrationDeleted = "integration.deleted",
    IntegrationExported = "integration.exported",
    IntegrationPaused = "integration.paused",
    IntegrationResumed = "integration.resumed",
    IntegrationTested = "integration.tested",
    IntegrationUpdated = "integration.updated",
    PipelineRunTriggered = "pipeline_run.triggered",
    PipelineRunUnconfirmed = "pipeline_run.unconfirmed",
    ProfileCreated = "profile.created",
    ProfileDeleted = "profile.deleted",
    ProfileUpdated = "profile.updated",
    ProjectCreated = "project.created",
    ProjectQualityGateUpdated = "project.quality_gate_updated",
    ProjectUpdated = "project.updated",
    SessionCreated = "session.created",
    SessionDestroyed = "session.destroyed",
    SessionOperated = "session.operated",
    SsoIdentityLinked = "sso.identity_linked",
    SsoLogin = "sso.login",
    SubscriptionTierChanged = "subscription.tier_changed",
    TeamInviteAccepted = "team.invite_accepted",
    TeamInviteRevoked = "team.invite_revoked",
    TeamMemberInvited = "team.member_invited",
    TeamMemberJoined = "team.member_joined",
    TeamMemberLeft = "team.member_left",
    TeamMemberRemoved = "team.member_removed",
    TeamRoleChanged = "team.role_changed",
    VersionCreated = "version.created",
    VersionPublished = "version.published",
    VersionSuperseded = "version.superseded",
    WebhookDeliveryReplayed = "webhook_delivery.replayed",
    WebhookEndpointCreated = "webhook_endpoint.created",
    WebhookEndpointDeleted = "webhook_endpoint.deleted",
    WebhookEndpointDisabled = "webhook_endpoint.disabled",
    WebhookEndpointPaused = "webhook_endpoint.paused",
    WebhookEndpointReplayed = "webhook_endpoint.replayed",
    WebhookEndpointSecretRotated = "webhook_endpoint.secret_rotated",
    WebhookEndpointUpdated = "webhook_endpoint.updated",
    WorkspaceCreated = "workspace.created",
    WorkspaceUpdated = "workspace.updated",
}

names! {
    /// What webhooks, the inbox and Slack are told of.
    EventType:
    ApiKeyRevoked = "api_key.revoked",
    FeedbackCreated = "feedback.created",
    GitSyncFailed = "git.sync_failed",
    IntegrationPaused = "integration.paused",
    QuotaExceeded = "quota.exceeded",
    QuotaWarning80pct = "quota.warning_80pct",
    SessionCompleted = "session.completed",
    SessionFailed = "session.failed",
    VersionCreated = "version.created",
    VersionPublishFailed = "version.publish_failed",
    VersionPublished = "version.published",
    WebhookEndpointDisabled = "webhook_endpoint.disabled",
    WebhookEndpointFailing = "webhook_endpoint.failing",
    WebhookEndpointPaused = "webhook_endpoint.paused",
}
