use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use rustix::process::{Signal, getpgid, getpgrp, kill_process_group};
use sqlx::{Connection, PgConnection};
use tempfile::TempDir;

use super::cluster::PidFile;
use super::*;
use crate::Redis;
use crate::testing::{Owner, eventually, mode};

/// A folder that no other user may enter, like root's home.
fn closed_folder() -> TempDir {
    tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o700)).tempdir().unwrap()
}

async fn start(dir: impl AsRef<Path>) -> Postgres {
    Postgres::start(dir.as_ref(), Durability::Throwaway).await.unwrap()
}

async fn show(url: &str, setting: &str) -> sqlx::Result<String> {
    let mut connection = PgConnection::connect(url).await?;
    sqlx::query_scalar("SELECT current_setting($1)").bind(setting).fetch_one(&mut connection).await
}

/// Commits a row, and says how many there are now.
async fn count_visit(postgres: &Postgres) -> i64 {
    let mut db = PgConnection::connect(&postgres.url("postgres")).await.unwrap();
    let visit = "CREATE TABLE IF NOT EXISTS visits (); INSERT INTO visits DEFAULT VALUES";
    sqlx::raw_sql(visit).execute(&mut db).await.unwrap();
    sqlx::query_scalar("SELECT count(*) FROM visits").fetch_one(&mut db).await.unwrap()
}

#[tokio::test]
async fn data_survives_a_restart_in_an_awkward_place() {
    let temp = closed_folder();
    let dir = temp.path().join("it's \"São\" $HOME `x` \\").join("long ".repeat(40));
    let postgres = Postgres::start(&dir, Durability::Full).await.unwrap();
    assert_eq!(count_visit(&postgres).await, 1);
    assert_eq!(show(&postgres.url("postgres"), "fsync").await.unwrap(), "on");
    postgres.stop().await.unwrap();

    let postgres = Postgres::start(&dir, Durability::Full).await.unwrap();
    assert_eq!(count_visit(&postgres).await, 2);
    assert_eq!((mode(temp.path()), mode(&dir)), (0o700, 0o700));
    assert_eq!(mode(&dir.join("password")), 0o600);
    assert!(!fs::read_to_string(dir.join("server.log")).unwrap().contains(&postgres.password));
    postgres.stop().await.unwrap();
}

#[test]
fn throwaway_servers_run_side_by_side_and_outlive_their_runtime() {
    let runtime = || tokio::runtime::Runtime::new().unwrap();
    let both = async { tokio::try_join!(Postgres::start_throwaway(), Postgres::start_throwaway()) };
    let (first, second) = runtime().block_on(both).unwrap();
    runtime().block_on(async {
        assert_eq!((count_visit(&first).await, count_visit(&second).await), (1, 1));
        let url = first.url("postgres");
        assert_eq!(show(&url, "server_encoding").await.unwrap(), "UTF8");
        assert_eq!(show(&url, "max_connections").await.unwrap(), "400");
        assert_eq!(show(&url, "listen_addresses").await.unwrap(), "127.0.0.1");
        let error = show(&url.replace(&first.password, "wrong"), "port").await.unwrap_err();
        assert!(error.to_string().contains("password authentication failed"), "{error}");
        assert_ne!(getpgid(Some(first.server.as_ref().unwrap().pid())).unwrap(), getpgrp());

        let (stopped, dropped) = (first.dir.path().to_owned(), second.dir.path().to_owned());
        first.stop().await.unwrap();
        assert!(!stopped.exists());
        drop(second);
        eventually(|| !dropped.exists());
    });
}

#[tokio::test]
async fn servers_and_their_folders_go_when_the_owner_is_killed() {
    if Owner::is_this_process() {
        let postgres = Postgres::start_throwaway().await.unwrap();
        let redis = Redis::start().await.unwrap().unwrap();
        let redis_port = redis.url().rsplit(':').next().unwrap().to_owned();
        Owner::report_and_wait(&format!("{} {redis_port}", postgres.port));
    }
    let temp = closed_folder();
    let mut owner = Owner::spawn(temp.path());
    let report = owner.report(temp.path());
    let listens = |port: &str| TcpStream::connect(format!("127.0.0.1:{port}")).is_ok();
    assert!(report.split(' ').all(listens));
    assert_eq!(fs::read_dir(temp.path()).unwrap().count(), 2);

    owner.kill();
    eventually(|| !report.split(' ').any(listens));
    eventually(|| fs::read_dir(temp.path()).unwrap().count() == 0);
}

#[tokio::test]
async fn a_start_works_at_once_after_any_kill() {
    if Owner::is_this_process() {
        let postgres = start("relative").await;
        Owner::report_and_wait(&count_visit(&postgres).await.to_string());
    }
    let temp = closed_folder();
    let dir = temp.path().join("relative");

    let mut owner = Owner::spawn(temp.path());
    owner.wait_for(&dir.join("unfinished/cluster/PG_VERSION"));
    owner.kill();

    let mut owner = Owner::spawn(temp.path());
    assert_eq!(owner.report(temp.path()), "1", "after a kill during initdb");
    owner.kill();

    let mut owner = Owner::spawn(temp.path());
    assert_eq!(owner.report(temp.path()), "2", "after a kill of the owner");
    kill_process_group(PidFile::read(&dir.join("cluster")).unwrap().pid, Signal::KILL).unwrap();
    owner.kill();

    let postgres = start(&dir).await;
    assert_eq!(count_visit(&postgres).await, 3, "after a kill of the owner and the server");
    postgres.stop().await.unwrap();
}

#[tokio::test]
async fn only_a_server_that_is_ours_is_ended_to_make_way() {
    let temp = closed_folder();
    let Postgres { server: _unwatched, dir, .. } = start(temp.path()).await;
    let error = Postgres::start(temp.path(), Durability::Throwaway).await.unwrap_err();
    assert!(error.to_string().contains("in use by another process"), "{error}");

    drop(dir);
    let postgres = start(temp.path()).await;
    assert_eq!(count_visit(&postgres).await, 1);
    postgres.stop().await.unwrap();

    let mut stranger = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    fs::write(temp.path().join("cluster/postmaster.pid"), format!("{}\n", stranger.id())).unwrap();
    let postgres = start(temp.path()).await;
    assert_eq!(count_visit(&postgres).await, 2);
    assert!(stranger.wait().unwrap().success());
    postgres.stop().await.unwrap();
}

#[test]
fn a_lost_port_is_retried_and_other_failures_show_the_log() {
    let temp = closed_folder();
    let dir = DataDir::open(temp.path()).unwrap();
    let cluster = Cluster::open(&dir, Durability::Throwaway).unwrap();
    let mut rival = None;
    let (server, port) = listen::on_free_port(|port| {
        rival.get_or_insert_with(|| TcpListener::bind(("127.0.0.1", port)).unwrap());
        cluster.serve(port, Durability::Throwaway)
    })
    .unwrap();
    assert_ne!(port, rival.unwrap().local_addr().unwrap().port());
    server.stop().unwrap();

    fs::write(temp.path().join("cluster/postgresql.conf"), "no_such_setting = 1\n").unwrap();
    let error = cluster.serve(port, Durability::Throwaway).map(drop).unwrap_err();
    assert!(error.to_string().contains("no_such_setting"), "{error}");
}
