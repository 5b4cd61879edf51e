use std::process::ExitCode;

use driftstack_kit::process;
use driftstack_kit::settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-integration",
        |settings| settings.services[Service::Integration].listen,
        driftstack_integration::start,
    )
}
