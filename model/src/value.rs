//! A byte, and how much of it the datasheet guarantees.

/// A byte whose bits are each guaranteed or only the model's best guess.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Value {
    /// The byte.
    pub bits: u8,
    /// A mask of the bits that every good controller would agree on.
    pub sure: u8,
}

impl Value {
    /// A byte that the datasheet guarantees.
    #[inline]
    pub const fn sure(bits: u8) -> Self {
        Self { bits, sure: 0xFF }
    }

    /// A byte that is only a guess.
    #[inline]
    pub const fn guess(bits: u8) -> Self {
        Self { bits, sure: 0 }
    }

    /// Whether `actual` differs in a guaranteed bit.
    #[inline]
    pub const fn contradicts(self, actual: u8) -> bool {
        (self.bits ^ actual) & self.sure != 0
    }

    /// The same bits, as a guess unless `condition` holds.
    #[inline]
    pub(crate) const fn sure_if(self, condition: bool) -> Self {
        if condition {
            self
        } else {
            Self::guess(self.bits)
        }
    }
}
