//! Taking each measurement, and giving a reason for one that is not well inside its limit.

use hd44780_model::Memory;

use super::{Limits, judge::judge};
use crate::{
    bench::{PowerPin, Target},
    check::{
        Station,
        measure::{self, TimedWrite},
        script::{Speed, opcode},
    },
    outcome::{Interval, Measurement, Obstacle, Quantity, Reason, Record, RigFault, Status, Unit},
};

/// The longest busy time of each kind.
pub struct BusyTimes {
    /// After data, or an ordinary instruction.
    pub quick_us: Interval,
    /// After clear or home.
    pub slow_us: Interval,
}

pub fn measure(
    station: &mut Station,
    limits: &Limits,
    record: &mut Record,
) -> Result<BusyTimes, RigFault> {
    let times = busy_times(station)?;
    let mut add = |quantity, found| add_measurement(record, limits, quantity, found);

    add(Quantity::Oscillator, Ok(station.survey.fosc_khz));
    for time in &times {
        if time.speed == Speed::Slow || has_fine_timing(station) {
            add(time.quantity, Ok(time.bounds_us));
        } else {
            add(time.quantity, Err(Obstacle::BenchTooSlow));
        }
    }
    add(Quantity::ShortestDelay, shortest_delay(station)?);
    add(Quantity::EnablePulse, shortest_pulse(station)?);
    add(Quantity::PowerOn, power_on_time(station)?);

    if oscillator_status(record) == Status::NotMeasured {
        record.add_reason(Reason::SpeedUnknown);
    }
    Ok(BusyTimes {
        quick_us: longest(&times, Speed::Quick),
        slow_us: longest(&times, Speed::Slow),
    })
}

/// What the bench found, or why it could not measure.
type Found = Result<Interval, Obstacle>;

fn add_measurement(record: &mut Record, limits: &Limits, quantity: Quantity, found: Found) {
    let measurement = judge(quantity, found, limits.of(quantity), limits.band);
    if !is_explained_by_oscillator(&measurement, record) {
        match measurement.status {
            Status::Fail => record.add_reason(Reason::PastLimit(measurement.clone())),
            Status::Marginal => record.add_reason(Reason::NearLimit(measurement.clone())),
            Status::Ok | Status::NotMeasured => {}
        }
    }
    record.measurements.push(measurement);
}

/// A slow oscillator lengthens every busy time, which need not each be a reason too. The
/// oscillator's own reason is then at least as grave.
fn is_explained_by_oscillator(measurement: &Measurement, record: &Record) -> bool {
    let is_busy_time = measurement.quantity.unit() == Unit::Microseconds;
    let oscillator = oscillator_status(record);
    is_busy_time && (oscillator == Status::Fail || oscillator == measurement.status)
}

fn oscillator_status(record: &Record) -> Status {
    let oscillator = record.measurement(Quantity::Oscillator);
    oscillator.map_or(Status::NotMeasured, |oscillator| oscillator.status)
}

/// Whether the bench can time microseconds.
fn has_fine_timing(station: &Station) -> bool {
    station.target.is_gpio() && station.session.identity.capabilities.short_times
}

struct BusyTime {
    quantity: Quantity,
    speed: Speed,
    bounds_us: Interval,
}

fn busy_times(station: &mut Station) -> Result<Vec<BusyTime>, RigFault> {
    let (quantities, writes): (Vec<_>, Vec<_>) = timed_writes(&station.target).into_iter().unzip();
    let bounds = measure::busy_times_us(&mut station.session, &station.target, &writes)?;

    let mut times = Vec::new();
    for (quantity, bounds_us) in quantities.into_iter().zip(bounds) {
        let speed = if matches!(quantity, Quantity::Clear | Quantity::Home) {
            Speed::Slow
        } else {
            Speed::Quick
        };
        times.push(BusyTime {
            quantity,
            speed,
            bounds_us,
        });
    }
    Ok(times)
}

/// One write of each kind. None of them takes the controller out of step.
fn timed_writes(target: &Target) -> [(Quantity, TimedWrite); 9] {
    use TimedWrite::{Data, Instruction};

    let mut function_set = opcode::FUNCTION_SET | opcode::TWO_LINES;
    if target.spec.bus.is_eight_bit() {
        function_set |= opcode::EIGHT_BIT;
    }
    let cgram_address = opcode::set_address(Memory::Cgram, 0);
    let ddram_address = opcode::set_address(Memory::Ddram, 0);
    [
        (Quantity::Clear, Instruction(opcode::CLEAR)),
        (Quantity::Home, Instruction(opcode::HOME)),
        (Quantity::EntryMode, Instruction(opcode::COUNT_UP)),
        (Quantity::DisplayControl, Instruction(opcode::DISPLAY_OFF)),
        (Quantity::Shift, Instruction(opcode::MOVE_CURSOR_RIGHT)),
        (Quantity::FunctionSet, Instruction(function_set)),
        (Quantity::CgramAddress, Instruction(cgram_address)),
        (Quantity::DdramAddress, Instruction(ddram_address)),
        (Quantity::DataWrite, Data(b' ')),
    ]
}

fn longest(times: &[BusyTime], speed: Speed) -> Interval {
    let mut longest = Interval::ZERO;
    for time in times.iter().filter(|time| time.speed == speed) {
        longest = longest.greater(time.bounds_us);
    }
    longest
}

fn shortest_delay(station: &mut Station) -> Result<Found, RigFault> {
    if !has_fine_timing(station) {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    let delay_us = measure::shortest_delay_us(&mut station.session, &station.target)?;
    // If no delay at all is needed, it is the bench that does the waiting.
    if delay_us.low == 0.0 {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    Ok(Ok(delay_us))
}

fn shortest_pulse(station: &mut Station) -> Result<Found, RigFault> {
    if !has_fine_timing(station) {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    let pulse_ns = measure::shortest_pulse_ns(&mut station.session, &station.target)?;
    Ok(Ok(pulse_ns))
}

fn power_on_time(station: &mut Station) -> Result<Found, RigFault> {
    if station.survey.power_pin == PowerPin::Absent {
        return Ok(Err(Obstacle::NoPowerPin));
    }
    if !has_fine_timing(station) {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    let time_ms = measure::power_on_time_ms(&mut station.session, &station.target)?;
    Ok(Ok(time_ms))
}
