//! A bus on direct wires.

use super::{
    super::{flavour, hal::delay::DelayNs},
    Bus, ReadBus,
};
use crate::{BusTiming, Chip, Control, Port, ReadPort, Register};

/// A 4-bit or 8-bit parallel bus.
#[derive(Debug)]
pub struct Gpio<P, D> {
    port: P,
    delay: D,
    timing: BusTiming,
    /// What RS and RW are set to, if that is known.
    address: Option<(Register, bool)>,
}

#[flavour(AFIT)]
impl<P: Port, D: DelayNs> Gpio<P, D> {
    /// A bus that is safe at any supply.
    pub fn new(port: P, delay: D) -> Self {
        Self {
            port,
            delay,
            timing: BusTiming::ANY_SUPPLY,
            address: None,
        }
    }

    /// Sets the waits within a strobe.
    #[must_use]
    pub fn timing(self, timing: BusTiming) -> Self {
        Self { timing, ..self }
    }

    /// Gives back the pins and the delay.
    pub fn release(self) -> (P, D) {
        (self.port, self.delay)
    }

    async fn select(&mut self, register: Register, read: bool) -> Result<(), P::Error> {
        if self.address != Some((register, read)) {
            self.address = None;
            if read {
                self.port.release()?;
            }
            self.port.set(Control::Rs, register == Register::Data)?;
            self.port.set(Control::Rw, read)?;
            self.delay.delay_ns(self.timing.setup_ns.into()).await;
            self.address = Some((register, read));
        }
        Ok(())
    }

    async fn enable(&mut self, chip: Chip, high: bool) -> Result<(), P::Error> {
        self.port.set(
            if chip == Chip::First {
                Control::E
            } else {
                Control::E2
            },
            high,
        )?;
        self.delay
            .delay_ns(
                if high {
                    self.timing.high_ns
                } else {
                    self.timing.low_ns
                }
                .into(),
            )
            .await;
        Ok(())
    }
}

#[flavour(AFIT)]
impl<P: Port, D: DelayNs> Bus for Gpio<P, D> {
    type Error = P::Error;

    fn is_eight_bit(&self) -> bool {
        self.port.is_eight_bit()
    }

    fn reads_quickly(&self) -> bool {
        self.port.can_read()
    }

    async fn reset(&mut self) -> Result<(), P::Error> {
        self.address = None;
        self.enable(Chip::First, false).await?;
        self.enable(Chip::Second, false).await
    }

    async fn write(&mut self, chip: Chip, register: Register, bits: u8) -> Result<(), P::Error> {
        self.select(register, false).await?;
        self.port.drive(bits)?;
        self.enable(chip, true).await?;
        self.enable(chip, false).await
    }

    async fn read(&mut self, chip: Chip, register: Register) -> Result<Option<u8>, P::Error> {
        if !self.port.can_read() {
            return Ok(None);
        }
        self.select(register, true).await?;
        self.enable(chip, true).await?;
        let bits = self.port.sample()?;
        self.enable(chip, false).await?;
        Ok(Some(bits))
    }

    async fn pause_us(&mut self, us: u32) -> Result<(), P::Error> {
        self.delay.delay_ns(us * 1_000).await;
        Ok(())
    }

    async fn flush(&mut self) -> Result<(), P::Error> {
        Ok(())
    }
}

impl<P: ReadPort, D: DelayNs> ReadBus for Gpio<P, D> {}
