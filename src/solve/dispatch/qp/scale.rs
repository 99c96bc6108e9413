//! The units in which Clarabel sees a program. Its tolerances and its start are partly absolute, so
//! it does best where amounts and costs are some tens.

/// A typical size within this many doublings of the ideal is left as it is.
const NEAR_ENOUGH: i32 = 4;
const IDEAL_DOUBLINGS: i32 = 5;
/// Numbers under this share of the largest are tie-breakers or rounding, and say nothing of the size.
const TELLING_SHARE: f64 = 1e-7;

/// The power of two, which loses no digits, by which numbers of these sizes are to be divided.
pub(super) fn unit_for(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let least =
        TELLING_SHARE * values.clone().fold(f64::MIN_POSITIVE, |most, own| own.abs().max(most));
    let doublings = values.filter(|value| value.abs() > least).map(libm::ilogb);
    let (sum, count) =
        doublings.fold((0.0, 0.0), |(sum, count), own| (sum + f64::from(own), count + 1.0));
    let excess = if count > 0.0 { (sum / count).round() as i32 - IDEAL_DOUBLINGS } else { 0 };
    if excess.abs() <= NEAR_ENOUGH { 1.0 } else { libm::scalbn(1.0, excess) }
}
