//! The measurements, and how each stands against its limit.

use hd44780_model::{Layout, Memory, Nanos};
use hil_protocol::{Op, Start};

use super::{Decision, Limits, Measurement, Record, Status, limits::Limit};
use crate::{
    check::{
        Station,
        measure::{Interval, bounds, busy_times},
        script::Script,
    },
    outcome::RigFault,
    report::Measured,
};

const TOO_SLOW: &str = "this bench is too slow to measure it";
/// An uncertainty beyond this fraction of the limit is wide.
const VAGUE: f64 = 0.1;
/// Pulses to try, longest first. The first is the one that the driver uses.
const PULSES_NS: [u32; 8] = [450, 350, 280, 230, 170, 110, 50, 0];

/// Each kind of write: its key, its name, and whether it is data, with the byte.
const WRITES: [(&str, &str, (bool, u8)); 9] = [
    ("clear_us", "Clear", (false, 0x01)),
    ("home_us", "Home", (false, 0x02)),
    ("entry_mode_us", "Entry mode", (false, 0x06)),
    ("display_control_us", "Display control", (false, 0x08)),
    ("shift_us", "Shift", (false, 0x14)),
    ("function_set_us", "Function set", (false, 0x28)),
    ("cgram_address_us", "CGRAM address", (false, 0x40)),
    ("ddram_address_us", "DDRAM address", (false, 0x80)),
    ("data_us", "Data write", (true, b' ')),
];

struct Judge<'a> {
    record: &'a mut Record,
    band: f64,
}

impl Judge<'_> {
    /// Only a value that is past its limit beyond all uncertainty rejects. `found` is else why there is no value.
    fn add(
        &mut self,
        key: &str,
        label: &str,
        unit: &str,
        limit: Limit,
        found: Result<Interval, &str>,
    ) {
        // Only the oscillator has a lower limit: a module that finishes early is not faulty.
        let least = key == "fosc_khz";
        let inside = |value: f64| (value / limit.value - 1.0) * if least { 1.0 } else { -1.0 };
        let upper_bound = found.is_ok_and(|it| it.low == 0.0 && it.high.is_finite());
        let failed = found.is_ok_and(|it| inside(it.low).max(inside(it.high)) < 0.0);
        // Bounds that are far apart, or wide and on both sides of the limit, tell nothing.
        let straddles = |it: &Interval| inside(it.low).min(inside(it.high)) < 0.0;
        let vague = |it: &Interval| {
            upper_bound || !least && it.uncertainty() > self.band.max(VAGUE) * limit.value
        };
        let telling = |it: &Interval| {
            it.high.is_finite()
                && (failed
                    || !(vague(it) && straddles(it)) && (upper_bound || it.estimate().is_some()))
        };
        let found = found.and_then(|it| if telling(&it) { Ok(it) } else { Err(TOO_SLOW) });
        let measured = found.ok().map(Measured::spanning);
        let margin = found.ok().map(|it| {
            inside(if upper_bound {
                it.high
            } else {
                it.low.midpoint(it.high)
            })
        });
        let status = match found {
            Err(_) => Status::NotMeasured,
            Ok(_) if failed && !limit.unconfirmed => Status::Fail,
            Ok(it) if !upper_bound && (margin < Some(self.band) || straddles(&it)) => {
                Status::Marginal
            }
            Ok(_) => Status::Ok,
        };
        let measurement = Measurement {
            label: label.into(),
            unit: unit.into(),
            value: measured.map(|it| it.value),
            uncertainty: measured.map(|it| it.uncertainty),
            upper_bound,
            min: least.then_some(limit.value),
            max: (!least).then_some(limit.value),
            marginal_from: limit.value
                * if least {
                    1.0 + self.band
                } else {
                    1.0 - self.band
                },
            margin,
            unconfirmed: limit.unconfirmed,
            status,
            note: found.err().map(String::from),
            order: self.record.measurements.len(),
        };
        // A slow oscillator lengthens every busy time, which need not each be a reason too.
        let said = unit == "µs"
            && self
                .record
                .measurements
                .get("fosc_khz")
                .is_some_and(|it| it.status == status || it.status == Status::Fail);
        let figures = format!(
            "{}, and the limit is {}",
            measurement.text(),
            measurement.limit_text()
        );
        match status {
            Status::Fail if !said => self
                .record
                .object(Decision::Reject, format!("{label} is too slow: {figures}")),
            Status::Marginal if !said => self.record.object(
                Decision::Marginal,
                format!("{label} is marginal: {figures}"),
            ),
            _ => {}
        }
        self.record.measurements.insert(key.into(), measurement);
    }
}

pub fn measure(
    station: &mut Station,
    limits: &Limits,
    record: &mut Record,
) -> Result<(), RigFault> {
    let quick = station.target.is_gpio() && station.session.identity.capabilities.short_times;
    let width = if station.target.spec.bus.is_eight_bit() {
        0x10
    } else {
        0
    };
    let writes =
        WRITES.map(|(.., (data, byte))| (data, if byte == 0x28 { byte | width } else { byte }));
    let times = busy_times(&mut station.session, &station.target, &writes)?;
    let mut judge = Judge {
        record,
        band: limits.band,
    };
    judge.add(
        "fosc_khz",
        "Oscillator",
        "kHz",
        limits.fosc_khz,
        Ok(station.survey.fosc),
    );
    for (index, ((key, label, (data, _)), time)) in WRITES.iter().zip(&times).enumerate() {
        let limit = [limits.clear_us, limits.home_us]
            .get(index)
            .copied()
            .unwrap_or(if *data {
                limits.data_us
            } else {
                limits.instruction_us
            });
        judge.add(
            key,
            label,
            "µs",
            limit,
            if quick || index < 2 {
                Ok(*time)
            } else {
                Err(TOO_SLOW)
            },
        );
    }
    // If no delay at all is needed, it is the bench that does the waiting.
    let delay = quick
        .then(|| shortest_delay(station))
        .transpose()?
        .filter(|delay| delay.low > 0.0)
        .ok_or(TOO_SLOW);
    judge.add(
        "shortest_delay_us",
        "Shortest fixed delay",
        "µs",
        limits.data_us,
        delay,
    );
    let pulse = if quick {
        Ok(shortest_pulse(station)?)
    } else {
        Err(TOO_SLOW)
    };
    judge.add(
        "enable_pulse_ns",
        "Shortest enable pulse",
        "ns",
        limits.enable_pulse_ns,
        pulse,
    );
    let power_on = match (station.survey.power_pin, quick) {
        (false, _) => Err("no power pin restarts the module"),
        (_, false) => Err(TOO_SLOW),
        _ => Ok(power_on_time(station)?),
    };
    judge.add(
        "power_on_ms",
        "Power-on time",
        "ms",
        limits.power_on_ms,
        power_on,
    );
    if record
        .measurements
        .get("fosc_khz")
        .is_none_or(|it| it.value.is_none())
    {
        record.object(
            Decision::Marginal,
            format!("the module's speed is unknown: {TOO_SLOW}"),
        );
    }

    let longest = |times: &[Interval]| {
        times.iter().fold(
            Interval {
                low: 0.0,
                high: 0.0,
            },
            |a, b| Interval {
                low: a.low.max(b.low),
                high: a.high.max(b.high),
            },
        )
    };
    let (long, short) = (longest(&times[..2]), longest(&times[2..]));
    for (name, habit_us, time) in [("40us", 40.0, short), ("2ms", 2_000.0, long)] {
        let answer = if time.high <= habit_us {
            "safe"
        } else if time.low > habit_us {
            "not safe"
        } else {
            "cannot tell"
        };
        record.habits.insert(name.into(), answer.into());
    }
    record.driver_settings = driver_settings(station, short, long, record);
    Ok(())
}

/// The datasheet's waits, or a fifth more than was measured where that is longer. One sample never shortens them.
fn driver_settings(
    station: &Station,
    short: Interval,
    long: Interval,
    record: &Record,
) -> Vec<String> {
    let (target, spec) = (&station.target, &station.target.spec);
    let wait = |usual: Nanos, measured: Option<f64>| {
        (usual.0 as f64 / 1e3)
            .max(measured.unwrap_or(0.0) * 1.2)
            .ceil()
    };
    let power_on = record
        .measurements
        .get("power_on_ms")
        .and_then(|it| it.value)
        .map(|ms| ms * 1e3);
    let power_on = wait(
        spec.profile
            .power_on_wait_3v
            .max(spec.profile.power_on_wait_5v),
        power_on,
    );
    let (instruction, clear) = (
        wait(target.short_wait(), short.estimate()),
        wait(target.long_wait(), long.estimate()),
    );
    let [geometry, controller, rom] = [spec.geometry.name(), &spec.profile.family, spec.rom.name()]
        .map(|name| name.to_uppercase().replace('-', "_"));
    let home = if record
        .fingerprint
        .get("clear_goes_home")
        .is_some_and(|it| it == "no")
        || record.causes.iter().any(|it| it == "clear-keeps-address")
    {
        " Send home after clear."
    } else {
        ""
    };
    vec![
        format!(
            "Config::new(Geometry::G{geometry}).rom(Rom::{rom}).controller(Controller::{controller}.with_waits_us({power_on}, {instruction}, {clear}))"
        ),
        format!(
            "Other drivers: poll the busy flag, or wait {} ms after power-on, {instruction} µs after each byte, and {clear} µs after clear or home.{home}",
            (power_on / 1e3).ceil()
        ),
    ]
}

/// The shortest gap after each data byte with which none is lost, in microseconds. The bench's own time adds to it.
fn shortest_delay(station: &mut Station) -> Result<Interval, RigFault> {
    const BYTES: u8 = 12;
    let target = &station.target;
    let mut works = |gap: Nanos| {
        let mut script = Script::new(target);
        script.start(0, Layout::TwoLines);
        script.set_address(0, Memory::Ddram, 0);
        script.cut();
        script.write(Some(0), true, &[b' '; BYTES as usize], Script::gap(gap));
        script.wait(script.lenient_long_gap());
        // The address counts the bytes that were taken, whatever the state of the RAM.
        let at = script.status(0).0;
        Ok::<_, RigFault>(station.session.run(&script.finish())?[at] == BYTES)
    };
    let (mut fails, mut passes) = (Nanos::ZERO, Nanos(target.short_wait().0 * 3));
    while passes - fails > Nanos(500) {
        let gap = Nanos(fails.0.midpoint(passes.0));
        *(if works(gap)? { &mut passes } else { &mut fails }) = gap;
    }
    Ok(Interval {
        low: fails.0 as f64 / 1e3,
        high: passes.0 as f64 / 1e3,
    })
}

/// From the longest pulse that was missed to the shortest that was taken, in nanoseconds.
fn shortest_pulse(station: &mut Station) -> Result<Interval, RigFault> {
    let mut script = Script::new(&station.target);
    let mut trial = |high_ns| {
        script.start(0, Layout::TwoLines);
        script.set_address(0, Memory::Ddram, 0x0A);
        let bracket = script.op(Op::Pulse {
            byte: 0xD5,
            high_ns,
        });
        script.wait(script.lenient_long_gap());
        (bracket, script.status(0).0)
    };
    let trials = PULSES_NS.map(&mut trial);
    let output = station.session.run(&script.finish())?;
    let mut pulse = Interval::UNKNOWN;
    for (bracket, status) in trials {
        let width = bounds(&station.session, &output[bracket..]);
        if output[status] != 0x55 {
            return Ok(Interval {
                low: width.low * 1e3,
                ..pulse
            });
        }
        pulse.high = pulse.high.min(width.high * 1e3);
    }
    Ok(pulse)
}

/// In milliseconds.
fn power_on_time(station: &mut Station) -> Result<Interval, RigFault> {
    let mut script = Script::new(&station.target);
    script.power_off();
    // A module with no supply yet reads as not busy, so polling starts once a load switch has surely ramped.
    let at = script.op(Op::Time {
        start: Start::PowerOn,
        delay_ns: 2_000_000,
    });
    script.wait(station.target.power_on_wait());
    let output = station.session.run(&script.finish())?;
    let micros = bounds(&station.session, &output[at..]);
    Ok(Interval {
        low: micros.low / 1e3,
        high: micros.high / 1e3,
    })
}
