//! Listings that come in pages.

use driftstack_api::Result;
use http::HeaderMap;
use http::header::LINK;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use url::Url;

use super::api::{Api, with_query};
use super::{Provider, unprocessable};

const MAX_PAGES: usize = 100;
const MAX_ITEMS: usize = 10_000;

#[derive(Deserialize)]
#[serde(untagged)]
enum Page<T> {
    /// Gitea writes an empty list as null.
    Bare(Option<Vec<T>>),
    Repositories {
        repositories: Vec<T>,
    },
    Runs {
        workflow_runs: Vec<T>,
    },
    NoRuns {
        total_count: u8,
    },
}

impl Api {
    /// Every item of a listing. Only a missing `next` link ends it: a page may be short anywhere.
    pub async fn list<T: DeserializeOwned + Send>(
        &self,
        url: Url,
        subject: &str,
    ) -> Result<Vec<T>> {
        self.list_until(url, subject, |_| false).await
    }

    /// The items up to the end of the first page that has one for which `enough` holds.
    pub async fn list_until<T: DeserializeOwned + Send>(
        &self,
        url: Url,
        subject: &str,
        enough: impl Fn(&T) -> bool + Send,
    ) -> Result<Vec<T>> {
        let size = if self.provider == Some(Provider::Gitea) { "limit" } else { "per_page" };
        let mut url = with_query(url, &[(size, "100"), ("page", "1")]);
        let mut items = Vec::new();
        for _ in 0..MAX_PAGES {
            let reply = self.fetch(&url).await?;
            let page = match self.read(&reply, subject)? {
                Page::Bare(page) => page.unwrap_or_default(),
                Page::Repositories { repositories: page } | Page::Runs { workflow_runs: page } => {
                    page
                }
                Page::NoRuns { total_count: 0 } => Vec::new(),
                Page::NoRuns { .. } => return Err(self.garbled(&reply, "lacks its items")),
            };
            let next = next_query(&reply.headers).filter(|_| !page.iter().any(&enough));
            items.extend(page);
            match next {
                _ if items.len() > MAX_ITEMS => break,
                None => return Ok(items),
                next if next == url.query() => {
                    return Err(self.garbled(&reply, "names itself as the next page"));
                }
                next => url.set_query(next),
            }
        }
        Err(unprocessable(format!(
            "{}'s listing for {subject} is over the limit of {MAX_PAGES} pages or {MAX_ITEMS} items.",
            self.name()
        )))
    }
}

/// Only the query is taken. A server builds the rest from its own idea of its address, which may
/// not be ours, and the credentials must not go there.
fn next_query(headers: &HeaderMap) -> Option<&str> {
    let values = headers.get_all(LINK).into_iter().filter_map(|value| value.to_str().ok());
    let mut links =
        values.flat_map(|value| value.split('<')).filter_map(|link| link.split_once('>'));
    let (target, _) = links.find(|(_, parameters)| {
        let pairs = parameters.split([';', ',']).filter_map(|pair| pair.split_once('='));
        let relations = pairs.filter(|(name, _)| name.trim().eq_ignore_ascii_case("rel"));
        relations.flat_map(|(_, value)| value.split([' ', '"'])).any(|word| word == "next")
    })?;
    Some(target.split_once('?').map_or("", |(_, query)| query))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_link_is_found_however_the_header_is_written() {
        for (value, query) in [
            (
                r#"<https://a/x?page=1>; rel="prev", <https://a/x?page=3>; rel="next""#,
                Some("page=3"),
            ),
            (
                r#"<https://a/x?ids=1,2;3>;rel=next,<https://a/x?page=9>;rel=last"#,
                Some("ids=1,2;3"),
            ),
            (r#"</x?page=2>; title="more"; REL="next last""#, Some("page=2")),
            (r#"<https://a/next?rel=next>; rel="first""#, None),
            ("", None),
        ] {
            let headers = HeaderMap::from_iter([(LINK, value.parse().unwrap())]);
            assert_eq!(next_query(&headers), query, "{value}");
        }
    }
}
