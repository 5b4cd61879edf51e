//! A customer's check of their own chain.

use driftstack_api::{Caller, Error, Result};
use driftstack_proto::admin::v1::AuditFault;

use super::fault::Fault;
use super::progress::Progress;
use super::rules::{MAX_ENTRIES, Verdict, Verifier};
use super::store;
use crate::chain::Link;
use crate::chain::store::ends;

pub struct Finding {
    /// The last link that this call, or one before it, found sound.
    pub sound: Link,
    pub outcome: Outcome,
}

pub enum Outcome {
    Intact,
    Broken(AuditFault),
    Incomplete { cursor: String },
}

impl Verifier {
    /// Checks the next stretch of the chain, which must pass through `earlier`.
    pub async fn verify_own_chain(
        &self,
        caller: &Caller,
        earlier: Option<Link>,
        cursor: Option<&str>,
    ) -> Result<Finding> {
        let account = caller.account();
        let mut progress = match cursor {
            Some(cursor) => Progress::decode(&self.key, account, cursor)?,
            None => Progress { sound: Link::default(), earlier: earlier.clone() },
        };
        if earlier.is_some() && earlier != progress.earlier {
            return Err(Error::bad_request(
                "`cursor` comes from a check that did not have this earlier head. Start again \
                 with no `cursor`.",
            ));
        }

        let _turn = self.turns.take(account).await?;
        let mut tx = store::snapshot(self.database.pool()).await?;
        let end = ends(&mut tx, &[account.0]).await?.pop();
        let end = end.ok_or_else(|| Error::internal("a chain's end was not found"))?;
        let (Progress { sound, earlier }, mut allowance) = (&mut progress, MAX_ENTRIES);
        let verdict = self.walk(&mut tx, &end, earlier.as_ref(), sound, &mut allowance).await?;
        tx.commit().await?;

        let outcome = match verdict {
            Verdict::Intact => Outcome::Intact,
            // A log has no head until its first entry arrives.
            Verdict::Broken(Fault::NoHead) if progress.sound.position == 0 => Outcome::Intact,
            Verdict::Broken(fault) => Outcome::Broken(fault.report(account.0, &progress.sound)),
            Verdict::Unfinished => {
                Outcome::Incomplete { cursor: progress.encode(&self.key, account) }
            }
        };
        Ok(Finding { sound: progress.sound, outcome })
    }
}
