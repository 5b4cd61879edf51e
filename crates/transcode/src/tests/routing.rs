//! Templates and the router.

use crate::{Lookup, Router, Segment, Template, Variable};

fn router(routes: &[&'static str]) -> Router<&'static str> {
    let mut router = Router::default();
    for route in routes {
        let (verb, template) = route.split_once(' ').unwrap();
        router.insert(verb, &template.parse().unwrap(), *route).unwrap();
    }
    router
}

fn find(router: &Router<&'static str>, request: &str) -> String {
    let (verb, path) = request.split_once(' ').unwrap();
    match router.find(verb, path) {
        Lookup::Found(route, _) => (*route).to_owned(),
        Lookup::WrongVerb(verbs) => format!("only {}", verbs.join(", ")),
        Lookup::NotFound => "not found".to_owned(),
    }
}

#[test]
fn a_template_shows_its_parts() {
    let text = "/v1/{book.name=shelves/*}/{path=**}:move";
    let template: Template = text.parse().unwrap();
    let literal = |text: &str| Segment::Literal(text.to_owned());
    let variable = |field: &str, segments| Variable { field: field.to_owned(), segments };
    assert_eq!(
        template.segments(),
        [literal("v1"), literal("shelves"), Segment::One, Segment::Rest]
    );
    assert_eq!(template.variables(), [variable("book.name", 1..3), variable("path", 3..4)]);
    assert_eq!(template.custom_verb(), Some("move"));
    assert_eq!(template.to_string(), text);
}

#[test]
fn a_bad_template_says_what_is_wrong() {
    for (text, reason) in [
        ("v1/a", "must start with `/`"),
        ("/v1/", "has an empty segment"),
        ("/v1/{a", "has a `{` with no `}`"),
        ("/v1/{a={b}}", "has a variable inside a variable"),
        ("/v1/{}", "has a variable that is not a field name"),
        ("/v1/{a}.json", "has a variable that is not a whole segment"),
        ("/v1/key_{a}", "has a variable that is not a whole segment"),
        ("/v1/{a=**}/b", "may have `**` only as its last segment"),
        ("/v1/a:b/c", "may have `:` only before a verb at its end"),
        ("/v1/a?b=c", "has a character that a literal segment cannot hold"),
    ] {
        assert_eq!(text.parse::<Template>().unwrap_err().reason, reason, "{text}");
    }
}

#[test]
fn a_literal_beats_one_segment_which_beats_the_rest() {
    let router = router(&["GET /a/**", "GET /a/*", "GET /a/b", "GET /a/*/d", "GET /a/b/c"]);
    assert_eq!(find(&router, "GET /a/b"), "GET /a/b");
    assert_eq!(find(&router, "GET /a/x"), "GET /a/*");
    assert_eq!(find(&router, "GET /a/b/d"), "GET /a/*/d");
    assert_eq!(find(&router, "GET /a/b/e"), "GET /a/**");
    assert_eq!(find(&router, "GET /a"), "GET /a/**");
}

#[test]
fn an_empty_segment_matches_no_variable() {
    let router = router(&["GET /a", "GET /a/{id}", "GET /a/{id}/b"]);
    for request in ["GET /a/", "GET /a//b", "GET //a", "GET /", "GET a", "GET ", "GET /A"] {
        assert_eq!(find(&router, request), "not found", "{request}");
    }
}

#[test]
fn the_wrong_verb_lists_those_of_every_matching_route() {
    let router = router(&["POST /a/b", "GET /a/*", "DELETE /a/*", "GET /a/**", "* /c", "GET /c"]);
    assert_eq!(find(&router, "GET /a/b"), "GET /a/*");
    assert_eq!(find(&router, "PUT /a/b"), "only DELETE, GET, POST");
    assert_eq!(find(&router, "PUT /c"), "* /c");
    assert_eq!(find(&router, "GET /c"), "GET /c");
}

#[test]
fn a_colon_is_part_of_the_id_unless_a_route_declares_that_verb() {
    let router = router(&["GET /a/{id}", "POST /a/{id}:undo"]);
    assert_eq!(find(&router, "GET /a/x:y"), "GET /a/{id}");
    assert_eq!(find(&router, "GET /a/x%3Aundo"), "GET /a/{id}");
    assert_eq!(find(&router, "GET /a/x:undo"), "only POST");
    assert_eq!(find(&router, "POST /a/x"), "only GET");

    let Lookup::Found(_, values) = router.find("POST", "/a/x:y:undo") else { panic!("no route") };
    let template: Template = "/a/{id}:undo".parse().unwrap();
    assert_eq!(values.get(&template, &template.variables()[0]).unwrap(), "x:y");
}

#[test]
fn routes_of_one_verb_and_shape_clash_whatever_their_variables_are_called() {
    let mut router = router(&["GET /a/{id}"]);
    for template in ["/a/{name}", "/a/*", "/{name=a/*}"] {
        assert_eq!(router.insert("GET", &template.parse().unwrap(), ""), Err(&"GET /a/{id}"));
    }
}

/// Each of 40 segments fits both a literal and a `*`, and the path fails only at its end.
#[test]
fn backtracking_is_bounded_by_the_routes_and_not_by_the_path() {
    let mut router = Router::default();
    for literals in 0..=40 {
        let template = format!("{}{}/end", "/a".repeat(literals), "/*".repeat(40 - literals));
        router.insert("GET", &template.parse().unwrap(), ()).unwrap();
    }
    assert!(matches!(router.find("GET", &"/a".repeat(100_000)), Lookup::NotFound));
}
