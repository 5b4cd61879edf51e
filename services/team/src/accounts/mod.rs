//! The account itself, and what its holder may see and change of it.

mod handler;
mod handler_v2;
pub mod lost_tiers;
pub mod plan;
mod rules;
pub mod store;

use driftstack_api::clock::Time;
use driftstack_api::id::AccountId;
use driftstack_api::{Error, ErrorType};
use driftstack_proto::v1 as pb;
use plan::Plan;

#[derive(sqlx::FromRow)]
pub struct Account {
    pub id: AccountId,
    pub email: String,
    /// Its address is only an identity provider's word: it is not reserved, verified or mailed.
    pub made_by_sso: bool,
    pub email_verified_at: Option<Time>,
    pub password_hash: Option<String>,
    /// Two sign-ups named different passwords before the address was verified.
    pub contested: bool,
    pub status: Status,
    #[sqlx(flatten)]
    pub profile: Profile,
    pub email_opt_outs: Vec<String>,
    #[sqlx(flatten)]
    pub plan: Plan,
    pub created_at: Time,
}

/// The fields that the holder may change.
#[derive(Clone, serde::Serialize, sqlx::FromRow)]
pub struct Profile {
    pub name: Option<String>,
    pub timezone: Option<String>,
    pub slug: Option<String>,
    pub region: Option<Region>,
}

pub struct NewAccount<'a> {
    pub email: &'a str,
    pub name: Option<&'a str>,
    pub password_hash: Option<&'a str>,
    pub tier: &'a str,
    pub address: Address,
}

/// What is known of a new account's address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Address {
    Unverified,
    Verified,
    AssertedBySso,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum Status {
    Active,
    Suspended,
    Deleted,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(type_name = "text", rename_all = "lowercase")]
pub enum Region {
    Us,
    Eu,
    Apac,
}

impl Account {
    pub fn is_active(&self) -> bool {
        self.status == Status::Active
    }

    pub fn is_verified(&self) -> bool {
        self.email_verified_at.is_some()
    }
}

pub fn already_registered() -> Error {
    Error::new(
        ErrorType::EmailAlreadyRegistered,
        "An account already has this email address. Its holder can log in, or reset its password.",
    )
}

impl Status {
    pub fn from_proto(status: pb::AccountStatus) -> Option<Self> {
        match status {
            pb::AccountStatus::Unspecified => None,
            pb::AccountStatus::Active => Some(Self::Active),
            pb::AccountStatus::Suspended => Some(Self::Suspended),
            pb::AccountStatus::Deleted => Some(Self::Deleted),
        }
    }

    pub fn to_proto(self) -> pb::AccountStatus {
        match self {
            Self::Active => pb::AccountStatus::Active,
            Self::Suspended => pb::AccountStatus::Suspended,
            Self::Deleted => pb::AccountStatus::Deleted,
        }
    }
}

impl Region {
    fn from_proto(region: pb::Region) -> Option<Self> {
        match region {
            pb::Region::Unspecified => None,
            pb::Region::Us => Some(Self::Us),
            pb::Region::Eu => Some(Self::Eu),
            pb::Region::Apac => Some(Self::Apac),
        }
    }

    fn to_proto(self) -> pb::Region {
        match self {
            Self::Us => pb::Region::Us,
            Self::Eu => pb::Region::Eu,
            Self::Apac => pb::Region::Apac,
        }
    }
}
