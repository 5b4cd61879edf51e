//! The checks on a `<decoder>`. Names repeat on purpose, so that is no fault.

use crate::Code;
use crate::document::Node;
use crate::violation::Report;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoder {
    /// Empty if the decoder has none.
    pub name: String,
    pub parent: Option<String>,
    pub path: String,
    pub line: u32,
}

pub(crate) fn load(node: Node, report: &mut Report) -> Decoder {
    let line = node.element.line;
    let name = node.element.attribute("name").map_or("", |name| &name.text);
    let child = |name| node.children_named(name).next();
    let fault = if name.is_empty() {
        Some("A decoder needs a `name`.")
    } else if ["parent", "prematch", "program_name"].into_iter().all(|name| child(name).is_none()) {
        Some("A decoder needs a <parent>, <prematch> or <program_name>.")
    } else if child("regex").is_some() != child("order").is_some() {
        Some("A decoder needs both <regex> and <order>, or neither.")
    } else {
        None
    };
    if let Some(message) = fault {
        report.add(Code::DecoderInvalid, line, None, message);
    }
    let parent = child("parent").map(|parent| parent.text.text.to_string());
    Decoder { name: name.to_owned(), parent, path: report.file.path.to_owned(), line }
}
