//! Screenshots, DOM snapshots and PDFs.

use std::time::Duration;

use driftstack_api::Result;
use driftstack_proto::v1::{CaptureEncoding, CaptureKind, CaptureRequest, CaptureResponse};
use serde_json::{Value, json};

use super::{Action, READ_TIMEOUT, Started};
use crate::browser::{Fault, Outcome, Page};
use crate::sessions::not_offered;

const MAX_BYTES: usize = 4 << 20;
const MAX_SIDE_PIXELS: f64 = 16_384.0;

/// It stops just past the limit, so that a huge page is never carried here whole.
const READ_DOM: &str = "
    const doctype = document.doctype ? new XMLSerializer().serializeToString(document.doctype) : '';
    const html = doctype + (document.documentElement?.outerHTML ?? '');
    return html.slice(0, arguments[0] + 1).toWellFormed();";

pub struct Capture {
    kind: CaptureKind,
    full_page: bool,
}

impl Action for Capture {
    type Request = CaptureRequest;
    type Response = CaptureResponse;
    const METHOD: &str = "Capture";
    const NAME: &str = "capture";

    fn read(request: &CaptureRequest) -> Result<Self> {
        not_offered("frame_match", &request.frame_match)?;
        Ok(Self { kind: request.kind(), full_page: request.full_page })
    }

    fn meter(&self) -> &'static str {
        if self.kind == CaptureKind::DomSnapshot { "state_capture" } else { "screenshot_capture" }
    }

    fn timeout(&self) -> Duration {
        READ_TIMEOUT
    }

    async fn run(&self, page: &mut Page, started: Started) -> Outcome<CaptureResponse> {
        let (data, encoding): (String, _) = match self.kind {
            CaptureKind::DomSnapshot => {
                (page.run(READ_DOM, json!([MAX_BYTES])).await?, CaptureEncoding::Utf8)
            }
            CaptureKind::Pdf => {
                let pdf = page.cdp("Page.printToPDF", json!({"printBackground": true})).await?;
                (data_of(pdf)?, CaptureEncoding::Base64)
            }
            CaptureKind::Screenshot | CaptureKind::Unspecified => {
                (self.screenshot(page).await?, CaptureEncoding::Base64)
            }
        };
        let size = match encoding {
            CaptureEncoding::Base64 => data.trim_end_matches('=').len() * 3 / 4,
            _ => data.len(),
        };
        if size > MAX_BYTES {
            return Err(Fault::unprocessable(format!("The capture is over {MAX_BYTES} bytes.")));
        }
        Ok(CaptureResponse {
            kind: self.kind.into(),
            data,
            encoding: encoding.into(),
            byte_size: size as i32,
            duration_ms: started.duration_ms(),
        })
    }
}

impl Capture {
    async fn screenshot(&self, page: &Page) -> Outcome<String> {
        // A page that is behind another is not painted.
        page.close_other_pages().await?;
        let mut options = json!({"format": "png"});
        if self.full_page {
            let metrics = page.cdp("Page.getLayoutMetrics", json!({})).await?;
            let side = |name: &str| metrics["cssContentSize"][name].as_f64().unwrap_or(1.0);
            let (width, height) = (side("width"), side("height"));
            if width.max(height) > MAX_SIDE_PIXELS {
                return Err(Fault::unprocessable(format!(
                    "The page is {width} by {height} pixels, and `full_page` takes at most \
                     {MAX_SIDE_PIXELS} each way."
                )));
            }
            options["captureBeyondViewport"] = true.into();
            options["clip"] = json!({"x": 0, "y": 0, "width": width, "height": height, "scale": 1});
        }
        data_of(page.cdp("Page.captureScreenshot", options).await?)
    }
}

fn data_of(mut answer: Value) -> Outcome<String> {
    Ok(serde_json::from_value(answer.get_mut("data").map(Value::take).unwrap_or_default())?)
}
