//! Arithmetic that gives the same bits on every target.
//!
//! Nothing here fuses a multiply with an add, calls the platform's maths library or samples a `usize`.

pub mod elementary;
pub mod interval;
pub mod lanes;
pub mod matrix;
pub mod random;
pub mod scales;
pub mod simplex;

/// Sorts numbers that are not NaN. One comparison for all callers keeps one copy of the sort in the wasm.
pub fn sort(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

/// A key that sorts as `f64::total_cmp` does.
pub fn sort_key(value: f64) -> u64 {
    if value.is_sign_negative() { !value.to_bits() } else { value.to_bits() | 1 << 63 }
}

/// A stable sort. Its callers share one copy of the sort in the wasm, where each would otherwise add its own.
pub fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    if items.is_sorted_by_key(&key) {
        return;
    }
    let mut order: Vec<u128> = items.iter().zip(0..).map(|(item, k)| u128::from(key(item)) << 64 | k).collect();
    order.sort_unstable();
    for start in 0..items.len() {
        // Walks each cycle of the permutation once, marking the places that it has filled.
        let mut at = start;
        while let from = std::mem::replace(&mut order[at], at as u128) as usize
            && from != start
            && from != at
        {
            items.swap(at, from);
            at = from;
        }
    }
}

/// The value that the given share of the others lie below, rounded down to one of them.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    sort(&mut values);
    values.get((share * values.len().saturating_sub(1) as f64) as usize).copied()
}

/// A number to so many significant digits, with an exponent only where it is very large or small.
pub fn shown(value: f64, digits: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..libm::exp10(digits.max(6) as f64 + 1.0)).contains(&rounded.abs());
    if is_plain { (rounded + 0.0).to_string() } else { format!("{rounded:e}") }
}
