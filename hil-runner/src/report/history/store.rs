//! The history's file, and adding a run to it.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use hil_console::Problem;
use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior, params};

use super::read::{self, RunId, Scope};
use crate::outcome::{Case, Run, Trends};

const SCHEMA_VERSION: u32 = 1;
/// "LCDH", which tells our databases from others.
const APPLICATION_ID: u32 = 0x4C43_4448;
const SCHEMA: &str = "
    CREATE TABLE runs (id INTEGER PRIMARY KEY, started_ms INTEGER NOT NULL);
    CREATE TABLE results (
        bench TEXT NOT NULL, scenario TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        verdict TEXT NOT NULL, flaky INTEGER NOT NULL,
        PRIMARY KEY (bench, scenario, run)
    ) WITHOUT ROWID;
    CREATE TABLE modules (
        bench TEXT NOT NULL, run INTEGER NOT NULL REFERENCES runs,
        module TEXT NOT NULL, clear_us REAL NOT NULL, uncertainty_us REAL NOT NULL,
        PRIMARY KEY (bench, run)
    ) WITHOUT ROWID;";
/// How long to wait for another run that shares the file.
const BUSY_TIMEOUT: Duration = Duration::from_secs(30);

pub struct History {
    path: PathBuf,
    connection: Connection,
}

impl History {
    /// Opens a history that must be there.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let history = Self::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        history.check_identity()?;
        Ok(history)
    }

    /// Opens a history, and makes it if it is not there.
    pub fn create(path: &Path) -> Result<Self, Problem> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE;
        let mut history = Self::connect(path, flags)?;
        create_tables(&mut history.connection).map_err(|error| unusable(path, &error))?;
        history.check_identity()?;
        Ok(history)
    }

    /// Adds a run, and gives the trends of its cases.
    pub fn record(&mut self, run: &Run) -> Result<Trends, Problem> {
        add_run(&mut self.connection, run).map_err(|error| unusable(&self.path, &error))
    }

    /// The trends of every case, each up to its own latest run.
    pub fn trends(&mut self) -> Result<Trends, Problem> {
        let trends = self
            .connection
            .transaction()
            .and_then(|transaction| read::trends(&transaction, Scope::EveryCase));
        trends.map_err(|error| unusable(&self.path, &error))
    }

    fn connect(path: &Path, flags: OpenFlags) -> Result<Self, Problem> {
        let unusable = |error| unusable(path, &error);
        // Only one thread has the connection, so SQLite need not lock it for every column.
        let flags = flags | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(path, flags).map_err(unusable)?;
        connection.busy_timeout(BUSY_TIMEOUT).map_err(unusable)?;
        Ok(Self {
            path: path.into(),
            connection,
        })
    }

    fn check_identity(&self) -> Result<(), Problem> {
        if self.pragma("application_id")? != APPLICATION_ID {
            let message = "is not a hil-runner history";
            return Err(Problem::in_file(&self.path, message, "choose another file"));
        }
        let version = self.pragma("user_version")?;
        hil_files::check_version(&self.path, Some(version), SCHEMA_VERSION)
    }

    fn pragma(&self, name: &str) -> Result<u32, Problem> {
        self.connection
            .pragma_query_value(None, name, |row| row.get(0))
            .map_err(|error| unusable(&self.path, &error))
    }
}

fn unusable(path: &Path, error: &rusqlite::Error) -> Problem {
    let message = format!("{}: the history cannot be used: {error}", path.display());
    match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => {
            Problem::rig(message, "check that the disk has space")
        }
        Some(ErrorCode::DatabaseBusy) => Problem::rig(message, "close whatever holds it open"),
        _ => Problem::input(
            message,
            "give a history that `run --out` wrote, in a folder that can be written",
        ),
    }
}

/// A database that has any table is left as it is.
fn create_tables(connection: &mut Connection) -> rusqlite::Result<()> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let tables: u32 =
        transaction.query_row("SELECT count(*) FROM sqlite_schema", [], |row| row.get(0))?;
    if tables == 0 {
        transaction.execute_batch(SCHEMA)?;
        transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
        transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    }
    transaction.commit()
}

fn add_run(connection: &mut Connection, run: &Run) -> rusqlite::Result<Trends> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let started_ms = run.started.as_millisecond();
    transaction.execute("INSERT INTO runs (started_ms) VALUES (?)", [started_ms])?;
    let id = transaction.last_insert_rowid();
    add_results(&transaction, run, id)?;
    add_modules(&transaction, run, id)?;
    let trends = read::trends(&transaction, Scope::CasesOf(id))?;
    transaction.commit()?;
    Ok(trends)
}

fn add_results(connection: &Connection, run: &Run, id: RunId) -> rusqlite::Result<()> {
    let mut insert = connection.prepare("INSERT INTO results VALUES (?, ?, ?, ?, ?)")?;
    for case in run.results.iter().filter(|case| is_kept(run, case)) {
        let verdict = case.verdict().to_string();
        insert.execute(params![case.bench, case.scenario, id, verdict, case.flaky])?;
    }
    Ok(())
}

/// A case that only an interruption kept from running says nothing of its bench.
fn is_kept(run: &Run, case: &Case) -> bool {
    let bench = run.bench(&case.bench);
    case.was_attempted() || bench.is_some_and(|bench| bench.error.is_some())
}

fn add_modules(connection: &Connection, run: &Run, id: RunId) -> rusqlite::Result<()> {
    let mut insert = connection.prepare("INSERT INTO modules VALUES (?, ?, ?, ?, ?)")?;
    for bench in &run.benches {
        let Some(clear) = bench.clear_us else {
            continue;
        };
        let module = bench.module.to_string();
        insert.execute(params![
            bench.name,
            id,
            module,
            clear.value,
            clear.uncertainty
        ])?;
    }
    Ok(())
}
