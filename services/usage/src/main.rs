use std::process::ExitCode;

use driftstack_runtime::process;
use driftstack_settings::Service;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    process::main(
        "driftstack-usage",
        |settings| settings.services[Service::Usage].listen,
        driftstack_usage::start,
    )
}
