//! Each database, the schemas in it, and the keys that what it stores needs.

use driftstack_settings::{Service, Settings};
use driftstack_store::Schema;
use driftstack_store::schema::cause_of;
use driftstack_store::seal::Sealer;
use driftstack_team::LostTiers;
use sqlx::PgConnection;

use super::report::{Finding, Outcome, Report};
use crate::platform::schema_of;

/// What a replica opens beside its pool, to watch the server.
const UNPOOLED: i64 = 2;

#[derive(sqlx::FromRow)]
struct Server {
    database: String,
    version: String,
    encoding: String,
    is_standby: bool,
    is_durable: bool,
    connections: i32,
}

pub async fn check(report: &mut Report, settings: &Settings, services: &[Service]) {
    let mut keys: Vec<_> = services.iter().map(|&service| settings.database_key(service)).collect();
    keys.sort();
    keys.dedup();
    for key in keys {
        let sharing = services.iter().filter(|&&service| settings.database_key(service) == key);
        let schemas: Vec<_> = sharing.copied().map(schema_of).collect();
        if !report.check(&key, server(settings, &schemas)).await {
            continue;
        }
        for schema in &schemas {
            let name = schema.service.name();
            if !report.check(format!("schema {name}"), migrations(settings, schema)).await {
                continue;
            }
            report.check(format!("sealing keys {name}"), sealing_keys(settings, schema)).await;
            if schema.service == Service::Team {
                report.check("tiers", tiers(settings, schema)).await;
            }
            if schema.service == Service::Audit {
                report.check("audit chain key", chain_key(settings, schema)).await;
            }
        }
    }
}

/// PostgreSQL itself refuses any write on it.
async fn connect(settings: &Settings, schema: &Schema) -> Result<PgConnection, Finding> {
    let mut connection = schema.connect(settings).await.map_err(|error| {
        let key = settings.database_key(schema.service);
        Finding::fail(error, format!("check `{key}`, and that the server, role and database exist"))
    })?;
    let read_only = sqlx::query("SET default_transaction_read_only = on");
    read_only.execute(&mut connection).await.map_err(refused)?;
    Ok(connection)
}

fn refused(error: sqlx::Error) -> Finding {
    Finding::fail(cause_of(&error), "the role should own the database and everything in it")
}

async fn server(settings: &Settings, schemas: &[Schema]) -> Outcome {
    let Some(first) = schemas.first() else { return Ok(Finding::ok("no service uses it")) };
    let server = sqlx::query_as(
        "SELECT current_database()::text AS database,
                split_part(current_setting('server_version'), ' ', 1) AS version,
                current_setting('server_encoding') AS encoding,
                pg_is_in_recovery() AS is_standby,
                'off' NOT IN (current_setting('fsync'), current_setting('synchronous_commit'))
                    AS is_durable,
                current_setting('max_connections')::int
                    - current_setting('superuser_reserved_connections')::int AS connections",
    );
    let Server { database, version, encoding, is_standby, is_durable, connections } =
        server.fetch_one(&mut connect(settings, first).await?).await.map_err(refused)?;
    let found = format!("`{database}` on PostgreSQL {version}");
    let wanted =
        schemas.len() as i64 * (i64::from(settings.database.max_connections.get()) + UNPOOLED);
    Ok(if is_standby {
        Finding::fail(format!("{found} is a standby, which takes no writes"), "name the primary")
    } else if encoding != "UTF8" {
        Finding::fail(
            format!("{found} is encoded in {encoding}"),
            "create it with ENCODING 'UTF8' TEMPLATE template0",
        )
    } else if !is_durable {
        Finding::warn(
            format!("{found} may lose acknowledged writes in a crash"),
            "turn the server's `fsync` and `synchronous_commit` on",
        )
    } else if wanted > connections.into() {
        Finding::warn(
            format!(
                "{found} takes {connections} connections, and one replica of each service may open {wanted}"
            ),
            "lower `database.max_connections`, or raise the server's `max_connections`",
        )
    } else {
        Finding::ok(found)
    })
}

async fn migrations(settings: &Settings, schema: &Schema) -> Outcome {
    let mut connection = connect(settings, schema).await?;
    let state = schema.state(&mut connection).await.map_err(|error| {
        Finding::fail(error, "the role should own the schema; restore a dump with --role")
    })?;
    if let Some((problem, remedy)) = state.conflict() {
        return Err(Finding::fail(problem, remedy));
    }
    if state.pending.is_empty() {
        return Ok(Finding::ok(match state.newer.len() {
            0 => "up to date".to_owned(),
            count => format!("{count} ahead of this binary, which can serve it"),
        }));
    }
    let pending = state.describe_pending();
    if !settings.database.migrate_on_start {
        return Err(Finding::fail(pending, "run `driftstack migrate`"));
    }
    let may_create = sqlx::query_scalar(
        "SELECT coalesce(has_schema_privilege(to_regnamespace($1)::oid, 'CREATE'),
                         has_database_privilege(current_database(), 'CREATE'))",
    );
    let may_create = may_create.bind(schema.service.name()).fetch_one(&mut connection);
    let may_create: bool = may_create.await.map_err(refused)?;
    Ok(if may_create {
        Finding::warn(pending, "run `driftstack migrate`, or let the next start apply them")
    } else {
        Finding::fail(
            format!("{pending}, and the role may not create tables"),
            "make it the database's owner, or run `driftstack migrate` as the owner",
        )
    })
}

async fn sealing_keys(settings: &Settings, schema: &Schema) -> Outcome {
    let sealer = Sealer::new(&settings.secrets.sealing_keys);
    let known = sealer.map_err(|error| Finding::fail(error, "add one"))?.key_ids();
    let mut connection = connect(settings, schema).await?;
    let (mut total, mut under_old_keys, mut unreadable) = (0, 0, Vec::new());
    for column in schema.sealed_columns() {
        for (key, count) in column.count_by_key(&mut connection).await.map_err(refused)? {
            total += count;
            match known.iter().position(|known| *known == key) {
                Some(0) => {}
                Some(_) => under_old_keys += count,
                None => unreadable.push(format!("{count} in {} (key {key})", column.name())),
            }
        }
    }
    if !unreadable.is_empty() {
        return Err(Finding::fail(
            format!("no key opens these stored values: {}", unreadable.join(", ")),
            "put the key that sealed them back in `secrets.sealing_keys`, from your copy of the keys",
        ));
    }
    Ok(Finding::ok(match (total, under_old_keys) {
        (0, _) => "nothing sealed is stored".to_owned(),
        (_, 0) => format!("the first key opens every stored value ({total})"),
        _ => format!(
            "they open every stored value ({total}); older keys are needed for {under_old_keys}"
        ),
    }))
}

async fn chain_key(settings: &Settings, schema: &Schema) -> Outcome {
    let mut connection = connect(settings, schema).await?;
    if !has_table(&mut connection, "chain_key").await? {
        return Ok(Finding::ok("there is no log yet"));
    }
    let remedy = "put the first `secrets.audit_chain_key` back, from your copy of the keys";
    match driftstack_audit::is_chain_key(settings, &mut connection).await {
        Ok(true) => Ok(Finding::ok("the log is signed with no other key")),
        Ok(false) => Err(Finding::fail("the audit log is signed with another key", remedy)),
        Err(error) => Err(Finding::fail(error, "the role should own the schema")),
    }
}

async fn tiers(settings: &Settings, schema: &Schema) -> Outcome {
    let mut connection = connect(settings, schema).await?;
    if !has_table(&mut connection, "accounts").await? {
        return Ok(Finding::ok("there are no accounts yet"));
    }
    match LostTiers::find(settings, &mut connection).await {
        Ok(None) => Ok(Finding::ok("every account's tier is in the settings")),
        Ok(Some(lost)) => Ok(Finding::warn(lost.to_string(), LostTiers::REMEDY)),
        Err(error) => Err(Finding::fail(error, "the role should own the schema")),
    }
}

async fn has_table(connection: &mut PgConnection, table: &str) -> Result<bool, Finding> {
    let is_made = sqlx::query_scalar("SELECT to_regclass($1) IS NOT NULL").bind(table);
    is_made.fetch_one(connection).await.map_err(refused)
}
