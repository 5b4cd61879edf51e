use std::process::ExitCode;

use driftstack_kit::process;
use driftstack_kit::settings::Service;

fn main() -> ExitCode {
    process::main(
        "driftstack-usage",
        |settings| settings.services[Service::Usage].listen,
        driftstack_usage::start,
    )
}
