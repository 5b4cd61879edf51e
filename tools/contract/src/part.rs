//! The parts of the contract. Each has a snapshot, and a file's package says which it is in.

use std::fmt;

use driftstack_proto::versions;
use prost_reflect::FileDescriptor;

use crate::contract::Contract;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// `driftstack.v1`, `driftstack.v2` and so on.
    Version(String),
    /// `driftstack.admin`.
    Admin,
    /// All the rest, such as the options and the error list.
    Shared,
}

impl Part {
    /// `driftstack.internal` is in no part.
    pub fn of(file: &FileDescriptor) -> Option<Self> {
        let package = file.package_name().strip_prefix("driftstack.");
        match package.and_then(|package| package.split('.').next()) {
            Some("internal") => None,
            Some("admin") => Some(Self::Admin),
            Some(name) if versions::number(name).is_some() => Some(Self::Version(name.to_owned())),
            _ => Some(Self::Shared),
        }
    }

    pub fn holds(&self, file: &FileDescriptor) -> bool {
        Self::of(file).as_ref() == Some(self)
    }

    /// This part's files, and those that they import.
    pub fn select(&self, whole: &Contract) -> Contract {
        whole.select(|file| self.holds(file))
    }

    /// Relative to the proto folder.
    pub fn descriptors_file(&self) -> String {
        format!("snapshots/{self}.descriptors.json")
    }

    /// Only a version has an OpenAPI document.
    pub fn openapi_file(&self) -> Option<String> {
        matches!(self, Self::Version(_)).then(|| format!("snapshots/{self}.openapi.json"))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Version(name) => name,
            Self::Admin => "admin",
            Self::Shared => "shared",
        })
    }
}
