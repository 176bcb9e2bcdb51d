//! The pins: SIO's GPIO, the function select in IO_BANK0, and the pads in PADS_BANK0.

use crate::{
    bits::{has, mask_where, word_index},
    chips::Refusal,
    world::{Pads, World},
};

pub const PIN_COUNT: usize = 30;

// Registers of SIO.
const CPUID: u32 = 0x000;
const GPIO_IN: u32 = 0x004;
const GPIO_OUT: u32 = 0x010;
const GPIO_OUT_SET: u32 = 0x014;
const GPIO_OUT_CLR: u32 = 0x018;
const GPIO_OUT_XOR: u32 = 0x01C;
const GPIO_OE: u32 = 0x020;
const GPIO_OE_SET: u32 = 0x024;
const GPIO_OE_CLR: u32 = 0x028;
const GPIO_OE_XOR: u32 = 0x02C;
const SPINLOCKS: u32 = 0x100;
const SPINLOCKS_END: u32 = 0x180;

/// IO_BANK0 has a status register and a control register for each pin.
const IO_BYTES_PER_PIN: u32 = 8;
const IO_CTRL: u32 = 4;
pub const FUNCTION_UART: u32 = 2;
pub const FUNCTION_PWM: u32 = 4;
const FUNCTION_SIO: u32 = 5;
/// The last function. The bits above it are overrides, which are not modelled.
const FUNCTION_NONE: u32 = 0x1F;

// Registers of PADS_BANK0, one for each pin.
const PADS: u32 = 0x04;
const PADS_END: u32 = 0x7C;
const PAD_SCHMITT: u32 = 1 << 1;
const PAD_PULL_DOWN: u32 = 1 << 2;
const PAD_PULL_UP: u32 = 1 << 3;
const PAD_DRIVE_4MA: u32 = 1 << 4;
const PAD_INPUT_ENABLE: u32 = 1 << 6;
const PAD_OUTPUT_DISABLE: u32 = 1 << 7;
const PAD_AFTER_RESET: u32 = PAD_SCHMITT | PAD_PULL_DOWN | PAD_DRIVE_4MA | PAD_INPUT_ENABLE;

#[derive(Clone, Copy)]
struct PinConfig {
    function: u32,
    pad: u32,
}

impl PinConfig {
    fn is_drivable_by_sio(&self) -> bool {
        self.function == FUNCTION_SIO && !has(self.pad, PAD_OUTPUT_DISABLE)
    }

    fn is_pulled_up(&self) -> bool {
        has(self.pad, PAD_PULL_UP) && !has(self.pad, PAD_PULL_DOWN)
    }

    fn is_readable(&self) -> bool {
        has(self.pad, PAD_INPUT_ENABLE)
    }
}

/// Worked out when a pin's configuration changes, since every access to SIO needs them.
struct PinMasks {
    drivable_by_sio: u32,
    pulled_up: u32,
    readable: u32,
}

impl PinMasks {
    fn of(configs: &[PinConfig]) -> Self {
        Self {
            drivable_by_sio: mask_where(configs, PinConfig::is_drivable_by_sio),
            pulled_up: mask_where(configs, PinConfig::is_pulled_up),
            readable: mask_where(configs, PinConfig::is_readable),
        }
    }
}

pub struct Gpio {
    out: u32,
    output_enable: u32,
    configs: [PinConfig; PIN_COUNT],
    masks: PinMasks,
}

impl Gpio {
    pub fn new() -> Self {
        let after_reset = PinConfig {
            function: FUNCTION_NONE,
            pad: PAD_AFTER_RESET,
        };
        let configs = [after_reset; PIN_COUNT];
        Self {
            out: 0,
            output_enable: 0,
            configs,
            masks: PinMasks::of(&configs),
        }
    }

    /// False for a pin that the chip does not have.
    pub fn has_function(&self, pin: usize, function: u32) -> bool {
        self.configs
            .get(pin)
            .is_some_and(|config| config.function == function)
    }

    pub fn read_sio(&self, offset: u32, world: &World) -> Result<u32, Refusal> {
        match offset {
            CPUID => Ok(0),
            GPIO_IN => Ok(world.header.sense(world.now) as u32 & self.masks.readable),
            GPIO_OUT => Ok(self.out),
            GPIO_OE => Ok(self.output_enable),
            // A lone core always gets the lock.
            SPINLOCKS..SPINLOCKS_END => Ok(1 << word_index(offset, SPINLOCKS)),
            _ => Err(Refusal::NotModelled),
        }
    }

    pub fn write_sio(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        match offset {
            GPIO_OUT => self.out = value,
            GPIO_OUT_SET => self.out |= value,
            GPIO_OUT_CLR => self.out &= !value,
            GPIO_OUT_XOR => self.out ^= value,
            GPIO_OE => self.output_enable = value,
            GPIO_OE_SET => self.output_enable |= value,
            GPIO_OE_CLR => self.output_enable &= !value,
            GPIO_OE_XOR => self.output_enable ^= value,
            SPINLOCKS..SPINLOCKS_END => {}
            _ => return Err(Refusal::NotModelled),
        }
        self.drive_pads(world)
    }

    pub fn read_function(&self, offset: u32) -> Result<u32, Refusal> {
        Ok(self.configs[pin_of_control(offset)?].function)
    }

    pub fn write_function(
        &mut self,
        offset: u32,
        value: u32,
        world: &mut World,
    ) -> Result<(), Refusal> {
        if value > FUNCTION_NONE {
            return Err(Refusal::NotModelled);
        }
        self.configs[pin_of_control(offset)?].function = value;
        self.apply_configs(world)
    }

    pub fn read_pad(&self, offset: u32) -> Result<u32, Refusal> {
        Ok(self.configs[pin_of_pad(offset)?].pad)
    }

    pub fn write_pad(&mut self, offset: u32, value: u32, world: &mut World) -> Result<(), Refusal> {
        self.configs[pin_of_pad(offset)?].pad = value;
        self.apply_configs(world)
    }

    fn apply_configs(&mut self, world: &mut World) -> Result<(), Refusal> {
        self.masks = PinMasks::of(&self.configs);
        self.drive_pads(world)
    }

    fn drive_pads(&self, world: &mut World) -> Result<(), Refusal> {
        let driven = self.output_enable & self.masks.drivable_by_sio;
        let pads = Pads::of_port(driven, self.out, self.masks.pulled_up);
        world.header.set(world.now, pads)?;
        Ok(())
    }
}

fn pin_of_control(offset: u32) -> Result<usize, Refusal> {
    let pin = (offset / IO_BYTES_PER_PIN) as usize;
    if pin >= PIN_COUNT || offset % IO_BYTES_PER_PIN != IO_CTRL {
        return Err(Refusal::NotModelled);
    }
    Ok(pin)
}

fn pin_of_pad(offset: u32) -> Result<usize, Refusal> {
    match offset {
        PADS..PADS_END => Ok(word_index(offset, PADS)),
        _ => Err(Refusal::NotModelled),
    }
}
