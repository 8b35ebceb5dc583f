//! Nests of numbers. Each is JSON too, so that the peers read the very same text.

use crate::Random;

/// 1000 × 1000 integers of 1 to 6 digits.
pub fn integers() -> String {
    nest(&[1000, 1000], ",", &mut Random::new(1), |random| integer(random, 6))
}

/// 1000 × 1000 floats with 1 to 3 digits before the point and 6 after.
pub fn six_decimals() -> String {
    matrix(1000)
}

/// Like [`six_decimals`], with any number of rows.
pub fn matrix(rows: usize) -> String {
    nest(&[rows, 1000], ",", &mut Random::new(2), |random| decimal(random, 3, 6))
}

/// 1000 × 1000 floats with 1 to 3 digits before the point and 4 after, and `, ` between them.
pub fn spaced_decimals() -> String {
    nest(&[1000, 1000], ", ", &mut Random::new(3), |random| decimal(random, 3, 4))
}

/// 1000 × 1000 floats with 1 digit before the point and 17 after.
pub fn seventeen_decimals() -> String {
    nest(&[1000, 1000], ",", &mut Random::new(4), |random| decimal(random, 1, 17))
}

/// 300,000 × 3 integers of 1 to 6 digits.
pub fn short_rows() -> String {
    nest(&[300_000, 3], ",", &mut Random::new(5), |random| integer(random, 6))
}

/// `count` separate embeddings, each a row of `width` [`weight`]s with `, ` between them.
pub fn embeddings(count: usize, width: usize) -> Vec<String> {
    let mut random = Random::new(6);
    (0..count).map(|_| nest(&[width], ", ", &mut random, weight)).collect()
}

/// A bracketed nest of the given shape, with `separator` between its items.
pub fn nest(
    shape: &[usize],
    separator: &str,
    random: &mut Random,
    cell: impl Fn(&mut Random) -> String + Copy,
) -> String {
    let Some((&extent, inner)) = shape.split_first() else { return cell(random) };
    let items: Vec<_> = (0..extent).map(|_| nest(inner, separator, random, cell)).collect();
    format!("[{}]", items.join(separator))
}

/// An integer of either sign, with each length up to `max_digits` equally likely.
pub fn integer(random: &mut Random, max_digits: u64) -> String {
    let limit = 10_u64.pow(random.within(1..=max_digits) as u32);
    let sign = if random.bits() & 1 == 0 { "" } else { "-" };
    format!("{sign}{}", random.within(limit / 10..=limit - 1))
}

/// An [`integer`] followed by a point and `decimals` digits.
pub fn decimal(random: &mut Random, max_digits: u64, decimals: usize) -> String {
    let fraction = random.within(0..=10_u64.pow(decimals as u32) - 1);
    format!("{}.{fraction:0decimals$}", integer(random, max_digits))
}

/// A cell of a normalised embedding, as Vespa prints it: the shortest digits that give the `f32`
/// back, with an exponent below 0.001, which is one cell in sixty or so.
pub fn weight(random: &mut Random) -> String {
    let bell_curve = random.unit() + random.unit() + random.unit() - 1.5;
    let weight = (bell_curve / 10.0) as f32;
    if weight.abs() < 1e-3 { format!("{weight:E}") } else { weight.to_string() }
}
