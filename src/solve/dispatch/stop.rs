//! Why a solver gave no dispatch.

use super::problem::Problem;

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

/// What branching must know of a solver's errors.
pub(super) trait Failure {
    fn infeasible(problem: &Problem) -> Self;

    /// Whether it has shown that there is no solution, as on a piece when shortfalls are capped.
    fn is_infeasible(&self) -> bool;
}

impl Failure for Stop {
    fn infeasible(_: &Problem) -> Self {
        Self::NoBalance
    }

    fn is_infeasible(&self) -> bool {
        *self == Self::NoBalance
    }
}
