//! Compiles every proto file with protox, so that no `protoc` is needed.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use protox::prost_reflect::prost::Message;
use protox::prost_reflect::{DescriptorPool, DynamicMessage, Value};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=driftstack");
    println!("cargo::rerun-if-changed=google");

    let mut files = Vec::new();
    find_protos(Path::new("google"), &mut files)?;
    find_protos(Path::new("driftstack"), &mut files)?;
    files.sort();

    let mut compiler = protox::Compiler::new(["."])?;
    compiler.include_imports(true).include_source_info(true);
    // The debug form of the error is the one with a file and a line.
    compiler.open_files(files).map_err(|error| format!("{error:?}"))?;

    // `file_descriptor_set()` would drop our custom options.
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let descriptors = without_bare_positions(&compiler.encode_file_descriptor_set());
    fs::write(out.join("descriptors.binpb"), descriptors.ok_or("malformed descriptors")?)?;

    let mut config = prost_build::Config::new();
    config.btree_map(["."]).enable_type_names().include_file("packages.rs");
    tonic_prost_build::configure()
        .build_transport(false)
        .compile_fds_with_config(compiler.file_descriptor_set(), config)?;
    Ok(())
}

/// Keeps only the source positions that carry a comment. The rest would take megabytes in every
/// process, which has no use for them.
fn without_bare_positions(set: &[u8]) -> Option<Vec<u8>> {
    let of_set =
        DescriptorPool::global().get_message_by_name("google.protobuf.FileDescriptorSet")?;
    let mut set = DynamicMessage::decode(of_set, set).ok()?;
    let has_comment = |position: &DynamicMessage| {
        ["leading_comments", "trailing_comments"].iter().any(|it| position.has_field_by_name(it))
    };
    for file in set.get_field_by_name_mut("file")?.as_list_mut()? {
        let source = file.as_message_mut()?.get_field_by_name_mut("source_code_info")?;
        let positions =
            source.as_message_mut()?.get_field_by_name_mut("location")?.as_list_mut()?;
        positions.retain(|position| Value::as_message(position).is_some_and(has_comment));
    }
    Some(set.encode_to_vec())
}

fn find_protos(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            find_protos(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "proto") {
            found.push(path);
        }
    }
    Ok(())
}
