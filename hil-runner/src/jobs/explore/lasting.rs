//! Programs that show their disagreement every time.
//!
//! What a fault in CGRAM does can depend on the junk that is there at power-on. A few runs might
//! all have the same luck, so such a program counts only if it first gives every cell a value.

use crate::{
    check::{
        Station,
        scenario::{Order, Step},
        script::{CGRAM_BYTES, GLYPH_DOTS},
    },
    outcome::{ByteSource, Mismatch, RigFault},
};

const GLYPH_ROWS: u8 = 8;
const ZERO_EVERY_CELL: Step = Step::Sweep {
    byte: 0x00,
    order: Order::Up,
};

/// Tries the steps, then the same on RAM that is known, then steps that show any fault of
/// the RAM: the set-up may have seen one that these steps do not touch.
pub fn first_among_variants(
    station: &mut Station,
    steps: &[Step],
) -> Result<Option<(Vec<Step>, Mismatch)>, RigFault> {
    let mut on_known_ram = steps.to_vec();
    on_known_ram.insert(1, ZERO_EVERY_CELL);
    let mut variants = vec![steps.to_vec(), on_known_ram];
    for order in [Order::Up, Order::Down] {
        let rise = Step::Sweep { byte: 0xFF, order };
        variants.push(vec![Step::Init, ZERO_EVERY_CELL, rise]);
    }
    // Five dots cannot tell 64 rows apart, so that takes two rounds.
    variants.push(every_glyph(|address| address & GLYPH_DOTS));
    variants.push(every_glyph(|address| address / GLYPH_ROWS));
    first_among(station, variants)
}

fn every_glyph(row_at: fn(u8) -> u8) -> Vec<Step> {
    let mut steps = vec![Step::Init, ZERO_EVERY_CELL];
    for slot in 0..CGRAM_BYTES / GLYPH_ROWS {
        let addresses = slot * GLYPH_ROWS..(slot + 1) * GLYPH_ROWS;
        let rows = addresses.map(row_at).collect();
        steps.push(Step::Glyph { slot, rows });
    }
    steps
}

/// Each program must begin with `init`.
pub fn first_among(
    station: &mut Station,
    programs: Vec<Vec<Step>>,
) -> Result<Option<(Vec<Step>, Mismatch)>, RigFault> {
    for steps in programs {
        let Some(mismatch) = station.lasting_mismatch(&steps)? else {
            continue;
        };
        if steps.get(1) == Some(&ZERO_EVERY_CELL) || !is_in_cgram(&mismatch) {
            return Ok(Some((steps, mismatch)));
        }
    }
    Ok(None)
}

fn is_in_cgram(mismatch: &Mismatch) -> bool {
    let mut differences = mismatch.differences.iter();
    differences.any(|difference| difference.byte.source == ByteSource::Cgram)
}
