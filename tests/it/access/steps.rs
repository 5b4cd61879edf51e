//! What people do to teams, and how a random sequence of it is chosen.

use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::IteratorRandom;

use super::model::{Model, PEOPLE, Reach, TEAMS};

/// `by` is a credential.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Invite {
        by: usize,
        team: usize,
        to: usize,
        role: Reach,
    },
    Accept {
        invite: usize,
    },
    /// No role is a removal.
    SetRole {
        by: usize,
        team: usize,
        person: usize,
        role: Option<Reach>,
    },
    MakeKey {
        by: usize,
        team: usize,
    },
    MakeEndpoint {
        by: usize,
        team: usize,
    },
    MakeProvider {
        by: usize,
        team: usize,
        role: Reach,
    },
    EditProvider {
        by: usize,
        provider: usize,
        edit: Edit,
    },
    /// With `links`, the holder starts it with their own key.
    SignIn {
        provider: usize,
        subject: Subject,
        links: bool,
    },
    Suspend {
        person: usize,
        suspended: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Role(Reach),
    Enable(bool),
    DiscoveryUrl,
    Delete,
}

/// Whom an identity provider names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// One of the people who have an account of their own.
    Holder(usize),
    Stranger(usize),
}

/// An account may have no more.
const MAX_ENDPOINTS: usize = 10;

impl Step {
    /// Most random steps would be refused, so four in five are drawn from those that are allowed.
    pub fn choose(random: &mut StdRng, model: &Model) -> Self {
        let may_be_refused = random.random_ratio(1, 5);
        loop {
            let kind = random.random_range(0..20);
            let mut tries = (0..50).filter_map(|_| Self::draw(random, model, kind));
            if let Some(step) = tries.find(|step| may_be_refused || model.after(*step).is_some()) {
                return step;
            }
        }
    }

    fn draw(random: &mut StdRng, model: &Model, kind: u8) -> Option<Self> {
        let by = random.random_range(0..model.credentials.len());
        let (team, holder) = (random.random_range(0..TEAMS), random.random_range(0..PEOPLE));
        let role = if random.random_ratio(3, 4) { Reach::Write } else { Reach::Read };
        let provider = (0..model.providers.len()).choose(random);
        // What an owner makes is seldom in doubt.
        let maker = Some(by)
            .filter(|by| model.credentials[*by].person != team || random.random_ratio(1, 20));
        Some(match kind {
            0..3 => Self::Invite { by, team, to: holder, role },
            3..6 => Self::Accept { invite: (0..model.invites.len()).choose(random)? },
            6 | 7 => {
                let &(team, person) = model.roles.keys().choose(random)?;
                let role =
                    [None, Some(Reach::Read), Some(Reach::Write)].into_iter().choose(random)?;
                Self::SetRole { by, team, person, role }
            }
            8..11 => Self::MakeKey { by: maker?, team },
            11 if model.endpoints.len() < MAX_ENDPOINTS => Self::MakeEndpoint { by: maker?, team },
            12 => Self::MakeProvider { by: maker?, team, role },
            13 | 14 => {
                let now = &model.providers[provider?];
                let other_role = if now.role == Reach::Read { Reach::Write } else { Reach::Read };
                let edit = match random.random_range(0..8) {
                    0 => Edit::Delete,
                    1 => Edit::Role(other_role),
                    2..5 => Edit::DiscoveryUrl,
                    _ => Edit::Enable(!now.enabled),
                };
                Self::EditProvider { by, provider: provider?, edit }
            }
            15..18 => {
                let (subject, links) = match random.random() {
                    true => (Subject::Holder(holder), random.random()),
                    false => (Subject::Stranger(holder % 2), false),
                };
                Self::SignIn { provider: provider?, subject, links }
            }
            18 => {
                let person = random.random_range(0..model.suspended.len());
                Self::Suspend { person, suspended: true }
            }
            _ => {
                let mut suspended = (0..model.suspended.len()).filter(|it| model.suspended[*it]);
                Self::Suspend { person: suspended.next()?, suspended: false }
            }
        })
    }
}
