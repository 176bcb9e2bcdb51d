//! Reading back, on a bus that can.

use super::{super::ReadBus, Borrow, Config, Lcd, Outcome, flavour};
use crate::{Chip, Error, Register, Status, controller::Reset, instruction as code};

#[flavour(AFIT)]
impl<B: ReadBus, C: Borrow<Config>> Lcd<B, C> {
    /// Reads the busy flag and address counter of the controller that has the cursor.
    pub async fn status(&mut self) -> Outcome<B, Status> {
        self.begin().await?;
        let status = self.settled_status(self.shadow.chip).await?;
        self.end().await?;
        Ok(status)
    }

    /// Reads DDRAM upward from `address`, on the controller that has the cursor. The cursor is put back.
    pub async fn read_ddram(&mut self, address: u8, bytes: &mut [u8]) -> Outcome<B> {
        if address > 0x7F {
            return Err(Error::OutOfRange);
        }
        self.read_ram(code::DDRAM_ADDRESS | address, bytes).await
    }

    /// Reads CGRAM upward from `address`, on the controller that has the cursor. The cursor is put back.
    pub async fn read_cgram(&mut self, address: u8, bytes: &mut [u8]) -> Outcome<B> {
        if usize::from(address) + bytes.len().max(1) > 0x40 {
            return Err(Error::OutOfRange);
        }
        self.read_ram(code::CGRAM_ADDRESS | address, bytes).await
    }

    /// Reads one status or data byte as it comes. After data, it waits for the controller if `wait` is set.
    pub async fn read_raw(&mut self, register: Register, wait: bool) -> Outcome<B, u8> {
        self.begin().await?;
        let byte = self.fetch(self.shadow.chip, register).await?;
        if register == Register::Data && self.shadow.address.is_some() {
            self.shadow
                .step(self.config.borrow(), self.shadow.rightward());
            self.shadow.position = self
                .shadow
                .address
                .and_then(|at| self.config.borrow().position_of(self.shadow.chip, at));
        }
        if register == Register::Data && wait {
            self.settle(self.shadow.chip, false).await?;
        }
        self.end().await?;
        Ok(byte)
    }

    async fn read_ram(&mut self, set_address: u8, bytes: &mut [u8]) -> Outcome<B> {
        self.begin().await?;
        let (chip, address) = (self.shadow.chip, self.shadow.address.take());
        self.count_up(true).await?;
        self.start_reading(chip, set_address).await?;
        for byte in bytes {
            *byte = self.next_byte(chip).await?;
        }
        self.count_up(false).await?;
        self.place_cursor(address).await?;
        self.end().await
    }

    /// The address moves a little after the busy flag drops (datasheet p.25), and a US2066 shows it only in the first
    /// status read after an instruction. So send one that changes nothing, and wait it out without polling.
    pub(super) async fn settled_status(&mut self, chip: Chip) -> Outcome<B, Status> {
        self.write_byte(chip, Register::Instruction, self.shadow.entry_mode)
            .await?;
        self.pause_us(self.config.borrow().controller.instruction_us * 2)
            .await?;
        self.fetch(chip, Register::Instruction).await.map(Status)
    }

    pub(super) async fn start_reading(&mut self, chip: Chip, set_address: u8) -> Outcome<B> {
        self.instruct(chip, set_address).await?;
        if self.config.borrow().controller.reset == Reset::Strapped {
            self.next_byte(chip).await?;
        }
        Ok(())
    }

    pub(super) async fn next_byte(&mut self, chip: Chip) -> Outcome<B, u8> {
        let byte = self.fetch(chip, Register::Data).await?;
        self.settle(chip, false).await?;
        Ok(byte)
    }

    async fn fetch(&mut self, chip: Chip, register: Register) -> Outcome<B, u8> {
        self.read_byte(chip, register).await?.ok_or(Error::Timeout)
    }
}
