//! Decimal numbers, read exactly.

/// A number in JSON's grammar, except that it may have leading zeros.
pub struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    fraction: &'a str,
    exponent: i64,
}

impl<'a> Decimal<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let unsigned = text.strip_prefix('-');
        let (whole, rest) = split_digits(unsigned.unwrap_or(text))?;
        let (fraction, rest) = match rest.strip_prefix('.') {
            Some(rest) => split_digits(rest)?,
            None => ("", rest),
        };
        let mut exponent = 0;
        if !rest.is_empty() {
            let signed = rest.strip_prefix(['e', 'E'])?;
            let (digits, "") = split_digits(signed.strip_prefix(['+', '-']).unwrap_or(signed))?
            else {
                return None;
            };
            let size = i64::from(digits.parse().unwrap_or(u32::MAX));
            exponent = if signed.starts_with('-') { -size } else { size };
        }
        Some(Self { negative: unsigned.is_some(), whole, fraction, exponent })
    }

    /// The value, if it is whole. One that is too large for an `i128` saturates.
    pub fn integer(&self) -> Option<i128> {
        let point = self.whole.len() as i64 + self.exponent;
        let mut value = 0_u128;
        let mut place = 0;
        for digit in self.whole.bytes().chain(self.fraction.bytes()) {
            if place < point {
                value = value.saturating_mul(10).saturating_add((digit - b'0').into());
                place += 1;
            } else if digit != b'0' {
                return None;
            }
        }
        if place < point {
            let zeros = u32::try_from(point - place).unwrap_or(u32::MAX);
            value = value.saturating_mul(10_u128.saturating_pow(zeros));
        }
        let value = i128::try_from(value).unwrap_or(i128::MAX);
        Some(if self.negative { -value } else { value })
    }
}

/// Splits off one or more leading digits.
pub fn split_digits(text: &str) -> Option<(&str, &str)> {
    let len = text.bytes().take_while(u8::is_ascii_digit).count();
    (len > 0).then(|| text.split_at(len))
}
