//! The API reference: Swagger UI, compiled into the binary, showing `/openapi.json`.

use std::sync::Arc;

use anyhow::Context;
use utoipa_swagger_ui::Config;

use super::{HTML, Page, Pages};

const SCRIPT: &str = "text/javascript; charset=utf-8";

const VENDORED: [(&str, &str); 3] = [
    ("/docs/favicon-32x32.png", "image/png"),
    ("/docs/swagger-ui.css", "text/css; charset=utf-8"),
    ("/docs/swagger-ui-bundle.js", SCRIPT),
];

pub fn add_to(pages: &mut Pages) {
    pages.add(&["/docs", "/docs/"], Page::fixed(HTML, include_str!("index.html")));
    pages.add(&["/docs/start.js"], Page::fixed(SCRIPT, include_str!("start.js")));
    for (path, content_type) in VENDORED {
        let name = path.trim_start_matches("/docs/");
        let read = move || {
            let file = utoipa_swagger_ui::serve(name, Arc::new(Config::default())).ok().flatten();
            Ok(file.with_context(|| format!("Swagger UI has no {name}"))?.bytes.into_owned().into())
        };
        pages.add(&[path], Page::made(content_type, read));
    }
}
