//! Operations on raw packed bits, for hot loops. Bit `i` is bit `i % 64` of word `i / 64`.
//!
//! An operation on two slices stops at the end of the shorter one.

/// The number of words that hold `bits` bits.
#[inline]
pub const fn count(bits: usize) -> usize {
    bits.div_ceil(64)
}

/// Reads one bit.
#[inline]
pub fn get(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
}

/// Inverts one bit.
#[inline]
pub fn flip(words: &mut [u64], index: usize) {
    words[index / 64] ^= 1 << (index % 64);
}

/// Inverts one bit if `condition` holds, without a branch.
#[doc(hidden)]
#[inline]
pub fn flip_if(words: &mut [u64], index: usize, condition: bool) {
    words[index / 64] ^= u64::from(condition) << (index % 64);
}

/// Adds `source` to `target`.
#[inline]
pub fn xor(target: &mut [u64], source: &[u64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target ^= source;
    }
}

/// The number of ones.
#[inline]
pub fn weight(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// Whether no bit is set.
#[inline]
pub fn is_zero(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}

/// The inner product modulo 2.
#[inline]
pub fn dot(left: &[u64], right: &[u64]) -> bool {
    left.iter().zip(right).fold(0, |sum, (left, right)| sum ^ (left & right)).count_ones() % 2 == 1
}

/// The positions of the ones, ascending.
#[inline]
pub fn support(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let mut remaining = words.iter().enumerate();
    let (mut base, mut word) = (0, 0u64);
    std::iter::from_fn(move || {
        while word == 0 {
            let (index, &next) = remaining.next()?;
            base = index * 64;
            word = next;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(base + bit)
    })
}

/// Fills `target`, which holds `len` bits, from bytes that have their lowest bit first. Later bits are ignored.
#[inline]
pub fn from_bytes(target: &mut [u64], bytes: &[u8], len: usize) {
    for (word, chunk) in target.iter_mut().zip(bytes.chunks(8)) {
        *word = chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
    }
    clear_padding(target, len);
}

/// The bytes that hold the first `len` bits, lowest bit first.
#[inline]
pub fn to_bytes(words: &[u64], len: usize) -> impl Iterator<Item = u8> + '_ {
    (0..len.div_ceil(8)).map(|byte| (words[byte / 8] >> (byte % 8 * 8)) as u8)
}

/// Fills `target`, which holds `len` bits, with the first `len` bits of `source`.
#[inline]
pub fn truncate_into(target: &mut [u64], source: &[u64], len: usize) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target = *source);
    clear_padding(target, len);
}

/// Clears the rest of the word in which the first `len` bits end. If they end between words, it clears the next one.
#[inline]
pub fn clear_padding(words: &mut [u64], len: usize) {
    if let Some(last) = words.get_mut(len / 64) {
        *last &= (1 << (len % 64)) - 1;
    }
}

/// Fills `target` with the lowest bit of each byte, as from booleans or the digits `0` and `1`.
#[inline]
pub fn from_low_bits(target: &mut [u64], bytes: &[u8]) {
    for (word, chunk) in target.iter_mut().zip(bytes.chunks(64)) {
        let (groups, tail) = chunk.as_chunks::<8>();
        // The product moves the low bit of each of eight bytes into the top byte.
        let gather =
            |group| (u64::from_le_bytes(group) & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let tail = tail.iter().rfold(0, |bits, byte| bits << 1 | u64::from(byte & 1));
        *word = groups.iter().rfold(tail, |bits, &group| bits << 8 | gather(group));
    }
}

/// Fills `target` with a bit for each item.
#[inline]
pub fn from_items<T>(target: &mut [u64], items: &[T], is_set: impl Fn(&T) -> bool) {
    for (word, chunk) in target.iter_mut().zip(items.chunks(64)) {
        *word = chunk.iter().rfold(0, |bits, item| bits << 1 | u64::from(is_set(item)));
    }
}

/// Copies a range of bits to the same places in `target`.
#[doc(hidden)]
pub fn copy_range(target: &mut [u64], source: &[u64], bits: std::ops::Range<usize>) {
    // The bits of a word that come before a bit.
    let before = |word: usize, bit: usize| !u64::MAX.unbounded_shl(bit.saturating_sub(64 * word).min(64) as u32);
    for word in bits.start / 64..count(bits.end) {
        let mask = before(word, bits.end) & !before(word, bits.start);
        target[word] = target[word] & !mask | source[word] & mask;
    }
}
