//! The iterates of Mehrotra's predictor and corrector. They start dual feasible and stay so, which
//! is why no pass needs the costs.

use super::normal::Normal;
use super::program::{Program, Variable};
use crate::solve::lanes::{LANES, Lanes};

/// Each limit is widened by this much, so that a closed variable has an interior.
const LEEWAY: f64 = 1e-7;

/// A variable in a chunk.
#[derive(Clone, Copy, Default)]
struct Point {
    /// How far it is from its lower and upper limit, and the prices of those limits.
    above: Lanes,
    below: Lanes,
    lower_price: Lanes,
    upper_price: Lanes,
    /// How far it moves for a unit of price.
    give: Lanes,
    predicted: Lanes,
    /// Before the rows are solved, the part of its move that does not depend on them.
    corrected: Lanes,
}

impl Point {
    #[inline(always)]
    fn inverses(&self) -> (Lanes, Lanes) {
        let both = Lanes::all(1.0) / (self.above * self.below);
        (both * self.below, both * self.above)
    }

    /// The moves of the two prices if the variable moves by `moved`, toward products of `target`.
    #[inline(always)]
    fn price_moves(&self, (a, b): (Lanes, Lanes), moved: Lanes, target: Lanes) -> (Lanes, Lanes) {
        let Self { lower_price, upper_price, predicted, .. } = *self;
        let (up, down) = (predicted * a, predicted * b);
        let one = Lanes::all(1.0);
        (
            (target - lower_price * moved) * a + lower_price * (up * (one + up) - one),
            (target + upper_price * moved) * b - upper_price * (down * (one - down) + one),
        )
    }
}

/// How far a direction is followed, by the amounts and by the prices.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lengths {
    pub primal: f64,
    pub dual: f64,
}

pub(super) struct Iterate<'a> {
    program: &'a Program,
    normal: Normal,
    points: Vec<Point>,
    /// By chunk and row: the demand less what the variables give at their lower limits.
    demands: Vec<Lanes>,
    /// What the rows lack; and right-hand sides, which become the moves of the rows' prices.
    residuals: Vec<Lanes>,
    sides: Vec<Lanes>,
    /// By chunk and link.
    link_prices: Vec<Lanes>,
    coefficients: Vec<Lanes>,
}

#[inline(always)]
fn paid(variable: &Variable, chunk: usize, prices: &[Lanes]) -> Lanes {
    let mut sum = Lanes::NIL;
    for (row, coefficient) in &variable.entries {
        sum += coefficient.at(chunk) * prices[*row];
    }
    sum
}

impl<'a> Iterate<'a> {
    /// The point at which the rows' prices are nil, and every distance times its price is `product`.
    pub fn new(program: &'a Program, product: f64) -> Self {
        let (rows, mut demands) = (program.rows(), program.demands.clone());
        let mut points = Vec::with_capacity(program.chunks * program.variables.len());
        for chunk in 0..program.chunks {
            for variable in &program.variables {
                let lower = variable.lower.at(chunk) - Lanes::all(LEEWAY);
                let width = variable.upper.at(chunk) + Lanes::all(LEEWAY) - lower;
                let square = variable.quadratic.as_ref().map_or(Lanes::NIL, |own| own.at(chunk));
                let slope = variable.linear.at(chunk) + square * (lower + lower + width);
                let mut point = Point::default();
                for lane in 0..LANES {
                    let (width, slope) = (width.0[lane], slope.0[lane]);
                    let pull = 0.5 * slope.abs() * width / product;
                    let near = width / (1.0 + pull + (1.0 + pull * pull).sqrt());
                    let sides =
                        if slope > 0.0 { (near, width - near) } else { (width - near, near) };
                    (point.above.0[lane], point.below.0[lane]) = sides;
                }
                let bend = square * (point.above - point.below);
                point.lower_price = Lanes::all(product) / point.above + bend.max(Lanes::NIL);
                point.upper_price = Lanes::all(product) / point.below + (-bend).max(Lanes::NIL);
                points.push(point);
                for (row, coefficient) in &variable.entries {
                    demands[chunk * rows + row] -= coefficient.at(chunk) * lower;
                }
            }
        }
        let most_entries = program.variables.iter().map(|own| own.entries.len()).max().unwrap_or(0);
        Self {
            program,
            normal: Normal::new(program),
            points,
            residuals: demands.clone(),
            sides: vec![Lanes::NIL; demands.len()],
            demands,
            link_prices: vec![Lanes::NIL; program.chunks * program.links],
            coefficients: vec![Lanes::NIL; most_entries],
        }
    }

    /// How many distances there are.
    pub fn size(&self) -> f64 {
        (2 * LANES * self.points.len()) as f64
    }

    pub fn amount(&self, variable: usize, step: usize) -> f64 {
        let (chunk, lane) = (step / LANES, step % LANES);
        let above = self.points[chunk * self.program.variables.len() + variable].above;
        self.program.variables[variable].lower.at(chunk).0[lane] - LEEWAY + above.0[lane]
    }

    pub fn link_price(&self, link: usize, step: usize) -> f64 {
        self.link_prices[step / LANES * self.program.links + link].0[step % LANES]
    }

    /// Follows the corrected direction, factorises there, and starts the predictor's solve.
    /// Returns the duality gap.
    #[inline(always)]
    pub fn advance(&mut self, lengths: Lengths, target: f64) -> f64 {
        let Program { variables, own_rows, links, .. } = self.program;
        let (rows, mut gap) = (self.program.rows(), Lanes::NIL);
        let (primal, dual) = (Lanes::all(lengths.primal), Lanes::all(lengths.dual));
        for (chunk, points) in self.points.chunks_exact_mut(variables.len()).enumerate() {
            let sides = &mut self.sides[chunk * rows..][..rows];
            for link in 0..*links {
                self.link_prices[chunk * links + link] += dual * sides[own_rows + link];
            }
            let residuals = &mut self.residuals[chunk * rows..][..rows];
            residuals.copy_from_slice(&self.demands[chunk * rows..][..rows]);
            sides.fill(Lanes::NIL);
            let (matrix, products) = self.normal.cleared(chunk);
            for ((point, variable), products) in points.iter_mut().zip(variables).zip(products) {
                let moves =
                    point.price_moves(point.inverses(), point.corrected, Lanes::all(target));
                point.above += primal * point.corrected;
                point.below -= primal * point.corrected;
                point.lower_price += dual * moves.0;
                point.upper_price += dual * moves.1;
                let Point { above, below, lower_price, upper_price, .. } = *point;
                gap += above * lower_price + below * upper_price;
                let mut stiffness = lower_price * below + upper_price * above;
                if let Some(square) = &variable.quadratic {
                    stiffness += (square.at(chunk) + square.at(chunk)) * above * below;
                }
                let give = above * below / stiffness;
                point.give = give;
                let drift = give * (lower_price - upper_price);
                for ((row, series), own) in variable.entries.iter().zip(&mut self.coefficients) {
                    *own = series.at(chunk);
                    residuals[*row] -= *own * above;
                    sides[*row] += *own * drift;
                }
                for &(a, b, place) in products {
                    matrix[place] += self.coefficients[a] * self.coefficients[b] * give;
                }
            }
            for (side, residual) in sides.iter_mut().zip(residuals) {
                *side += *residual;
            }
            self.normal.factorise(chunk);
            self.normal.forward(chunk, sides);
        }
        gap.sum()
    }

    /// Finishes the predictor. Returns how far it can go, and the terms of the gap there: those in
    /// the primal length, in the dual one, and in their product.
    #[inline(always)]
    pub fn predict(&mut self) -> (Lengths, [f64; 3]) {
        let (variables, rows, one) =
            (&self.program.variables, self.program.rows(), Lanes::all(1.0));
        let (mut primal, mut dual, mut terms) = (Lanes::NIL, Lanes::NIL, [Lanes::NIL; 2]);
        for (chunk, points) in self.points.chunks_exact_mut(variables.len()).enumerate().rev() {
            let sides = &mut self.sides[chunk * rows..][..rows];
            self.normal.backward(chunk, sides);
            for (point, variable) in points.iter_mut().zip(variables) {
                let net = point.lower_price - point.upper_price;
                let moved = point.give * (paid(variable, chunk, sides) - net);
                point.predicted = moved;
                let (a, b) = point.inverses();
                let (up, down) = (moved * a, moved * b);
                primal = primal.max((-up).max(down));
                dual = dual.max(up.max(-down));
                terms[0] += moved * net;
                terms[1] +=
                    moved * (point.upper_price * (one - down) - point.lower_price * (one + up));
            }
        }
        let lengths =
            Lengths { primal: 1.0 / primal.greatest(), dual: 1.0 / (1.0 + dual.greatest()) };
        (lengths, [terms[0].sum(), -terms[0].sum(), terms[1].sum()])
    }

    /// Works out the corrector toward products of `target`, and returns how far it can go.
    #[inline(always)]
    pub fn correct(&mut self, target: f64) -> Lengths {
        let (variables, rows, target) =
            (&self.program.variables, self.program.rows(), Lanes::all(target));
        for (chunk, points) in self.points.chunks_exact_mut(variables.len()).enumerate() {
            let sides = &mut self.sides[chunk * rows..][..rows];
            sides.copy_from_slice(&self.residuals[chunk * rows..][..rows]);
            for (point, variable) in points.iter_mut().zip(variables) {
                let (lower, upper) = point.price_moves(point.inverses(), Lanes::NIL, target);
                point.corrected = point.give * (lower - upper);
                for (row, coefficient) in &variable.entries {
                    sides[*row] -= coefficient.at(chunk) * point.corrected;
                }
            }
            self.normal.forward(chunk, sides);
        }
        let (mut primal, mut dual) = (Lanes::NIL, Lanes::NIL);
        for (chunk, points) in self.points.chunks_exact_mut(variables.len()).enumerate().rev() {
            let sides = &mut self.sides[chunk * rows..][..rows];
            self.normal.backward(chunk, sides);
            for (point, variable) in points.iter_mut().zip(variables) {
                point.corrected += point.give * paid(variable, chunk, sides);
                let (moved, inverses) = (point.corrected, point.inverses());
                primal = primal.max((-moved * inverses.0).max(moved * inverses.1));
                let (lower, upper) = point.price_moves(inverses, moved, target);
                let worse = (-lower * point.upper_price).max(-upper * point.lower_price);
                dual = dual.max(worse / (point.lower_price * point.upper_price));
            }
        }
        Lengths { primal: 1.0 / primal.greatest(), dual: 1.0 / dual.greatest() }
    }
}
