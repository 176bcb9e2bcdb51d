//! Where the time of a CSV's row comes from.

use std::collections::BTreeSet;

use super::{
    columns::TimeColumn,
    comments::Comments,
    field,
    table::{Row, Table},
};
use crate::{
    Assumption, Options,
    error::CaptureError,
    time::{Rate, Tick, TimeUnit},
};

/// On no LCD's bus are half of the changes closer together than this.
const QUICKEST_STEP_NANOS: f64 = 20.0;
const NANOS_PER_MILLI: f64 = 1e6;

#[derive(Debug, Clone, Copy)]
pub enum Clock {
    Numbers {
        column: usize,
        nanos_per_unit: f64,
    },
    /// ISO 8601, as Saleae Logic 2 can export.
    Dates {
        column: usize,
        first_nanos: i128,
    },
    /// Each row is one sample.
    Rows {
        nanos_apart: f64,
    },
}

impl Clock {
    /// Also says what had to be worked out. The user's word comes before the file's.
    pub fn choose(
        table: &Table,
        time: Option<TimeColumn>,
        comments: &Comments,
        options: &Options,
    ) -> Result<(Self, Option<Assumption>), CaptureError> {
        let rate = options.rate.or(comments.rate);
        let Some(TimeColumn {
            index: column,
            unit,
        }) = time
        else {
            return Ok((Self::rows(rate.ok_or(CaptureError::NoTimeColumn)?), None));
        };
        let first_field = table.column(column).next().unwrap_or_default();
        if let Some(first_nanos) = field::date(first_field.as_bytes()) {
            let clock = Self::Dates {
                column,
                first_nanos,
            };
            return Ok((clock, None));
        }
        if table.first_rows.len() > 1 && table.column(column).all(|text| text == "0") {
            return Ok((Self::for_zero_times(table, rate)?, None));
        }

        let (unit, assumption) = match options.time_unit.or(unit) {
            Some(unit) => (unit, None),
            None => {
                let (tick, assumption) = work_out_unit(table, column, comments)?;
                (TimeUnit::Ticks(tick), Some(assumption))
            }
        };
        let nanos_per_unit = match (unit, rate) {
            (TimeUnit::Samples, None) => return Err(CaptureError::SampleNumbers),
            (TimeUnit::Samples, Some(rate)) => rate.exact_period_nanos(),
            (TimeUnit::Ticks(tick), None) => tick.nanos(),
            (TimeUnit::Ticks(tick), Some(rate)) => true_nanos_per_unit(table, column, tick, rate),
        };
        if options.time_unit.is_none() && may_have_thousands_marks(table, column, nanos_per_unit) {
            return Err(CaptureError::ThousandsOrDecimals);
        }
        let clock = Self::Numbers {
            column,
            nanos_per_unit,
        };
        Ok((clock, assumption))
    }

    fn rows(rate: Rate) -> Self {
        Self::Rows {
            nanos_apart: rate.exact_period_nanos(),
        }
    }

    /// A sigrok that does not know the rate gives every time as 0. The rows can be counted instead,
    /// unless it has left out those that repeat.
    fn for_zero_times(table: &Table, rate: Option<Rate>) -> Result<Self, CaptureError> {
        let rows = &table.first_rows;
        let repeats = rows.array_windows().filter(|[a, b]| a == b).count();
        if repeats * 2 < rows.len() {
            return Err(CaptureError::TimesAreZero);
        }
        Ok(Self::rows(rate.ok_or(CaptureError::NoRate)?))
    }
}

fn work_out_unit(
    table: &Table,
    column: usize,
    comments: &Comments,
) -> Result<(Tick, Assumption), CaptureError> {
    if comments.is_from_sigrok
        && let Some(rate) = comments.rate
        && let Some(tick) = Tick::longest_unit_within(rate.exact_period_nanos())
        && table.numbers(column).all(|time| time.fract() == 0.0)
    {
        return Ok((tick, Assumption::UnitFromSigrokRate(tick)));
    }
    let is_too_quick_in_millis = |step: f64| step * NANOS_PER_MILLI < QUICKEST_STEP_NANOS;
    if median_step(table, column).is_some_and(is_too_quick_in_millis) {
        return Ok((Tick::SECOND, Assumption::SecondsFromSteps));
    }
    Err(CaptureError::NoTimeUnit)
}

/// Whether every mark has three digits after it, and as decimals the changes would be too quick.
fn may_have_thousands_marks(table: &Table, column: usize, nanos_per_unit: f64) -> bool {
    let after_marks = table
        .column(column)
        .filter_map(|text| text.rsplit_once([',', '.']));
    let lengths: BTreeSet<usize> = after_marks.map(|(_, digits)| digits.len()).collect();
    let is_too_quick = |step: f64| step * nanos_per_unit < QUICKEST_STEP_NANOS;
    lengths == BTreeSet::from([3]) && median_step(table, column).is_some_and(is_too_quick)
}

/// Of the steps from one change of level to the next.
fn median_step(table: &Table, column: usize) -> Option<f64> {
    let levels = |row: &Row| -> Vec<_> {
        let others = row.iter().enumerate().filter(|(index, _)| *index != column);
        others
            .map(|(_, text)| field::level(text.as_bytes()))
            .collect()
    };
    let mut rows: Vec<&Row> = table.first_rows.iter().collect();
    rows.dedup_by_key(|row| levels(row));
    let time = |row: &&Row| field::number(row.get(column)?.as_bytes());
    let times: Vec<f64> = rows.iter().filter_map(time).collect();

    let mut steps: Vec<f64> = times.array_windows().map(|[a, b]| b - a).collect();
    steps.retain(|step| *step > 0.0);
    steps.sort_by(f64::total_cmp);
    steps.get(steps.len() / 2).copied()
}

/// libsigrok 0.5 rounds the period down to a whole unit, and adds that up from the first row on. So
/// at 400 kHz it writes 2, 4, 6 for times that are 2.5 µs apart.
fn true_nanos_per_unit(table: &Table, column: usize, tick: Tick, rate: Rate) -> f64 {
    let period = rate.exact_period_nanos();
    let step = (period / tick.nanos()).floor();
    let begins_with_step = step >= 1.0 && table.numbers(column).next() == Some(step);
    if begins_with_step && table.numbers(column).all(|time| time % step == 0.0) {
        period / step
    } else {
        tick.nanos()
    }
}
