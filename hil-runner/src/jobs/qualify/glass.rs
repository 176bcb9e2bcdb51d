//! Patterns that show what read-back cannot see. They only write, so they also serve a write-only
//! module.

use hd44780_model::Picture;
use hil_protocol::{Op, Pace, Register, Route};

use crate::{
    bench::{Access, Program, Target},
    check::script::{GLYPH_DOTS, Script},
    outcome::{Answer, Look, Pattern, Reason, Record},
};

pub const PATTERNS: [Pattern; 4] = [
    Pattern::AllDotsOn,
    Pattern::AllDotsOff,
    Pattern::RowOrder,
    Pattern::CharacterRom,
];

/// Codes that differ between all four ROMs.
const ROM_SAMPLE: [u8; 8] = [0x5C, 0x7E, 0xA6, 0xB2, 0xC7, 0xDF, 0xE4, 0xF4];

/// The program that shows a pattern, and how the glass should then look.
pub fn draw(pattern: Pattern, target: &Target) -> (Program, Picture) {
    let target = Target {
        access: Access::WriteOnly,
        ..target.clone()
    };
    let mut script = Script::new(&target);
    script.add(Op::Init);
    match pattern {
        Pattern::AllDotsOn => fill(&mut script, GLYPH_DOTS),
        Pattern::AllDotsOff => fill(&mut script, 0),
        Pattern::RowOrder => number_rows(&mut script),
        Pattern::CharacterRom => {
            script.write(Route::Driver, Register::Data, &ROM_SAMPLE, Pace::Ready);
        }
    }
    let picture = script.reference.screen().picture();
    (script.finish(), picture)
}

/// Gives every row of dots in every cell these dots.
fn fill(script: &mut Script<'_>, dots: u8) {
    let geometry = script.target.spec.geometry;
    script.add(Op::Glyph {
        slot: 0,
        rows: &[dots; 8],
    });
    script.print(&"\0".repeat(geometry.rows() * geometry.columns()));
}

/// Each row shows its number, and then the alphabet.
fn number_rows(script: &mut Script<'_>) {
    let geometry = script.target.spec.geometry;
    for number in 1..=geometry.rows() {
        let mut row = number.to_string();
        row.extend('A'..='Z');
        row.extend('a'..='z');
        script.print(&row[..geometry.columns()]);
    }
}

/// One for each "no". It blames the module only if writes are known to reach it: from read-back, or
/// from another pattern that was right.
pub fn reasons(record: &Record) -> Vec<Reason> {
    let writes_arrive = record.ram.is_some() || record.glass.iter().any(shows_that_writes_arrive);
    let mut reasons = Vec::new();
    for look in &record.glass {
        match look.answer {
            Answer::No if writes_arrive => reasons.push(Reason::GlassFault(look.pattern)),
            Answer::No => reasons.push(Reason::GlassFaultOrWiring(look.pattern)),
            Answer::Yes | Answer::NotChecked => {}
        }
    }
    reasons
}

/// A module that hears nothing is blank too.
fn shows_that_writes_arrive(look: &Look) -> bool {
    look.answer == Answer::Yes && look.pattern != Pattern::AllDotsOff
}
