//! Moving cookies and local storage into and out of a browser.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tokio::time::Instant;

use super::{Outcome, Page};
use crate::proxy::Mode;

/// Each origin costs a page load when a session starts.
const MAX_ORIGINS: usize = 50;

/// The fields of CDP's `Cookie` that `CookieParam` takes back.
const COOKIE_FIELDS: [&str; 12] = [
    "domain",
    "expires",
    "httpOnly",
    "name",
    "partitionKey",
    "path",
    "priority",
    "sameSite",
    "secure",
    "sourcePort",
    "sourceScheme",
    "value",
];

// The origin is checked because HSTS may have moved the page to https.
const READ: &str = "
    if (location.origin !== arguments[0]) return null;
    const keys = Array.from({ length: localStorage.length }, (_, index) => localStorage.key(index));
    return JSON.stringify(keys.map((key) => [key, localStorage.getItem(key)]));";
const WRITE: &str = "
    if (location.origin !== arguments[0]) return;
    for (const [key, value] of JSON.parse(arguments[1])) localStorage.setItem(key, value);";

/// What a profile holds. It is stored as JSON, so its fields must keep their names.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Storage {
    cookies: Vec<Map<String, Value>>,
    /// Each origin's pairs as JSON text. Only the browser reads it, since its strings need not be
    /// valid Unicode.
    local: BTreeMap<String, String>,
}

impl Storage {
    /// Drops the largest origins, and then the largest cookies, until the rest is within the limits.
    pub fn shrink_to(&mut self, max_bytes: usize) {
        let cookie_size = |cookie: &Map<_, _>| json!(cookie).to_string().len();
        let mut size: usize = self.cookies.iter().map(cookie_size).sum();
        self.cookies.sort_by_cached_key(cookie_size);
        while size > max_bytes
            && let Some(largest) = self.cookies.pop()
        {
            size -= cookie_size(&largest);
        }
        let mut origins: Vec<_> = std::mem::take(&mut self.local).into_iter().collect();
        origins.sort_by_key(|(_, pairs)| pairs.len());
        let fitting = origins.into_iter().take(MAX_ORIGINS).take_while(|(origin, pairs)| {
            size += origin.len() + pairs.len();
            size <= max_bytes
        });
        self.local = fitting.collect();
    }
}

impl Page {
    pub(super) async fn restore(&mut self, storage: &Storage, deadline: Instant) -> Outcome<()> {
        self.set_deadline(deadline).await?;
        if !storage.local.is_empty() {
            self.go_blank().await?;
            for (origin, pairs) in &storage.local {
                self.visit(origin).await?;
                self.run::<()>(WRITE, json!([origin, pairs])).await?;
            }
            self.client.goto("about:blank").await?;
            self.overlook_sites(false).await?;
            self.proxy.ensure(Mode::Online);
            self.catch_up().await?;
            self.journal.origins.clear();
        }
        let set = |cookies: &[_]| self.cdp("Storage.setCookies", json!({ "cookies": cookies }));
        if !storage.cookies.is_empty() && set(&storage.cookies).await.is_err() {
            // A newer Chromium may refuse a cookie that an older one took. The rest still count.
            for cookie in storage.cookies.chunks(1) {
                let _ = set(cookie).await;
            }
        }
        Ok(())
    }

    /// Origins that this session did not visit keep what they had.
    pub(super) async fn save(&mut self, storage: &mut Storage, deadline: Instant) -> Outcome<()> {
        self.set_deadline(deadline).await?;
        // Pages write their last changes as they are left.
        self.client.goto("about:blank").await?;
        storage.cookies = self.cookies().await?;
        self.catch_up().await?;
        self.go_blank().await?;
        for origin in self.journal.origins.iter().rev() {
            self.visit(origin).await?;
            match self.run::<Option<String>>(READ, json!([origin])).await? {
                Some(pairs) if pairs == "[]" => drop(storage.local.remove(origin)),
                Some(pairs) => drop(storage.local.insert(origin.clone(), pairs)),
                None => {}
            }
        }
        Ok(())
    }

    /// Every site's, as CDP's `CookieParam`.
    pub async fn cookies(&self) -> Outcome<Vec<Map<String, Value>>> {
        let mut answer = self.cdp("Storage.getCookies", json!({})).await?;
        let mut cookies: Vec<Map<_, _>> = serde_json::from_value(answer["cookies"].take())?;
        for cookie in &mut cookies {
            if cookie.get("session").is_some_and(|session| *session == true) {
                cookie.remove("expires");
            }
            cookie.retain(|field, _| COOKIE_FIELDS.contains(&field.as_str()));
        }
        Ok(cookies)
    }

    async fn go_blank(&self) -> Outcome<()> {
        self.proxy.ensure(Mode::Blank);
        self.overlook_sites(true).await
    }

    /// Sets aside whatever would keep a blank page from standing in for a site.
    async fn overlook_sites(&self, on: bool) -> Outcome<()> {
        self.cdp("Security.setIgnoreCertificateErrors", json!({ "ignore": on })).await?;
        self.cdp("Network.setBypassServiceWorker", json!({ "bypass": on })).await.map(drop)
    }

    async fn visit(&self, origin: &str) -> Outcome<()> {
        Ok(self.client.goto(&format!("{origin}/.driftstack-blank")).await?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn over_the_limit_the_largest_origins_go_first_and_cookies_last() {
        let cookie = |size| Map::from_iter([("value".to_owned(), json!("x".repeat(size)))]);
        let origins = [("a", 500), ("b", 10), ("c", 100)];
        let mut storage = Storage {
            cookies: vec![cookie(200), cookie(20)],
            local: origins.map(|(origin, size)| (origin.to_owned(), "x".repeat(size))).into(),
        };
        storage.shrink_to(400);
        assert_eq!(storage.cookies.len(), 2);
        assert_eq!(Vec::from_iter(storage.local.keys()), ["b", "c"]);
        storage.shrink_to(40);
        assert_eq!((storage.cookies, storage.local.len()), (vec![cookie(20)], 0));
    }
}
