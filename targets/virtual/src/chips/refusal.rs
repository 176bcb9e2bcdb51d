//! Every reason for which a read or a write is refused.

use super::{nrf51, rp2040, stm32g0};
use crate::world::{I2cError, SerialError};

/// Why an access cannot be made. Each message ends a sentence that names the peripheral.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("that is not modelled")]
    NotModelled,
    #[error("only whole registers can be written here")]
    PartOfRegister,
    #[error("that register cannot be reached now")]
    CoreRegisterOutOfReach,
    #[error("an erase is outside the flash")]
    EraseOutsideFlash,
    #[error("a write is outside the flash")]
    WriteOutsideFlash,
    #[error("the transmitter is off")]
    TransmitterOff,
    #[error(transparent)]
    Serial(#[from] SerialError),
    #[error(transparent)]
    I2c(#[from] I2cError),
    #[error(transparent)]
    Nrf51(#[from] nrf51::Misuse),
    #[error(transparent)]
    Rp2040(#[from] rp2040::Misuse),
    #[error(transparent)]
    Stm32g0(#[from] stm32g0::Misuse),
}
