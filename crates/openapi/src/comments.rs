//! Proto comments as descriptions.

use prost_reflect::{FieldDescriptor, FileDescriptor};
use serde_json::Value;

/// The comment above an element, or else the one after it. It is empty if there is none.
pub fn of(file: &FileDescriptor, path: &[i32]) -> String {
    let info = file.file_descriptor_proto().source_code_info.as_ref();
    let location = info.and_then(|info| info.location.iter().find(|it| it.path == path));
    let text =
        location.and_then(|it| it.leading_comments.as_ref().or(it.trailing_comments.as_ref()));
    let lines = text.into_iter().flat_map(|text| text.lines());
    let lines = lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end());
    let lines: Vec<_> = lines.filter(|line| !line.starts_with("buf:lint:")).collect();
    lines.join("\n").trim().to_owned()
}

pub fn of_field(field: &FieldDescriptor) -> String {
    of(&field.parent_file(), field.path())
}

/// On one line.
pub fn first_sentence(text: &str) -> String {
    let paragraph = text.split("\n\n").next().unwrap_or_default().replace('\n', " ");
    let mut ends = paragraph.match_indices(". ").map(|(at, _)| at);
    let end = ends.find(|at| !paragraph[at + 2..].starts_with(char::is_lowercase));
    end.map_or(&*paragraph, |at| &paragraph[..=at]).to_owned()
}

/// Adds a paragraph to an object's description.
pub fn described(mut object: Value, text: &str) -> Value {
    if !text.is_empty() {
        object["description"] = match object["description"].as_str() {
            Some(before) => format!("{before}\n\n{text}").into(),
            None => text.into(),
        };
    }
    object
}
