use super::{check, codes, file_with, group, rule};
use crate::{Criteria, File, Kind, MAX_VIOLATIONS, analyze};

#[test]
fn each_faulty_attribute_has_its_code() {
    for (attributes, expected) in [
        ("id='120000' level='16' frequency='2' timeframe='60' noalert='1' overwrite='no'", None),
        ("id='5710' level='0' overwrite='yes'", None),
        ("level='1'", Some("rule_id_invalid")),
        ("id='1000000' level='1'", Some("rule_id_invalid")),
        ("id='+10000' level='1'", Some("rule_id_invalid")),
        ("id='100001'", Some("rule_level_invalid")),
        ("id='100001' level='17'", Some("rule_level_invalid")),
        ("id='100001' level='1' colour='red'", Some("rule_attribute_invalid")),
        ("id='100001' level='1' timeframe='1m'", Some("rule_attribute_invalid")),
        ("id='100001' level='1' frequency='1'", Some("rule_attribute_invalid")),
        ("id='100001' level='1' frequency='10000'", Some("rule_attribute_invalid")),
        ("id='100001' level='1' overwrite='true'", Some("rule_attribute_invalid")),
        ("id='100001' level='1' overwrite='yes'", Some("overwrite_target_missing")),
        ("id='99999' level='1'", Some("rule_id_reserved")),
        ("id='120001' level='1'", Some("rule_id_outside_range")),
    ] {
        assert_eq!(codes(&group(&rule(attributes, ""))), expected.as_slice(), "{attributes}");
    }
}

#[test]
fn each_faulty_element_has_its_code() {
    let sound = rule("id='100001' level='1'", "");
    let decoder = |inside| format!("<decoder name='a'>{inside}</decoder>");
    for (file, expected) in [
        (file_with("<if_sid>530, 531 532</if_sid><group>a,</group><id>7</id>"), None),
        (file_with("<if_sid>530;531</if_sid>"), Some("rule_parent_invalid")),
        (file_with("<if_sid></if_sid>"), Some("rule_parent_invalid")),
        (file_with("<if_matched_sid>530,531</if_matched_sid>"), Some("rule_parent_invalid")),
        (file_with("<if_sid>100001,100002</if_sid>"), Some("rule_parent_missing")),
        (group("<rule id='100001' level='1'/>"), Some("rule_description_missing")),
        (group(&sound.repeat(2)), Some("rule_id_duplicate")),
        (group(&(sound.clone() + &rule("id='100001' level='2' overwrite='yes'", ""))), None),
        (group(""), Some("structure_invalid")),
        (group(&format!("{sound}<match/>")), Some("structure_invalid")),
        (format!("<group>{sound}</group>"), Some("structure_invalid")),
        (format!("<group name='a' b='c'>{sound}</group>"), Some("structure_invalid")),
        (sound.clone(), Some("structure_invalid")),
        (decoder("<parent>b</parent><regex>c</regex><order>d</order>").repeat(2), None),
        (decoder(""), Some("decoder_invalid")),
        (decoder("<parent>b</parent><regex>c</regex>"), Some("decoder_invalid")),
        ("<decoder><prematch>a</prematch></decoder>".to_owned(), Some("decoder_invalid")),
        (format!("<decoders>{}</decoders>", decoder("")), Some("structure_invalid")),
    ] {
        assert_eq!(codes(&file), expected.as_slice(), "{file}");
    }
}

#[test]
fn a_parent_must_be_in_a_file_that_loads_earlier() {
    let parent = file_with("");
    let child = group(
        &[100_002, 100_003]
            .map(|id| rule(&format!("id='{id}' level='1'"), "<if_sid>100001</if_sid>"))
            .concat(),
    );
    let with_parent_in = |path| {
        let kind = Kind::Rules;
        analyze(&[
            File { kind, path: "m/m.xml", content: &child },
            File { kind, path, content: &parent },
        ])
    };
    let early = with_parent_in("z/a.xml");
    assert_eq!((early.violations, early.per_file), (vec![], vec![2, 1]));
    let late = with_parent_in("a/z.xml").violations;
    let found: Vec<_> = late.iter().map(|found| (&*found.path, found.rule_id)).collect();
    assert_eq!(found, [("m/m.xml", Some(100_002)), ("m/m.xml", Some(100_003))]);
}

#[test]
fn the_gate_scores_and_names_each_broken_limit() {
    let rules = ["id='130000' level='1'", "id='7' level='1'", "id='100001' level='99'"];
    let analysis = check(&group(&rules.map(|attributes| rule(attributes, "")).concat()));
    let limits = |most, score| Criteria {
        max_errors: most,
        max_warnings: most,
        max_info: most,
        min_score: score,
    };
    assert!(analysis.gate(&limits(Some(1), Some(78))).passed);
    assert!(analysis.gate(&limits(None, None)).passed);

    let result = analysis.gate(&limits(Some(0), Some(79)));
    let failed: Vec<_> =
        result.failed_criteria.iter().map(|c| (c.name, c.limit, c.actual)).collect();
    assert_eq!(
        failed,
        [("max_errors", 0, 1), ("max_warnings", 0, 1), ("max_info", 0, 1), ("min_score", 79, 78)]
    );
    let order: Vec<_> = result.violations.iter().map(|found| found.severity.as_str()).collect();
    assert_eq!((result.passed, order), (false, vec!["error", "warning", "info"]));
}

#[test]
fn a_long_list_is_cut_but_keeps_its_errors_and_its_counts() {
    let warned: String = (1..=1500).map(|id| rule(&format!("id='{id}' level='1'"), "")).collect();
    let result = check(&group(&(warned + &rule("id='100001'", "")))).gate(&Criteria::default());
    assert_eq!((result.errors, result.warnings, result.score), (1, 1500, 0));
    assert_eq!((result.violations.len(), result.truncated), (MAX_VIOLATIONS, true));
    assert_eq!(result.violations[0].code.as_str(), "rule_level_invalid");
}
