//! Pages of the rules and decoders in a workspace, which are read from its files each time.

use std::cmp::Ordering;

use driftstack_kit::{Error, Result};
use driftstack_proto::v1 as pb;
use driftstack_wazuh::{Decoder, Rule};

use crate::projects::content::int;

type Sort<T> = (&'static str, fn(&T, &T) -> Ordering);

pub const RULE_SORTS: &[Sort<Rule>] = &[
    ("load_order", |_, _| Ordering::Equal),
    ("id", |a, b| a.id.cmp(&b.id)),
    ("level", |a, b| a.level.cmp(&b.level)),
];
pub const DECODER_SORTS: &[Sort<Decoder>] =
    &[("load_order", |_, _| Ordering::Equal), ("name", |a, b| a.name.cmp(&b.name))];

pub struct Page<'r> {
    pub limit: i32,
    pub offset: i32,
    pub sort: &'r str,
    pub order: pb::Order,
}

impl Page<'_> {
    /// `items` are in load order, which also breaks ties.
    pub fn of<T>(&self, mut items: Vec<T>, sorts: &[Sort<T>]) -> Result<Vec<T>> {
        let (_, compare) = sorts.iter().find(|(name, _)| *name == self.sort).ok_or_else(|| {
            let names: Vec<_> = sorts.iter().map(|(name, _)| *name).collect();
            Error::invalid("sort", format!("must be one of {}", names.join(", ")))
        })?;
        items.sort_by(compare);
        if self.order == pb::Order::Desc {
            items.reverse();
        }
        Ok(items.into_iter().skip(self.offset as usize).take(self.limit as usize).collect())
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
