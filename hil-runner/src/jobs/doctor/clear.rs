//! Whether clear goes home.

use hd44780_model::{Layout, Memory, Topic};

use crate::{
    bench::{Target, link::Session},
    check::{
        bus::Transcript,
        recurrence::{self, Recurrence},
        script::{Script, opcode},
    },
    outcome::RigFault,
};

/// Absent if it went home at the first try, or if no source says that it must.
pub fn find_fault(
    session: &mut Session,
    target: &Target,
    transcript: &mut Transcript,
) -> Result<Option<Recurrence<()>>, RigFault> {
    let is_guess = target.spec.profile.guesses(Topic::ClearGoesHome);
    if is_guess || !keeps_address(session, target, transcript)? {
        return Ok(None);
    }
    let recurrence = recurrence::confirm(session, target, &(), |session| {
        let kept = keeps_address(session, target, &mut Transcript::default())?;
        Ok(kept.then_some(()))
    })?;
    Ok(Some(recurrence))
}

fn keeps_address(
    session: &mut Session,
    target: &Target,
    transcript: &mut Transcript,
) -> Result<bool, RigFault> {
    const AWAY_FROM_HOME: u8 = 0x05;
    let mut script = Script::new(target);
    script.start(0, Layout::TwoLines);
    script.set_address(0, Memory::Ddram, AWAY_FROM_HOME);
    script.instruct(0, opcode::CLEAR);
    let address = script.read_status(0);

    let output = transcript.run(session, &script.finish())?;
    Ok(output[address.at] == AWAY_FROM_HOME)
}
