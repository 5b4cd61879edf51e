//! `diff` on whole folders, as people keep them.

use driftstack_contract::Rule::{self, *};
use driftstack_contract::{Finding, diff};

use crate::{project, proto, write};

type Files<'a> = &'a [(&'a str, &'a str)];

fn changes(old: Files, new: Files) -> Vec<Finding> {
    let root = tempfile::tempdir().unwrap();
    for (folder, files) in [("old", old), ("new", new)] {
        files.iter().for_each(|(name, text)| write(&root.path().join(folder).join(name), text));
    }
    diff(&root.path().join("old"), &root.path().join("new")).unwrap()
}

fn rules(old: Files, new: Files) -> Vec<Rule> {
    changes(old, new).into_iter().map(|finding| finding.rule).collect()
}

#[test]
fn our_own_protos_equal_themselves() {
    assert_eq!(diff(&project("proto"), &project("proto")).unwrap(), []);
}

#[test]
fn a_finding_has_its_line_and_says_what_to_do() {
    let old = proto("a", "message M {\n  string a = 1;\n  string b = 2;\n}");
    let new = proto("a", "\nmessage M {\n  // Now a number.\n  int32 a = 1;\n  string c = 3;\n}");
    let found = changes(&[("x/a.proto", &old)], &[("x/a.proto", &new)]);
    let places: Vec<_> = found.iter().map(|it| (it.rule, it.file.as_str(), it.line)).collect();
    let file = "x/a.proto";
    assert_eq!(
        places,
        [(FIELD_NO_DELETE, file, 6), (FIELD_SAME_TYPE, file, 8), (FIELD_ADDED, file, 9)]
    );
    assert_eq!(
        found[1].message,
        "The type of `a.M.a` changed from `string` to `int32`. \
         Keep the field as it was, and add a new one for the new shape."
    );
}

#[test]
fn comments_order_and_line_ends_change_nothing() {
    let old =
        proto("a", "message M { oneof o { int32 a = 1; } oneof p { int32 b = 2; } } message N {}");
    let new = proto(
        "a",
        "// N.\nmessage N {}\nmessage M {\noneof p { int32 b = 2; }\noneof o { int32 a = 1; }}",
    );
    let new = format!("\u{feff}{}", new.replace('\n', "\r\n"));
    assert_eq!(rules(&[("a.proto", &old)], &[("a.proto", &new)]), []);
}

#[test]
fn a_path_variable_renamed_with_its_field_keeps_the_route() {
    let [old, new] = ["id", "key"].map(|name| {
        let rpc = format!("rpc R(M) returns (M) {{ option (http).get = '/a/{{{name}}}'; }}");
        proto("a", &format!("message M {{ string {name} = 1; }} service S {{ {rpc} }}"))
    });
    assert_eq!(
        rules(&[("a.proto", &old)], &[("a.proto", &new)]),
        [FIELD_SAME_NAME, FIELD_SAME_JSON_NAME]
    );
}

#[test]
fn a_message_that_moves_to_another_file_is_still_compared() {
    let (empty, message) =
        (proto("a", ""), |kind| proto("a", &format!("message M {{ {kind} a = 1; }}")));
    let new = [("a.proto", &*empty), ("b.proto", &message("bytes"))];
    assert_eq!(
        rules(&[("a.proto", &message("string"))], &new),
        [MESSAGE_NO_DELETE, FIELD_SAME_TYPE]
    );
}

#[test]
fn an_own_copy_of_the_options_is_read_by_name() {
    let options = "syntax = 'proto3'; package driftstack.options.v1;
        import 'google/protobuf/descriptor.proto';
        extend google.protobuf.MethodOptions { Method method = 50001; }
        extend google.protobuf.FieldOptions { Field field = 50002; }
        enum Team { ACT_AS_UNSPECIFIED = 0; ACT_AS_ADMIN = 1; ACT_AS_MEMBER = 7; }
        message Method { string scope = 1; int32 status = 2; Team act_as = 9; string theirs = 3; }
        message Field { sint32 max_len = 1; bool required = 2; }";
    let api = |status, max_len| {
        let rules = format!("scope: 'read' act_as: ACT_AS_MEMBER status: {status}");
        let service =
            format!("service S {{ rpc R(M) returns (M) {{ option (method) = {{{rules}}}; }} }}");
        proto(
            "a",
            &format!("{service}\nmessage M {{ string a = 1 [(field).max_len = {max_len}]; }}"),
        )
    };
    let copy = ("driftstack/options/v1/options.proto", options);
    let old = [copy, ("a.proto", &api(201, 9))];
    assert_eq!(rules(&old, &[("a.proto", &api(201, 9))]), []);
    let new = [copy, ("a.proto", &api(202, 8))];
    assert_eq!(rules(&old, &new), [RPC_SAME_STATUS, FIELD_LIMIT_NO_TIGHTEN]);
}

#[test]
fn the_internal_package_is_exempt_unless_a_public_file_imports_it() {
    let [old, new] = ["string", "bytes"]
        .map(|kind| proto("driftstack.internal.v1", &format!("message M {{ {kind} a = 1; }}")));
    assert_eq!(rules(&[("i.proto", &old)], &[("i.proto", &new)]), []);
    let user = proto("a", "import 'i.proto'; message N { driftstack.internal.v1.M m = 1; }");
    let user = ("a.proto", user.as_str());
    assert_eq!(rules(&[("i.proto", &old), user], &[("i.proto", &new), user]), [FIELD_SAME_TYPE]);
}

/// A file in which `Old` has one route, and `New` has the other if there is one.
fn routed(old: &str, new: Option<&str>) -> String {
    let rpc = |name, route| format!("rpc {name}(M) returns (M) {{ option (http) = {{{route}}}; }}");
    let new = new.map(|route| rpc("New", route)).unwrap_or_default();
    proto(
        "a",
        &format!("message M {{ string id = 1; }} service S {{ {new}\n{} }}", rpc("Old", old)),
    )
}

#[test]
fn a_route_that_shadows_another_is_additive_and_says_so() {
    for (old, new, shadows) in [
        ("get: '/n/{id}'", "get: '/n/search'", true),
        ("get: '/n/{id=**}'", "get: '/n/{id}/parts'", true),
        ("get: '/{id}/b'", "get: '/a/{id}'", true),
        ("custom {kind: '*' path: '/n'}", "get: '/n'", true),
        ("get: '/n/search'", "get: '/n/{id}'", false),
        ("get: '/n/{id}'", "post: '/n/search'", false),
        ("get: '/n/{id}'", "get: '/m/search'", false),
        ("get: '/n/{id}'", "get: '/n/search/all'", false),
    ] {
        for (before, rule) in [(None, RPC_ADDED), (Some(""), ROUTE_ADDED)] {
            let files = [routed(old, before), routed(old, Some(new))];
            let found = changes(&[("a.proto", &files[0])], &[("a.proto", &files[1])]);
            let [finding] = found.as_slice() else { panic!("{found:#?}") };
            let is_named = finding.message.contains("` shadows `")
                && finding.message.contains("` of `a.S.Old`");
            assert_eq!((finding.rule, is_named), (rule, shadows), "{old}: {finding:?}");
        }
    }
}

#[test]
fn a_clash_is_laid_to_the_newcomer_and_only_once() {
    let [old, new] = [None, Some("get: '/n'")].map(|new| routed("get: '/n'", new));
    let found = changes(&[("a.proto", &old)], &[("a.proto", &new)]);
    assert_eq!(
        found[0].message,
        "`GET /n` of `a.S.New` is already a route of `a.S.Old`. Give it another path or verb."
    );
    let new =
        new + "message N { int32 a = 1 [(driftstack.options.v1.field).default_value = 'x']; }";
    assert_eq!(rules(&[("a.proto", &new)], &[("a.proto", &new)]), []);
}

#[test]
fn a_field_that_takes_an_alias_as_its_name_breaks_it() {
    let [old, new] = ["", "string b = 2;"].map(|field| {
        let message = format!("message M {{ string a = 1 [(field).aliases = 'b'];\n{field} }}");
        proto("a", &format!("service S {{ rpc R(M) returns (M); }} {message}"))
    });
    assert_eq!(
        rules(&[("a.proto", &old)], &[("a.proto", &new)]),
        [FIELD_ALIAS_NO_DELETE, FIELD_ALIAS_NO_CLASH, FIELD_ADDED]
    );
}

#[test]
fn the_advice_on_a_renamed_map_is_about_the_field() {
    let [old, new] = ["a", "b"]
        .map(|name| proto("a", &format!("message M {{ map<string, int32> {name} = 1; }}")));
    let found = changes(&[("a.proto", &old)], &[("a.proto", &new)]);
    assert_eq!(
        found.iter().find(|finding| finding.rule == MESSAGE_NO_DELETE).unwrap().message,
        "The entry type of the map `a.M.a` is gone. Keep the field a map, under its name."
    );
}
