//! Reads the descriptors of an operator's own service.

use anyhow::{Context, Result, ensure};
use driftstack_proto::{compile, descriptors, rules};
use driftstack_settings::Mount;
use prost_reflect::{DescriptorPool, ServiceDescriptor};

/// The services that a mount declares. Copies of standard files and of ours are passed over.
pub fn services(mount: &Mount) -> Result<Vec<ServiceDescriptor>> {
    let pool = match (&mount.protos, &mount.descriptor_set) {
        (Some(folder), _) => compile::folder(folder)?.pool,
        (None, file) => {
            let file = file.as_ref().context("it needs `protos` or `descriptor_set`")?;
            let bytes =
                std::fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
            DescriptorPool::decode(bytes.as_slice()).with_context(|| {
                format!(
                    "{} is not a descriptor set with its imports; make one with `buf build -o FILE` or \
                     `protoc --include_imports -o FILE`",
                    file.display()
                )
            })?
        }
    };
    let own = |service: &ServiceDescriptor| {
        let name = service.full_name();
        !(name.starts_with("google.")
            || name.starts_with("grpc.")
            || rules::is_internal(service)
            || descriptors().get_service_by_name(name).is_some())
    };
    let services: Vec<_> = pool.services().filter(own).collect();
    ensure!(!services.is_empty(), "its proto files declare no service");
    Ok(services)
}
