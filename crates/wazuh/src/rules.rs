//! The checks on a `<group>` and its rules.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::Code;
use crate::document::{Element, Node, Value};
use crate::violation::{Report, excerpt};

/// Lower ids are Wazuh's own. Its stock rules are not at hand, so they are taken on trust.
const CUSTOM_IDS: RangeInclusive<u32> = 100_000..=120_000;
const MAX_ID_DIGITS: usize = 6;
const MAX_LEVEL: u32 = 16;
const FREQUENCIES: RangeInclusive<u32> = 2..=9999;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// `None` if it is absent or invalid.
    pub id: Option<u32>,
    /// `None` if it is absent or invalid.
    pub level: Option<u32>,
    pub description: String,
    pub path: String,
    pub line: u32,
}

/// The rules so far, which later ones may refer to.
#[derive(Default)]
pub(crate) struct Loader {
    pub rules: Vec<Rule>,
    /// Where in `rules` each id is first defined.
    defined: HashMap<u32, usize>,
}

impl Loader {
    pub fn load_group(&mut self, group: Node, report: &mut Report) {
        let element = group.element;
        if element.attributes.len() != 1 || element.attribute("name").is_none() {
            let message = "A <group> must have a `name` and no other attribute.";
            report.add(Code::StructureInvalid, element.line, None, message);
        }
        if element.descendants == 0 {
            report.add(Code::StructureInvalid, element.line, None, "A <group> must hold a rule.");
        }
        for child in group.children() {
            if child.element.is("rule") {
                self.load_rule(child, report);
            } else {
                let message =
                    format!("A <group> holds only rules, not <{}>.", excerpt(child.element.name));
                report.add(Code::StructureInvalid, child.element.line, None, message);
            }
        }
    }

    fn load_rule(&mut self, node: Node, report: &mut Report) {
        let (element, line) = (node.element, node.element.line);
        let (given_id, given_level) = (element.attribute("id"), element.attribute("level"));
        let id =
            given_id.filter(|id| id.text.len() <= MAX_ID_DIGITS).and_then(|id| number(&id.text));
        let level = given_level.and_then(|level| number(&level.text)).filter(|n| *n <= MAX_LEVEL);
        let mut flag = |code, message: String| report.add(code, line, id, message);

        if id.is_none()
            && let Some(found) = describe(given_id)
        {
            flag(
                Code::RuleIdInvalid,
                format!("`id` must be 1 to {MAX_ID_DIGITS} digits; {found}."),
            );
        }
        if level.is_none()
            && let Some(found) = describe(given_level)
        {
            flag(
                Code::RuleLevelInvalid,
                format!("`level` must be from 0 to {MAX_LEVEL}; {found}."),
            );
        }
        for (name, value) in &element.attributes {
            if let Some(message) = attribute_fault(name, value) {
                flag(Code::RuleAttributeInvalid, message);
            }
        }
        if node.children_named("description").next().is_none() {
            flag(Code::RuleDescriptionMissing, "A rule needs a <description>.".to_owned());
        }
        if let Some(id) = id {
            let overwrites =
                element.attribute("overwrite").is_some_and(|value| value.text == "yes");
            self.check_id(id, overwrites, flag);
        }
        for child in node.children() {
            if let Some((code, message)) = self.parent_fault(child.element) {
                report.add(code, child.element.line, id, message);
            }
        }

        if let Some(id) = id {
            self.defined.entry(id).or_insert(self.rules.len());
        }
        let description = node.children_named("description").map(|part| &*part.text.text).collect();
        self.rules.push(Rule { id, level, description, path: report.file.path.to_owned(), line });
    }

    fn check_id(&self, id: u32, overwrites: bool, mut flag: impl FnMut(Code, String)) {
        let (least, greatest) = CUSTOM_IDS.into_inner();
        match self.defined.get(&id).and_then(|index| self.rules.get(*index)) {
            Some(Rule { path, line, .. }) if !overwrites => flag(
                Code::RuleIdDuplicate,
                format!(
                    "Rule {id} is already defined in {path}, line {line}, so Wazuh drops this one."
                ),
            ),
            None if overwrites && id >= least => flag(
                Code::OverwriteTargetMissing,
                format!(
                    "No rule {id} is loaded before this one, so there is nothing to overwrite."
                ),
            ),
            _ => {}
        }
        if id < least && !overwrites {
            flag(
                Code::RuleIdReserved,
                format!("Ids under {least} are kept for Wazuh's own rules."),
            );
        }
        if id > greatest {
            let message = format!("Ids from {least} to {greatest} are advised for custom rules.");
            flag(Code::RuleIdOutsideRange, message);
        }
    }

    fn parent_fault(&self, element: &Element) -> Option<(Code, String)> {
        let (name, Value { text, unresolved }) = (element.name, &element.text);
        let (separators, expected): (&[char], _) = if *unresolved {
            return None;
        } else if element.is("if_sid") {
            (&[',', ' '], "rule ids, split by commas or spaces")
        } else if element.is("if_matched_sid") {
            (&[], "one rule id")
        } else {
            return None;
        };
        let ids: Option<Vec<u32>> =
            text.split(separators).filter(|id| !id.is_empty()).map(number).collect();
        let Some(ids) = ids.filter(|ids| !ids.is_empty()) else {
            let message = format!("<{name}> must hold {expected}; it holds `{}`.", excerpt(text));
            return Some((Code::RuleParentInvalid, message));
        };
        let is_missing = |id: &u32| id >= CUSTOM_IDS.start() && !self.defined.contains_key(id);
        let missing = ids.into_iter().find(is_missing)?;
        let message =
            format!("<{name}> names rule {missing}, which is not loaded before this one.");
        Some((Code::RuleParentMissing, message))
    }
}

fn attribute_fault(name: &str, value: &Value) -> Option<String> {
    let text = &*value.text;
    let (is_valid, expected) = match name.to_ascii_lowercase().as_str() {
        "id" | "level" => return None,
        "accuracy" | "ignore" | "maxsize" | "noalert" | "timeframe" => {
            (number(text).is_some(), "a number")
        }
        "frequency" => (number(text).is_some_and(|n| FREQUENCIES.contains(&n)), "from 2 to 9999"),
        "overwrite" => (matches!(text, "yes" | "no"), "`yes` or `no`"),
        _ => return Some(format!("A rule has no attribute `{}`.", excerpt(name))),
    };
    if is_valid {
        return None;
    }
    Some(format!("`{name}` must be {expected}; {}.", describe(Some(value))?))
}

/// What stands in place of a good value, unless an unknown variable already explains it.
fn describe(value: Option<&Value>) -> Option<String> {
    match value {
        None => Some("it is absent".to_owned()),
        Some(value) => (!value.unresolved).then(|| format!("it is `{}`", excerpt(&value.text))),
    }
}

/// Digits only. A number too great to hold is the greatest, which no limit admits.
fn number(text: &str) -> Option<u32> {
    let is_digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_digits.then(|| text.parse().unwrap_or(u32::MAX))
}
