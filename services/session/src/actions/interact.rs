//! Tapping, typing, scrolling and pressing keys.

use std::time::Duration;

use driftstack_api::{Error, ErrorType, Result};
use driftstack_proto::v1::{InteractRequest, InteractResponse, PageAction, PageActionKind};
use fantoccini::elements::Element;
use fantoccini::error::ErrorStatus;
use serde_json::json;

use super::navigate::give_up;
use super::{Action, Started, keyboard, millis, only, required};
use crate::browser::{Fault, LoadFailure, Outcome, Page};

const SELECTOR: &str = "action.selector";

/// Text is typed on the keyboard, never sent to an element: WebDriver would take text for a file
/// input as the path of one of this server's files, and upload it.
const FOCUS: &str = "
    const [field] = arguments;
    const untyped = ['button', 'checkbox', 'color', 'file', 'image', 'radio', 'reset', 'submit'];
    if (field.readOnly || untyped.includes(field.type)) return false;
    if (document.activeElement === field) return true;
    field.focus();
    if (document.activeElement !== field) return false;
    getSelection().modify('move', 'forward', 'documentboundary');
    return true;";

const SCROLL: &str = "
    const [left, top, element] = arguments;
    element?.scrollIntoView({ behavior: 'instant', block: 'nearest', inline: 'nearest' });
    for (let box = element; box; box = box.parentElement) {
        const [x, y] = [box.scrollLeft, box.scrollTop];
        box.scrollBy({ left, top, behavior: 'instant' });
        if (box.scrollLeft !== x || box.scrollTop !== y) return;
    }
    scrollBy({ left, top, behavior: 'instant' });";

pub struct Interact {
    step: Step,
    timeout: Duration,
}

enum Step {
    Tap { selector: String },
    Type { selector: String, text: String, delay: Duration },
    Scroll { selector: Option<String>, x: i32, y: i32 },
    Press { key: char },
}

impl Action for Interact {
    type Request = InteractRequest;
    type Response = InteractResponse;
    const METHOD: &str = "Interact";
    const NAME: &str = "interact";

    fn read(request: &InteractRequest) -> Result<Self> {
        let timeout = millis(request.timeout_ms());
        let action = request.action.clone().unwrap_or_default();
        refuse_other_fields(&action)?;
        let step = match action.kind() {
            PageActionKind::Tap => Step::Tap { selector: required(SELECTOR, &action.selector)? },
            PageActionKind::Type => {
                let text = required("action.text", &action.text)?.replace("\r\n", "\n");
                let delay = millis(action.delay_ms());
                if delay * text.chars().count() as u32 > timeout {
                    let reason = "is too long for this text to be typed within `timeout_ms`";
                    return Err(Error::invalid("action.delay_ms", reason));
                }
                Step::Type { selector: required(SELECTOR, &action.selector)?, text, delay }
            }
            PageActionKind::Scroll => {
                Step::Scroll { selector: action.selector, x: action.delta_x, y: action.delta_y }
            }
            PageActionKind::Press => {
                Step::Press { key: keyboard::key(&required("action.key", &action.key)?)? }
            }
            PageActionKind::Unspecified => {
                return Err(Error::invalid("action.kind", "is required"));
            }
        };
        Ok(Self { step, timeout })
    }

    fn meter(&self) -> &'static str {
        "interact"
    }

    fn timeout(&self) -> Duration {
        self.timeout
    }

    async fn run(&self, page: &mut Page, started: Started) -> Outcome<InteractResponse> {
        let act = async {
            self.step.take(page).await?;
            page.close_other_pages().await?;
            page.catch_up().await
        };
        match act.await {
            Ok(()) => Ok(InteractResponse { ok: true, duration_ms: started.duration_ms() }),
            Err(fault) if fault.is_timeout() => Err(give_up(page, LoadFailure::timeout()).await),
            Err(fault) => Err(fault),
        }
    }
}

impl Step {
    async fn take(&self, page: &mut Page) -> Outcome<()> {
        match self {
            Self::Tap { selector } => tap(page, selector).await,
            Self::Type { selector, text, delay } => {
                let field = wait_for(page, selector).await?;
                if !page.run::<bool>(FOCUS, json!([field])).await? {
                    return Err(Fault::unprocessable("The element does not take typed text."));
                }
                keyboard::type_text(page, text, *delay).await
            }
            Self::Scroll { selector, x, y } => {
                let element = match selector {
                    Some(selector) => Some(wait_for(page, selector).await?),
                    None => None,
                };
                page.run(SCROLL, json!([x, y, element])).await
            }
            Self::Press { key } => keyboard::press(page, *key).await,
        }
    }
}

/// Tries again while the element is covered or is being replaced, as during an animation.
async fn tap(page: &mut Page, selector: &str) -> Outcome<()> {
    loop {
        let Err(fault) = wait_for(page, selector).await?.click().await.map_err(Fault::from) else {
            return Ok(());
        };
        let reason = match fault.status() {
            Some(ErrorStatus::ElementClickIntercepted) => "another element covers it",
            Some(ErrorStatus::ElementNotInteractable) => "it has no size, or is out of reach",
            Some(ErrorStatus::StaleElementReference) => "the page keeps replacing it",
            _ => return Err(fault),
        };
        if !page.pause().await? {
            return Err(Fault::unprocessable(format!("The element cannot be tapped: {reason}.")));
        }
    }
}

async fn wait_for(page: &mut Page, selector: &str) -> Outcome<Element> {
    loop {
        if let Some(element) = page.find(SELECTOR, selector).await? {
            return Ok(element);
        }
        if !page.pause().await? {
            let detail = format!("No visible element matched `{SELECTOR}` within `timeout_ms`.");
            return Err(Error::new(ErrorType::ElementNotFound, detail).into());
        }
    }
}

fn refuse_other_fields(action: &PageAction) -> Result<()> {
    let taken: &[&str] = match action.kind() {
        PageActionKind::Tap => &["selector"],
        PageActionKind::Type => &["selector", "text", "delay_ms", "sensitive"],
        PageActionKind::Scroll => &["selector", "delta_x", "delta_y"],
        PageActionKind::Press | PageActionKind::Unspecified => &["key"],
    };
    let sent = [
        ("selector", action.selector.is_some()),
        ("text", action.text.is_some()),
        ("delay_ms", action.delay_ms() != 0),
        ("sensitive", action.sensitive()),
        ("delta_x", action.delta_x != 0),
        ("delta_y", action.delta_y != 0),
        ("key", action.key.is_some()),
    ];
    only("action", taken, &sent)
}
