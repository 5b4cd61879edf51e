//! The services that this install's parts call.

use driftstack_runtime::Context;
use driftstack_settings::{Service, Settings};
use driftstack_store::seal::Sealer;

use super::report::{Finding, Outcome, Report};
use crate::replicas::{Replica, addresses_in_use};

/// The gateway's own settings, and the operator's services behind it.
pub async fn check_gateway(report: &mut Report, settings: &Settings) {
    let finding = match driftstack_gateway::check(&Context::new(settings.clone())) {
        Ok(()) => Finding::ok("its routes compile"),
        Err(error) => Finding::fail(error, "mend that setting, or the mount's protos"),
    };
    report.add("gateway", finding);
    for (name, mount) in &settings.mounts {
        let check = async {
            let remedy = format!("start it, or mend `mounts.{name}.addresses`");
            let found = find(&mount.addresses).await.map_err(|it| Finding::fail(it, remedy))?;
            Ok(Finding::ok(format!("at {}", found.join(", "))))
        };
        report.check(format!("mount {name}"), check).await;
    }
}

/// An install of which nothing runs is one that has yet to be started, and that is no failure.
pub async fn check_services(report: &mut Report, settings: &Settings) {
    report.begin("the services");
    let mut found = Vec::new();
    for service in Service::ALL {
        found.push((service, find(&settings.addresses(service)).await));
    }
    if found.iter().all(|(_, addresses)| addresses.is_err()) {
        let remedy = "start `driftstack serve` or the binaries, or mend `services.*.addresses`";
        return report.add("peers", Finding::warn("no service is running", remedy));
    }
    for (service, addresses) in found {
        report.check(format!("peer {}", service.name()), ask(settings, service, addresses)).await;
    }
}

/// `Err` says which name has no replica.
async fn find(names: &[String]) -> Result<Vec<String>, String> {
    let mut found = Vec::new();
    for name in names {
        match addresses_in_use(name).await {
            Ok(addresses) if addresses.is_empty() => {
                return Err(format!("nothing listens at {name}"));
            }
            Ok(addresses) => found.extend(addresses),
            Err(error) => return Err(format!("{error:#}")),
        }
    }
    Ok(found)
}

async fn ask(
    settings: &Settings,
    service: Service,
    addresses: Result<Vec<String>, String>,
) -> Outcome {
    let name = service.name();
    let addresses = addresses.map_err(|cause| {
        Finding::fail(
            cause,
            format!("start driftstack-{name}, or mend `services.{name}.addresses`"),
        )
    })?;
    let mut replicas = Vec::new();
    for address in &addresses {
        replicas.push(Replica::ask(settings, service, address.clone()).await.map_err(|error| {
            let remedy = match error.to_string().contains("The database") {
                true => "bring its database back",
                false => "give every part the same `secrets.service` and `service_tls`",
            };
            Finding::fail(error, remedy)
        })?);
    }
    // A gateway's settings need no sealing keys.
    if let Ok(ours) = Sealer::new(&settings.secrets.sealing_keys).map(|sealer| sealer.key_ids())
        && let Some(other) = replicas.iter().find(|replica| replica.key_ids != ours)
    {
        return Ok(Finding::warn(
            format!("{} has other `secrets.sealing_keys` than these settings", other.name()),
            "restart it once the settings are right",
        ));
    }
    Ok(Finding::ok(format!("answers at {}", addresses.join(", "))))
}
