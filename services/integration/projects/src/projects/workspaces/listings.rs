//! Pages of the rules and decoders in a workspace, which are read from its files each time.

use std::collections::HashMap;
use std::marker::PhantomData;

use driftstack_api::{Error, Result, token};
use driftstack_proto::v1 as pb;
use driftstack_store::paging::{CursorPage, KeysetRequest, choose_sort};
use driftstack_wazuh::{Decoder, Rule, load_order};
use serde::{Deserialize, Serialize};

use crate::projects::content::int;

/// How much of a name a cursor holds. A file may have names of any length.
const MAX_KEY_CHARS: usize = 200;

/// A rule or a decoder.
pub trait Definition {
    const SORTS: &[&str];

    fn key(&self, sort: &str) -> Key;
    fn path(&self) -> &str;
    /// What it is known by, wherever in its file it moves.
    fn name(&self) -> String;
}

/// A value in the sorted field. Those that have none come first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Key {
    Number(Option<u32>),
    Text(String),
}

/// Where a page ended. Lines shift as a file is edited, so it names the definitions on either side.
#[derive(Serialize, Deserialize)]
pub struct Bookmark {
    key: Key,
    path: String,
    last: Identity,
    /// `None` if what followed had another key or file, which are then enough to find the place.
    next: Option<Identity>,
}

/// A hash of the name, and how many before it in the file have that name too.
type Identity = (u32, u32);

/// An order of definitions. Load order breaks ties.
pub struct Sorted<T> {
    sort: &'static str,
    descending: bool,
    of: PhantomData<fn(T)>,
}

impl<T: Definition> Sorted<T> {
    pub fn new(sort: &str, order: pb::Order) -> Result<Self> {
        let (sort, descending) = (choose_sort(sort, T::SORTS)?, order == pb::Order::Desc);
        Ok(Self { sort, descending, of: PhantomData })
    }

    pub fn request(&self, limit: i32, cursor: Option<&str>) -> Result<KeysetRequest<Bookmark>> {
        KeysetRequest::new(limit, cursor, self.sort, self.descending)
    }

    /// `all` is in load order.
    pub fn by_offset(&self, all: Vec<T>, limit: i32, offset: i32) -> Vec<T> {
        let page = self.arrange(all).into_iter().skip(offset as usize).take(limit as usize);
        page.map(|(item, _)| item).collect()
    }

    /// `all` is in load order.
    pub fn by_cursor(&self, all: Vec<T>, page: &KeysetRequest<Bookmark>) -> Result<CursorPage<T>> {
        let all = self.arrange(all);
        let start = page.after.as_ref().map_or(Ok(0), |mark| self.resume(&all, mark))?;
        let mut rest = all.into_iter().skip(start).peekable();
        page.page(std::iter::from_fn(|| {
            let (item, last) = rest.next()?;
            let (key, path) = (self.short_key(&item), item.path().to_owned());
            let next =
                rest.peek().filter(|(next, _)| next.path() == path && self.short_key(next) == key);
            Some((Bookmark { next: next.map(|next| next.1), key, path, last }, item))
        }))
    }

    fn arrange(&self, all: Vec<T>) -> Vec<(T, Identity)> {
        let mut seen = HashMap::<_, u32>::new();
        let identify = |item: T| {
            let [a, b, c, d, ..] = token::hash(item.name());
            let name = u32::from_be_bytes([a, b, c, d]);
            let count = seen.entry((item.path().to_owned(), name)).or_default();
            *count += 1;
            (item, (name, *count - 1))
        };
        let mut all: Vec<_> = all.into_iter().map(identify).collect();
        all.sort_by_cached_key(|(item, _)| item.key(self.sort));
        if self.descending {
            all.reverse();
        }
        all
    }

    /// The position of the first definition after a bookmark.
    fn resume(&self, all: &[(T, Identity)], mark: &Bookmark) -> Result<usize> {
        let side = |(item, _): &(T, Identity)| {
            let side =
                self.short_key(item).cmp(&mark.key).then(load_order(item.path(), &mark.path));
            if self.descending { side.reverse() } else { side }
        };
        let find = |wanted| all.iter().position(|item| item.1 == wanted && side(item).is_eq());
        let beyond = || all.iter().position(|item| side(item).is_gt()).unwrap_or(all.len());
        match (find(mark.last), mark.next.map(find)) {
            (Some(last), _) => Ok(last + 1),
            (None, Some(Some(next))) => Ok(next),
            (None, Some(None)) if all.iter().any(|item| side(item).is_eq()) => {
                Err(Error::bad_request(
                    "`cursor` marks a place that was since edited out of its file. Start again with no `cursor`.",
                ))
            }
            (None, _) => Ok(beyond()),
        }
    }

    fn short_key(&self, item: &T) -> Key {
        match item.key(self.sort) {
            Key::Text(text) => Key::Text(text.chars().take(MAX_KEY_CHARS).collect()),
            number => number,
        }
    }
}

impl Definition for Rule {
    const SORTS: &[&str] = &["load_order", "id", "level"];

    fn key(&self, sort: &str) -> Key {
        Key::Number(match sort {
            "id" => self.id,
            "level" => self.level,
            _ => None,
        })
    }

    fn path(&self) -> &str {
        &self.path
    }

    fn name(&self) -> String {
        self.id.map_or_else(|| self.description.clone(), |id| id.to_string())
    }
}

impl Definition for Decoder {
    const SORTS: &[&str] = &["load_order", "name"];

    fn key(&self, sort: &str) -> Key {
        if sort == "name" { Key::Text(self.name.clone()) } else { Key::Number(None) }
    }

    fn path(&self) -> &str {
        &self.path
    }

    fn name(&self) -> String {
        self.name.clone()
    }
}

pub fn rule(Rule { id, level, description, path, line }: Rule) -> pb::WazuhRule {
    let description = Some(description).filter(|text| !text.is_empty());
    pb::WazuhRule { id: id.map(int), level: level.map(int), description, path, line: int(line) }
}

pub fn decoder(Decoder { name, parent, path, line }: Decoder) -> pb::WazuhDecoder {
    let name = Some(name).filter(|name| !name.is_empty());
    pb::WazuhDecoder { name, parent, path, line: int(line) }
}
