//! A set of proto files that is compared as one.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use driftstack_proto::compile;
use prost_reflect::{
    DescriptorPool, EnumDescriptor, ExtensionDescriptor, FileDescriptor, MessageDescriptor,
    ServiceDescriptor,
};

use crate::part::Part;

#[derive(Clone)]
pub struct Contract {
    /// The files, and all that they import.
    pub pool: DescriptorPool,
    files: BTreeMap<String, FileDescriptor>,
}

impl Contract {
    pub fn new(pool: &DescriptorPool, files: impl IntoIterator<Item = FileDescriptor>) -> Self {
        let files = files.into_iter().map(|file| (file.name().to_owned(), file)).collect();
        Self { pool: pool.clone(), files }
    }

    /// The files that are in the folder itself.
    pub fn compile(folder: &Path) -> Result<Self> {
        let compile::Compiled { pool, own_files } = compile::folder(folder)
            .with_context(|| format!("cannot compile {}", folder.display()))?;
        Ok(Self::new(&pool, own_files.iter().filter_map(|name| pool.get_file_by_name(name))))
    }

    /// All but `driftstack.internal`, of which only the files that others import are kept.
    pub fn public(&self) -> Self {
        self.select(|file| Part::of(file).is_some())
    }

    /// The files that are `wanted`, and those of this set that they import.
    pub fn select(&self, wanted: impl Fn(&FileDescriptor) -> bool) -> Self {
        let files = with_imports(self.files().filter(|file| wanted(file)).cloned());
        Self::new(&self.pool, files.filter(|file| self.file(file.name()).is_some()))
    }

    /// Adds the files of `whole` that `old` has too: a file that is no longer imported is not gone.
    pub fn with_files_of(mut self, old: &Self, whole: &Self) -> Self {
        let kept = whole.files.iter().filter(|(name, _)| old.files.contains_key(*name));
        self.files.extend(kept.map(|(name, file)| (name.clone(), file.clone())));
        self
    }

    pub fn file(&self, name: &str) -> Option<&FileDescriptor> {
        self.files.get(name)
    }

    /// In the order of their names.
    pub fn files(&self) -> impl Iterator<Item = &FileDescriptor> {
        self.files.values()
    }

    pub fn services(&self) -> impl Iterator<Item = ServiceDescriptor> {
        self.files().flat_map(FileDescriptor::services)
    }
}

/// The files, and all that they import at any depth, in the order of their names.
pub fn with_imports(
    files: impl IntoIterator<Item = FileDescriptor>,
) -> impl Iterator<Item = FileDescriptor> {
    let mut pending: Vec<_> = files.into_iter().collect();
    let mut found = BTreeMap::new();
    while let Some(file) = pending.pop() {
        if found.insert(file.name().to_owned(), file.clone()).is_none() {
            pending.extend(file.dependencies());
        }
    }
    found.into_values()
}

/// Whether the file ships with every protobuf compiler.
pub fn is_well_known(file: &str) -> bool {
    file.starts_with("google/protobuf/")
}

/// Whether the compiler has a copy of the file for a folder that lacks it.
pub fn is_supplied(file: &str) -> bool {
    is_well_known(file)
        || file.starts_with("google/api/")
        || file.starts_with("driftstack/options/")
}

/// Nested ones and the entries of maps included.
pub fn messages(file: &FileDescriptor) -> Vec<MessageDescriptor> {
    let mut found: Vec<_> = file.messages().collect();
    let mut next = 0;
    while let Some(message) = found.get(next).cloned() {
        found.extend(message.child_messages());
        next += 1;
    }
    found
}

pub fn enums(file: &FileDescriptor) -> Vec<EnumDescriptor> {
    file.enums().chain(messages(file).iter().flat_map(MessageDescriptor::child_enums)).collect()
}

pub fn extensions(file: &FileDescriptor) -> Vec<ExtensionDescriptor> {
    let messages = messages(file);
    file.extensions().chain(messages.iter().flat_map(MessageDescriptor::child_extensions)).collect()
}
