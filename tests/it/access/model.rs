//! Who may do what, in as few rules as will say it. People, and all that they make, are numbered in
//! the order of their making. A team has its owner's number.

use std::collections::{BTreeMap, BTreeSet};

use super::steps::{Edit, Step, Subject};

/// The people who have an account of their own from the start.
pub const PEOPLE: usize = 4;
/// The first of them own the teams that are in play.
pub const TEAMS: usize = 3;

/// What a credential may do on a team. A member reads, and an admin writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    None,
    Read,
    Write,
}

#[derive(Clone, Debug)]
pub struct Credential {
    pub person: usize,
    pub kind: Kind,
    ended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// The key with every scope that a person starts with.
    Own,
    /// A key to read and write with, made on a team's account.
    Key {
        team: usize,
    },
    Session {
        team: usize,
        provider: usize,
    },
}

#[derive(Clone)]
pub struct Invite {
    team: usize,
    from: usize,
    pub to: usize,
    role: Reach,
    live: bool,
}

#[derive(Clone)]
pub struct Provider {
    pub team: usize,
    pub enabled: bool,
    pub deleted: bool,
    pub role: Reach,
    editors: BTreeSet<usize>,
    identities: BTreeMap<Subject, usize>,
}

#[derive(Clone)]
pub struct Endpoint {
    pub team: usize,
    maker: usize,
    pub active: bool,
}

#[derive(Clone, Default)]
pub struct Model {
    pub suspended: Vec<bool>,
    /// By team and person.
    pub roles: BTreeMap<(usize, usize), Reach>,
    removed: BTreeSet<(usize, usize)>,
    pub credentials: Vec<Credential>,
    pub invites: Vec<Invite>,
    pub providers: Vec<Provider>,
    pub endpoints: Vec<Endpoint>,
}

impl Model {
    pub fn new() -> Self {
        let mut model = Self { suspended: vec![false; PEOPLE], ..Self::default() };
        (0..PEOPLE).for_each(|person| model.issue(person, Kind::Own));
        model
    }

    pub fn reach(&self, credential: usize, team: usize) -> Reach {
        let Credential { person, kind, ended } = self.credentials[credential];
        let role = self.roles.get(&(team, person)).copied().unwrap_or(Reach::None);
        match kind {
            _ if ended || self.suspended[person] || self.suspended[team] => Reach::None,
            Kind::Key { team: own } if own != person => match own == team {
                true if self.is_admin(team, person) => Reach::Write,
                _ => Reach::None,
            },
            Kind::Session { team: own, .. } if own != team => Reach::None,
            _ if team == person => Reach::Write,
            _ => role,
        }
    }

    /// Whether it sees what only an account's holder may, such as their web sessions.
    pub fn is_holder(&self, credential: usize) -> bool {
        let Credential { person, kind, .. } = self.credentials[credential];
        !self.suspended[person] && [Kind::Own, Kind::Key { team: person }].contains(&kind)
    }

    /// The model after the step, or `None` if the step must be refused.
    pub fn after(&self, step: Step) -> Option<Self> {
        let mut next = self.clone();
        next.apply(step)?;
        // Whoever can no longer act as an admin loses what they set up, which may lock out others.
        let mut admins = self.admins();
        while let Some(&(team, person)) = admins.difference(&next.admins()).next() {
            admins.remove(&(team, person));
            next.stop_work_of(team, person);
        }
        Some(next)
    }

    fn apply(&mut self, step: Step) -> Option<()> {
        match step {
            Step::Invite { by, team, to, role } => {
                let from = self.manager(by, team).filter(|from| ![*from, team].contains(&to))?;
                self.end_invites(|invite| (invite.team, invite.to) == (team, to));
                self.invites.push(Invite { team, from, to, role, live: true });
            }
            Step::Accept { invite } => {
                let Invite { team, from, to, role, live } = self.invites[invite];
                require(live && !self.suspended[to] && !self.suspended[team])?;
                require(from == team || self.is_admin(team, from))?;
                self.invites[invite].live = false;
                self.set_role(team, to, Some(role));
            }
            Step::SetRole { by, team, person, role } => {
                let (manager, old) = (self.manager(by, team)?, self.roles[&(team, person)]);
                require(
                    old == Reach::Read || role == Some(old) || [team, person].contains(&manager),
                )?;
                self.set_role(team, person, role);
            }
            Step::MakeKey { by, team } => self.issue(self.manager(by, team)?, Kind::Key { team }),
            Step::MakeEndpoint { by, team } => {
                let maker = self.manager(by, team)?;
                self.endpoints.push(Endpoint { team, maker, active: true });
            }
            Step::MakeProvider { by, team, role } => {
                let (editors, identities) = ([self.manager(by, team)?].into(), BTreeMap::new());
                let (enabled, deleted) = (true, false);
                self.providers.push(Provider { team, enabled, deleted, role, editors, identities });
            }
            Step::EditProvider { by, provider, edit } => self.edit(by, provider, edit)?,
            Step::SignIn { provider, subject, links } => self.sign_in(provider, subject, links)?,
            Step::Suspend { person, suspended } => {
                self.suspended[person] = suspended;
                for team in 0..TEAMS {
                    if suspended && self.roles.get(&(team, person)) == Some(&Reach::Write) {
                        self.stop_work_of(team, person);
                    }
                }
            }
        }
        Some(())
    }

    fn edit(&mut self, by: usize, number: usize, edit: Edit) -> Option<()> {
        let editor = self.manager(by, self.providers[number].team)?;
        let provider = Some(&mut self.providers[number]).filter(|provider| !provider.deleted)?;
        provider.editors.insert(editor);
        match edit {
            Edit::Role(role) => provider.role = role,
            Edit::Enable(enabled) => provider.enabled = enabled,
            Edit::DiscoveryUrl => provider.identities.clear(),
            Edit::Delete => (provider.enabled, provider.deleted) = (false, true),
        }
        if edit == Edit::DiscoveryUrl || !provider.enabled {
            self.end_sessions(number);
        }
        Some(())
    }

    fn sign_in(&mut self, provider: usize, subject: Subject, links: bool) -> Option<()> {
        let Provider { team, enabled, role, ref identities, .. } = self.providers[provider];
        let known = identities.get(&subject).copied();
        let person = match (known, subject) {
            (Some(person), _) => person,
            (None, Subject::Holder(person)) => Some(person).filter(|_| links && person != team)?,
            (None, Subject::Stranger(_)) => {
                self.suspended.push(false);
                self.suspended.len() - 1
            }
        };
        require(enabled && !self.suspended[team] && !self.suspended[person])?;
        require(
            self.roles.contains_key(&(team, person)) || !self.removed.contains(&(team, person)),
        )?;
        self.roles.entry((team, person)).or_insert(role);
        self.providers[provider].identities.insert(subject, person);
        self.issue(person, Kind::Session { team, provider });
        Some(())
    }

    /// `None` removes them.
    fn set_role(&mut self, team: usize, person: usize, role: Option<Reach>) {
        let old = match role {
            Some(role) => self.roles.insert((team, person), role),
            None => self.roles.remove(&(team, person)),
        };
        if old.is_none() || old == role {
            return;
        }
        self.end_invites(|invite| {
            invite.team == team && [invite.from, invite.to].contains(&person)
        });
        if role == Some(Reach::Write) {
            return;
        }
        self.stop_work_of(team, person);
        for credential in self.credentials.iter_mut().filter(|it| it.person == person) {
            credential.ended |= match credential.kind {
                Kind::Own => false,
                Kind::Key { team: own } => own == team,
                Kind::Session { team: own, .. } => own == team && role.is_none(),
            };
        }
        if role.is_none() {
            self.removed.insert((team, person));
        }
    }

    fn stop_work_of(&mut self, team: usize, person: usize) {
        for number in 0..self.providers.len() {
            let provider = &mut self.providers[number];
            if provider.team == team && provider.editors.contains(&person) {
                provider.enabled = false;
                self.end_sessions(number);
            }
        }
        for endpoint in &mut self.endpoints {
            endpoint.active &= (endpoint.team, endpoint.maker) != (team, person);
        }
    }

    /// The person behind a credential that may manage the team.
    fn manager(&self, credential: usize, team: usize) -> Option<usize> {
        let Credential { person, kind, .. } = self.credentials[credential];
        let has_scope = !matches!(kind, Kind::Key { .. });
        (has_scope && self.reach(credential, team) == Reach::Write).then_some(person)
    }

    fn is_admin(&self, team: usize, person: usize) -> bool {
        let mut enabled = self.providers.iter().filter(|provider| provider.enabled);
        let can_sign_in = person < PEOPLE
            || enabled.any(|provider| provider.identities.values().any(|known| *known == person));
        self.roles.get(&(team, person)) == Some(&Reach::Write)
            && !self.suspended[person]
            && can_sign_in
    }

    fn admins(&self) -> BTreeSet<(usize, usize)> {
        self.roles.keys().copied().filter(|(team, person)| self.is_admin(*team, *person)).collect()
    }

    fn issue(&mut self, person: usize, kind: Kind) {
        self.credentials.push(Credential { person, kind, ended: false });
    }

    fn end_invites(&mut self, is_ended: impl Fn(&Invite) -> bool) {
        self.invites.iter_mut().for_each(|invite| invite.live &= !is_ended(invite));
    }

    fn end_sessions(&mut self, of: usize) {
        for credential in &mut self.credentials {
            credential.ended |=
                matches!(credential.kind, Kind::Session { provider, .. } if provider == of);
        }
    }
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
