//! The requests and structures of `linux/gpio.h`, `linux/i2c.h` and `linux/i2c-dev.h`.

use libc::{c_int, c_ulong};

/// The part of a request that is left without its argument's size and direction.
pub const TYPE_AND_NUMBER: c_ulong = 0xFFFF;
const TYPE: c_ulong = 0xFF00;
const GPIO: c_ulong = 0xB400;
const I2C: c_ulong = 0x0700;

pub const GPIO_GET_CHIP_INFO: c_ulong = GPIO | 0x01;
pub const GPIO_GET_LINE_INFO: c_ulong = GPIO | 0x02;
pub const GPIO_GET_LINE_HANDLE: c_ulong = GPIO | 0x03;
pub const GPIO_GET_LINE_VALUES: c_ulong = GPIO | 0x08;
pub const GPIO_SET_LINE_VALUES: c_ulong = GPIO | 0x09;
pub const I2C_SLAVE: c_ulong = I2C | 0x03;
pub const I2C_RDWR: c_ulong = I2C | 0x07;
pub const I2C_PEC: c_ulong = I2C | 0x08;

/// In [`HandleRequest::flags`].
pub const REQUEST_OUTPUT: u32 = 1 << 1;
/// In [`Message::flags`].
pub const MESSAGE_READ: u16 = 1 << 0;

pub fn is_for_gpio_or_i2c(request: c_ulong) -> bool {
    matches!(request & TYPE, GPIO | I2C)
}

/// Why a request failed.
pub struct Errno(pub c_int);

#[repr(C)]
pub struct ChipInfo {
    pub name_and_label: [u8; 64],
    pub lines: u32,
}

#[repr(C)]
pub struct HandleRequest {
    pub offsets: [u32; 64],
    pub flags: u32,
    pub values: [u8; 64],
    pub consumer: [u8; 32],
    pub count: u32,
    pub fd: c_int,
}

#[repr(C)]
pub struct Message {
    pub address: u16,
    pub flags: u16,
    pub length: u16,
    pub bytes: *mut u8,
}

#[repr(C)]
pub struct Transfer {
    pub messages: *const Message,
    pub count: u32,
}
