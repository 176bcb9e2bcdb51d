//! Replaying a logic-analyser capture through the model, as a stream.
//!
//! A reader gives samples, `i2c` turns those of a backpack into the lines behind it, `start` looks at the first few
//! thousand to see how the capture begins, and `replay` feeds them all to the model.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod channels;
mod i2c;
mod readers;
mod replay;
mod start;

use std::path::Path;

use channels::Signals;
use hd44780_model::{Bus, Line, Lines, Nanos, Spec, Transfer};
use hil_console::Problem;
pub use readers::parse_rate;
pub use replay::Replay;

/// How many changes are looked at before the replay begins.
const LOOK_AHEAD: usize = 20_000;

/// The signals at one moment: [`Lines`], and the bits that [`channels`] adds to them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    pub time: Nanos,
    pub levels: u16,
}

impl Sample {
    fn lines(self) -> Lines {
        Lines(self.levels) & Lines::ALL
    }
}

#[derive(Debug, Default)]
pub struct Options {
    /// The module. Its bus is worked out unless `bus` is given.
    pub spec: Spec,
    pub bus: Option<Bus>,
    /// `LINE=CHANNEL` pairs.
    pub map: Vec<String>,
    pub address: Option<u8>,
    /// The time between samples, in place of what the file says.
    pub period: Option<Nanos>,
    /// When the module's power came on.
    pub power_on: Option<Nanos>,
}

/// Replays a capture, and tells `each` of every transfer.
pub fn trace(
    path: &Path,
    options: &Options,
    each: &mut dyn FnMut(&Transfer),
) -> Result<Replay, Problem> {
    let mut reader = readers::open(path, options.period)?;
    let found = reader.header().channels.clone();
    let listed = || format!("the channels are {}", channels::list(&found));
    let signals = Signals::assign(&found, &options.map).map_err(|problem| {
        Problem::in_file(
            path,
            problem,
            format!(
                "{}; name them with --map, as in --map RS=CH0,E=CH1,D4=CH2",
                listed()
            ),
        )
    })?;
    let mut pipeline = Pipeline {
        options,
        signals: &signals,
        header: reader.header().clone(),
        i2c: i2c::Decoder::default(),
        first: Vec::new(),
        replay: None,
        each,
    };
    let warning = reader.read(&signals.masks, &mut |sample| pipeline.push(sample))?;
    let mut replay = pipeline.finish();
    if replay.transfers == 0 {
        return Err(Problem::in_file(
            path,
            "holds no transfer",
            format!("{}; check which is which, and give --map", listed()),
        ));
    }
    replay.warnings.extend(warning);
    Ok(replay)
}

struct Pipeline<'a> {
    options: &'a Options,
    signals: &'a Signals,
    header: readers::Header,
    i2c: i2c::Decoder,
    first: Vec<Sample>,
    replay: Option<(Replay, Option<i2c::Port>)>,
    each: &'a mut dyn FnMut(&Transfer),
}

impl Pipeline<'_> {
    #[inline]
    fn push(&mut self, sample: Sample) {
        let Some(sample) = (if self.signals.is_i2c() {
            self.i2c.push(sample)
        } else {
            Some(sample)
        }) else {
            return;
        };
        match &mut self.replay {
            Some((replay, None)) => replay.push(sample, self.each),
            Some((replay, Some(port))) => port
                .lines(sample)
                .into_iter()
                .for_each(|sample| replay.push(sample, self.each)),
            None => {
                self.first.push(sample);
                if self.first.len() == LOOK_AHEAD {
                    self.replay = Some(self.begin());
                }
            }
        }
    }

    fn begin(&mut self) -> (Replay, Option<i2c::Port>) {
        let (options, mut first) = (self.options, std::mem::take(&mut self.first));
        let period = self.header.period.or_else(|| {
            self.header
                .sampled
                .then(|| start::guess_period(&first))
                .flatten()
        });
        let port = self
            .signals
            .is_i2c()
            .then(|| i2c::Port::guess(&first, options));
        if let Some(port) = &port {
            first = first
                .into_iter()
                .filter_map(|sample| port.lines(sample))
                .collect();
        }
        let moves = first
            .windows(2)
            .any(|pair| (pair[0].levels ^ pair[1].levels) & 0x0F != 0);
        let wired = if self.signals.has(Line::D0) && moves {
            Bus::EightBit
        } else {
            Bus::FourBit
        };
        let bus = options
            .bus
            .filter(|bus| bus.backpack().is_none())
            .unwrap_or(wired);
        let power_on = options
            .power_on
            .or((!self.header.sampled).then_some(Nanos::ZERO));
        let start = start::Start::of(&first, bus, power_on, options.power_on.is_some());
        let mut replay = Replay::new(
            options.spec.but(|spec| spec.bus = bus),
            self.signals,
            start,
            period,
        );
        replay.backpack = port.as_ref().map(|port| (port.bus, port.address));
        if self.signals.has(Line::E2)
            && options.spec.geometry.controllers() == 1
            && first.iter().any(|it| it.lines().has(Line::E2))
        {
            replay
                .warnings
                .push("E2 was left out; give --geometry 40x4".into());
        }
        first
            .into_iter()
            .skip(start.skip)
            .for_each(|sample| replay.push(sample, self.each));
        (replay, port)
    }

    fn finish(mut self) -> Replay {
        let mut replay = self.replay.take().unwrap_or_else(|| self.begin()).0;
        if replay
            .module
            .states()
            .iter()
            .any(|state| state.held_nibble.is_some())
        {
            replay
                .warnings
                .push("the capture ends in the middle of a byte, so it may be truncated".into());
        }
        replay
    }
}
