//! What can be wrong with a chain, and how each fault is recognised.

use driftstack_api::id::AccountId;
use driftstack_proto::admin::v1::{AuditFault, AuditFaultKind};
use uuid::Uuid;

use crate::chain::{ChainKey, Head, Link};
use crate::entry::Entry;

pub enum Fault {
    /// The entry is not what was signed for its position.
    Edited(Uuid),
    /// The entry is signed, and says that it was appended to a chain with a bad head.
    AfterBreak(Uuid),
    /// The entry is signed, and lies past the head.
    PastHead(Uuid),
    /// The entry is signed, and is not the one that the customer saw in its place.
    NotEarlierHead(Uuid),
    ShortOfEarlierHead,
    Gap,
    CutTail,
    NoHead,
    EditedHead,
}

/// Checks the entry that is stored next after `sound`.
pub fn check_entry(
    key: &ChainKey,
    head: Option<&Head>,
    sound: &Link,
    entry: &Entry,
    stored: &Link,
) -> Result<(), Fault> {
    if stored.position > sound.next_position() {
        return Err(Fault::Gap);
    }
    if key.link(sound, entry) != *stored {
        let after_break = key.link(&Link::broken_after(sound.position), entry) == *stored;
        return Err(if after_break {
            Fault::AfterBreak(entry.id)
        } else {
            Fault::Edited(entry.id)
        });
    }
    let passed = head.filter(|head| head.last.position < stored.position);
    if passed.is_some_and(|head| key.signed(entry.account_id, head)) {
        return Err(Fault::PastHead(entry.id));
    }
    Ok(())
}

/// Checks a sound entry against a head that the customer kept.
pub fn check_earlier(earlier: Option<&Link>, entry: &Entry, stored: &Link) -> Result<(), Fault> {
    match earlier {
        Some(earlier) if earlier.position == stored.position && earlier != stored => {
            Err(Fault::NotEarlierHead(entry.id))
        }
        _ => Ok(()),
    }
}

/// Checks that a chain whose entries end at `sound` is meant to end there.
pub fn check_end(
    key: &ChainKey,
    account: Uuid,
    head: Option<&Head>,
    sound: &Link,
) -> Result<(), Fault> {
    match head {
        None => Err(Fault::NoHead),
        Some(head) if !key.signed(account, head) => Err(Fault::EditedHead),
        Some(head) if head.last.position > sound.position => Err(Fault::CutTail),
        Some(head) if head.last != *sound => Err(Fault::EditedHead),
        Some(_) => Ok(()),
    }
}

impl Fault {
    /// The fault as it is reported, in a chain that is sound up to `sound`.
    pub fn report(self, account: Uuid, sound: &Link) -> AuditFault {
        use AuditFaultKind::{Edited, Missing};
        let (kind, entry, detail) = match self {
            Self::Edited(id) => (
                Edited,
                Some(id),
                "The entry is not the one that was signed for this position: it was changed, moved \
                 or inserted.",
            ),
            Self::AfterBreak(id) => (
                Missing,
                Some(id),
                "When this entry was appended, the chain's head had been removed or changed. \
                 Entries before it may be missing.",
            ),
            Self::PastHead(id) => (
                Edited,
                Some(id),
                "The entry lies past the chain's head, which was set back to an earlier one.",
            ),
            Self::NotEarlierHead(id) => (
                Edited,
                Some(id),
                "This entry's hash is not the earlier head's. If that head is from this log, the \
                 log was rewritten here or before.",
            ),
            Self::ShortOfEarlierHead => (
                Missing,
                None,
                "The chain ends before the earlier head. If that head is from this log, the entries \
                 from this position on are gone.",
            ),
            Self::Gap => (Missing, None, "The entry at this position is gone."),
            Self::CutTail => (Missing, None, "The entries from this position on are gone."),
            Self::NoHead => (
                Missing,
                None,
                "The chain's head is gone. Entries from this position on may be gone with it.",
            ),
            Self::EditedHead => (
                Edited,
                None,
                "The chain's head was changed. Entries from this position on may be gone.",
            ),
        };
        AuditFault {
            account_id: AccountId(account).to_string(),
            position: sound.next_position(),
            entry_id: entry.map(|id| id.to_string()),
            kind: kind.into(),
            detail: detail.to_owned(),
        }
    }
}
