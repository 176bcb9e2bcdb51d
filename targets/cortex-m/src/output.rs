//! An embedded-hal pin, for programs that use the driver directly.

use core::{convert::Infallible, marker::PhantomData};

use embedded_hal::digital;

use crate::Chip;

/// A push-pull output.
pub struct Output<C> {
    mask: u32,
    chip: PhantomData<C>,
}

impl<C: Chip> Output<C> {
    /// Drives a pin of the board's table low.
    pub fn new(pin: hil_boards::Pin) -> Self {
        C::drive(pin.mask(), 0);
        Self {
            mask: pin.mask(),
            chip: PhantomData,
        }
    }
}

impl<C> digital::ErrorType for Output<C> {
    type Error = Infallible;
}

impl<C: Chip> digital::OutputPin for Output<C> {
    fn set_low(&mut self) -> Result<(), Infallible> {
        C::drive(self.mask, 0);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        C::drive(self.mask, self.mask);
        Ok(())
    }
}
