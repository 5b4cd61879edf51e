use std::process::ExitCode;

use driftstack_runtime::process;
use driftstack_settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-integration",
        |settings| settings.services[Service::Integration].listen,
        driftstack_integration::start,
    )
}
