//! The corners of the protobuf JSON mapping that generated messages do not reach.

use serde_json::{Value, json};

use super::{assert_invalid, codec, unknown, write};
use crate::{Dialect, InputError};

fn read(name: &str, json: Value) -> Result<Value, InputError> {
    super::read(Dialect::Canonical, name, json.to_string())
}

#[test]
fn numbers_may_be_strings_and_enums_may_be_numbers() {
    assert_eq!(
        read("Scalars", json!({"oneInt32": "1e2", "one_double": "-Infinity", "oneColor": 2})),
        Ok(json!({"one_int32": 100, "one_double": "-Infinity", "one_color": "COLOR_DARK_BLUE"}))
    );
}

#[test]
fn what_the_mapping_forbids_is_refused() {
    for (name, field, value) in [
        ("Scalars", "oneInt32", json!(" 1")),
        ("Scalars", "oneInt32", json!("")),
        ("Scalars", "oneUint32", json!(-1)),
        ("Scalars", "oneDouble", json!("inf")),
        ("Scalars", "oneBool", json!("true")),
        ("Scalars", "oneColor", json!("red")),
        ("Scalars", "oneColor", json!(1.5)),
        ("WellKnown", "time", json!("2026-01-31t09:30:00Z")),
        ("WellKnown", "time", json!("2026-01-31 09:30:00Z")),
        ("WellKnown", "time", json!("2016-12-31T23:59:60Z")),
        ("WellKnown", "duration", json!("1")),
        ("WellKnown", "duration", json!("315576000001s")),
        ("WellKnown", "duration", json!("0.0000000001s")),
        ("WellKnown", "mask", json!("page_count")),
    ] {
        assert_invalid(read(name, json!({field: value})), field);
    }
}

#[test]
fn rest_aliases_are_unknown_fields() {
    assert_eq!(read("Book", json!({"name": "a"})), unknown("name"));
}

#[test]
fn negative_zero_and_a_wrapped_nan_are_written() {
    let zero = codec("Scalars").proto_to_json(Dialect::Canonical, b"\x09\0\0\0\0\0\0\0\x80");
    assert_eq!(zero.unwrap(), br#"{"oneDouble":-0.0}"#);
    let nan = json!({"wrappedDouble": "NaN"});
    assert_eq!(write(Dialect::Canonical, "WellKnown", nan.clone()), nan.to_string());
}

#[test]
fn an_any_may_name_its_type_last_and_hold_any_type_of_the_pool() {
    let json = r#"{"any":{"pages":3,"@type":"type.googleapis.com/test.Book"}}"#;
    let expected = serde_json::from_str(json).unwrap();
    assert_eq!(super::read(Dialect::Canonical, "WellKnown", json), Ok(expected));
}

#[test]
fn a_bad_any_names_the_part_at_fault() {
    let read = |any| read("WellKnown", json!({"any": any}));
    let duration = "t/google.protobuf.Duration";
    assert_invalid(read(json!("a")), "any");
    assert_invalid(read(json!({"pages": 3})), "any.@type");
    assert_invalid(read(json!({"@type": "t/test.Missing"})), "any.@type");
    assert_invalid(read(json!({"@type": "t/test.Book", "pages": "x"})), "any.pages");
    assert_invalid(read(json!({"@type": duration})), "any.value");
    assert_invalid(read(json!({"@type": duration, "value": 1})), "any.value");
    assert_eq!(read(json!({"@type": duration, "value": "1s", "x": 1})), unknown("any.x"));
}
