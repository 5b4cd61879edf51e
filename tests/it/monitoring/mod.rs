//! Probes, logs and traces.

mod health;
mod logs;
mod traces;

/// TOML that sends a service's calls to `address` alone.
fn calling(service: &str, address: &str) -> String {
    format!("services.{service}.addresses = ['{address}']\n")
}
