//! The REST dialect.

use serde_json::{Value, json};

use super::{assert_invalid, assert_malformed, codec, invalid, unknown};
use crate::{Dialect, InputError};

fn read(name: &str, json: impl AsRef<[u8]>) -> Result<Value, InputError> {
    super::read(Dialect::Rest, name, json)
}

fn write(name: &str, message: Value) -> String {
    super::write(Dialect::Rest, name, message)
}

#[test]
fn zeros_and_nulls_are_written_but_not_unset_members_of_a_oneof() {
    assert_eq!(
        write("EditRequest", json!({})),
        r#"{"id":"","note":null,"book":null,"tags":[],"update_mask":null,"cover":null,"scan":"","related":[],"counts":{},"draft":false}"#
    );
    assert_eq!(write("Book", json!({})), r#"{"id":"","title":"","pages":0}"#);
}

#[test]
fn a_64_bit_integer_is_an_exact_number() {
    let json = write("Scalars", json!({"one_int64": "5000000000", "one_uint64": u64::MAX}));
    assert!(json.contains(r#""one_int64":5000000000,"#), "{json}");
    assert!(json.contains(r#""one_uint64":18446744073709551615,"#), "{json}");
}

#[test]
fn an_integer_may_be_any_whole_number_and_is_never_rounded() {
    let read = |text| read("Everything", format!(r#"{{"maybe_count":{text}}}"#));
    for (text, value) in [
        ("5.0", 5),
        ("1e3", 1000),
        ("-1.50E+1", -15),
        ("1200e-2", 12),
        ("-0", 0),
        ("0e99999999999", 0),
        ("9007199254740993.0", 9_007_199_254_740_993),
        ("-9223372036854775808", i64::MIN),
    ] {
        assert_eq!(read(text), Ok(json!({"maybe_count": value})), "{text}");
    }
    for text in ["5.5", "1.0000000000000000001", "1e-999", "\"5\"", "true", "[5]"] {
        assert_eq!(read(text), invalid("maybe_count", "must be a whole number"), "{text}");
    }
    let range = "must be between -9223372036854775808 and 9223372036854775807";
    for text in ["9223372036854775808", "-9223372036854775809", "1e999"] {
        assert_eq!(read(text), invalid("maybe_count", range), "{text}");
    }
}

#[test]
fn a_float_must_be_a_finite_number() {
    assert_invalid(read("Scalars", r#"{"one_double":"NaN"}"#), "one_double");
    assert_invalid(read("Scalars", r#"{"one_double":1e999}"#), "one_double");
    assert_invalid(read("Scalars", r#"{"one_float":1e39}"#), "one_float");
}

#[test]
fn enums_go_by_short_names_and_unspecified_has_none() {
    let json = write("Lists", json!({"many_color": ["COLOR_DARK_BLUE", "COLOR_UNSPECIFIED", 9]}));
    assert!(json.contains(r#""many_color":["dark_blue",null,9]"#), "{json}");
    for value in [r#""unspecified""#, r#""COLOR_RED""#, r#""Red""#, "1"] {
        assert_eq!(
            read("Scalars", format!(r#"{{"one_color":{value}}}"#)),
            invalid("one_color", "must be one of: red, dark_blue")
        );
    }
}

#[test]
fn timestamps_are_written_in_milliseconds_and_never_rounded_up() {
    let times = ["2026-01-31T23:59:59.999999999Z", "1970-01-01T00:00:00Z"];
    let json = write("WellKnown", json!({"times": times}));
    assert!(json.contains(r#"["2026-01-31T23:59:59.999Z","1970-01-01T00:00:00.000Z"]"#), "{json}");
}

#[test]
fn timestamps_are_read_as_any_rfc_3339() {
    let read = |text| read("WellKnown", format!(r#"{{"time":"{text}"}}"#));
    for (text, utc) in [
        ("2026-01-31t09:30:00z", "2026-01-31T09:30:00Z"),
        ("2026-01-31 06:30:00-03:00", "2026-01-31T09:30:00Z"),
        ("2026-01-31T09:30:00.1234567891Z", "2026-01-31T09:30:00.123456789Z"),
        ("2016-12-31T23:59:60Z", "2016-12-31T23:59:59.999999999Z"),
    ] {
        assert_eq!(read(text), Ok(json!({"time": utc})));
    }
    for text in
        ["", "2026-01-31", "2026-01-31T09:30:00", "2026-02-30T00:00:00Z", "0000-01-01T00:00:00Z"]
    {
        assert_invalid(read(text), "time");
    }
}

#[test]
fn whole_numbers_in_a_struct_have_no_fraction() {
    let json = write("WellKnown", json!({"object": {"a": 5.0, "b": [0.5, -100.0], "c": "1.0"}}));
    assert!(json.contains(r#""object":{"a":5,"b":[0.5,-100],"c":"1.0"}"#), "{json}");
}

#[test]
fn null_is_the_same_as_absent_except_for_a_value() {
    let nulls = r#"{"id":null,"note":null,"book":null,"tags":null,"counts":null,"editor":null,"author":"a"}"#;
    assert_eq!(read("EditRequest", nulls), Ok(json!({"author": "a"})));
    assert_eq!(read("WellKnown", r#"{"value":null,"object":null}"#), Ok(json!({"value": null})));
    assert_eq!(read("WellKnown", r#"{"values":[null]}"#), Ok(json!({"values": [null]})));
    assert_eq!(
        read("EditRequest", r#"{"tags":["a",null]}"#),
        invalid("tags[1]", "must be a string")
    );
    assert_invalid(read("EditRequest", r#"{"related":[null]}"#), "related[0]");
    assert_invalid(read("EditRequest", r#"{"counts":{"a":null}}"#), "counts.a");
}

#[test]
fn only_proto_names_and_aliases_are_keys() {
    assert_eq!(read("Book", r#"{"name":"a"}"#), Ok(json!({"title": "a"})));
    assert_eq!(read("Book", r#"{"\u0069d":"a"}"#), Ok(json!({"id": "a"})));
    assert_eq!(read("Scalars", r#"{"oneBool":true}"#), unknown("oneBool"));
    assert_eq!(read("Shelf", r#"{"books":[{},{"isbn":null}]}"#), unknown("books[1].isbn"));
    let long = format!(r#"{{"{}":1}}"#, "é".repeat(5000));
    assert_eq!(read("Book", long), unknown(&format!("{}…", "é".repeat(64))));
}

#[test]
fn nothing_may_be_given_twice() {
    for (name, json, field) in [
        ("Book", r#"{"id":null,"id":"b"}"#, "id"),
        ("Book", r#"{"title":"a","name":"b"}"#, "name"),
        ("Shelf", r#"{"counts":{"a":1,"\u0061":2}}"#, "counts.a"),
        ("Maps", r#"{"by_int32":{"1":1,"01":2}}"#, "by_int32.01"),
        ("WellKnown", r#"{"value":[{"a":1,"a":2}]}"#, "value[0].a"),
    ] {
        assert_eq!(read(name, json), invalid(field, "is given more than once"));
    }
    assert_eq!(
        read("Query", r#"{"author":"","editor":"b"}"#),
        invalid("editor", "cannot be set together with `author`")
    );
}

#[test]
fn a_blank_body_is_an_empty_object_and_a_byte_order_mark_is_skipped() {
    for body in ["", " \r\n\t", "\u{feff}", "\u{feff}{}\r\n"] {
        assert_eq!(read("Book", body), Ok(json!({})));
    }
}

#[test]
fn a_body_that_is_not_an_object_is_named_as_the_body() {
    for body in ["null", "[]", "5", "\"{}\""] {
        assert_eq!(read("Book", body).unwrap_err().to_string(), "The body must be an object.");
    }
}

#[test]
fn a_body_that_cannot_be_read_names_the_cause() {
    assert_malformed(read("Book", r#"{"id":"a",}"#), "trailing comma at line 1 column 11");
    assert_malformed(read("Book", "{}{}"), "trailing characters");
    assert_malformed(read("Book", r#"{"isbn":1"#), "not valid JSON");
    assert_malformed(read("Book", "id=a&title=b"), "not valid JSON");
    assert_malformed(read("Book", r#"{"id":"\ud800"}"#), "not valid JSON");
    assert_malformed(read("Book", b"{\"id\":\"caf\xe9\"}"), "not valid UTF-8 at byte 10");
    for text in ["\u{feff}{}", "{}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let body: Vec<_> = text.encode_utf16().flat_map(order).collect();
            assert_malformed(read("Book", body), "UTF-16");
        }
    }
}

#[test]
fn an_error_never_repeats_a_value() {
    for name in ["Everything", "Scalars", "Lists", "Maps", "WellKnown"] {
        let codec = codec(name);
        for field in super::descriptor(name).fields() {
            for value in [r#""7734_!""#, "7734.5", r#"["7734_!"]"#, r#"{"1":"7734_!"}"#, "7734!"] {
                let json = format!(r#"{{"{}":{value}}}"#, field.name());
                for dialect in [Dialect::Rest, Dialect::Canonical] {
                    let error = codec.json_to_proto(dialect, json.as_bytes()).err();
                    assert!(!format!("{error:?}").contains("7734"), "{error:?}");
                }
            }
        }
    }
}

#[test]
fn bytes_are_read_in_either_alphabet_padded_or_wrapped() {
    for text in ["+/8=", "-_8", r"+/\n8=\n"] {
        assert_eq!(read("Query", format!(r#"{{"token":"{text}"}}"#)), Ok(json!({"token": "+/8="})));
    }
}

#[test]
fn a_flattened_message_stands_in_place_of_its_field_in_rest_output_only() {
    let created = json!({"book": {"id": "a"}, "secret": "s"});
    assert_eq!(
        write("Created", created.clone()),
        r#"{"id":"a","title":"","pages":0,"secret":"s"}"#
    );
    assert_eq!(write("Created", json!({})), r#"{"id":"","title":"","pages":0,"secret":""}"#);
    assert_eq!(super::write(Dialect::Canonical, "Created", created.clone()), created.to_string());
    assert_eq!(read("Created", created.to_string()), Ok(created));
}
