use serde_json::json;

use super::{keys, operation, parameters, request, resolved, response};

#[test]
fn a_request_is_closed_and_states_its_limits() {
    let create = operation("post", "/v1/api-keys");
    let body = request(create);
    assert_eq!(create["requestBody"]["required"], true);
    assert_eq!(body["additionalProperties"], false);
    assert_eq!(body["required"], json!(["name", "scopes"]));
    let fields = &body["properties"];
    assert_eq!([&fields["name"]["minLength"], &fields["name"]["maxLength"]], [1, 120]);
    assert_eq!(fields["scopes"]["minItems"], 1);
    assert_eq!(fields["expires_at"]["type"], json!(["string", "null"]));
}

#[test]
fn a_response_has_every_field_and_only_optional_ones_are_nullable() {
    let key = response(operation("post", "/v1/api-keys"), "201");
    assert_eq!(key["required"].as_array().unwrap().len(), keys(&key["properties"]).len());
    assert_eq!(key["properties"]["plaintext"]["type"], "string");
    assert_eq!(key["properties"]["created_at"]["type"], "string");
    assert_eq!(key["properties"]["revoked_at"]["type"], json!(["string", "null"]));

    let me = response(operation("get", "/v1/account/me"), "200");
    let statuses = &resolved(&me["properties"]["status"])["enum"];
    assert_eq!(*statuses, json!(["active", "suspended", "deleted"]));
    assert_eq!(me["properties"]["region"]["anyOf"][1], json!({"type": "null"}));
}

#[test]
fn a_body_leaves_out_path_fields_and_the_update_mask() {
    let update = request(operation("patch", "/v1/admin/accounts/{id}"));
    let fields = keys(&update["properties"]);
    assert!(
        fields.contains(&"tier") && !fields.contains(&"id") && !fields.contains(&"update_mask")
    );
    assert_eq!(update["minProperties"], 1);
    assert_eq!(operation("post", "/v1/api-keys/{id}/rotate")["requestBody"]["required"], false);
}

#[test]
fn an_alias_may_stand_in_for_a_required_field() {
    let confirm = request(operation("post", "/v1/auth/password-reset/confirm"));
    let either = json!([{"required": ["new_password"]}, {"required": ["password"]}]);
    assert_eq!(confirm["allOf"][0]["oneOf"], either);
    assert_eq!(confirm["properties"]["password"]["minLength"], 12);
}

#[test]
fn a_query_parameter_has_its_range_and_default() {
    let days = &operation("get", "/v1/usage/series")["parameters"][0]["schema"];
    let expected =
        json!({"type": "integer", "format": "int32", "minimum": 1, "maximum": 90, "default": 30});
    assert_eq!(*days, expected);
}

#[test]
fn headers_and_security_follow_the_access_rule() {
    let access = |verb, path| {
        let operation = operation(verb, path);
        (parameters(operation, "header").join(" "), operation["security"][0]["bearer"].to_string())
    };
    let all = "X-Driftstack-Account X-Org-Id Idempotency-Key";
    for (verb, path, headers, roles) in [
        ("post", "/v1/api-keys", all, r#"["account_owner"]"#),
        ("get", "/v1/whoami", "X-Org-Id", "[]"),
        ("post", "/v1/admin/accounts", "Idempotency-Key", r#"["staff"]"#),
        ("post", "/v1/auth/login", "", "null"),
    ] {
        assert_eq!(access(verb, path), (headers.to_owned(), roles.to_owned()), "{path}");
    }
}

#[test]
fn errors_are_the_gateways_and_the_methods_own() {
    let log_in = &operation("post", "/v1/auth/login")["responses"];
    assert_eq!(resolved(&log_in["401"])["x-error-codes"], json!(["invalid_credentials"]));
    assert!(keys(&resolved(&log_in["429"])["headers"]).contains(&"Retry-After"));
    assert_eq!(keys(&resolved(&log_in["503"])["content"]), ["application/problem+json"]);
    assert!(log_in.get("404").is_none() && log_in.get("default").is_none());
}

#[test]
fn a_204_has_no_body_and_a_download_is_not_json() {
    let revoked = &operation("delete", "/v1/api-keys/{id}")["responses"]["204"];
    assert_eq!(keys(revoked), ["description", "headers"]);
    let export = &operation("get", "/v1/account/audit-log/export")["responses"]["200"];
    assert_eq!(keys(&export["content"]), ["*/*"]);
}
