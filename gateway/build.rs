//! Lists the console's files, for `pages::console` to embed.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "console";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut files = Vec::new();
    walk(Path::new(FOLDER), &mut files)?;
    files.sort();
    let rows = files.iter().filter_map(|file| {
        let (content_type, path) = (content_type(file)?, format!("/{}", file.display()));
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        Some(format!("({path:?}, {content_type:?}, {text}),\n"))
    });
    let list = format!("&[\n{}]", rows.collect::<String>());
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("console.rs"), list)?)
}

fn walk(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type()?.is_dir() {
            walk(&entry.path(), files)?;
        } else {
            files.push(entry.path());
        }
    }
    Ok(())
}

/// `None` for a file that no browser asks for by its name, such as a type declaration.
fn content_type(file: &Path) -> Option<&'static str> {
    match file.extension()?.to_str()? {
        "css" => Some("text/css; charset=utf-8"),
        "js" => Some("text/javascript; charset=utf-8"),
        "json" => Some("application/json"),
        "svg" => Some("image/svg+xml"),
        _ => None,
    }
}
