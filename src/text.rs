//! Numbers as people read them.

/// With commas between thousands, and no sign on what rounds to zero. NaN is a missing total.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if value.is_nan() {
        return "missing".into();
    }
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::new();
    if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) {
        text.push('-');
    }
    for (i, digit) in digits.char_indices() {
        if 0 < i && i < whole && (whole - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// To two decimals, or two digits if it is small, without trailing zeros.
pub(crate) fn amount(value: f64) -> String {
    let decimals =
        if value == 0.0 { 2.0 } else { (1.0 - value.abs().log10().floor()).clamp(2.0, 12.0) };
    fixed(value, decimals as usize).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// "1 step", "8,760 steps".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(number as f64, 0), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_rounded() {
        assert_eq!(fixed(-1_234_567.891, 1), "-1,234,567.9");
        assert_eq!(fixed(999.996, 2), "1,000.00");
        assert_eq!(fixed(-0.001, 2), "0.00");
        assert_eq!(
            [0.0, 20.0, 1200.504, 0.000_034_2].map(amount),
            ["0", "20", "1,200.5", "0.000034"]
        );
        assert_eq!([count(1, "step"), count(8760, "step")], ["1 step", "8,760 steps"]);
    }
}
