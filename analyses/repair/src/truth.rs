//! What a boolean expression does on every sample at once.

use std::ops::{BitAnd, BitOr};

pub const MAX_ROWS: usize = 1024;

/// A set of samples, by their numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rows([u128; MAX_ROWS / 128]);

impl Rows {
    pub fn insert(&mut self, row: usize) {
        self.0[row / 128] |= 1 << (row % 128);
    }

    pub fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn without(self, other: Rows) -> Rows {
        Rows(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn is_empty(self) -> bool {
        self == Rows::default()
    }
}

impl FromIterator<usize> for Rows {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> Rows {
        let mut rows = Rows::default();
        numbers.into_iter().for_each(|number| rows.insert(number));
        rows
    }
}

impl BitAnd for Rows {
    type Output = Rows;

    fn bitand(self, other: Rows) -> Rows {
        Rows(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Rows {
    type Output = Rows;

    fn bitor(self, other: Rows) -> Rows {
        Rows(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

/// A sample that is in none of the sets is one for which the value is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Truth {
    pub yes: Rows,
    pub no: Rows,
    pub throws: Rows,
}

impl Truth {
    pub fn negated(self) -> Truth {
        Truth { yes: self.no, no: self.yes, throws: self.throws }
    }

    /// As `&&`, which evaluates `then` only where this is true.
    pub fn and(self, then: Truth) -> Truth {
        Truth {
            yes: self.yes & then.yes,
            no: self.no | (self.yes & then.no),
            throws: self.throws | (self.yes & then.throws),
        }
    }

    pub fn or(self, otherwise: Truth) -> Truth {
        self.negated().and(otherwise.negated()).negated()
    }

    /// The samples on which this is known to do something else than `wanted`.
    pub fn against(self, wanted: Truth) -> Rows {
        (wanted.yes & (self.no | self.throws)) | (wanted.no & (self.yes | self.throws))
    }
}
