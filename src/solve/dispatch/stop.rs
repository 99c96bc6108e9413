//! Why a solver gave no dispatch.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    /// It ran out of iterations, or of digits.
    NoPrice,
    /// The prices ran away, so no amounts of the offers balance.
    NoBalance,
    /// The search was for a price of zero or below, and the price is above.
    PriceIsPositive,
    /// The problem is not of a shape that this solver takes.
    TooLarge,
}
