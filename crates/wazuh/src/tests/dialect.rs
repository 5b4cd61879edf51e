use super::{check, codes, file_with, group, rule};
use crate::reader::{MAX_DEPTH, TEXT_LIMIT};
use crate::{Kind, classify, load_order, strip_decoders_wrapper};

#[test]
fn what_wazuh_accepts_is_read_though_it_is_not_xml() {
    for inside in [
        "<url>a&b &lt;</url>",
        r"<regex>\<tag> C:\\</regex>",
        "<!-- a -- b ---><! loose !><!-->",
        "<field name='a' type= \"b\"\n/><same_user/>",
        "<match>a<!-- <b> -->c</match>",
    ] {
        let file = format!("\u{feff}stray text {} more", file_with(inside));
        assert_eq!((codes(&file), check(&file).counts.rules), (vec![], 1), "{inside}");
    }
    assert!(
        codes("<GROUP Name='a'><Rule ID='100001' LEVEL='1'><Description/></Rule></GROUP>")
            .is_empty()
    );
}

#[test]
fn what_wazuh_refuses_is_one_error_that_names_the_cause_and_counts_nothing() {
    for (inside, cause) in [
        (r"<field>C:\dir\</field>", "backslash"),
        ("<regex>(?<name>a)</regex>", "<name> is not closed"),
        (r"<regex>\\<b</regex>", "space or `>`"),
        ("<regex>a < b</regex>", "No element name"),
        (r"<regex>(?\<!x)</regex>", "comment"),
        ("<match><![CDATA[a]]></match>", "comment"),
        ("<?xml version='1.0'?>", "declaration"),
        ("<a b='>'/>", "`>` in its value"),
        ("<a b ='1'/>", "at once by `=`"),
        ("<a b='1'c='2'/>", "space or `>`"),
        ("<a b='1' b='2'/>", "repeated"),
        ("<a b=1/>", "quotes"),
        ("<a></a >", "at once by `>`"),
        ("<a></A>", "</A>"),
        ("</rule></group></x>", "closes nothing"),
    ] {
        let analysis = check(&file_with(inside));
        let [violation] = &analysis.violations[..] else { panic!("{inside}: {analysis:?}") };
        assert_eq!((violation.code.as_str(), analysis.counts.rules), ("xml_malformed", 0));
        assert!(violation.message.contains(cause), "{inside}: {}", violation.message);
    }
}

#[test]
fn size_and_depth_are_limited_where_wazuh_limits_them() {
    let text = |bytes| file_with(&format!("<match>{}</match>", "a".repeat(bytes)));
    let value = |bytes| file_with(&format!("<field name='{}'/>", "a".repeat(bytes)));
    let nested = |depth: usize| file_with(&("<a>".repeat(depth - 2) + &"</a>".repeat(depth - 2)));
    for file in [text(TEXT_LIMIT - 1), value(TEXT_LIMIT - 1), nested(MAX_DEPTH)] {
        assert!(codes(&file).is_empty());
    }
    for file in [text(TEXT_LIMIT), value(TEXT_LIMIT), nested(MAX_DEPTH + 1), nested(200_000)] {
        assert_eq!(codes(&file), ["xml_malformed"]);
    }
    assert!(codes(&file_with(&format!("<!-- {} -->", "a".repeat(TEXT_LIMIT)))).is_empty());
}

#[test]
fn descriptions_are_joined_with_comments_cut_out_and_nothing_decoded() {
    let analysis = check(&file_with(r"<description>a<!-- b --> &amp; \<c> </description>"));
    assert_eq!(analysis.rules[0].description, r"a &amp; \<c> Wheel stopped.");
}

#[test]
fn a_variable_holds_for_the_rest_of_its_file() {
    let uses = "<description>$n|$N.$n$n, $(user) 5$ </description>";
    let body = group(&rule("id='100001' level='$n'", uses));
    let analysis = check(&format!("<var name='N'>7</var>{body}"));
    assert_eq!(analysis.violations, []);
    assert_eq!(analysis.rules[0].level, Some(7));
    assert_eq!(analysis.rules[0].description, "7|7.77, $(user) 5$ Wheel stopped.");

    assert_eq!(codes(&format!("<var name='M'>7</var>{body}")), ["variable_unknown"]);
    assert_eq!(codes(&format!("{body}<var name='N'>7</var>")), ["rule_level_invalid"]);
}

#[test]
fn variables_cannot_blow_up() {
    let nested = "<var name='a'>$a$a</var><var name='b'>$a$a</var>";
    let analysis = check(&format!("{nested}{}", file_with("<description>$b </description>")));
    assert_eq!(analysis.rules[0].description, "$a$a Wheel stopped.");

    let long = format!("<var name='a'>{}</var>", "x".repeat(20_000));
    let many = |name| file_with(&format!("<{name}>$a</{name}>").repeat(5000));
    assert_eq!(codes(&format!("{long}{}", many("description"))), ["xml_malformed"]);
    assert!(codes(&format!("{long}{}", many("match"))).is_empty());
}

#[test]
fn a_file_is_classified_by_its_first_element_even_if_it_is_broken() {
    for (content, kind) in [
        ("<?xml version='1.0'?>\n<!-- <decoder> --><var name='a'>b</var><Group", Some(Kind::Rules)),
        ("\u{feff}<decoder name='a'><prematch>(?<x>", Some(Kind::Decoders)),
        ("<decoders><decoder/></decoders>", None),
        ("<Sysmon><group name='a'/></Sysmon>", None),
        ("<!-- <group> -->", None),
        ("", None),
    ] {
        assert_eq!(classify(content), kind, "{content}");
    }
}

#[test]
fn files_load_by_name_alone() {
    let mut paths = ["a/z.xml", "z/a.xml", "b/a.xml", "z/B.xml", "10.xml", "9.xml"];
    paths.sort_by(|a, b| load_order(a, b));
    assert_eq!(paths, ["10.xml", "9.xml", "z/B.xml", "b/a.xml", "z/a.xml", "a/z.xml"]);
}

#[test]
fn only_a_wrapper_around_the_whole_file_is_stripped() {
    let wrapped = "<!-- a -->\r\n<decoders>\r\n<decoder/>\r\n</decoders>\r\n<!-- </decoders> -->";
    assert_eq!(strip_decoders_wrapper(wrapped), "<!-- a -->\r\n<decoder/>\r\n<!-- </decoders> -->");
    for kept in ["<decoder></decoder>", "<decoders><decoder/>", "<decoders></decoders><decoder/>"] {
        assert_eq!(strip_decoders_wrapper(kept), kept);
    }
}
