//! An event as a Slack message.

use serde_json::{Map, Value};

const MAX_FIELDS: usize = 12;
const MAX_CHARS: usize = 300;

/// The type, then a line for each field that has a value. All of it may be users' text.
pub fn text(event_type: &str, data: &Map<String, Value>) -> String {
    let fields = data.iter().filter(|(key, value)| *key != "organization_id" && !value.is_null());
    let lines = fields.take(MAX_FIELDS).map(|(key, value)| {
        let value = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        format!("\n{}: {}", line(key), line(&value))
    });
    format!("`{}`{}", line(event_type), lines.collect::<String>())
}

/// One escaped line, so that it can neither mention, link nor pass for another field.
fn line(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut line: String = chars.by_ref().take(MAX_CHARS).collect();
    line.extend(chars.next().map(|_| '…'));
    line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_three_characters_are_escaped_and_each_once() {
        assert_eq!(line("<!here> &lt; \"é\"\nid: 1"), "&lt;!here&gt; &amp;lt; \"é\" id: 1");
    }

    #[test]
    fn long_text_is_cut_between_entities() {
        assert_eq!(line(&"&".repeat(400)), "&amp;".repeat(MAX_CHARS) + "…");
    }
}
