use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=proto");
    println!("cargo::rerun-if-changed=../../../proto/driftstack/options");

    let mut compiler = protox::Compiler::new(["proto", "../../../proto"])?;
    compiler.include_imports(true).open_file("bench/v1/orders.proto")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("descriptors.binpb"), compiler.encode_file_descriptor_set())?;
    let generator = tonic_prost_build::configure().build_client(false).build_transport(false);
    Ok(generator.compile_fds(compiler.file_descriptor_set())?)
}
