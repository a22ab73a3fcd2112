use bp::{Decoder, Decoding, Error};
use gf2::{BitVector, words};

/// A decoder that can show the list from which it chose.
pub trait ListDecoder: Decoder {
    /// Decodes one syndrome, with the same result as [`Decoder::decode`], and also returns the list.
    fn decode_list(&mut self, syndrome: &BitVector) -> Result<(Decoding, List), Error>;
}

/// The corrections that the members found for one syndrome: each distinct one once, with its multiplicity, in the
/// order of the first member to find it.
#[derive(Clone, Debug, Default)]
pub struct List {
    variable_count: usize,
    corrections: Vec<u64>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where the correction starts in [`List::corrections`].
    offset: usize,
    member: usize,
    multiplicity: usize,
}

/// One distinct correction on a [`List`].
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    list: &'a List,
    entry: Entry,
}

impl<'a> Candidate<'a> {
    /// A copy of the correction.
    pub fn correction(&self) -> BitVector {
        BitVector::from_words(self.list.variable_count, self.words())
    }

    /// The correction as packed [words].
    #[inline]
    pub fn words(&self) -> &'a [u64] {
        self.list.words_at(self.entry.offset)
    }

    /// The Hamming weight.
    #[inline]
    pub fn weight(&self) -> usize {
        words::weight(self.words())
    }

    /// How many members found it. It is 0 for a correction that `auto` derived from others.
    #[inline]
    pub fn multiplicity(&self) -> usize {
        self.entry.multiplicity
    }

    /// The first member that found it.
    pub fn member(&self) -> usize {
        self.entry.member
    }
}

impl List {
    /// The list on which members 0, 1, 2, … found these corrections, to try a [rule](crate::DecisionRule) on.
    pub fn from_corrections<'a>(
        variable_count: usize,
        corrections: impl IntoIterator<Item = &'a BitVector>,
    ) -> Result<Self, Error> {
        let mut list = Self { variable_count, ..Self::default() };
        for (member, correction) in corrections.into_iter().enumerate() {
            Error::require_length("correction bits", variable_count, correction.len())?;
            list.push(member, correction.words(), 1);
        }
        Ok(list)
    }

    /// The number of distinct corrections.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no member found a correction.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The candidate at this place.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Candidate<'_>> {
        self.entries.get(index).map(|&entry| Candidate { list: self, entry })
    }

    /// The candidates in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Candidate<'_>> {
        self.entries.iter().map(|&entry| Candidate { list: self, entry })
    }

    #[doc(hidden)]
    #[inline]
    pub fn clear(&mut self, variable_count: usize) {
        self.variable_count = variable_count;
        self.corrections.clear();
        self.entries.clear();
    }

    /// A list on which `members` members agree.
    #[doc(hidden)]
    pub fn unanimous(correction: &BitVector, members: usize) -> Self {
        let mut list = Self { variable_count: correction.len(), ..Self::default() };
        list.push(0, correction.words(), members);
        list
    }

    /// The list without the variables from `variable_count` on.
    #[doc(hidden)]
    pub fn truncated(&self, variable_count: usize) -> Self {
        let mut list = Self { variable_count, ..Self::default() };
        for candidate in self.iter() {
            let correction = BitVector::from_words(variable_count, candidate.words());
            list.push(candidate.member(), correction.words(), candidate.multiplicity());
        }
        list
    }

    #[doc(hidden)]
    #[inline]
    pub fn position(&self, correction: &[u64]) -> Option<usize> {
        self.entries.iter().position(|entry| self.words_at(entry.offset).iter().zip(correction).all(|(a, b)| a == b))
    }

    /// Adds what a member found, and returns its place. Members must come in ascending order.
    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, member: usize, correction: &[u64], multiplicity: usize) -> usize {
        let index = self.position(correction).unwrap_or_else(|| {
            self.entries.push(Entry { offset: self.corrections.len(), member, multiplicity: 0 });
            self.corrections.extend_from_slice(correction);
            self.entries.len() - 1
        });
        self.entries[index].multiplicity += multiplicity;
        index
    }

    #[inline]
    fn words_at(&self, offset: usize) -> &[u64] {
        &self.corrections[offset..][..words::count(self.variable_count)]
    }
}
