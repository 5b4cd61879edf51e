//! One request to a stand-in, and its answer.

use std::collections::BTreeMap;

use bytes::Bytes;
use http::{HeaderMap, Request};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

#[derive(Clone, Debug)]
pub struct Call {
    pub verb: String,
    /// As it was sent, less the base URL's own.
    pub path: String,
    pub query: BTreeMap<String, String>,
    pub headers: HeaderMap,
    pub body: Bytes,
    /// What it was answered with.
    pub status: u16,
}

#[derive(Clone, Default)]
pub struct Answer {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
    pub stalls: bool,
}

impl Call {
    pub(super) fn new(request: Request<Bytes>, prefix: &str) -> Self {
        let (head, body) = request.into_parts();
        Self {
            verb: head.method.to_string(),
            path: head.uri.path().strip_prefix(prefix).unwrap_or("/outside").to_owned(),
            query: pairs(head.uri.query().unwrap_or_default().as_bytes()),
            headers: head.headers,
            body,
            status: 0,
        }
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn parameter(&self, name: &str) -> &str {
        self.query.get(name).map_or("", String::as_str)
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_default()
    }

    pub fn form(&self) -> BTreeMap<String, String> {
        pairs(&self.body)
    }

    /// Each decoded once, after the path is split.
    pub fn segments(&self) -> Vec<String> {
        let decode = |segment| percent_decode_str(segment).decode_utf8_lossy().into_owned();
        self.path.split('/').skip(1).map(decode).collect()
    }

    /// One page of `items`. Its `Link` has a root that is not ours, as behind a proxy.
    pub(super) fn page(&self, items: Vec<Value>, size: &str, most: usize) -> (Value, Answer) {
        let size = self.parameter(size).parse().unwrap_or(20).min(most);
        let page: usize = self.parameter("page").parse().unwrap_or(1);
        let link = |page: usize, relation: &str| {
            let mut query = self.query.clone();
            query.insert("page".to_owned(), page.to_string());
            let query =
                form_urlencoded::Serializer::new(String::new()).extend_pairs(query).finish();
            format!("<http://127.0.0.1:1{}?{query}>; rel=\"{relation}\"", self.path)
        };
        let mut links = vec![link(1, "first")];
        if page * size < items.len() {
            links.push(link(page + 1, "next"));
        }
        let items: Value = items.into_iter().skip((page - 1) * size).take(size).collect();
        (items.clone(), Answer::json(200, items).header("link", links.join(", ")))
    }
}

impl Answer {
    pub fn text(status: u16, body: impl Into<String>) -> Self {
        Self { status, body: body.into(), ..Self::default() }
    }

    pub fn json(status: u16, body: Value) -> Self {
        Self::text(status, body.to_string()).header("content-type", "application/json")
    }

    pub fn message(status: u16, message: impl Into<Value>) -> Self {
        Self::json(status, json!({"message": message.into()}))
    }

    pub fn page(status: u16, words: &str) -> Self {
        Self::text(status, format!("<!DOCTYPE html><p>{words}")).header("content-type", "text/html")
    }

    /// It never comes.
    pub fn stall() -> Self {
        Self { stalls: true, ..Self::default() }
    }

    pub fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }

    pub(super) fn with_body(self, body: Value) -> Self {
        Self { body: body.to_string(), ..self }
    }
}

fn pairs(form: &[u8]) -> BTreeMap<String, String> {
    form_urlencoded::parse(form).into_owned().collect()
}
