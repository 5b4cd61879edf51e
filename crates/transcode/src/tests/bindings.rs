//! What a route accepts as its rule, and what it makes of a response.

use serde_json::{Value, json};

use super::{POOL, ROUTES, compile, encode};
use crate::{Binding, BodyKind, Lookup, ResponseBody};

fn binding(verb: &str, path: &str) -> &'static Binding {
    let Lookup::Found((binding, _), _) = ROUTES.find(verb, path) else { panic!("no route") };
    binding
}

fn shelf(part: &str, shelf: Value) -> ResponseBody {
    binding("GET", &format!("/v1/shelf/{part}")).decode_response(&encode("Shelf", shelf)).unwrap()
}

fn json(text: &str) -> ResponseBody {
    ResponseBody::Json(text.into())
}

#[test]
fn a_rule_that_breaks_google_api_http_is_refused_with_the_reason() {
    let cases = [
        ("body: '*'", "no verb and path"),
        ("get: 'a'", "must start with `/`"),
        ("custom {kind: 'get it' path: '/a'}", "upper-case HTTP verb"),
        ("get: '/{isbn}'", "not a field of test.Query"),
        ("get: '/{q}'", "not a field of test.Query"),
        ("get: '/{numbers}'", "a list, a map or a message"),
        ("get: '/{book}'", "a list, a map or a message"),
        ("get: '/{books.id}'", "a list, a map or a message"),
        ("get: '/{id}/{id}'", "`id` is given more than once"),
        ("get: '/{author}/{editor}'", "cannot be set together"),
        ("get: '/a' body: '*'", "a GET has no body"),
        ("post: '/a' body: 'book.id'", "not a top-level field of test.Query"),
        ("post: '/{id}' body: 'id'", "both the body and a part of the path"),
        ("post: '/{author}' body: 'editor'", "cannot be set together"),
        ("get: '/a' response_body: 'first.id'", "not a top-level field of test.Shelf"),
        (
            "get: '/a' additional_bindings {get: '/b' additional_bindings {get: '/c'}}",
            "cannot nest",
        ),
    ];
    let methods = cases.iter().enumerate().map(|(index, (rule, _))| {
        format!("rpc M{index}(Query) returns (Shelf) {{ option (google.api.http) = {{{rule}}}; }}")
    });
    let pool = compile(&format!(
        "syntax = 'proto3'; package test;
        import 'routes.proto'; import 'google/api/annotations.proto';
        service Broken {{ {} }}",
        methods.collect::<String>()
    ));
    let service = pool.get_service_by_name("test.Broken").unwrap();
    for (method, (_, reason)) in service.methods().zip(cases) {
        let error = Binding::of_method(&method).unwrap_err().to_string();
        assert!(error.contains(reason) && error.contains(method.full_name()), "{error}");
    }
}

#[test]
fn a_method_has_one_binding_for_each_route() {
    let service = POOL.get_service_by_name("test.Library").unwrap();
    let counts = service.methods().map(|method| Binding::of_method(&method).unwrap().len());
    assert_eq!(counts.collect::<Vec<_>>(), [9, 6, 1, 0]);
}

#[test]
fn every_route_of_the_contract_is_valid() {
    for service in driftstack_proto::descriptors().services() {
        for method in service.methods() {
            assert_eq!(Binding::of_method(&method).err(), None);
        }
    }
}

#[test]
fn a_body_is_raw_where_it_is_an_http_body() {
    assert_eq!(binding("GET", "/v1/search/a").body_kind(), BodyKind::None);
    assert_eq!(binding("POST", "/v1/edits/a").body_kind(), BodyKind::Json);
    assert_eq!(binding("PUT", "/v1/edits/a/cover").body_kind(), BodyKind::Raw);
    assert_eq!(binding("POST", "/v1/echo").body_kind(), BodyKind::Raw);
}

#[test]
fn response_body_picks_a_field_of_any_kind() {
    let full =
        json!({"books": [{"id": "a"}], "first": {"pages": 1}, "counts": {"a": 1}, "total": 2});
    for (part, set, unset) in [
        ("books", r#"[{"id":"a","title":"","pages":0}]"#, "[]"),
        ("first", r#"{"id":"","title":"","pages":1}"#, "null"),
        ("counts", r#"{"a":1}"#, "{}"),
        ("total", "2", "0"),
    ] {
        assert_eq!(shelf(part, full.clone()), json(set));
        assert_eq!(shelf(part, json!({})), json(unset));
    }
}

#[test]
fn response_body_merges_a_field_that_comes_in_parts() {
    let parts = [json!({"first": {"id": "a"}, "total": 1}), json!({"first": {"pages": 2}})];
    let proto = parts.map(|part| encode("Shelf", part)).concat();
    let body = binding("GET", "/v1/shelf/first").decode_response(&proto);
    assert_eq!(body, Ok(json(r#"{"id":"a","title":"","pages":2}"#)));
}

#[test]
fn an_http_body_is_sent_as_it_is() {
    let raw = ResponseBody::Raw { content_type: "text/csv".to_owned(), data: b"a,b".to_vec() };
    let cover = json!({"total": 1, "cover": {"content_type": "text/csv", "data": "YSxi"}});
    assert_eq!(shelf("cover", cover), raw);
    let echo = binding("POST", "/v1/echo");
    assert_eq!(echo.decode_response(b"\x0a\x08text/csv\x12\x03a,b"), Ok(raw));
    assert!(echo.responds_raw() && !binding("GET", "/v1/search/a").responds_raw());
}
