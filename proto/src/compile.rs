//! Compiles a folder of proto files, ours or anyone's, with no `protoc`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use prost_reflect::DescriptorPool;
use protox::file::{
    ChainFileResolver, DescriptorSetFileResolver, File, FileResolver, GoogleFileResolver,
};

#[derive(Debug, thiserror::Error)]
pub enum CompileError {
    #[error("cannot read {path}: {1}", path = .0.display())]
    Unreadable(PathBuf, io::Error),
    #[error("{} holds no .proto files", .0.display())]
    Empty(PathBuf),
    /// The debug form is the one with a file, a line and a column.
    #[error("{0:?}")]
    Invalid(protox::Error),
}

/// A folder's files, and all that they import.
pub struct Compiled {
    pub pool: DescriptorPool,
    /// The names of the files that are in the folder itself.
    pub own_files: Vec<String>,
}

/// Compiles every `.proto` file under `root`, which is also where imports start.
///
/// The well-known types, `google/api` and Driftstack's options need not be in the folder.
pub fn folder(root: &Path) -> Result<Compiled, CompileError> {
    let mut own_files = Vec::new();
    find(root, "", &mut own_files)?;
    if own_files.is_empty() {
        return Err(CompileError::Empty(root.to_owned()));
    }
    own_files.sort();

    let mut resolver = ChainFileResolver::new();
    resolver.add(Folder(root.to_owned()));
    resolver.add(GoogleFileResolver::new());
    if let Ok(ours) = DescriptorSetFileResolver::decode(crate::DESCRIPTOR_SET) {
        resolver.add(ours);
    }
    let mut compiler = protox::Compiler::with_file_resolver(resolver);
    compiler.include_imports(true).include_source_info(true);
    compiler.open_files(&own_files).map_err(CompileError::Invalid)?;
    Ok(Compiled { pool: compiler.descriptor_pool(), own_files })
}

/// Hidden entries, such as editors' and macOS's side files, are not part of a contract.
fn find(root: &Path, prefix: &str, found: &mut Vec<String>) -> Result<(), CompileError> {
    let folder = root.join(prefix);
    let unreadable = |error| CompileError::Unreadable(folder.clone(), error);
    for entry in fs::read_dir(&folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') {
            continue;
        }
        if entry.path().is_dir() {
            find(root, &format!("{prefix}{name}/"), found)?;
        } else if name.ends_with(".proto") {
            found.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}

/// Reads files as editors save them: with a byte order mark, or CRLF line ends.
struct Folder(PathBuf);

impl FileResolver for Folder {
    fn open_file(&self, name: &str) -> Result<File, protox::Error> {
        let unreadable =
            |cause: &dyn std::fmt::Display| protox::Error::new(format!("{name}: {cause}"));
        let bytes = fs::read(self.0.join(name)).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => protox::Error::file_not_found(name),
            _ => unreadable(&error),
        })?;
        let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
        let text = text.ok_or_else(|| unreadable(&"it is not UTF-8; save it as UTF-8"))?;
        File::from_source(
            name,
            &text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        )
    }
}
