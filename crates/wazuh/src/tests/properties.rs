use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{check, file_with, group, rule};
use crate::reader::TEXT_LIMIT;
use crate::variables::MAX_GROWTH;
use crate::{Code, File, Kind, analyze, strip_decoders_wrapper};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "<", ">", "</", "/>", "<!", "-->", "!>", "\\", "\"", "'", "=", " ", "\r\n", "\0", "é", "\u{feff}", "$", "$v",
    "<var name='v'>", "</var>", "<var name='v'>ü$v</var>", "<group name='g'>", "</group>", "<rule ",
    "<rule id='100001' level='$v'>", "</rule>", "<description>$v$v</description>", "<if_sid>", "</if_sid>",
    "99999999999", "<decoders>", "</decoders>", "<decoder name='d'>", "</decoder>", "<?xml ",
];

/// What may stand between two elements and change nothing but line numbers.
const FILLERS: &[&str] = &["\n", "\r\n", "\t", "<!-- <rule id='1'>\r\n-- \n-->", "<! é\n!>"];

fn soup() -> impl Strategy<Value = String> {
    vec(select(PIECES), 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1514),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_bounded_answer_that_agrees_with_itself(before in soup(), inside in soup()) {
        for content in [file_with(&inside), before.clone() + &file_with(&inside), before] {
            let analysis = check(&content);
            let (counts, lines) = (analysis.counts, 1..=content.split('\n').count() as u32);
            prop_assert_eq!(analysis.per_file, [counts.rules + counts.decoders]);
            for violation in &analysis.violations {
                prop_assert!(lines.contains(&violation.line));
                prop_assert!(violation.message.len() < 600 && !violation.message.contains(['\0', '\n']));
                if violation.code == Code::XmlMalformed {
                    prop_assert_eq!((analysis.violations.len(), counts.rules, counts.decoders), (1, 0, 0));
                }
            }
            prop_assert!(strip_decoders_wrapper(&content).len() <= content.len());
        }
    }

    #[test]
    fn lines_are_right_whatever_the_comments_and_line_ends(gaps in vec(vec(select(FILLERS), 0..4), 1..8)) {
        let (mut rules, mut lines) = (String::new(), Vec::new());
        for (index, gap) in gaps.iter().enumerate() {
            rules += &gap.concat();
            lines.push(rules.matches('\n').count() as u32 + 1);
            rules += &rule(&format!("id='10000{index}'\r\nlevel='17'"), &gap.concat());
        }
        let analysis = check(&group(&rules));
        prop_assert_eq!(&analysis.rules.iter().map(|rule| rule.line).collect::<Vec<_>>(), &lines);
        prop_assert_eq!(analysis.violations.iter().map(|found| found.line).collect::<Vec<_>>(), lines);
    }

    #[test]
    fn a_file_cut_short_is_malformed(cut in any::<prop::sample::Index>()) {
        let file = file_with("<!-- a --><field name='b'>\\<c</field>");
        let analysis = check(&file[..1 + cut.index(file.len() - 1)]);
        prop_assert_eq!(analysis.violations[0].code, Code::XmlMalformed);
    }

    #[test]
    fn expansion_stays_in_proportion_to_the_file(size in 0..3000usize, uses in 0..60usize) {
        let body = file_with(&format!("<description>{}</description>", "$v".repeat(uses)));
        let content = format!("<var name='v'>{}</var>{body}", "x".repeat(size));
        let kept: usize = check(&content).rules.iter().map(|rule| rule.description.len()).sum();
        prop_assert!(kept <= content.len() + TEXT_LIMIT.max(MAX_GROWTH * content.len()));
        prop_assert!(size * uses > TEXT_LIMIT || kept > size * uses);
    }

    #[test]
    fn the_order_of_the_input_changes_nothing(ids in vec((0..4, 0..4), 1..6), turn in 0..6usize) {
        let texts: Vec<_> = ids.iter().enumerate().map(|(index, (id, parent))| {
            let rule = rule(&format!("id='10000{id}' level='1'"), &format!("<if_sid>10000{parent}</if_sid>"));
            (format!("{index}/{parent}.xml"), group(&rule))
        }).collect();
        let mut files: Vec<_> = texts.iter().map(|(path, content)| File { kind: Kind::Rules, path, content }).collect();
        let first = analyze(&files);
        files.rotate_left(turn % ids.len());
        prop_assert_eq!(analyze(&files), first);
    }
}
