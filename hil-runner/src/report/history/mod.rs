//! Past runs, in SQLite.

mod trends;

use std::{path::Path, time::Duration};

use hil_console::Problem;
use rusqlite::{Connection, ErrorCode, OpenFlags, TransactionBehavior, params};
pub use trends::Trends;

use super::Run;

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

pub struct History<'a> {
    path: &'a Path,
    connection: Connection,
}

fn problem(path: &Path, error: &rusqlite::Error) -> Problem {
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

impl<'a> History<'a> {
    /// Opens a history. With `create`, it is made if it is not there.
    pub fn open(path: &'a Path, create: bool) -> Result<Self, Problem> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE
            | if create {
                OpenFlags::SQLITE_OPEN_CREATE
            } else {
                OpenFlags::empty()
            };
        let open = || {
            let mut connection = Connection::open_with_flags(path, flags)?;
            connection.busy_timeout(Duration::from_secs(30))?;
            let behaviour = if create {
                TransactionBehavior::Immediate
            } else {
                TransactionBehavior::Deferred
            };
            let transaction = connection.transaction_with_behavior(behaviour)?;
            let number = |query| transaction.query_row(query, [], |row| row.get::<_, u32>(0));
            if create && number("SELECT count(*) FROM sqlite_schema")? == 0 {
                transaction.execute_batch(&format!(
                    "{SCHEMA} PRAGMA user_version = {SCHEMA_VERSION}; PRAGMA application_id = {APPLICATION_ID};"
                ))?;
            }
            let identity = (
                number("PRAGMA application_id")?,
                number("PRAGMA user_version")?,
            );
            transaction.commit().map(|()| (connection, identity))
        };
        let (connection, (application, version)) = open().map_err(|error| problem(path, &error))?;
        if application != APPLICATION_ID {
            return Err(Problem::in_file(
                path,
                "is not a hil-runner history",
                "choose another file",
            ));
        }
        hil_files::check_version(path, Some(version), SCHEMA_VERSION)
            .map(|()| Self { path, connection })
    }

    /// Adds a run in one transaction, and gives the trends up to it.
    pub fn record(&mut self, run: &Run) -> Result<Trends, Problem> {
        let mut record = || {
            let transaction = self
                .connection
                .transaction_with_behavior(TransactionBehavior::Immediate)?;
            transaction.execute(
                "INSERT INTO runs (started_ms) VALUES (?)",
                [run.started.as_millisecond()],
            )?;
            let id = transaction.last_insert_rowid();
            let dead = |name: &str| {
                run.benches
                    .iter()
                    .any(|bench| bench.name == name && bench.error.is_some())
            };
            // A case that an interruption kept from running says nothing of its bench.
            for case in run
                .results
                .iter()
                .filter(|case| case.attempts > 0 || dead(&case.bench))
            {
                let row = params![
                    case.bench,
                    case.scenario,
                    id,
                    case.verdict.name(),
                    case.flaky
                ];
                transaction
                    .prepare_cached("INSERT INTO results VALUES (?, ?, ?, ?, ?)")?
                    .execute(row)?;
            }
            for (bench, clear) in run
                .benches
                .iter()
                .filter_map(|bench| Some((bench, bench.clear_us?)))
            {
                let row = params![
                    bench.name,
                    id,
                    bench.module.to_string(),
                    clear.value,
                    clear.uncertainty
                ];
                transaction.execute("INSERT INTO modules VALUES (?, ?, ?, ?, ?)", row)?;
            }
            let trends = trends::read(&transaction, Some(id))?;
            transaction.commit().map(|()| trends)
        };
        record().map_err(|error| problem(self.path, &error))
    }

    /// The trends of every case, each up to its own latest run.
    pub fn trends(&mut self) -> Result<Trends, Problem> {
        self.connection
            .transaction()
            .and_then(|transaction| trends::read(&transaction, None))
            .map_err(|error| problem(self.path, &error))
    }
}
