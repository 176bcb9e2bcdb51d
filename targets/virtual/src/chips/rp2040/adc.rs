//! The ADC, to which only the temperature sensor is wired. A conversion takes no time.

use super::{Clocks, Misuse};
use crate::{
    bits::{Field, has, with_flag},
    chips::Refusal,
    world::World,
};

const CS: u32 = 0x0;
const RESULT: u32 = 0x4;

const CS_EN: u32 = 1 << 0;
const CS_TS_EN: u32 = 1 << 1;
const CS_START_ONCE: u32 = 1 << 2;
const CS_READY: u32 = 1 << 8;
const CS_AINSEL: Field = Field::bits(14, 12);
const AINSEL_TEMPERATURE: u32 = 4;

const SENSOR_REFERENCE_CELSIUS: f64 = 27.0;
const SENSOR_REFERENCE_VOLTS: f64 = 0.706;
const SENSOR_FALL_VOLTS_PER_DEGREE: f64 = 0.001_721;
const FULL_SCALE_VOLTS: f64 = 3.3;
const STEPS: u32 = 4096;

#[derive(Default)]
pub struct Adc {
    control: u32,
    result: u32,
}

impl Adc {
    pub fn read(&self, offset: u32) -> Result<u32, Refusal> {
        match offset {
            CS => Ok(self.control),
            RESULT => Ok(self.result),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write(
        &mut self,
        offset: u32,
        value: u32,
        clocks: &Clocks,
        world: &World,
    ) -> Result<(), Refusal> {
        if offset != CS {
            return Err(Refusal::NotModelled);
        }
        if has(value, CS_START_ONCE) {
            let sensor_is_on = has(value, CS_EN | CS_TS_EN);
            let sensor_is_selected = CS_AINSEL.get(value) == AINSEL_TEMPERATURE;
            if !(sensor_is_on && sensor_is_selected && clocks.adc_is_clocked()) {
                return Err(Misuse::AdcNotSetUp.into());
            }
            self.result = sensor_reading(world.stimuli.celsius);
        }
        self.control = with_flag(value & !CS_START_ONCE, CS_READY, has(value, CS_EN));
        Ok(())
    }
}

fn sensor_reading(celsius: f64) -> u32 {
    let fall_volts = (celsius - SENSOR_REFERENCE_CELSIUS) * SENSOR_FALL_VOLTS_PER_DEGREE;
    let volts = SENSOR_REFERENCE_VOLTS - fall_volts;
    let steps = (volts / FULL_SCALE_VOLTS * f64::from(STEPS)).round() as u32;
    steps.min(STEPS - 1)
}
