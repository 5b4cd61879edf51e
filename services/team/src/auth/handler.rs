//! `driftstack.v1.AuthService`.

use driftstack_api::Origin;
use driftstack_api::clock::to_proto;
use driftstack_proto::v1 as pb;
use driftstack_proto::v1::auth_service_server::AuthService;
use driftstack_server::Answer;
use tonic::{Request, Response};

use super::rules;
use crate::App;
use crate::web_sessions::{self, SignedIn};

#[tonic::async_trait]
impl AuthService for App {
    async fn sign_up(&self, request: Request<pb::SignUpRequest>) -> Answer<pb::SignUpResponse> {
        let pb::SignUpRequest { email, password, name } = request.get_ref();
        let expires_at =
            rules::sign_up(self, &Origin::of(&request), email, password, name.as_deref()).await?;
        let verification_email_expires_at = Some(to_proto(expires_at));
        Ok(Response::new(pb::SignUpResponse { verification_email_expires_at }))
    }

    async fn verify_email(
        &self,
        request: Request<pb::VerifyEmailRequest>,
    ) -> Answer<pb::VerifyEmailResponse> {
        let token = &request.get_ref().token;
        let session = rules::verify_email(self, &Origin::of(&request), token).await?;
        Ok(Response::new(pb::VerifyEmailResponse { session: Some(session.into()) }))
    }

    async fn resend_verification(
        &self,
        request: Request<pb::ResendVerificationRequest>,
    ) -> Answer<pb::ResendVerificationResponse> {
        let email = &request.get_ref().email;
        let expires_at = rules::resend_verification(self, &Origin::of(&request), email).await?;
        let expires_at = Some(to_proto(expires_at));
        Ok(Response::new(pb::ResendVerificationResponse { sent: true, expires_at }))
    }

    async fn log_in(&self, request: Request<pb::LogInRequest>) -> Answer<pb::LogInResponse> {
        let pb::LogInRequest { email, password } = request.get_ref();
        let session = rules::log_in(self, &Origin::of(&request), email, password).await?;
        Ok(Response::new(pb::LogInResponse { session: Some(session.into()) }))
    }

    async fn refresh_web_session(
        &self,
        request: Request<pb::RefreshWebSessionRequest>,
    ) -> Answer<pb::RefreshWebSessionResponse> {
        let (origin, token) = (Origin::of(&request), &request.get_ref().token);
        let session = web_sessions::rules::refresh_web_session(self, &origin, token).await?;
        Ok(Response::new(pb::RefreshWebSessionResponse { session: Some(session.into()) }))
    }

    async fn log_out(&self, request: Request<pb::LogOutRequest>) -> Answer<pb::LogOutResponse> {
        web_sessions::rules::log_out(self, &Origin::of(&request), &request.get_ref().token).await?;
        Ok(Response::new(pb::LogOutResponse { ok: true }))
    }

    async fn request_password_reset(
        &self,
        request: Request<pb::RequestPasswordResetRequest>,
    ) -> Answer<pb::RequestPasswordResetResponse> {
        let email = &request.get_ref().email;
        let expires_at = rules::request_password_reset(self, &Origin::of(&request), email).await?;
        let expires_at = Some(to_proto(expires_at));
        Ok(Response::new(pb::RequestPasswordResetResponse { sent: true, expires_at }))
    }

    async fn confirm_password_reset(
        &self,
        request: Request<pb::ConfirmPasswordResetRequest>,
    ) -> Answer<pb::ConfirmPasswordResetResponse> {
        let pb::ConfirmPasswordResetRequest { token, new_password } = request.get_ref();
        let session =
            rules::confirm_password_reset(self, &Origin::of(&request), token, new_password).await?;
        Ok(Response::new(pb::ConfirmPasswordResetResponse { session: Some(session.into()) }))
    }
}

impl From<SignedIn> for pb::WebSessionToken {
    fn from(session: SignedIn) -> Self {
        Self {
            token: session.token,
            expires_at: Some(to_proto(session.expires_at)),
            account_id: session.account.to_string(),
        }
    }
}
