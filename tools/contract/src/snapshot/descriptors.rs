//! A descriptor snapshot: a `FileDescriptorSet` in protobuf's JSON, less `google/protobuf`.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use prost::Message;
use prost_reflect::{DescriptorPool, DeserializeOptions, DynamicMessage, FileDescriptor};
use serde_json::{Value, json};

use super::{canonical, parse_json};
use crate::contract::{Contract, is_supplied, is_well_known, with_imports};

/// The contract's files and all that they import, so that the snapshot can be read by itself.
pub fn of(contract: &Contract) -> Result<Value> {
    let files = with_imports(contract.files().cloned()).filter(|file| !is_well_known(file.name()));
    Ok(json!({"file": files.map(|file| canonical::file(&file)).collect::<Result<Vec<_>>>()?}))
}

pub fn parse(text: &str) -> Result<Contract> {
    let json = parse_json(text)?;
    // The options are declared in the snapshot itself, so the first reading must skip them.
    let declared = read(&json, &DescriptorPool::global(), false)?;
    let pool = read(&json, &declared, true)?;
    Ok(Contract::new(&pool, pool.files().filter(|file| !is_well_known(file.name()))))
}

fn read(json: &Value, known: &DescriptorPool, is_strict: bool) -> Result<DescriptorPool> {
    let set = known.get_message_by_name("google.protobuf.FileDescriptorSet");
    let options = DeserializeOptions::new().deny_unknown_fields(is_strict);
    let set = DynamicMessage::deserialize_with_options(
        set.context("no descriptor.proto")?,
        json,
        &options,
    )?;
    let mut pool = DescriptorPool::global();
    pool.decode_file_descriptor_set(set.encode_to_vec().as_slice())?;
    Ok(pool)
}

/// The snapshots as one binary `FileDescriptorSet` for buf. Of two copies of a file, the later wins.
pub fn for_buf<'a>(snapshots: impl Iterator<Item = &'a Contract>, source: &Contract) -> Vec<u8> {
    /// buf's `ImageFileExtension { is_import: true }`, as field 8042 of a file.
    const IS_IMPORT: [u8; 6] = [0xd2, 0xf6, 0x03, 0x02, 0x08, 0x01];

    let files = snapshots.flat_map(|snapshot| with_imports(snapshot.files().cloned()));
    let by_name: BTreeMap<_, _> = files.map(|file| (file.name().to_owned(), file)).collect();
    let mut ordered = Vec::new();
    by_name.values().for_each(|file| imports_first(file, &by_name, &mut ordered));

    let mut set = Vec::new();
    for file in ordered {
        let mut bytes = file.encode_to_vec();
        if is_supplied(file.name()) && source.file(file.name()).is_none() {
            bytes.extend(IS_IMPORT);
        }
        prost::encoding::bytes::encode(1, &bytes, &mut set);
    }
    set
}

fn imports_first(
    file: &FileDescriptor,
    by_name: &BTreeMap<String, FileDescriptor>,
    ordered: &mut Vec<FileDescriptor>,
) {
    if !ordered.contains(file) {
        for import in file.dependencies().filter_map(|import| by_name.get(import.name())) {
            imports_first(import, by_name, ordered);
        }
        ordered.push(file.clone());
    }
}
