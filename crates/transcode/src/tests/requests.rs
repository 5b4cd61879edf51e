//! Paths, queries and bodies, and how they add up to one message.

use serde_json::{Value, json};

use super::{assert_invalid, assert_malformed, invalid, send, unknown};
use crate::{InputError, RequestBody};

fn get(target: &str) -> Result<Value, InputError> {
    call(&format!("GET {target}"), "")
}

fn call(request: &str, json: &str) -> Result<Value, InputError> {
    send(request, RequestBody::Json(json.as_bytes()))
}

fn query(query: &str) -> Result<Value, InputError> {
    get(&format!("/v1/shelf/total?{query}"))
}

#[test]
fn a_path_is_split_first_and_then_decoded_once() {
    for (segment, id) in
        [("a%2Fb", "a/b"), ("a%2523", "a%23"), ("a+b", "a+b"), ("a:b", "a:b"), ("%c3%A9", "é")]
    {
        assert_eq!(get(&format!("/v1/search/{segment}")), Ok(json!({"id": id})));
    }
}

#[test]
fn a_variable_of_many_segments_keeps_encoded_slashes() {
    assert_eq!(get("/v1/files/a%2Fb/c%2fd%20e"), Ok(json!({"id": "a%2Fb/c%2fd e"})));
    assert_eq!(get("/v1/files"), Ok(json!({})));
    assert_eq!(
        get("/v1/shelves/a%2Fb/books/7"),
        Ok(json!({"id": "shelves/a%2Fb", "book": {"pages": 7}}))
    );
}

#[test]
fn a_bad_path_value_names_its_variable() {
    for segment in ["a%", "a%2", "%zz", "%+1", "%é", "%ff"] {
        assert_malformed(get(&format!("/v1/search/{segment}")), "`id` in the path");
    }
    assert_invalid(get("/v1/shelves/a/books/many"), "book.pages");
}

#[test]
fn a_plus_in_a_query_is_a_space() {
    assert_eq!(query("text=a+b%2Bc"), Ok(json!({"text": "a b+c"})));
    assert_eq!(query("q=100%&&"), Ok(json!({"text": "100%"})));
    assert_eq!(query("q=caf%E9"), invalid("q", "must be UTF-8 text"));
}

#[test]
fn a_list_repeats_its_key_and_nothing_else_may() {
    assert_eq!(query("numbers=2"), Ok(json!({"numbers": [2]})));
    assert_eq!(query("numbers=2&q=a&numbers=1"), Ok(json!({"numbers": [2, 1], "text": "a"})));
    assert_eq!(query("text=a&q=a"), invalid("q", "is given more than once"));
    assert_eq!(query("book.id=a&book.id=b"), invalid("book.id", "is given more than once"));
}

#[test]
fn an_unknown_enum_value_names_the_parameter() {
    assert_eq!(query("color=red"), Ok(json!({"color": "COLOR_RED"})));
    assert_eq!(query("color=xml"), invalid("color", "must be one of: red, dark_blue"));
}

#[test]
fn a_query_reaches_nested_fields_and_well_known_types() {
    assert_eq!(
        query("book.id=a&within=1.5s&book.pages=2&fields=id,page_count&limit=0&token=+/8="),
        Ok(json!({
            "book": {"id": "a", "pages": 2},
            "within": "1.500s",
            "fields": "id,pageCount",
            "limit": 0,
            "token": "+/8=",
        }))
    );
    for time in ["2026-01-31T10:30:00+01:00", "2026-01-31+10:30:00%2B01:00", "2026-01-31+09:30:00Z"]
    {
        assert_eq!(query(&format!("since={time}")), Ok(json!({"since": "2026-01-31T09:30:00Z"})));
    }
}

#[test]
fn a_bool_is_true_false_1_or_0_in_any_case() {
    for (text, value) in [("True", true), ("1", true), ("FALSE", false), ("0", false)] {
        assert_eq!(query(&format!("archived={text}")).unwrap().get("archived").is_some(), value);
    }
    assert_invalid(query("archived=yes"), "archived");
    assert_invalid(query("archived"), "archived");
}

#[test]
fn unknown_parameters_are_ignored_but_a_field_that_cannot_be_set_is_refused() {
    assert_eq!(query("utm_source=%ff&book.isbn=1&text.x=1&%ff=1&=1"), Ok(json!({})));
    for name in ["book", "books", "books.id", "labels", "labels.a"] {
        assert_eq!(
            query(&format!("{name}=1")),
            invalid(name, "cannot be given as a query parameter")
        );
    }
}

#[test]
fn a_query_never_overrides_the_path_or_the_body() {
    assert_eq!(get("/v1/search/a?id=b"), Ok(json!({"id": "a"})));
    assert_eq!(call("POST /v1/edits/a?note=b&id=b", "{}"), Ok(json!({"id": "a"})));
    assert_eq!(
        call("PATCH /v1/books/a?book.id=b&book.title=b&note=c", "{}"),
        Ok(json!({"book": {"id": "a"}, "note": "c", "update_mask": ""}))
    );
}

#[test]
fn a_body_never_overrides_the_path() {
    assert_eq!(call("POST /v1/edits/a", r#"{"id":"b"}"#), unknown("id"));
    assert_eq!(call("PATCH /v1/books/a", r#"{"id":"b"}"#), unknown("id"));
}

#[test]
fn a_oneof_takes_one_member_wherever_they_come_from() {
    let refused = invalid("editor", "cannot be set together with `author`");
    assert_eq!(query("author=a&editor=b"), refused);
    assert_eq!(get("/v1/authors/a?editor=b"), refused);
    assert_eq!(call("POST /v1/authors/a", r#"{"editor":"b"}"#), refused);
}

#[test]
fn the_body_may_be_one_field_of_any_kind() {
    assert_eq!(call("PUT /v1/edits/a/tags", r#"["b"]"#), Ok(json!({"id": "a", "tags": ["b"]})));
    assert_eq!(call("PUT /v1/edits/a/tags", ""), Ok(json!({"id": "a"})));
    assert_eq!(call("PUT /v1/edits/a/tags", "[1]"), invalid("[0]", "must be a string"));
    assert_eq!(call("PUT /v1/edits/a/tags", "{}"), invalid("", "must be a list"));
}

#[test]
fn a_route_with_no_body_ignores_one() {
    assert_eq!(call("GET /v1/search/a", "not JSON"), Ok(json!({"id": "a"})));
}

#[test]
fn a_patch_lists_the_keys_of_its_body_nulls_included() {
    assert_eq!(
        call("PATCH /v1/edits/a?update_mask=draft", r#"{"comment":null,"book":{"pages":1}}"#),
        Ok(json!({"id": "a", "book": {"pages": 1}, "update_mask": "note,book"}))
    );
    assert_eq!(call("PATCH /v1/edits/a", ""), Ok(json!({"id": "a", "update_mask": ""})));
    assert_eq!(call("PATCH /v1/edits/a", r#"{"update_mask":"note"}"#), unknown("update_mask"));
    assert_eq!(call("POST /v1/edits/a", r#"{"note":null}"#), Ok(json!({"id": "a"})));
}

#[test]
fn the_mask_of_a_body_field_is_relative_to_it_and_an_explicit_one_wins() {
    let mask =
        |request| call(request, r#"{"pages":1,"title":null}"#).unwrap()["update_mask"].take();
    assert_eq!(mask("PATCH /v1/books/a"), "pages,title");
    assert_eq!(mask("PATCH /v1/books/a?update_mask=title"), "title");
}

#[test]
fn a_raw_body_is_passed_on_untouched() {
    let body = RequestBody::Raw { content_type: "image/png", data: b"\xef\xbb\xbf\xff" };
    let expected = json!({"content_type": "image/png", "data": "77u//w=="});
    assert_eq!(
        send("PUT /v1/edits/a/cover?note=b", body),
        Ok(json!({"id": "a", "note": "b", "cover": expected}))
    );
    assert_eq!(send("POST /v1/echo", body), Ok(expected));
}
