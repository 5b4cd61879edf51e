//! `driftstack migrate`

use anyhow::{Result, ensure};
use driftstack_settings::{Service, Settings};
use driftstack_store::Schema;
use driftstack_store::schema::{State, Step};
use serde_json::{Value, json};

use crate::config::Config;
use crate::output::{Output, table};
use crate::platform::schema_of;
use crate::progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  driftstack migrate --config driftstack.toml --check    what a new release would apply
  driftstack migrate --config driftstack.toml
  DRIFTSTACK_DATABASE__URL=postgres://… driftstack migrate --only usage --json")]
pub struct Migrate {
    #[command(flatten)]
    config: Config,
    /// Change nothing, and exit with 1 unless this binary can serve every schema as it is
    #[arg(long)]
    check: bool,
    /// Only these services' schemas, such as team,usage
    #[arg(long, value_name = "SERVICE", value_delimiter = ',', value_parser = service)]
    only: Vec<Service>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

fn service(name: &str) -> Result<Service, String> {
    let found = Service::ALL.into_iter().find(|service| service.name() == name.trim());
    found.ok_or_else(|| format!("the services are {}", Service::ALL.map(Service::name).join(", ")))
}

impl Migrate {
    pub async fn run(self) -> Result<()> {
        let settings = self.config.load()?;
        let chosen = |service: &Service| self.only.is_empty() || self.only.contains(service);
        let schemas: Vec<_> = Service::ALL.into_iter().filter(chosen).map(schema_of).collect();

        let progress = Progress::new();
        let mut states = Vec::new();
        for schema in &schemas {
            progress.show(format_args!("Reading the schema {}", schema.service.name()));
            states.push(state(schema, &settings).await?);
        }
        // No schema is changed unless all of them can be.
        let applies = !self.check && states.iter().all(|state| state.conflict().is_none());
        let mut reports = Vec::new();
        for (schema, found) in schemas.iter().zip(&mut states) {
            let mut applied = Vec::new();
            if applies && !found.pending.is_empty() {
                progress.show(format_args!("Migrating the schema {}", schema.service.name()));
                applied = schema.migrate(&settings).await?;
                *found = state(schema, &settings).await?;
            }
            reports.push(report(schema.service, found, &applied));
        }
        drop(progress);

        let ready = states.iter().all(|it| it.pending.is_empty() && it.conflict().is_none());
        Output { json: self.json }.show(&json!({"ready": ready, "schemas": reports}), as_text)?;
        states.iter().try_for_each(State::ensure_compatible)?;
        ensure!(ready, "migrations are pending: run `driftstack migrate` to apply them");
        Ok(())
    }
}

async fn state(schema: &Schema, settings: &Settings) -> Result<State> {
    schema.state(&mut schema.connect(settings).await?).await
}

fn report(service: Service, state: &State, applied: &[Step]) -> Value {
    let names = |steps: &[Step]| steps.iter().map(Step::to_string).collect::<Vec<_>>();
    let status = if !state.too_new.is_empty() {
        "too_new"
    } else if !state.edited.is_empty() {
        "edited"
    } else if !state.pending.is_empty() {
        "pending"
    } else if !state.newer.is_empty() {
        "newer"
    } else {
        "current"
    };
    json!({
        "service": service.name(),
        "status": status,
        "applied": names(applied),
        "pending": names(&state.pending),
        "breaking": state.pending.iter().any(Step::is_breaking),
        "newer": names(&state.newer),
        "too_new": names(&state.too_new),
        "edited": names(&state.edited),
    })
}

fn as_text(report: &Value) -> String {
    let schemas = report["schemas"].as_array().into_iter().flatten();
    let mut text = table(&report["schemas"], &["service", "status"]) + "\n";
    for schema in schemas.clone() {
        for list in ["applied", "pending", "newer", "too_new", "edited"] {
            for step in schema[list].as_array().into_iter().flatten().filter_map(Value::as_str) {
                let service = schema["service"].as_str().unwrap_or_default();
                text += &format!("\n{list} in {service}: {step}");
            }
        }
    }
    if schemas.clone().any(|schema| schema["breaking"] == true) {
        text += "\n\nA pending migration is not additive. Before you apply it, stop every replica \
                 that lacks the migration whose number ends its name.";
    }
    text.trim_end().to_owned()
}
