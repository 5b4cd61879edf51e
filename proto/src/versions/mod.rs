//! The versions of the public API, and what each of them serves.
//!
//! The gateway, the OpenAPI generator, the contract check and the usage service all take the rule
//! of inheritance from here.

mod operations;
mod registry;
mod subject;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use operations::{Operation, Route};
pub use registry::{Registry, RegistryError, State, Version};
pub use subject::Subject;

/// The `versions.toml` that this build was made with.
pub fn registry() -> &'static Registry {
    #[allow(clippy::expect_used, reason = "the file is part of the build, and a test reads it")]
    static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
        Registry::parse(include_str!("../../versions.toml")).expect("a valid versions.toml")
    });
    &REGISTRY
}

/// The 2 of `v2`. `None` if the text is not the name of a version.
pub fn number(name: &str) -> Option<u32> {
    let digits = name.strip_prefix('v')?;
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?
}

/// The version that declares a package, a type or a method: `v1` for `driftstack.v1.Usage`.
pub fn declaring(full_name: &str) -> Option<&str> {
    let name = full_name.strip_prefix("driftstack.")?.split('.').next()?;
    number(name).map(|_| name)
}
