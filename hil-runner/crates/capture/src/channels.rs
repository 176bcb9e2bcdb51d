//! Which channel of a capture is which signal.

use hd44780_model::{Line, Lines};

pub const SDA: u16 = 1 << 12;
pub const SCL: u16 = 1 << 13;
pub const VCC: u16 = 1 << 14;

/// The signals of a capture.
#[derive(Debug)]
pub struct Signals {
    /// For each channel, the bit of a sample that it sets, or 0.
    pub masks: Vec<u16>,
    pub present: u16,
}

/// The signal that a name usually means, whatever its letter case, punctuation and prefix.
fn signal(name: &str) -> Option<u16> {
    let last = name
        .rsplit(['.', ':'])
        .next()
        .unwrap_or(name)
        .to_lowercase();
    let plain: String = last.chars().filter(char::is_ascii_alphanumeric).collect();
    let plain = ["lcd", "hd44780", "i2c", "pin"]
        .iter()
        .fold(plain.as_str(), |name, word| {
            name.trim_start_matches(word).trim_end_matches(word)
        });
    let line = match plain {
        "sda" => return Some(SDA),
        "scl" | "sck" => return Some(SCL),
        "vcc" | "vdd" => return Some(VCC),
        "rs" | "registerselect" | "regsel" => Line::Rs,
        "rw" | "rnw" | "readwrite" => Line::Rw,
        "e" | "en" | "enable" | "e1" | "en1" => Line::E,
        "e2" | "en2" => Line::E2,
        _ => {
            let digit = ["data", "db", "d"]
                .iter()
                .find_map(|prefix| plain.strip_prefix(prefix))?;
            Line::ALL[digit.parse::<usize>().ok().filter(|bit| *bit < 8)?]
        }
    };
    Some(Lines::from(line).0)
}

pub fn list(channels: &[String]) -> String {
    match channels.len() {
        0 => "none".into(),
        count @ 41.. => format!("{} and {} more", channels[..40].join(", "), count - 40),
        _ => channels.join(", "),
    }
}

impl Signals {
    pub fn assign(channels: &[String], map: &[String]) -> Result<Self, String> {
        let mut signals = Self {
            masks: vec![0; channels.len()],
            present: 0,
        };
        let by_name = |name: &str| {
            channels
                .iter()
                .position(|channel| channel.trim().eq_ignore_ascii_case(name.trim()))
        };
        let find = |name: &str| {
            by_name(name).or_else(|| {
                name.trim()
                    .parse()
                    .ok()
                    .filter(|index| *index < channels.len())
            })
        };
        for pair in map {
            let (left, right) = pair
                .split_once(['=', ':'])
                .ok_or_else(|| format!("--map {pair} is not LINE=CHANNEL"))?;
            let either_way = signal(left)
                .zip(find(right))
                .or_else(|| signal(right).zip(find(left)));
            let (mask, channel) = either_way.ok_or_else(|| {
                format!("--map {pair} does not name a line and one of the channels")
            })?;
            (signals.masks[channel], signals.present) =
                (signals.masks[channel] | mask, signals.present | mask);
        }
        // Analysers call their own inputs D0 to D7, so once data lines are mapped those names mean nothing.
        let mut taken = signals.present | if signals.present & 0xFF == 0 { 0 } else { 0x0F };
        for (name, slot) in channels
            .iter()
            .zip(&mut signals.masks)
            .filter(|(_, slot)| **slot == 0)
        {
            *slot = signal(name).filter(|mask| taken & mask == 0).unwrap_or(0);
            (taken, signals.present) = (taken | *slot, signals.present | *slot);
        }
        // Four data lines numbered from 0 can only be D4 to D7.
        if signals.present & 0xFF == 0x0F {
            signals
                .masks
                .iter_mut()
                .chain([&mut signals.present])
                .for_each(|mask| *mask = *mask & 0xFF00 | (*mask & 0x0F) << 4);
        }
        let some_low = if signals.present & 0x0F == 0 {
            Lines::HIGH_NIBBLE
        } else {
            Lines::DATA
        };
        let missing: Vec<_> = (some_low.with(Line::Rs, true).with(Line::E, true)
            & !Lines(signals.present))
        .iter()
        .map(Line::name)
        .collect();
        if missing.is_empty() {
            signals.keep(!(SDA | SCL));
        } else if signals.is_i2c() {
            signals.keep(SDA | SCL);
        } else {
            return Err(format!(
                "has no channel for {}, and no SDA and SCL",
                missing.join(", ")
            ));
        }
        Ok(signals)
    }

    fn keep(&mut self, wanted: u16) {
        self.masks
            .iter_mut()
            .chain([&mut self.present])
            .for_each(|mask| *mask &= wanted);
    }

    pub fn has(&self, line: Line) -> bool {
        Lines(self.present).has(line)
    }

    pub fn is_i2c(&self) -> bool {
        self.present & (SDA | SCL) == SDA | SCL
    }
}
