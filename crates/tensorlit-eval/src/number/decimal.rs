//! Reading a number's digits, eight at a time in a 64-bit word.

/// The exact value of a number: `digits × 10^exponent`, with a sign.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub(super) is_negative: bool,
    pub(super) digits: u128,
    pub(super) exponent: i32,
}

impl Decimal {
    /// As many digits as always fit in an `i128`.
    const MAX_DIGITS: usize = 38;

    /// Reads the number that `text` begins with, and its length. Unless `is_float`, it ends at a
    /// point or an exponent. `None` means that there is no number, or an unusually long one.
    #[inline(always)]
    pub(super) fn read(text: &[u8], is_float: bool) -> Option<(Self, usize)> {
        let mut cursor = Cursor { text, at: 0 };
        let is_negative = cursor.sign();
        let (mut digits, mut count) = cursor.digits(0);
        let mut exponent = 0;
        if is_float && cursor.eat(|byte| byte == b'.') {
            let decimals;
            (digits, decimals) = cursor.digits(digits);
            count += decimals;
            exponent -= decimals.min(Self::MAX_DIGITS) as i32;
        }
        if is_float && cursor.eat(|byte| matches!(byte, b'e' | b'E')) {
            let sign = if cursor.sign() { -1 } else { 1 };
            let (magnitude, 1..=4) = cursor.digits(0) else { return None };
            exponent += sign * magnitude as i32;
        }
        let decimal = Self { is_negative, digits, exponent };
        (1..=Self::MAX_DIGITS).contains(&count).then_some((decimal, cursor.at))
    }

    /// The value, if it was written without decimals or an exponent.
    #[inline(always)]
    pub(super) fn to_integer(self) -> Option<i128> {
        // Signs are as good as random, so a branch on them would often be mispredicted.
        let flip = -i128::from(self.is_negative);
        (self.exponent == 0).then_some((self.digits.cast_signed() ^ flip) - flip)
    }
}

struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn eat(&mut self, is_wanted: impl Fn(u8) -> bool) -> bool {
        let found = is_wanted(self.peek());
        if found {
            self.at += 1;
        }
        found
    }

    /// Passes a sign, if there is one, and tells whether it was a minus.
    #[inline(always)]
    fn sign(&mut self) -> bool {
        let byte = self.peek();
        self.at += usize::from((byte == b'-') | (byte == b'+'));
        byte == b'-'
    }

    /// Passes digits and appends them to `value`. Gives the result, which wraps around if they are
    /// too many, and their count.
    #[inline(always)]
    fn digits(&mut self, mut value: u128) -> (u128, usize) {
        let start = self.at;
        // The first word is nearly always the last, and is cheaper when `value` is known to be 0.
        if self.word(&mut value) {
            while self.word(&mut value) {}
        }
        (value, self.at - start)
    }

    /// Appends up to eight digits to `value`, and tells whether more may follow.
    #[inline(always)]
    fn word(&mut self, value: &mut u128) -> bool {
        const SCALES: [u32; 9] =
            [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
        let (digits, count) = match self.text.get(self.at..).and_then(<[u8]>::first_chunk) {
            Some(&word) => leading_digits(word),
            None => last_digits(self.text.get(self.at..).unwrap_or_default()),
        };
        *value = value.wrapping_mul(SCALES[count].into()).wrapping_add(digits.into());
        self.at += count;
        count == 8
    }
}

/// The word that has `byte` in each of its bytes.
pub(super) const fn splat(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The value and the count of the digits that `word` begins with.
#[inline(always)]
fn leading_digits(word: [u8; 8]) -> (u64, usize) {
    let values = u64::from_le_bytes(word) ^ splat(b'0');
    let above_nine = (values.wrapping_add(splat(0x80 - 10)) | values) & splat(0x80);
    let count = above_nine.trailing_zeros() / 8;
    // Shifting the other bytes out brings leading zeros in. Then neighbours merge, three times.
    let ones = values.unbounded_shl(64 - 8 * count);
    let twos = ones.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

/// The same as [`leading_digits`], where less than a word is left.
#[inline(always)]
fn last_digits(text: &[u8]) -> (u64, usize) {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold((0, 0), |(value, count), byte| (value * 10 + u64::from(byte - b'0'), count + 1))
}
