use std::process::ExitCode;

use driftstack_kit::process;
use driftstack_kit::settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-team",
        |settings| settings.services[Service::Team].listen,
        driftstack_team::start,
    )
}
