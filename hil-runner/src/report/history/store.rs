//! The history's file, and adding a run to it.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use hil_console::Problem;
use jiff::Timestamp;
use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior, params};

use super::read::{self, RunId, Scope};
use crate::outcome::{Case, Ending, Run, Trends};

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
/// The runs that did not finish. A file may be without this table, and a reader may ignore it, so
/// it leaves the version as it is.
const BROKEN_RUNS: &str = "
    CREATE TABLE IF NOT EXISTS broken_runs (
        run INTEGER PRIMARY KEY REFERENCES runs, ending TEXT NOT NULL, not_run INTEGER NOT NULL
    );";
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

    /// Adds a run that has no results, or none yet, so that it leaves a trace whatever befalls it.
    pub fn add_broken_run(
        &mut self,
        started: Timestamp,
        ending: Ending,
        cases: usize,
    ) -> Result<RunId, Problem> {
        self.write(|connection| {
            let id = add_run(connection, started)?;
            set_ending(connection, id, ending, cases)?;
            Ok(id)
        })
    }

    /// Gives a run its results, and returns the trends of its cases.
    pub fn complete(&mut self, id: RunId, run: &Run) -> Result<Trends, Problem> {
        self.write(|connection| complete(connection, id, run))
    }

    /// The same for a run that was killed, which is known by when it began. A release that noted
    /// runs only at their end has left no trace of it.
    pub fn recover(&mut self, run: &Run) -> Result<Trends, Problem> {
        self.write(|connection| {
            let query =
                "SELECT max(id) FROM runs JOIN broken_runs ON run = id WHERE started_ms = ?";
            let started_ms = run.started.as_millisecond();
            let id = match connection.query_row(query, [started_ms], |row| row.get(0))? {
                Some(id) => id,
                None => add_run(connection, run.started)?,
            };
            complete(connection, id, run)
        })
    }

    fn write<T>(
        &mut self,
        change: impl FnOnce(&Connection) -> rusqlite::Result<T>,
    ) -> Result<T, Problem> {
        let in_transaction = |connection: &mut Connection| {
            let transaction =
                connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
            transaction.execute_batch(BROKEN_RUNS)?;
            let result = change(&transaction)?;
            transaction.commit()?;
            Ok(result)
        };
        in_transaction(&mut self.connection).map_err(|error| unusable(&self.path, &error))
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

fn add_run(connection: &Connection, started: Timestamp) -> rusqlite::Result<RunId> {
    let started_ms = started.as_millisecond();
    connection.execute("INSERT INTO runs (started_ms) VALUES (?)", [started_ms])?;
    Ok(connection.last_insert_rowid())
}

fn complete(connection: &Connection, id: RunId, run: &Run) -> rusqlite::Result<Trends> {
    add_results(connection, run, id)?;
    add_modules(connection, run, id)?;
    let not_run = run.results.iter().filter(|case| !is_kept(run, case));
    set_ending(connection, id, run.ending(), not_run.count())?;
    read::trends(connection, Scope::CasesOf(id))
}

/// `not_run` counts the cases that have no result.
fn set_ending(
    connection: &Connection,
    id: RunId,
    ending: Ending,
    not_run: usize,
) -> rusqlite::Result<()> {
    if ending == Ending::Finished {
        connection.execute("DELETE FROM broken_runs WHERE run = ?", [id])?;
    } else {
        let not_run = u32::try_from(not_run).unwrap_or(u32::MAX);
        let values = params![id, ending.to_string(), not_run];
        connection.execute(
            "INSERT OR REPLACE INTO broken_runs VALUES (?, ?, ?)",
            values,
        )?;
    }
    Ok(())
}

fn add_results(connection: &Connection, run: &Run, id: RunId) -> rusqlite::Result<()> {
    let mut insert = connection.prepare("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?)")?;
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
    let mut insert = connection.prepare("INSERT OR REPLACE INTO modules VALUES (?, ?, ?, ?, ?)")?;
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
