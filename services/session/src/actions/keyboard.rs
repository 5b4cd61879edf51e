//! Keys, and text typed with them.

use std::ops::RangeInclusive;
use std::time::Duration;

use driftstack_api::{Error, Result};
use fantoccini::actions::{InputSource, KeyAction, KeyActions};
use fantoccini::key::Key;
use serde_json::json;

use crate::browser::{Fault, Outcome, Page};

/// Longer text with no delay is entered a line at a time, as by pasting. Key by key it would take
/// longer than an action may.
const MAX_KEYSTROKES: usize = 200;
/// The characters that WebDriver reads as named keys.
const NAMED_KEYS: RangeInclusive<char> = '\u{e000}'..='\u{e05d}';

/// Reads one character, or a name that `KeyboardEvent.key` gives, in any letter case.
pub fn key(name: &str) -> Result<char> {
    if let Ok(character) = name.parse::<char>() {
        return Ok(character);
    }
    let function_keys = [
        Key::F1,
        Key::F2,
        Key::F3,
        Key::F4,
        Key::F5,
        Key::F6,
        Key::F7,
        Key::F8,
        Key::F9,
        Key::F10,
        Key::F11,
        Key::F12,
    ];
    let key = match name.trim().to_ascii_lowercase().as_str() {
        "alt" => Some(Key::Alt),
        "arrowdown" => Some(Key::Down),
        "arrowleft" => Some(Key::Left),
        "arrowright" => Some(Key::Right),
        "arrowup" => Some(Key::Up),
        "backspace" => Some(Key::Backspace),
        "control" => Some(Key::Control),
        "delete" => Some(Key::Delete),
        "end" => Some(Key::End),
        "enter" | "return" => Some(Key::Return),
        "escape" | "esc" => Some(Key::Escape),
        "home" => Some(Key::Home),
        "insert" => Some(Key::Insert),
        "meta" => Some(Key::Meta),
        "pagedown" => Some(Key::PageDown),
        "pageup" => Some(Key::PageUp),
        "shift" => Some(Key::Shift),
        "space" => Some(Key::Space),
        "tab" => Some(Key::Tab),
        other => (1..).zip(function_keys).find(|(n, _)| other == format!("f{n}")).map(|key| key.1),
    };
    key.map(char::from).ok_or_else(|| {
        let reason = "must be one character, or a key's name such as Enter, Tab or ArrowDown";
        Error::invalid("action.key", reason)
    })
}

pub async fn press(page: &Page, key: char) -> Outcome<()> {
    let keyboard = KeyActions::new("keyboard".to_owned());
    let stroke = keyboard.then(KeyAction::Down { value: key }).then(KeyAction::Up { value: key });
    Ok(page.client.perform_actions(stroke).await?)
}

pub async fn type_text(page: &Page, text: &str, delay: Duration) -> Outcome<()> {
    let by_line = delay.is_zero() && text.chars().count() > MAX_KEYSTROKES;
    for (index, piece) in text.split_inclusive(|c| !by_line || c == '\n').enumerate() {
        if index > 0 {
            if page.time_left().is_zero() {
                let detail = "Only part of the text was typed within `timeout_ms`.";
                return Err(Fault::unprocessable(detail));
            }
            tokio::time::sleep(delay).await;
        }
        let line = piece.strip_suffix('\n');
        let characters = line.unwrap_or(piece);
        match characters.parse::<char>() {
            Ok(key) if !key.is_control() && !NAMED_KEYS.contains(&key) => press(page, key).await?,
            _ if characters.is_empty() => {}
            _ => drop(page.cdp("Input.insertText", json!({ "text": characters })).await?),
        }
        if line.is_some() {
            press(page, Key::Return.into()).await?;
        }
    }
    Ok(())
}
