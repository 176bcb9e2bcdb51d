//! The patterns that a person is asked about. They only write, so they also serve a write-only
//! module.

use hd44780_model::Picture;
use hil_protocol::{Op, Pace, Register, Route};

use crate::{
    bench::{Access, Program, Target, link::Session},
    check::script::{GLYPH_DOTS, Script},
    outcome::{Answer, GlassChecker, Look, Pattern, Reason, Record, RigFault},
};

/// Shows the operator what the glass should look like, and gives their answer.
pub type Operator = fn(Pattern, &Picture) -> Answer;

type Draw = fn(&mut Script<'_>);

const PATTERNS: [(Pattern, Draw); 4] = [
    (Pattern::AllDotsOn, |script| fill(script, GLYPH_DOTS)),
    (Pattern::AllDotsOff, |script| fill(script, 0)),
    (Pattern::RowOrder, number_rows),
    (Pattern::CharacterRom, show_rom_sample),
];

/// Codes that differ between all four ROMs.
const ROM_SAMPLE: [u8; 8] = [0x5C, 0x7E, 0xA6, 0xB2, 0xC7, 0xDF, 0xE4, 0xF4];

/// With nobody to look, or no session, nothing is written, and the record gets only the pictures.
pub fn ask(
    mut asked: Option<(Operator, &mut Session)>,
    target: &Target,
    record: &mut Record,
) -> Result<(), RigFault> {
    let ended = PATTERNS.into_iter().try_for_each(|(pattern, draw)| {
        let (program, picture) = plan(draw, target);
        let mut answer = Answer::NotChecked;
        if let Some((operator, session)) = &mut asked {
            session.run(&program)?;
            answer = operator(pattern, &picture);
        }
        record.glass.push(Look {
            pattern,
            answer,
            picture,
            photograph: None,
        });
        Ok(())
    });

    // A "no" counts even if the link then failed.
    let reasons = reasons(record);
    let answers_yes = record
        .glass
        .iter()
        .filter(|look| look.answer == Answer::Yes);
    if answers_yes.count() == PATTERNS.len() || !reasons.is_empty() {
        record.glass_checked_by = Some(GlassChecker::Person);
    }
    for reason in reasons {
        record.add_reason(reason);
    }
    ended
}

/// The program that shows a pattern, and how the glass should then look.
fn plan(draw: Draw, target: &Target) -> (Program, Picture) {
    let target = Target {
        access: Access::WriteOnly,
        ..target.clone()
    };
    let mut script = Script::new(&target);
    script.add(Op::Init);
    draw(&mut script);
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

fn show_rom_sample(script: &mut Script<'_>) {
    script.write(Route::Driver, Register::Data, &ROM_SAMPLE, Pace::Ready);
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
fn reasons(record: &Record) -> Vec<Reason> {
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
