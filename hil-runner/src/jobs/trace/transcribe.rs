//! A capture as a scenario, with its own gaps between transfers.

use hd44780_model::{Nanos, Register, Transfer};

use super::Replay;
use crate::check::scenario::{Bytes, MAX_STEPS, Pacing, Scenario, Screens, Step};

/// A gap this long outlasts any instruction, so the rest of it is left out.
const LONGEST_GAP: Nanos = Nanos::from_millis(100);
/// Room for the steps that [`Transcriber::finish`] adds.
const SPARE_STEPS: usize = 8;

#[derive(Default)]
pub struct Transcriber {
    steps: Vec<Step>,
    last_ended: Option<Nanos>,
    first_began: Nanos,
    /// The host read the busy flag since its last transfer.
    polled: bool,
    pacing: Option<Pacing>,
    /// A transfer waits here until the gap after it is known.
    pending: Option<Transfer>,
    chip: usize,
    pub cut_short: bool,
}

impl Transcriber {
    pub fn push(&mut self, transfer: &Transfer) {
        if transfer.read && transfer.register == Register::Instruction {
            self.polled = true;
        } else if self.steps.len() + SPARE_STEPS >= MAX_STEPS {
            self.cut_short = true;
        } else {
            match self.last_ended.replace(transfer.ended) {
                Some(ended) if !self.polled => self.flush(Pacing::Fixed(Nanos::from_micros(
                    (transfer.began - ended).min(LONGEST_GAP).0 / 1_000,
                ))),
                Some(_) => self.flush(Pacing::Ready),
                None => self.first_began = transfer.began,
            }
            (self.pending, self.polled) = (Some(*transfer), false);
        }
    }

    fn flush(&mut self, pacing: Pacing) {
        let Some(transfer) = self.pending.take() else {
            return;
        };
        if self.pacing.replace(pacing) != Some(pacing) {
            self.steps.push(Step::Pace(pacing));
        }
        if std::mem::replace(&mut self.chip, transfer.controller) != transfer.controller {
            self.steps.push(Step::Select(transfer.controller as u8));
        }
        let byte = transfer.value.bits;
        match (transfer.read, transfer.register, self.steps.last_mut()) {
            (true, ..) => self.steps.push(Step::Read(1)),
            (_, Register::Data, Some(Step::Data(Bytes(bytes)))) if bytes.len() < 40 => {
                bytes.push(byte)
            }
            (_, Register::Data, _) => self.steps.push(Step::Data(Bytes(vec![byte]))),
            // On a 4-bit bus, these are the lone strobes. `finish` knows the bus.
            _ if transfer.strobes == 1 => self.steps.push(Step::Nibble(byte)),
            _ => self.steps.push(Step::Command(Bytes(vec![byte]))),
        }
    }

    pub fn finish(mut self, source: &str, replay: &Replay) -> String {
        self.flush(Pacing::Ready);
        let spec = replay.module.spec();
        let wide = spec.bus.is_eight_bit();
        let mut steps = match (replay.start.cold, replay.start.power_on) {
            (false, _) => vec![Step::Init],
            // Only a wait that is too short needs the power pin.
            (true, Some(on)) if self.first_began - on < spec.profile.power_on_wait(spec.supply) => {
                vec![Step::PowerCycle, Step::Wait(self.first_began - on)]
            }
            (true, _) => Vec::new(),
        };
        steps.extend(self.steps.into_iter().map(|step| match step {
            Step::Nibble(byte) if wide => Step::Command(Bytes(vec![byte])),
            Step::Nibble(byte) => Step::Nibble(byte >> 4),
            other => other,
        }));
        let rows = replay
            .module
            .screen()
            .rows()
            .iter()
            .map(|row| row.trim_end().into())
            .collect();
        steps.extend((!self.cut_short).then_some(Step::ExpectScreen(Screens::Any(rows))));
        let buses = if wide {
            "\"8bit\""
        } else {
            "\"4bit\", \"pcf8574\", \"pcf8574-lcm1602\", \"pcf8574-mjkdz\", \"pcf8574-lcdxio\""
        };
        let text = Scenario::write(&format!("The traffic in {source}"), spec, &steps);
        text.replacen("\nsteps = ", &format!("\nbuses = [{buses}]\nsteps = "), 1)
    }
}
