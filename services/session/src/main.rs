use std::process::ExitCode;

use driftstack_runtime::process;
use driftstack_settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-session",
        |settings| settings.services[Service::Session].listen,
        driftstack_session::start,
    )
}
