use std::process::ExitCode;

use driftstack_kit::process;
use driftstack_kit::settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-audit",
        |settings| settings.services[Service::Audit].listen,
        driftstack_audit::start,
    )
}
