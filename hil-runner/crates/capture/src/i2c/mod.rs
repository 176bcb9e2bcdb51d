//! Replaying a capture of I2C. Each address's traffic is held back until one shows itself to be a
//! backpack.

mod backpack;
mod decoder;
mod device;
mod mcp23008;
mod port;
mod traffic;

use std::collections::BTreeMap;

use backpack::{Choice, Likeness};
use decoder::{Decoder, Event};
pub use device::Device;
use hd44780_model::{Bus, Nanos};
use port::Port;
pub use traffic::{Backlight, BacklightState, FoundBackpack, I2cTraffic};

use crate::{
    Played,
    capture::{Capture, LOOK_AHEAD},
    error::CaptureError,
    finding::Findings,
    play::{ClockWatch, OnTransfer, Player, Source},
    readers::Reader,
    sample::{Sample, Signals},
};

pub fn replay(
    capture: &Capture<'_>,
    reader: Reader,
    on_transfer: &mut OnTransfer<'_>,
) -> Result<(Played, I2cTraffic), CaptureError> {
    let mut decoder = Decoder::default();
    let mut wire_watch = ClockWatch::new(Signals::I2C);
    let mut wire_findings = Findings::default();
    let mut bus = BusWatch::new(capture);
    let damage = reader.read(capture.map.taps(), |wires| {
        let unreadable = decoder::unreadable_wires(wires);
        wire_watch.push(wires.time, unreadable, &mut wire_findings);
        if let Some(event) = decoder.push(wires) {
            bus.push(event, on_transfer);
        }
    })?;

    let (mut played, traffic) = bus.finish(on_transfer);
    played.findings.add(wire_findings);
    played.findings.add(traffic.findings());
    played.warnings.extend(damage);
    Ok((played, traffic))
}

/// Sorts the events by address.
struct BusWatch<'a> {
    capture: &'a Capture<'a>,
    traffic: I2cTraffic,
    /// The first events for each address that a backpack could have.
    held_back: BTreeMap<u8, Vec<Event>>,
    playing: Option<BackpackPlayer>,
}

impl<'a> BusWatch<'a> {
    fn new(capture: &'a Capture<'a>) -> Self {
        Self {
            capture,
            traffic: I2cTraffic {
                named_address: capture.options.address,
                ..I2cTraffic::default()
            },
            held_back: BTreeMap::new(),
            playing: None,
        }
    }

    fn push(&mut self, event: Event, on_transfer: &mut OnTransfer<'_>) {
        let address = event.address;
        self.traffic.devices.entry(address).or_default().note(event);
        if let Some(playing) = &mut self.playing
            && playing.found.address == address
        {
            playing.push(event, on_transfer);
            return;
        }
        if !self.traffic.may_be_backpack(address) {
            return;
        }

        let events = self.held_back.entry(address).or_default();
        if events.len() < LOOK_AHEAD {
            events.push(event);
        }
        if events.len() < LOOK_AHEAD || self.playing.is_some() {
            return;
        }
        // A busy device that is no backpack must not crowd out one that comes later.
        let choice = backpack::choose(address, events, self.capture.options);
        let is_named = self.capture.options.address.is_some();
        match choice {
            Some(choice) if choice.fit.likeness >= Likeness::Traffic || is_named => {
                self.begin(address, choice, on_transfer);
            }
            Some(_) | None => events.clear(),
        }
    }

    fn begin(&mut self, address: u8, choice: Choice, on_transfer: &mut OnTransfer<'_>) {
        let events = self.held_back.remove(&address).unwrap_or_default();
        self.playing = BackpackPlayer::begin(self.capture, address, choice, &events, on_transfer);
    }

    /// For each address that is held back, and can be taken for a backpack.
    fn choices(&self) -> Vec<(u8, Choice)> {
        let mut choices = Vec::new();
        for (&address, events) in &self.held_back {
            if let Some(choice) = backpack::choose(address, events, self.capture.options) {
                choices.push((address, choice));
            }
        }
        choices
    }

    fn finish(mut self, on_transfer: &mut OnTransfer<'_>) -> (Played, I2cTraffic) {
        let best = self.choices().into_iter().max_by_key(|(_, it)| it.fit);
        if self.playing.is_none()
            && let Some((address, choice)) = best
        {
            self.begin(address, choice, on_transfer);
        }
        for (address, choice) in self.choices() {
            if choice.fit.likeness >= Likeness::Traffic {
                let device = self.traffic.devices.entry(address).or_default();
                device.fits = choice.better.or(Some(choice.bus));
            }
        }

        let player = match self.playing {
            Some(playing) => {
                self.traffic.backpack = Some(playing.found);
                playing.player
            }
            None => {
                let setup = self.capture.setup(Bus::FourBit, Source::Backpack, &[]);
                Player::begin(setup, &[], on_transfer)
            }
        };
        (player.finish(), self.traffic)
    }
}

/// A player, and the backpack whose bytes it is given.
struct BackpackPlayer {
    found: FoundBackpack,
    port: Port,
    player: Player,
}

impl BackpackPlayer {
    fn begin(
        capture: &Capture<'_>,
        address: u8,
        choice: Choice,
        events: &[Event],
        on_transfer: &mut OnTransfer<'_>,
    ) -> Option<Self> {
        let mut port = Port::new(choice.bus, capture.options.spec.geometry)?;
        let mut found = FoundBackpack {
            address,
            bus: choice.bus,
            better_bus: choice.better,
            backlight: Backlight::default(),
        };
        let mut samples = Vec::new();
        for event in events {
            samples.extend(sample_after(*event, &mut port, &mut found.backlight));
        }
        let times: Vec<Nanos> = events.iter().map(|event| event.time).collect();
        let setup = capture.setup(Bus::FourBit, Source::Backpack, &times);
        let player = Player::begin(setup, &samples, on_transfer);
        Some(Self {
            found,
            port,
            player,
        })
    }

    fn push(&mut self, event: Event, on_transfer: &mut OnTransfer<'_>) {
        if let Some(sample) = sample_after(event, &mut self.port, &mut self.found.backlight) {
            self.player.push(sample, on_transfer);
        }
    }
}

fn sample_after(event: Event, port: &mut Port, backlight: &mut Backlight) -> Option<Sample> {
    let sample = port.push(event)?;
    if let Some(is_on) = port.is_lit() {
        backlight.note(event.time, is_on);
    }
    Some(sample)
}
