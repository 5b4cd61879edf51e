use std::process::ExitCode;

use driftstack_kit::process;

fn main() -> ExitCode {
    process::main(
        "driftstack-gateway",
        |settings| settings.gateway.listen,
        driftstack_gateway::start,
    )
}
