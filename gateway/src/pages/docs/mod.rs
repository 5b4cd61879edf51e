//! The API reference: Swagger UI, compiled into the binary, showing any of the OpenAPI documents.

use std::sync::Arc;

use anyhow::Context;
use driftstack_proto::versions::Registry;
use utoipa_swagger_ui::Config;

use super::{HTML, Page, Pages};

const SCRIPT: &str = "text/javascript; charset=utf-8";

const VENDORED: [(&str, &str); 3] = [
    ("/docs/favicon-32x32.png", "image/png"),
    ("/docs/swagger-ui.css", "text/css; charset=utf-8"),
    ("/docs/swagger-ui-bundle.js", SCRIPT),
];

pub fn add_to(pages: &mut Pages, registry: &Registry) {
    let link = |id: &str, prefix: &str, label: &str| {
        format!(
            r#"<a id="{id}" href="/docs?document={id}" data-document="{prefix}/openapi.json">{label}</a>"#
        )
    };
    let names = registry.versions.iter().rev().map(|version| &version.name);
    let versions: String = names.map(|name| link(name, &format!("/{name}"), name)).collect();
    let links = link("all", "", "All routes") + &versions;
    let html = include_str!("index.html").replace("<!-- documents -->", &links);
    pages.add(&["/docs", "/docs/"], Page::made(HTML, move || Ok(html.clone().into())));
    pages.add(&["/docs/nav.css"], Page::fixed("text/css; charset=utf-8", include_str!("nav.css")));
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
