use std::process::ExitCode;

use driftstack_runtime::process;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    process::main_with_workers(
        "driftstack-gateway",
        |settings| settings.gateway.listen,
        |settings| settings.gateway.workers,
        driftstack_gateway::start,
    )
}
