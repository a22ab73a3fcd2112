use std::fmt;

use bitvec::prelude::{BitOrder, BitSlice, BitStore, BitVec, Lsb0};

use crate::error::{Error, require_index, require_length};
use crate::words;

/// A vector over GF(2), 64 entries to a word.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BitVector {
    // The bits past the end stay zero, so that loops may run over whole words.
    bits: BitVec<u64, Lsb0>,
}

impl BitVector {
    /// The zero vector of length `len`.
    pub fn zeros(len: usize) -> Self {
        Self { bits: BitVec::repeat(false, len) }
    }

    /// The sum of the unit vectors at `support`: an index given twice cancels.
    pub fn from_support(len: usize, support: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let mut vector = Self::zeros(len);
        for index in support {
            require_index(index, len)?;
            vector.flip(index);
        }
        Ok(vector)
    }

    /// The first `len` bits of `source`, with zeros after its end.
    pub fn from_words(len: usize, source: &[u64]) -> Self {
        let mut vector = Self::zeros(len);
        words::xor(vector.words_mut(), source);
        vector.bits.set_uninitialized(false);
        vector
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// Whether the length is zero. See also [`is_zero`](Self::is_zero).
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    /// Reads an entry.
    pub fn get(&self, index: usize) -> bool {
        self.bits[index]
    }

    /// Writes an entry.
    pub fn set(&mut self, index: usize, value: bool) {
        self.bits.set(index, value);
    }

    /// Inverts an entry.
    pub fn flip(&mut self, index: usize) {
        self.set(index, !self.get(index));
    }

    /// The number of ones.
    pub fn weight(&self) -> usize {
        words::weight(self.words())
    }

    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        words::is_zero(self.words())
    }

    /// The positions of the ones, ascending.
    pub fn support(&self) -> impl Iterator<Item = usize> + '_ {
        words::support(self.words())
    }

    /// The entries in order.
    pub fn iter(&self) -> impl Iterator<Item = bool> + '_ {
        self.bits.iter().by_vals()
    }

    /// The inner product modulo 2.
    pub fn dot(&self, other: &Self) -> Result<bool, Error> {
        require_length(self.len(), other.len())?;
        Ok(words::dot(self.words(), other.words()))
    }

    /// The sum of two vectors.
    pub fn xor(&self, other: &Self) -> Result<Self, Error> {
        require_length(self.len(), other.len())?;
        let mut sum = self.clone();
        words::xor(sum.words_mut(), other.words());
        Ok(sum)
    }

    /// The packed entries, with zeros past the end. See [`words`].
    pub fn words(&self) -> &[u64] {
        self.bits.as_raw_slice()
    }

    /// The entries as a slice of the `bitvec` crate.
    pub fn as_bitslice(&self) -> &BitSlice<u64, Lsb0> {
        &self.bits
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        self.bits.as_raw_mut_slice()
    }
}

impl FromIterator<bool> for BitVector {
    fn from_iter<I: IntoIterator<Item = bool>>(entries: I) -> Self {
        let mut bits: BitVec<u64, Lsb0> = entries.into_iter().collect();
        bits.set_uninitialized(false);
        Self { bits }
    }
}

impl<T: BitStore, O: BitOrder> From<&BitSlice<T, O>> for BitVector {
    fn from(bits: &BitSlice<T, O>) -> Self {
        bits.iter().by_vals().collect()
    }
}

impl<T: BitStore, O: BitOrder> From<BitVec<T, O>> for BitVector {
    fn from(bits: BitVec<T, O>) -> Self {
        bits.as_bitslice().into()
    }
}

impl From<BitVector> for BitVec<u64, Lsb0> {
    fn from(vector: BitVector) -> Self {
        vector.bits
    }
}

impl fmt::Display for BitVector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|bit| formatter.write_str(if bit { "1" } else { "0" }))
    }
}

impl fmt::Debug for BitVector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "BitVector({self})")
    }
}
