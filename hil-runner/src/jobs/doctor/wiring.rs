//! Whether the bus works, and if not, why.

use std::cell::OnceCell;

use hd44780_model::{Bus, Fault};

use super::{
    lost_strobe,
    suspects::Suspects,
    test_program::{TestProgram, Transcript},
};
use crate::{
    bench::{Program, Target, link::Session},
    outcome::{Diagnosis, ModuleFault, Part, RigFault},
};

/// The PCF8574 maps that differ in more than the backlight.
const PIN_MAPS: [Bus; 3] = [Bus::Pcf8574, Bus::Pcf8574Mjkdz, Bus::Pcf8574Lcdxio];
/// What a scan reads for an address that answers.
const ACKNOWLEDGED: u8 = 1;

pub struct WiringCheck<'a> {
    target: &'a Target,
    quick: TestProgram,
    /// Made when first needed, since that takes hundreds of simulations.
    suspects: OnceCell<Suspects>,
}

impl<'a> WiringCheck<'a> {
    pub fn new(target: &'a Target) -> Self {
        Self {
            target,
            quick: TestProgram::quick(target),
            suspects: OnceCell::new(),
        }
    }

    /// Gives nothing if the bus works.
    pub fn find_fault(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
    ) -> Result<Option<Diagnosis>, RigFault> {
        self.target.check_servable(session.identity.capabilities)?;
        if self.target.is_write_only() {
            return Err(ModuleFault::WriteOnly.into());
        }
        let output = match session.run(&self.quick.program) {
            Ok(output) => output,
            Err(fault) if fault.part() == Part::Module && !self.target.is_gpio() => {
                return Ok(Some(self.find_backpack(session, fault)?));
            }
            Err(fault) => return Err(fault),
        };
        if self.quick.is_healthy(&output) {
            transcript.push(&self.quick.program);
            return Ok(None);
        }
        Ok(Some(self.explain_failure(session, transcript, &output)?))
    }

    /// The quick test has just read `wrong_output`.
    fn explain_failure(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
        wrong_output: &[u8],
    ) -> Result<Diagnosis, RigFault> {
        let second_output = session.run(&self.quick.program)?;
        if self.quick.is_healthy(&second_output) {
            return Ok(lost_strobe::diagnose(
                self.target,
                transcript,
                &self.quick,
                wrong_output,
            ));
        }
        // It has run twice.
        transcript.push(&self.quick.program);
        transcript.push(&self.quick.program);

        if let Some(bus) = self.find_pin_map(session, transcript)? {
            return Ok(Diagnosis::bench_fault(vec![Fault::BackpackMap(bus)]));
        }
        let suspects = self
            .suspects
            .get_or_init(|| Suspects::new(self.target, transcript));
        let output = session.run(&suspects.test.program)?;
        Ok(suspects.rank(&output))
    }

    /// Another pin map with which a backpack passes the quick test.
    fn find_pin_map(
        &self,
        session: &mut Session,
        transcript: &mut Transcript,
    ) -> Result<Option<Bus>, RigFault> {
        if self.target.is_gpio() {
            return Ok(None);
        }
        for bus in PIN_MAPS {
            if bus == self.target.spec.bus {
                continue;
            }
            let mut remapped = self.target.clone();
            remapped.spec.bus = bus;
            let test = TestProgram::quick(&remapped);
            let output = session.run(&test.program)?;
            transcript.push(&test.program);
            if test.is_healthy(&output) {
                return Ok(Some(bus));
            }
        }
        Ok(None)
    }

    /// Only addresses are sent. A read could lock up a module with its own I2C interface, at 0x3C
    /// to 0x3F. If the backpack is where it should be, `fault` stands.
    fn find_backpack(&self, session: &mut Session, fault: RigFault) -> Result<Diagnosis, RigFault> {
        let pcf8574 = 0x20..=0x27;
        let pcf8574a = 0x38..=0x3F;
        let mut addresses = vec![self.target.address];
        addresses.extend(pcf8574a.rev());
        addresses.extend(pcf8574.rev());

        let answers = session.run(&Program::scan(&addresses))?;
        if answers[0] == ACKNOWLEDGED {
            return Err(fault);
        }
        let mut causes = Vec::new();
        for (address, answer) in addresses.into_iter().zip(answers) {
            if answer == ACKNOWLEDGED {
                causes.push(Fault::BackpackAddress(address));
            }
        }
        if causes.is_empty() {
            causes.push(Fault::Absent);
        }
        Ok(Diagnosis::bench_fault(causes))
    }
}
