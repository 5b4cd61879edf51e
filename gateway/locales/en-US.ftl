# One message and hint for each error code.

bad_request = The request cannot be carried out as sent.
    .hint = See detail for the cause, and correct the request.

validation_failed =
    { $fields ->
        [0] The request is not valid.
        [one] The field { $field } is not valid.
       *[other] The field { $field } and others are not valid.
    }
    .hint = See issues for what each field needs.

request_validation_failed = This request does not take the field { $field }.
    .hint = Check its spelling against the API reference, or leave it out.

invalid_auth_token = This link or token is no longer valid.
    .hint = Ask for a new link, or sign in again.

unauthorized = You are not signed in.
    .hint = Send a valid API key or session token in the Authorization header.

revoked_key = This API key has been revoked, or its account is not active.
    .hint = Use another key. If the account is suspended, contact support.

expired_key = This API key has expired.
    .hint = Use the key that replaced it, or create a new one.

invalid_credentials = The email address or the password is wrong.
    .hint = Try again, or reset your password. A suspended account cannot sign in.

forbidden = You are not allowed to do this.
    .hint = Check the key's scopes and your role on the team.

email_not_verified = Your email address has not been verified.
    .hint = Open the link in the verification mail, or ask for a new one.

not_found = Nothing was found here.
    .hint = Check the path, the id and the account that you are acting as.

method_not_allowed = This path does not take that HTTP method.
    .hint = Use one of the methods in the Allow header.

request_timeout = The request took too long to arrive.
    .hint = Check your connection, and send it again.

conflict = The request conflicts with the current state.
    .hint = See detail for the conflict, and try again once it is settled.

email_already_registered = An account already has this email address.
    .hint = Sign in, or reset your password.

gone = This is no longer available.
    .hint = See detail for what replaces it.

payload_too_large = The request is too large.
    .hint = Keep it within limit_bytes, or send it in parts.

uri_too_long = The address is too long.
    .hint = Shorten the path or the query.

unsupported_media_type = The body's format is not supported.
    .hint = See detail for the formats and compression that this route takes.

idempotency_mismatch = This idempotency key belongs to another request.
    .hint = Use a new key for each new request.

rate_limited = Too many requests.
    .hint =
        { $seconds ->
            [one] Try again in { $seconds } second.
           *[other] Try again in { $seconds } seconds.
        }

headers_too_large = The request's headers are too large.
    .hint = Send fewer or shorter headers and cookies.

internal = Something went wrong on our side.
    .hint = Try again. If it persists, give support the request id.

not_implemented = This operation is not available.
    .hint = Check the method's name in the API reference.

unavailable = The service is unavailable for now.
    .hint = Try again shortly.

deadline_exceeded = The request ran out of time.
    .hint = It may have taken effect. Check first, or retry with the same Idempotency-Key.

unprocessable = The request is well formed, but cannot be carried out.
    .hint = See detail for what stands in the way.

capability_unsupported = This integration cannot do that.
    .hint = Check its provider's capabilities, or use another integration.

binding_orphaned = The binding has no integration.
    .hint = Give it another with PATCH and integration_id.

workspace_dirty = The workspace has edits that were not published.
    .hint = Publish them, import into another workspace, or set force to overwrite them.

remote_changed = Someone else changed these files in the repository.
    .hint = Import the branch, make your edits again, and then publish. A file that the import skips must be mended in Git.

push_rejected = The Git server refused the push.
    .hint = If the branch is protected, set publish_strategy to review.

quality_gate_failed = The files did not pass the quality gate.
    .hint = Fix what details.violations lists, or change the project's criteria.

provider_auth_failed = The provider refused the integration's credentials.
    .hint = Replace the credentials, or give them the access that they lack.

provider_error = The provider failed.
    .hint = Check the integration's address and the provider's status, then try again.

provider_rate_limited = The provider's rate limit is used up.
    .hint = Try again after the time in Retry-After.

provider_timeout = The provider did not answer in time.
    .hint = Check whether it took effect there before you try again.

concurrency_limit = Too many sessions are running.
    .hint = Destroy a session, or move to a tier with a higher cap.

tier_limit = The tier's limit has been reached.
    .hint = Delete one that you no longer need, or move to a higher tier.

profile_in_use = The profile is in use.
    .hint = Destroy the session that has it, then try again.

session_destroyed = The session has ended.
    .hint = Create a new session.

element_not_found = No element matches the selector.
    .hint = Check the selector against a DOM snapshot, or allow more time.

navigation_failed = The page did not load.
    .hint = Check the URL, and that the site can be reached from the internet.

driver_error = The browser failed.
    .hint = Create a new session and try again.

driver_not_integrated = No browser is available on this server.
    .hint = Ask the operator to install Chromium and chromedriver.

feature_unavailable = This feature is not available.
    .hint = Send the request without the field that `detail` names.

session_timeout = The browser stopped answering.
    .hint = Create a new session and try again.

sso_failed = Single sign-on failed.
    .hint = Start the sign-in again. If it keeps failing, give the reason to your organization's admin.

sso_link_required = An account already has this email address.
    .hint = Log in to that account, then start the single sign-on from there to link it.
