//! Reads a set of files in Wazuh's order, and gathers what they define and what is wrong.

use crate::document::{self, Element};
use crate::violation::{Report, excerpt};
use crate::{
    Code, Decoder, File, Kind, Rule, Violation, decoders, load_order, reader, rules, variables,
};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Analysis {
    pub counts: Counts,
    /// How many rules or decoders each file holds, in the order in which the files were given.
    pub per_file: Vec<usize>,
    /// In load order, faulty ones included.
    pub rules: Vec<Rule>,
    /// In load order, faulty ones included.
    pub decoders: Vec<Decoder>,
    /// All of them: by severity, then in load order.
    pub violations: Vec<Violation>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub rule_files: usize,
    pub decoder_files: usize,
    pub rules: usize,
    pub decoders: usize,
}

/// The files may come in any order.
pub fn analyze(files: &[File]) -> Analysis {
    let mut ordered: Vec<_> = files.iter().enumerate().collect();
    ordered.sort_by(|(_, a), (_, b)| load_order(a.path, b.path));

    let mut per_file = vec![0; files.len()];
    let (mut loader, mut decoders, mut violations) = (rules::Loader::default(), vec![], vec![]);
    for (index, file) in ordered {
        let report = &mut Report { file, violations: &mut violations };
        let before = loader.rules.len() + decoders.len();
        for root in document::roots(&read(file, report)) {
            let element = root.element;
            match file.kind {
                Kind::Rules if element.is("group") => loader.load_group(root, report),
                Kind::Decoders if element.is("decoder") => {
                    decoders.push(decoders::load(root, report));
                }
                _ => check_other_root(element, report),
            }
        }
        per_file[index] = loader.rules.len() + decoders.len() - before;
    }
    violations.sort_by_key(|violation| violation.severity);

    let rule_files = files.iter().filter(|file| file.kind == Kind::Rules).count();
    let counts = Counts {
        rule_files,
        decoder_files: files.len() - rule_files,
        rules: loader.rules.len(),
        decoders: decoders.len(),
    };
    Analysis { counts, per_file, rules: loader.rules, decoders, violations }
}

/// A file that Wazuh's reader refuses has no elements.
fn read<'a>(file: &File<'a>, report: &mut Report) -> Vec<Element<'a>> {
    let expanded = reader::read(file.content).and_then(|mut elements| {
        if let Some(unknown) = variables::expand(&mut elements, file.content.len())? {
            let message = format!("The variable `${}` is not declared above.", unknown.name);
            report.add(Code::VariableUnknown, unknown.line, None, message);
        }
        Ok(elements)
    });
    expanded.unwrap_or_else(|fault| {
        report.add(Code::XmlMalformed, fault.line, None, fault.message);
        Vec::new()
    })
}

fn check_other_root(element: &Element, report: &mut Report) {
    let name = excerpt(element.name);
    let message = match report.file.kind {
        _ if element.is("var") && element.attribute("name").is_some() => return,
        _ if element.is("var") => "<var> needs a `name`.".to_owned(),
        Kind::Rules => format!("A rule file holds <group> and <var> elements, not <{name}>."),
        Kind::Decoders => {
            format!("A decoder file holds <decoder> and <var> elements, not <{name}>.")
        }
    };
    report.add(Code::StructureInvalid, element.line, None, message);
}
