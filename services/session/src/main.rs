use std::process::ExitCode;

use driftstack_kit::process;
use driftstack_kit::settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-session",
        |settings| settings.services[Service::Session].listen,
        driftstack_session::start,
    )
}
