//! Every rule against its cases, against the real buf, and against the manual.

use std::collections::BTreeSet;
use std::fs;

use driftstack_contract::{Class, Rule, diff};
use serde_json::Value;

use crate::cases::{self, Case, GONE};
use crate::{buf, copy_options, project, write};

const CHANGED: usize = 1;
const NEAR_MISS: usize = 2;

/// What is reported for one case.
#[derive(Debug)]
struct Reported {
    case: Case,
    ours: BTreeSet<Rule>,
    bufs: BTreeSet<String>,
}

/// Runs every case at once, each in a file and a package of its own.
fn run(edit: usize) -> Vec<Reported> {
    let root = tempfile::tempdir().unwrap();
    let cases = cases::all();
    let file = |index| format!("c{index}.proto");
    let [old, new] = [("old", 0), ("new", edit)].map(|(name, text)| {
        let folder = root.path().join(name);
        copy_options(&folder);
        for (index, case) in cases.iter().enumerate().filter(|(_, it)| it.texts[text] != GONE) {
            let text = case.texts[text].replace("PACKAGE", &format!("c{index}"));
            write(&folder.join(file(index)), &text);
        }
        folder
    });
    let ours = diff(&old, &new).unwrap();
    let bufs = buf(&new, &["breaking", "--against", "../old", "--error-format=json"]);
    let bufs: Vec<Value> = bufs.lines().map(|line| line.parse().unwrap()).collect();

    let reported = |(index, case)| {
        let file = file(index);
        let ours = ours.iter().filter(|finding| finding.file == file);
        // buf gives no path for a file that is gone, and names it in the message.
        let bufs = bufs.iter().filter(|it| {
            it["path"] == file
                || it["message"].as_str().unwrap().contains(&format!("file \"{file}\" was deleted"))
        });
        Reported {
            case,
            ours: ours.map(|finding| finding.rule).collect(),
            bufs: bufs.map(|it| it["type"].as_str().unwrap().to_owned()).collect(),
        }
    };
    cases.into_iter().enumerate().map(reported).collect()
}

fn ids<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> BTreeSet<String> {
    rules.into_iter().map(Rule::to_string).collect()
}

fn breaks(reported: &Reported) -> BTreeSet<String> {
    ids(reported.ours.iter().filter(|rule| rule.class() == Class::Breaking))
}

#[test]
fn a_change_breaks_its_own_rule_and_just_what_buf_reports() {
    let mut wrong = run(CHANGED);
    wrong.retain(|reported| {
        let rule = reported.case.rule;
        let mut expected = reported.bufs.clone();
        let is_ours = Rule::POLICY.contains(&rule) || Rule::FAULTS.contains(&rule);
        expected.extend(is_ours.then(|| rule.to_string()));
        let is_unseen_by_buf = Rule::BUF.contains(&rule) || reported.bufs.is_empty();
        !(reported.ours.contains(&rule) && breaks(reported) == expected && is_unseen_by_buf)
    });
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_near_miss_passes_here_and_in_buf() {
    let mut wrong = run(NEAR_MISS);
    wrong.retain(|it| {
        it.ours.contains(&it.case.rule) || !breaks(it).is_empty() || !it.bufs.is_empty()
    });
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_rule_of_diff_has_a_case() {
    let cases = cases::all();
    assert!(
        cases.iter().all(|Case { texts: [old, changed, near], .. }| old != changed && old != near)
    );
    let rules = [Rule::BUF, Rule::POLICY, Rule::FAULTS, Rule::ADDITIONS].concat();
    assert_eq!(ids(cases.iter().map(|case| &case.rule)), ids(&rules));
}

#[test]
fn every_option_has_a_case() {
    let texts: Vec<_> = cases::all().into_iter().flat_map(|case| case.texts).collect();
    let is_tried = |name: &str| {
        let uses = [format!(" {name}: "), format!(").{name} = ")];
        texts.iter().any(|text| uses.iter().any(|it| text.contains(it)))
    };
    let messages = driftstack_proto::descriptors().all_messages();
    for rules in messages.filter(|it| it.package_name() == "driftstack.options.v1") {
        for option in rules.fields() {
            assert!(
                is_tried(option.name()),
                "give {} a rule and a case, or a near miss if it is no part of the contract",
                option.full_name()
            );
        }
    }
}

#[test]
fn we_have_every_default_rule_of_buf() {
    let empty = tempfile::tempdir().unwrap();
    let listed =
        buf(empty.path(), &["config", "ls-breaking-rules", "--configured-only", "--format=json"]);
    let listed = listed.lines().map(|line| line.parse::<Value>().unwrap());
    let defaults: BTreeSet<_> = listed.map(|it| it["id"].as_str().unwrap().to_owned()).collect();
    assert_eq!(ids(Rule::BUF), defaults);
}

#[test]
fn the_manual_lists_every_rule_under_its_heading() {
    let manual = fs::read_to_string(project("docs/versioning.md")).unwrap();
    let listed = |heading: &str| -> BTreeSet<String> {
        let section = manual.split("\n### ").find(|it| it.starts_with(heading)).expect(heading);
        let rows =
            section.split("\n## ").next().unwrap().lines().filter(|it| it.starts_with("| `"));
        let cells = rows.map(|row| row.split('|').nth(1).unwrap());
        cells.flat_map(|cell| cell.split(',')).map(|id| id.trim().replace('`', "")).collect()
    };
    let sections = [
        listed("Breaking, and unseen by buf"),
        listed("Breaking, as in buf"),
        listed("Faults"),
        listed("Additive"),
        listed("Only in `check`"),
    ];
    let checks = [Rule::VERSIONS, Rule::INHERITANCE, Rule::SNAPSHOTS].concat();
    assert_eq!(
        sections,
        [Rule::POLICY, Rule::BUF, Rule::FAULTS, Rule::ADDITIONS, &checks].map(ids)
    );
    assert_eq!(sections.iter().flatten().count(), Rule::all().count());
}
