use serde_json::{Value, json};

use super::{DOCUMENT, keys, operation, parameters, request, resolved, response};

fn find() -> &'static Value {
    operation("get", "/v1/rooms/{shelf-1}/shelves/{shelf-2}/books")
}

#[test]
fn comments_become_the_summary_and_the_description() {
    assert_eq!(find()["summary"], "Finds books, e.g. by title.");
    let description = find()["description"].as_str().unwrap();
    assert!(description.contains("Then more.\n\nNeeds the scope `read:books`."), "{description}");
    let tag = json!({"name": "shop.v1.Shop", "description": "Sells books."});
    assert!(DOCUMENT["tags"].as_array().unwrap().contains(&tag));
}

#[test]
fn a_query_reaches_into_messages_but_not_maps_or_cycles() {
    assert_eq!(parameters(find(), "path"), ["shelf-1", "shelf-2"]);
    assert_eq!(parameters(find(), "query"), ["pages.least", "cloths"]);
    assert_eq!(find()["parameters"][2]["required"], false);
    assert_eq!(find()["parameters"][2]["schema"]["not"], json!({"const": 0}));

    let additional = operation("post", "/v1/books:find");
    assert_eq!(additional["operationId"], "shop.v1.Shop.Find.2");
    assert!(parameters(additional, "query").is_empty());
}

#[test]
fn a_message_or_enum_is_nullable_unless_it_is_required() {
    let fields = &response(find(), "200")["properties"];
    assert_eq!(fields["id"]["type"], "string");
    assert_eq!(fields["cloth"]["anyOf"][1]["type"], "null");
    assert_eq!(fields["printed_at"]["type"], json!(["string", "null"]));
    assert_eq!(fields["read_time"]["type"], "string");
    let copies = json!({"type": ["integer", "null"], "format": "int64", "deprecated": true});
    assert_eq!(fields["copies"], copies);
    assert_eq!(fields["extra"], json!({}));
    assert_eq!(resolved(&fields["volumes"]["additionalProperties"]), response(find(), "200"));

    let flattened = response(operation("patch", "/v1/books/{book.id}"), "200");
    assert_eq!(flattened["properties"]["read_time"]["type"], json!(["string", "null"]));
}

#[test]
fn at_most_one_member_of_a_oneof_is_written() {
    let book = response(find(), "200");
    assert!(!book["required"].as_array().unwrap().contains(&json!("cents")));
    let (cents, free) = (json!({"required": ["cents"]}), json!({"required": ["free"]}));
    assert_eq!(book["allOf"][0]["oneOf"], json!([cents, free, {"not": {"anyOf": [cents, free]}}]));
}

#[test]
fn a_body_that_is_one_field_leaves_the_rest_to_the_path_and_query() {
    let edit = operation("patch", "/v1/books/{book.id}");
    let fields = keys(&request(edit)["properties"]);
    assert!(fields.contains(&"cloth") && !fields.contains(&"id"));
    assert_eq!(parameters(edit, "query"), ["update_mask"]);
    assert_eq!([&edit["deprecated"], &edit["x-reaches-out"]], [true, true]);
}

#[test]
fn routes_of_one_shape_share_a_path_and_a_redirect_has_a_location() {
    let visit = operation("get", "/v1/books/{book.id}");
    assert_eq!(parameters(visit, "path"), ["book.id"]);
    assert_eq!(resolved(&visit["responses"]["302"]["headers"]["Location"])["required"], true);
}

#[test]
fn a_route_for_any_verb_gives_way_to_named_verbs() {
    assert_eq!(operation("put", "/v1/echo")["operationId"], "shop.v1.Shop.Echo.PUT");
    assert_eq!(keys(&operation("put", "/v1/echo")["requestBody"]["content"]), ["*/*"]);
    assert_eq!(operation("delete", "/v1/echo")["operationId"], "shop.v1.Shop.Purge.2");
    assert_eq!(keys(operation("x-oai-additionalOperations", "/v1/echo")), ["PURGE"]);
}

#[test]
fn bytes_are_base64_in_json_and_a_file_in_a_form() {
    let upload = operation("post", "/v1/covers");
    assert_eq!(request(upload)["properties"]["image"]["maxLength"], 136);
    let form = &upload["requestBody"]["content"]["multipart/form-data"]["schema"];
    let parts =
        json!({"image": {"type": "string", "format": "binary"}, "caption": {"type": "string"}});
    assert_eq!(form["properties"], parts);
}

#[test]
fn a_stream_is_events_of_messages_and_problems() {
    let content = &operation("get", "/v1/books:watch")["responses"]["200"]["content"];
    let events = &content["text/event-stream"]["x-oai-itemSchema"]["oneOf"];
    let data = |index: usize| &events[index]["properties"]["data"]["contentSchema"];
    assert_eq!(data(0)["anyOf"][0]["$ref"], "#/components/schemas/shop.v1.Book");
    assert_eq!(data(1)["$ref"], "#/components/schemas/problem-details");
}

#[test]
fn a_mounted_method_may_fail_in_ways_that_it_does_not_list() {
    let responses = &find()["responses"];
    assert_eq!(resolved(&responses["410"])["x-error-codes"], json!(["gone"]));
    assert!(responses["default"]["description"].as_str().unwrap().contains("`out_of_print`"));
}
