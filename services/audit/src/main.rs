use std::process::ExitCode;

use driftstack_runtime::process;
use driftstack_settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-audit",
        |settings| settings.services[Service::Audit].listen,
        driftstack_audit::start,
    )
}
