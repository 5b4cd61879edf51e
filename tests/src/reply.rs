//! An HTTP response, read whole, and the assertions that tests make on it.

use std::fmt;

use reqwest::RequestBuilder;
use reqwest::header::HeaderMap;
use serde_json::Value;

#[derive(Clone)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    /// Sends the request.
    pub async fn of(request: RequestBuilder) -> Self {
        let response = request.send().await.expect("the gateway answers");
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self { status, headers, body: response.bytes().await.expect("a whole body").into() }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_slice(&self.body) {
            Ok(json) => json,
            Err(error) => panic!("not JSON ({error}): {self:?}"),
        }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    /// A header that must be present.
    #[track_caller]
    pub fn header(&self, name: &str) -> &str {
        match self.headers.get(name) {
            Some(value) => value.to_str().unwrap(),
            None => panic!("no `{name}` header in {:?}", self.headers),
        }
    }

    /// Asserts the status, and gives the JSON body, or null if the body is empty.
    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert!(self.status == status, "expected {status}, got {self:?}");
        if self.body.is_empty() { Value::Null } else { self.json() }
    }

    /// Asserts that this is a whole problem+json answer with that status and `code`.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str) -> Value {
        let problem = self.expect(status);
        assert!(problem["code"] == code, "expected `{code}`, got {self:?}");
        assert_eq!(self.header("content-type").split(';').next(), Some("application/problem+json"));
        assert_eq!(problem["status"], status);
        assert_eq!(problem["instance"], self.header("x-request-id"));
        for key in ["type", "title", "detail", "message"] {
            let is_text = problem[key].as_str().is_some_and(|text| !text.is_empty());
            assert!(is_text, "no `{key}` in {self:?}");
        }
        for key in ["hint", "details"] {
            assert!(problem.get(key).is_some(), "no `{key}` in {self:?}");
        }
        problem
    }
}

impl fmt::Debug for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:.4000}", self.status, self.text())
    }
}
