//! A CHP unit as columns: a mix of the corners of its region.

use super::Label;
use super::writer::{Entries, Writer};
use crate::solve::dispatch::{ChpCost, ChpOffer, Offer, Place};
use crate::solve::region::Point;

pub(super) const CORNER: &str = "corner";

/// Which outputs of a unit need a column of their own, to bear a limit or a square.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Outputs {
    pub power: bool,
    pub heat: bool,
    pub squares: bool,
}

impl Outputs {
    /// True if this step needs more than those before.
    pub fn include(&mut self, unit: &ChpOffer) -> bool {
        let before = *self;
        self.power |= unit.limits.min_power_mw.is_finite() || unit.limits.max_power_mw.is_finite();
        self.heat |= unit.limits.max_heat_mw.is_finite();
        self.squares |= unit.cost.p2 != 0.0 || unit.cost.h2 != 0.0;
        *self != before
    }
}

/// `sides` are the entries of a MW of its heat and of its power.
pub(super) fn write(
    writer: &mut Writer,
    (network, chp): (usize, usize),
    unit: &ChpOffer,
    outputs: Outputs,
    owner: Option<usize>,
    sides: &[Entries; 2],
) {
    let place = Place::Chp { network, chp };
    let detail = |word, number| Label::Detail(place, word, number);
    // The hull's corners span the same, but with all of them a ramped unit can be confined to a piece.
    let corners = if outputs.power { unit.region.outline() } else { unit.region.hull() };
    let (scale, cost) = (unit.limits.scale, unit.cost);
    let enter = |writer: &mut Writer, point: Point| {
        for (side, mw) in sides.iter().zip([point.heat, point.power]) {
            writer.entries.extend(side.iter().map(|&(row, each)| (row, each * mw)));
        }
    };
    let linear = |point: Point| cost.h * point.heat + cost.p * point.power;
    let squares = |point: Point| cost.at(point) - linear(point);
    if corners.len() <= 2 && !outputs.power && !outputs.heat {
        let (least, span) = (corners[0], corners[corners.len() - 1] - corners[0]);
        let size = if least == Point::default() { 0.0 } else { scale };
        enter(writer, least);
        let base = Offer::flat(size, size, linear(least) + scale * squares(least));
        writer.column(detail("base", 0), owner, base);
        let cross = squares(least + span) - squares(least) - squares(span);
        let cross = if outputs.squares { scale * cross } else { 0.0 };
        let quadratic = if outputs.squares { squares(span) } else { 0.0 };
        let max_mw = if corners.len() == 2 { scale } else { 0.0 };
        enter(writer, span);
        let above = Offer { min_mw: 0.0, max_mw, quadratic, linear: linear(span) + cross };
        return writer.column(detail("above_base", 0), owner, above);
    }
    // The squares are p2·(P + tilt·H)² and the rest of h2 times H².
    let ChpCost { p2, ph, h2, .. } = cost;
    let tilt = if p2 > 0.0 { ph / (2.0 * p2) } else { 0.0 };
    let limits = &unit.limits;
    let any = f64::INFINITY;
    let heat = Label::Amount(Place::ChpHeat { network, chp });
    let rest = (h2 - p2 * tilt * tilt).max(0.0);
    let wanted = [
        (
            outputs.power,
            Label::Amount(place),
            (0.0, 1.0),
            0.0,
            [limits.min_power_mw, limits.max_power_mw],
        ),
        (outputs.heat || outputs.squares, heat, (1.0, 0.0), rest, [-any, limits.max_heat_mw]),
        (outputs.squares, detail("loading", 0), (tilt, 1.0), p2, [-any, any]),
    ];
    let mut sums = [None; 3];
    for (i, (is_wanted, label, weights, quadratic, limits)) in wanted.into_iter().enumerate() {
        if is_wanted {
            let (row, weights) =
                (writer.row(detail("sum", i), 0.0), Point::new(weights.0, weights.1));
            let values = corners.iter().map(|corner| scale * corner.dot(weights));
            let (least, most) = (values.clone().fold(any, f64::min), values.fold(-any, f64::max));
            let [min_mw, max_mw] = limits.map(|mw| mw.clamp(least, most));
            writer.entries.push((row, -1.0));
            writer.column(label, owner, Offer { min_mw, max_mw, quadratic, linear: 0.0 });
            sums[i] = Some((row, weights));
        }
    }
    let mix = writer.row(detail("mix", 0), 0.0);
    writer.entries.push((mix, -1.0));
    writer.column(detail("available", 0), owner, Offer::flat(scale, scale, 0.0));
    for (number, &corner) in corners.iter().enumerate() {
        enter(writer, corner);
        writer.entries.push((mix, 1.0));
        let parts = sums.iter().flatten().map(|&(row, weights)| (row, corner.dot(weights)));
        writer.entries.extend(parts);
        writer.column(detail(CORNER, number), owner, Offer::flat(0.0, scale, linear(corner)));
    }
}
