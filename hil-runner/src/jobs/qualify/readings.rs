//! Taking every measurement once.

use hd44780_model::{Memory, Nanos};

use super::{Limits, judge::judge};
use crate::{
    bench::{PowerPin, Target, link::Session},
    check::{
        bus::Transcript,
        measure::{self, LONGEST_START, Oscillator, TimedWrite},
        script::opcode,
    },
    outcome::{Interval, Limit, Measurement, Obstacle, Quantity, RigFault},
};

/// What is known of a module before it is measured.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub target: &'a Target,
    pub power_pin: PowerPin,
    pub start: Start,
}

/// Whether the doctor found a module ready by the time that scenarios begin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    InTime,
    Late,
}

/// What the bench found, or why it could not measure.
type Found = Result<Interval, Obstacle>;

#[derive(Clone)]
pub struct Readings {
    pub oscillator: Oscillator,
    /// The longest busy time after data, or an ordinary instruction.
    pub quick_us: Interval,
    /// The longest busy time after clear or home.
    pub slow_us: Interval,
    /// All but the oscillator, whose frequency depends on the profile.
    times: Vec<(Quantity, Found)>,
}

impl Readings {
    pub fn take(
        session: &mut Session,
        subject: Subject<'_>,
        limits: &Limits,
    ) -> Result<Self, RigFault> {
        let target = subject.target;
        let (quantities, writes): (Vec<_>, Vec<_>) = timed_writes(target).into_iter().unzip();
        let busy_us = measure::busy_times_us(session, target, &writes)?;
        let [clear_us, home_us, entry_mode_us, ..] = busy_us[..] else {
            unreachable!("there is a time for each write");
        };

        let mut times = Vec::new();
        let mut quick_us = Interval::ZERO;
        for (quantity, bounds_us) in quantities.into_iter().zip(busy_us) {
            let is_quick = !matches!(quantity, Quantity::Clear | Quantity::Home);
            if is_quick {
                quick_us = quick_us.greater(bounds_us);
            }
            if is_quick && !measure::has_fine_timing(session, target) {
                times.push((quantity, Err(Obstacle::BenchTooSlow)));
            } else {
                times.push((quantity, Ok(bounds_us)));
            }
        }
        times.push((Quantity::ShortestDelay, shortest_delay(session, target)?));
        times.push((Quantity::EnablePulse, shortest_pulse(session, target)?));
        let power_on_ms = power_on_time(session, subject, limits.of(Quantity::PowerOn))?;
        times.push((Quantity::PowerOn, power_on_ms));
        Ok(Self {
            oscillator: Oscillator::new(clear_us, entry_mode_us),
            quick_us,
            slow_us: clear_us.greater(home_us),
            times,
        })
    }

    /// The oscillator comes first.
    pub fn judge(&self, limits: &Limits) -> Vec<Measurement> {
        let oscillator = (
            Quantity::Oscillator,
            Ok(self.oscillator.khz(limits.profile())),
        );
        let mut measurements = Vec::new();
        for &(quantity, found) in [&oscillator].into_iter().chain(&self.times) {
            measurements.push(judge(quantity, found, limits.of(quantity), limits.band));
        }
        measurements
    }
}

/// One write of each kind. None of them takes the controller out of step.
fn timed_writes(target: &Target) -> [(Quantity, TimedWrite); 9] {
    use TimedWrite::{Data, Instruction};

    let function_set = opcode::two_line_function_set(target.spec.bus);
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

fn shortest_delay(session: &mut Session, target: &Target) -> Result<Found, RigFault> {
    if !measure::has_fine_timing(session, target) {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    let delay_us = measure::shortest_delay_us(session, target)?;
    // If no delay at all is needed, it is the bench that does the waiting.
    if delay_us.low == 0.0 {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    Ok(Ok(delay_us))
}

fn shortest_pulse(session: &mut Session, target: &Target) -> Result<Found, RigFault> {
    if !measure::has_fine_timing(session, target) {
        return Ok(Err(Obstacle::BenchTooSlow));
    }
    Ok(Ok(measure::shortest_pulse_ns(session, target)?))
}

fn power_on_time(
    session: &mut Session,
    subject: Subject<'_>,
    limit: Limit,
) -> Result<Found, RigFault> {
    /// A module that is busy this long after its limit is surely past it.
    const JUST_AFTER: Nanos = Nanos::from_micros(100);

    let target = subject.target;
    if subject.start == Start::Late {
        let deadline = target.power_on_wait();
        return Ok(Ok(measure::late_start_ms(session, target, deadline)?));
    }
    if subject.power_pin == PowerPin::Absent {
        return Ok(Err(Obstacle::NoPowerPin));
    }
    if measure::has_fine_timing(session, target) {
        return Ok(Ok(measure::power_on_time_ms(session, target)?));
    }

    // A slow bench cannot show that a module starts in time, but it can see that one does not.
    let deadline = Nanos((limit.value * 1e6) as u64).min(LONGEST_START) + JUST_AFTER;
    if measure::starts_late(session, target, deadline, &mut Transcript::default())? {
        return Ok(Ok(measure::late_start_ms(session, target, deadline)?));
    }
    Ok(Err(Obstacle::BenchTooSlow))
}

#[cfg(test)]
mod tests {
    use hd44780_model::{Bus, Fault, Kilohertz, Spec};
    use rstest::rstest;

    use super::*;
    use crate::{check::test_bench::session_with, outcome::Status};

    fn status_of(quantity: Quantity, module: &Spec, power_pin: PowerPin) -> Status {
        let (mut session, target) = session_with(module, power_pin);
        let limits = Limits::of_profile(&target.spec);
        let subject = Subject {
            target: &target,
            power_pin,
            start: Start::InTime,
        };
        let readings = Readings::take(&mut session, subject, &limits).unwrap();
        let mut measurements = readings.judge(&limits).into_iter();
        measurements
            .find(|it| it.quantity == quantity)
            .unwrap()
            .status
    }

    #[rstest]
    #[case(Bus::FourBit, 270.0, Status::Ok)]
    #[case(Bus::FourBit, 150.0, Status::Fail)]
    #[case(Bus::Pcf8574, 150.0, Status::NotMeasured)]
    fn short_times_are_judged_only_on_a_quick_bench(
        #[case] bus: Bus,
        #[case] khz: f64,
        #[case] expected: Status,
        #[values(Quantity::DataWrite, Quantity::ShortestDelay)] quantity: Quantity,
    ) {
        let module = Spec::with(|spec| {
            spec.bus = bus;
            spec.fosc = Kilohertz(khz);
        });

        assert_eq!(status_of(quantity, &module, PowerPin::Present), expected);
    }

    #[rstest]
    #[case(Bus::FourBit, Status::Fail)]
    #[case(Bus::Pcf8574, Status::NotMeasured)]
    fn so_is_the_enable_pulse(#[case] bus: Bus, #[case] expected: Status) {
        let module = Spec::with(|spec| {
            spec.bus = bus;
            spec.faults = vec![Fault::SlowEnable(Nanos(420))];
        });

        assert_eq!(
            status_of(Quantity::EnablePulse, &module, PowerPin::Present),
            expected
        );
    }

    #[test]
    fn a_slow_clear_fails_even_through_a_backpack() {
        let module = Spec::with(|spec| {
            spec.bus = Bus::Pcf8574;
            spec.fosc = Kilohertz(100.0);
        });

        assert_eq!(
            status_of(Quantity::Clear, &module, PowerPin::Present),
            Status::Fail
        );
    }

    /// The limit is 15 ms.
    #[rstest]
    #[case(Bus::FourBit, PowerPin::Present, 12, Status::Ok)]
    #[case(Bus::FourBit, PowerPin::Present, 20, Status::Fail)]
    #[case(Bus::FourBit, PowerPin::Absent, 20, Status::NotMeasured)]
    #[case(Bus::Pcf8574, PowerPin::Present, 14, Status::NotMeasured)]
    #[case(Bus::Pcf8574, PowerPin::Present, 16, Status::Fail)]
    #[case(Bus::Pcf8574, PowerPin::Present, 20, Status::Fail)]
    fn the_start_is_judged_as_far_as_the_bench_can_see(
        #[case] bus: Bus,
        #[case] power_pin: PowerPin,
        #[case] start_ms: u64,
        #[case] expected: Status,
    ) {
        let module = Spec::with(|spec| {
            spec.bus = bus;
            spec.faults = vec![Fault::SlowStart(Nanos::from_millis(start_ms))];
        });

        assert_eq!(status_of(Quantity::PowerOn, &module, power_pin), expected);
    }
}
