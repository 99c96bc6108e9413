use super::polygon::area;
use super::*;
use crate::testing::Dice;

fn points(corners: &[(f64, f64)]) -> Vec<Point> {
    corners.iter().map(|&(h, p)| Point::new(h, p)).collect()
}

fn cut(region: &Region, limits: Limits) -> Vec<Point> {
    let mut shape = Shape::sized_for(region);
    region.cut(None, &limits, &mut shape);
    shape.corners().to_vec()
}

#[test]
fn direction_closing_corner_and_straight_corners_do_not_matter() {
    let plain = Region::new(&points(&[(0., 0.), (4., 0.), (4., 2.), (0., 2.)]));
    let untidy = [(4., 2.), (4., 0.), (2., 0.), (0., 0.), (0., 2.), (4., 2.)];
    assert_eq!(plain, Region::new(&points(&untidy)));
    assert!(plain.unwrap().pieces().is_empty());
}

#[test]
fn corners_on_one_line_make_a_line() {
    let region = Region::new(&points(&[(0., 0.), (90., 45.), (30., 15.)])).unwrap();
    assert_eq!(region.hull(), points(&[(0., 0.), (90., 45.)]));
}

#[test]
fn outlines_that_meet_themselves_are_refused() {
    let bow_tie = vec![(0., 0.), (4., 2.), (4., 0.), (0., 2.)];
    let spike = vec![(0., 0.), (6., 0.), (4., 0.), (4., 2.)];
    let pinch = vec![(0., 0.), (4., 0.), (4., 2.), (2., 0.), (0., 2.)];
    let star = vec![(0., 3.), (6., 3.), (1., 0.), (3., 5.), (5., 0.)];
    for corners in [bow_tie, spike, pinch, star] {
        let error = Region::new(&points(&corners)).unwrap_err();
        assert!(error.contains("crosses itself"), "{error}");
    }
}

#[test]
fn pieces_tile_random_outlines() {
    let mut dice = Dice::new(1);
    let mut non_convex = 0;
    for _ in 0..500 {
        let outline = dice.star_outline();
        let region = Region::new(&outline).unwrap();
        if region.pieces().is_empty() {
            continue;
        }
        non_convex += 1;
        let tiled: f64 = region.pieces().iter().map(|piece| area(piece)).sum();
        assert!((tiled - area(&outline).abs()).abs() < 1e-8);
        for _ in 0..50 {
            let point = Point::new(dice.between(0.0, 200.0), dice.between(0.0, 200.0));
            // A ray from a point inside crosses the outline an odd number of times.
            let crossings = Point::edges(&outline).filter(|&(a, b)| {
                let share = (point.power - a.power) / (b.power - a.power);
                (0.0..1.0).contains(&share) && a.heat + share * (b.heat - a.heat) > point.heat
            });
            assert_eq!(region.holds(point, 1.0, 0.0), crossings.count() % 2 == 1);
        }
    }
    assert!(non_convex > 200);
}

#[test]
fn limits_cut_a_line_and_give_way_where_they_miss_it() {
    let line = Region::new(&points(&[(20., 10.), (100., 50.)])).unwrap();
    let band = |min_power_mw, max_power_mw| Limits { min_power_mw, max_power_mw, ..Limits::NONE };
    let mut inside = cut(&line, band(20.0, 30.0));
    inside.sort_by(|a, b| a.heat.total_cmp(&b.heat));
    assert_eq!(inside, points(&[(40., 20.), (60., 30.)]));
    assert_eq!(cut(&line, band(-5.0, 5.0)), points(&[(20., 10.)]));
    let narrow_pipe = Limits { max_heat_mw: 1.0, ..band(20.0, 30.0) };
    assert_eq!(cut(&line, narrow_pipe), points(&[(40., 20.)]));
    let off = Limits { scale: 0.0, ..band(20.0, 30.0) };
    assert_eq!(cut(&line, off), points(&[(0., 0.)]));
}
