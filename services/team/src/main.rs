use std::process::ExitCode;

use driftstack_runtime::process;
use driftstack_settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-team",
        |settings| settings.services[Service::Team].listen,
        driftstack_team::start,
    )
}
