//! From a reader's samples to the player. The first are held back until it is known how to play
//! them.

use hd44780_model::{Bus, Line, Nanos, Transfer};

use crate::{
    FoundBackpack, Options, Replay, Warning,
    channels::ChannelMap,
    error::CaptureError,
    i2c::{I2cByte, I2cDecoder},
    player::{Player, Setup},
    rate::Rate,
    readers::{Header, Reader},
    sample::{LOW_NIBBLE, Sample, Signals},
    start::{Opening, PowerOn},
};

/// How many changes, or bytes on I2C, are looked at before the replay begins.
const LOOK_AHEAD: usize = 20_000;

pub fn replay(
    reader: Reader,
    options: &Options,
    on_transfer: &mut dyn FnMut(&Transfer),
) -> Result<Replay, CaptureError> {
    let header = reader.header().clone();
    let map = match ChannelMap::assign(&header.channels, &options.map) {
        Ok(map) => map,
        Err(error) => {
            let channels = header.channels;
            return Err(CaptureError::Channels { error, channels });
        }
    };

    let capture = Capture {
        options,
        header: &header,
        map: &map,
    };
    let replay = if map.is_i2c() {
        capture.replay_i2c(reader, on_transfer)?
    } else {
        capture.replay_parallel(reader, on_transfer)?
    };
    if replay.transfers == 0 {
        let channels = header.channels;
        return Err(CaptureError::NoTransfer { channels });
    }
    Ok(replay)
}

/// What is known of a capture before its first sample is read.
struct Capture<'a> {
    options: &'a Options,
    header: &'a Header,
    map: &'a ChannelMap,
}

/// A player, and the backpack whose bytes it is given.
struct I2cPlayer {
    backpack: FoundBackpack,
    player: Player,
}

impl Capture<'_> {
    fn replay_parallel(
        &self,
        reader: Reader,
        on_transfer: &mut dyn FnMut(&Transfer),
    ) -> Result<Replay, CaptureError> {
        let mut held_back = Vec::new();
        let mut begun: Option<Player> = None;
        let damage = reader.read(self.map.by_channel(), |sample| {
            if let Some(player) = &mut begun {
                player.push(sample, on_transfer);
                return;
            }
            held_back.push(sample);
            if held_back.len() == LOOK_AHEAD {
                begun = Some(self.begin_parallel(&held_back, on_transfer));
            }
        })?;

        let player = match begun {
            Some(player) => player,
            None => self.begin_parallel(&held_back, on_transfer),
        };
        Ok(finish(player, damage))
    }

    fn replay_i2c(
        &self,
        reader: Reader,
        on_transfer: &mut dyn FnMut(&Transfer),
    ) -> Result<Replay, CaptureError> {
        let geometry = self.options.spec.geometry;
        let mut decoder = I2cDecoder::default();
        let mut held_back = Vec::new();
        let mut begun: Option<I2cPlayer> = None;
        let damage = reader.read(self.map.by_channel(), |wires| {
            let Some(byte) = decoder.push(wires) else {
                return;
            };
            if let Some(I2cPlayer { backpack, player }) = &mut begun {
                if let Some(sample) = backpack.sample(byte, geometry) {
                    player.push(sample, on_transfer);
                }
                return;
            }
            held_back.push(byte);
            if held_back.len() == LOOK_AHEAD {
                begun = Some(self.begin_i2c(&held_back, on_transfer));
            }
        })?;

        let I2cPlayer { player, .. } = match begun {
            Some(begun) => begun,
            None => self.begin_i2c(&held_back, on_transfer),
        };
        Ok(finish(player, damage))
    }

    fn begin_parallel(&self, samples: &[Sample], on_transfer: &mut dyn FnMut(&Transfer)) -> Player {
        let times: Vec<Nanos> = samples.iter().map(|sample| sample.time).collect();
        self.begin(samples, self.period(&times), None, on_transfer)
    }

    fn begin_i2c(&self, bytes: &[I2cByte], on_transfer: &mut dyn FnMut(&Transfer)) -> I2cPlayer {
        let times: Vec<Nanos> = bytes.iter().map(|byte| byte.time).collect();
        let backpack = FoundBackpack::guess(bytes, self.options);
        let samples = backpack.samples(bytes, self.options.spec.geometry);
        let player = self.begin(&samples, self.period(&times), Some(backpack), on_transfer);
        I2cPlayer { backpack, player }
    }

    /// Sets a player up to suit the first samples, and plays them.
    fn begin(
        &self,
        samples: &[Sample],
        period: Option<Nanos>,
        backpack: Option<FoundBackpack>,
        on_transfer: &mut dyn FnMut(&Transfer),
    ) -> Player {
        let mut spec = self.options.spec.clone();
        spec.bus = self.module_bus(samples);
        let opening = Opening::of(samples, spec.bus, self.power_on());

        let mut player = Player::new(Setup {
            spec,
            start: opening.start,
            period,
            backpack,
            present: self.map.present(),
        });
        if self.leaves_out_e2(samples) {
            player.warn(Warning::SecondEnableLeftOut);
        }
        for sample in &samples[opening.samples_to_skip..] {
            player.push(*sample, on_transfer);
        }
        player
    }

    /// The time between samples: as the user or the file states it, or else as `times` suggest.
    fn period(&self, times: &[Nanos]) -> Option<Nanos> {
        let stated = self.options.period.or(self.header.period);
        if stated.is_some() || !self.is_sampled() {
            return stated;
        }
        Rate::guess(times).map(Rate::period)
    }

    fn is_sampled(&self) -> bool {
        self.header.is_sampled || self.options.period.is_some()
    }

    fn power_on(&self) -> PowerOn {
        match self.options.power_on {
            Some(time) => PowerOn::Stated(time),
            None if self.is_sampled() => PowerOn::Unknown,
            None => PowerOn::AtTimeZero,
        }
    }

    /// The width of the bus at the module's own header, behind any backpack.
    fn module_bus(&self, samples: &[Sample]) -> Bus {
        if let Some(bus) = self.options.bus
            && bus.backpack().is_none()
        {
            return bus;
        }
        let low_nibble_moves = samples
            .array_windows()
            .any(|[before, after]| (before.lines() ^ after.lines()).meets(LOW_NIBBLE));
        if self.has_channel_for(Line::D0) && low_nibble_moves {
            Bus::EightBit
        } else {
            Bus::FourBit
        }
    }

    fn leaves_out_e2(&self, samples: &[Sample]) -> bool {
        let has_one_controller = self.options.spec.geometry.controllers() == 1;
        let e2_rises = samples.iter().any(|sample| sample.lines().has(Line::E2));
        self.has_channel_for(Line::E2) && has_one_controller && e2_rises
    }

    fn has_channel_for(&self, line: Line) -> bool {
        self.map.present().contains(Signals::from(line))
    }
}

fn finish(player: Player, damage: Option<Warning>) -> Replay {
    let mut replay = player.finish();
    if let Some(warning) = damage {
        replay.warnings.push(warning);
    }
    replay
}
