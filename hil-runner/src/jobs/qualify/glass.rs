//! A guided look at what read-back cannot see. It only writes, so it also serves a write-only module.

use hd44780_model::Picture;
use hil_protocol::{Op, Pace};

use super::{Decision, Record, record::Look};
use crate::{
    bench::{Target, link::Session},
    check::script::Script,
    outcome::RigFault,
};

/// Shows the operator a question and the picture to expect. Gives their answer, or `None` if they give none.
pub type Operator = fn(&str, &Picture) -> Option<bool>;

/// Codes that differ between all four ROMs.
const ROM_SAMPLE: [u8; 8] = [0x5C, 0x7E, 0xA6, 0xB2, 0xC7, 0xDF, 0xE4, 0xF4];

type Pattern = fn(&mut Script<'_>);

const PATTERNS: [(&str, &str, Pattern); 4] = [
    (
        "all dots on",
        "Is every dot dark, in every cell?",
        |script| fill(script, 0x1F),
    ),
    (
        "all dots off",
        "Is every dot clear, with no stray line?",
        |script| fill(script, 0x00),
    ),
    (
        "row order",
        "Does each row read as in the picture, from end to end?",
        |script| {
            let geometry = script.target.spec.geometry;
            for digit in ('1'..='4').take(geometry.rows()) {
                script.print(
                    &[digit]
                        .into_iter()
                        .chain(('A'..='Z').chain('a'..='z'))
                        .take(geometry.columns())
                        .collect::<String>(),
                );
            }
        },
    ),
    (
        "character ROM",
        "Are these the same characters? The shapes in the picture are only look-alikes.",
        |script| {
            script.op(Op::Write {
                route: hil_protocol::Route::Driver,
                register: hil_protocol::Register::Data,
                bytes: &ROM_SAMPLE,
                pace: Pace::Ready,
            });
        },
    ),
];

fn fill(script: &mut Script<'_>, dots: u8) {
    let geometry = script.target.spec.geometry;
    script.op(Op::Glyph {
        slot: 0,
        rows: &[dots; 8],
    });
    script.print(&"\0".repeat(geometry.rows() * geometry.columns()));
}

/// Without a session nothing is written, and every answer is "not checked".
pub fn look(
    mut attended: Option<&mut Session>,
    operator: Operator,
    target: &Target,
    record: &mut Record,
) -> Result<(), RigFault> {
    let target = Target {
        access: crate::bench::Access::WriteOnly,
        ..target.clone()
    };
    for (name, question, draw) in PATTERNS {
        let mut script = Script::new(&target);
        script.op(Op::Init);
        draw(&mut script);
        let picture = script.reference.screen().picture();
        let answer = match &mut attended {
            Some(session) => session
                .run(&script.finish())
                .map(|_| operator(question, &picture))?,
            None => None,
        };
        if answer == Some(false) {
            record.object(
                Decision::Reject,
                format!("the operator saw a fault in the \"{name}\" pattern"),
            );
        }
        let answer = answer
            .map_or("not checked", |yes| if yes { "yes" } else { "no" })
            .into();
        record.glass.push(Look {
            name: name.into(),
            question: question.into(),
            answer,
            picture,
        });
    }
    Ok(())
}
