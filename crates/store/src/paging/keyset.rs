//! Cursors for a list in any order. A cursor holds the order, and the key of a page's last item.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use driftstack_api::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{CursorPage, bad_cursor};

/// A request for the items that follow a key. `K` must tell every item from every other.
#[derive(Clone, Debug)]
pub struct KeysetRequest<K> {
    pub after: Option<K>,
    pub descending: bool,
    sort: &'static str,
    limit: usize,
}

impl<K: Serialize + DeserializeOwned> KeysetRequest<K> {
    /// `limit` has passed its field rules.
    pub fn new(
        limit: i32,
        cursor: Option<&str>,
        sort: &'static str,
        descending: bool,
    ) -> Result<Self> {
        let read = |text: &str| {
            let json = BASE64_URL_SAFE_NO_PAD.decode(text).map_err(|_| bad_cursor())?;
            let (its_sort, its_direction, key): (String, bool, Value) =
                serde_json::from_slice(&json).map_err(|_| bad_cursor())?;
            if its_sort != sort || its_direction != descending {
                return Err(Error::bad_request(
                    "`cursor` comes from another sort order. Send the `sort` and `order` of the \
                     page that gave it, or start again with no `cursor`.",
                ));
            }
            serde_json::from_value(key).map_err(|_| bad_cursor())
        };
        let after = cursor.map(read).transpose()?;
        Ok(Self { after, descending, sort, limit: limit.max(1) as usize })
    }

    /// One more than the page holds, which shows whether another follows.
    pub fn fetch_limit(&self) -> usize {
        self.limit + 1
    }

    /// `rows` are those that follow [`Self::after`], in order.
    pub fn page<T>(&self, rows: impl IntoIterator<Item = (K, T)>) -> Result<CursorPage<T>> {
        let mut rows = rows.into_iter();
        let (keys, items): (Vec<_>, _) = rows.by_ref().take(self.limit).unzip();
        let last = keys.last().filter(|_| rows.next().is_some());
        let json = last.map(|key| serde_json::to_vec(&(self.sort, self.descending, key)));
        let json = json.transpose().map_err(Error::internal)?;
        Ok(CursorPage { items, next_cursor: json.map(|json| BASE64_URL_SAFE_NO_PAD.encode(json)) })
    }

    /// The page of a list that is in memory whole, in no particular order.
    pub fn pick<T>(
        &self,
        all: impl IntoIterator<Item = T>,
        key_of: impl Fn(&T) -> K,
    ) -> Result<CursorPage<T>>
    where
        K: Ord,
    {
        let order = |a: &K, b: &K| if self.descending { b.cmp(a) } else { a.cmp(b) };
        let mut rows: Vec<_> = (all.into_iter().map(|item| (key_of(&item), item)))
            .filter(|(key, _)| self.after.as_ref().is_none_or(|after| order(key, after).is_gt()))
            .collect();
        rows.sort_by(|a, b| order(&a.0, &b.0));
        self.page(rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pick(all: &[u8], cursor: Option<&str>, descending: bool) -> Result<CursorPage<u8>> {
        KeysetRequest::new(2, cursor, "size", descending)?.pick(all.to_vec(), |item| *item)
    }

    #[test]
    fn a_page_follows_its_cursor_whatever_came_or_went() {
        let first = pick(&[5, 2, 4, 7], None, false).unwrap();
        assert_eq!(first.items, [2, 4]);
        let second = pick(&[1, 7, 5], first.next_cursor.as_deref(), false).unwrap();
        assert_eq!((second.items, second.next_cursor), (vec![5, 7], None));
    }

    #[test]
    fn a_cursor_holds_for_its_own_order_alone() {
        let cursor = pick(&[1, 2, 3], None, true).unwrap().next_cursor;
        assert_eq!(pick(&[1, 2, 3], cursor.as_deref(), true).unwrap().items, [1]);
        let refusal = pick(&[1, 2, 3], cursor.as_deref(), false).unwrap_err();
        assert!(refusal.detail().contains("another sort order"));
    }
}
