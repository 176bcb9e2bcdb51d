//! What a capture records: single wires, and vectors whose every bit is a channel.

use std::sync::Arc;

/// The higher bits of a wider variable are left out.
const WIDEST: u32 = 64;

#[derive(Debug, Clone)]
pub struct Variable {
    /// Such as `tb.dut`. An analyser's channels have none.
    pub scope: Arc<str>,
    /// Without its scope and its indices.
    pub name: String,
    pub width: u32,
    pub indices: Option<Indices>,
    pub kind: Kind,
    /// The reader's own number for its wires, such as a column. Two names for the same wires have
    /// the same number.
    pub net: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Wires,
    /// A real, a string, a parameter or the like, which is never taken for a line by its name.
    Other,
}

/// Those of the first and the last digit of a vector's value, as in `[7:4]`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Indices {
    pub left: i32,
    pub right: i32,
}

impl Indices {
    /// Splits `D[7:4]`, `D [3]`, `D[7..4]` or `D(7 downto 4)` into a name and its indices.
    pub fn split_off(text: &str) -> Option<(&str, Self)> {
        let (name, inside) = text.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
        let mut separators = [":", "..", "downto", "to"].into_iter();
        let ends = separators.find_map(|separator| inside.split_once(separator));
        let (left, right) = ends.unwrap_or((inside, inside));
        let indices = Self {
            left: left.trim().parse().ok()?,
            right: right.trim().parse().ok()?,
        };
        Some((name.trim(), indices))
    }

    pub fn count(self) -> u64 {
        u64::from(self.left.abs_diff(self.right)) + 1
    }

    pub fn contains(self, index: i32) -> bool {
        let lowest = self.left.min(self.right);
        let highest = self.left.max(self.right);
        (lowest..=highest).contains(&index)
    }
}

impl Variable {
    /// One of an analyser's inputs.
    pub fn input(name: &str, net: usize) -> Self {
        Self::declared(Arc::from(""), name, 1, net)
    }

    /// Indices at the end of `text` count only if there are as many as the variable has bits.
    pub fn declared(scope: Arc<str>, text: &str, width: u32, net: usize) -> Self {
        let (name, indices) = match Indices::split_off(text) {
            Some((name, indices)) if indices.count() == u64::from(width) => (name, Some(indices)),
            Some(_) | None => (text, None),
        };
        Self {
            scope,
            name: name.to_owned(),
            width,
            indices,
            kind: Kind::Wires,
            net,
        }
    }

    /// Whether its indices rise from left to right, so that either end may be the highest line.
    pub fn is_ascending(&self) -> bool {
        self.indices
            .is_some_and(|indices| indices.left < indices.right)
    }

    /// Bits are counted from 0 for the last digit of a value.
    pub fn bits(&self) -> std::ops::Range<u32> {
        0..self.width.min(WIDEST)
    }

    pub fn bits_from_lowest_index(&self) -> Vec<u32> {
        let mut bits: Vec<_> = self.bits().collect();
        bits.sort_by_key(|bit| self.index_of(*bit));
        bits
    }

    pub fn index_of(&self, bit: u32) -> i32 {
        match self.indices {
            None => bit.cast_signed(),
            Some(indices) if self.is_ascending() => indices.right.saturating_sub_unsigned(bit),
            Some(indices) => indices.right.saturating_add_unsigned(bit),
        }
    }

    pub fn is_vector(&self) -> bool {
        self.width > 1 || self.indices.is_some()
    }

    pub fn depth(&self) -> usize {
        self.scope.split_terminator('.').count()
    }

    pub fn scoped_name(&self) -> String {
        if self.scope.is_empty() {
            return self.name.clone();
        }
        format!("{}.{}", self.scope, self.name)
    }

    /// Such as `tb.data[7:0]`.
    pub fn full_name(&self) -> String {
        if self.width <= 1 || self.kind == Kind::Other {
            return self.name_of_bit(0);
        }
        let left = self.index_of(self.width - 1);
        let right = self.index_of(0);
        format!("{}[{left}:{right}]", self.scoped_name())
    }

    /// Such as `tb.data[4]`.
    pub fn name_of_bit(&self, bit: u32) -> String {
        if self.is_vector() && self.kind == Kind::Wires {
            format!("{}[{}]", self.scoped_name(), self.index_of(bit))
        } else {
            self.scoped_name()
        }
    }
}

/// One bit of one variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Channel {
    /// Its place among the capture's variables.
    pub variable: usize,
    pub bit: u32,
}

impl Channel {
    pub fn name(self, variables: &[Variable]) -> String {
        variables[self.variable].name_of_bit(self.bit)
    }

    pub fn is_same_wire(self, other: Self, variables: &[Variable]) -> bool {
        self.bit == other.bit && variables[self.variable].net == variables[other.variable].net
    }
}
