//! The Driftstack contract: descriptors and generated gRPC code.

use std::sync::LazyLock;

use prost_reflect::DescriptorPool;

mod by_name;
pub mod compile;
pub mod rules;
pub mod scopes;
pub mod versions;

#[allow(clippy::all, reason = "generated code")]
mod packages {
    include!(concat!(env!("OUT_DIR"), "/packages.rs"));
}

pub use packages::driftstack::*;
pub use packages::google;

/// Every proto file as an encoded `FileDescriptorSet`, with options and comments.
pub const DESCRIPTOR_SET: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.binpb"));

/// The descriptors of the whole contract, `driftstack.internal` included.
pub fn descriptors() -> &'static DescriptorPool {
    #[allow(clippy::expect_used, reason = "the build script wrote these bytes from a valid pool")]
    static POOL: LazyLock<DescriptorPool> =
        LazyLock::new(|| DescriptorPool::decode(DESCRIPTOR_SET).expect("valid descriptors"));
    &POOL
}
