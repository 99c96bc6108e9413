//! The fuzzy objective against a direct maximisation, look-ahead on random plant, and bad orders.

use super::*;
use crate::engine::devices::renewable;
use crate::engine::devices::store::Level;
use crate::engine::model::Fuzzy;
use crate::engine::strategy::{Orders, Outlook, StoreOrder, Strategy};
use crate::engine::world::{DUMPED_SLOT, UNSERVED_SLOT};
use crate::solve::dispatch::{Place, Program, Solution, Step};

/// Clarabel's view of a convex step: the wind that it can use, and the least cost of each amount.
struct Front {
    problem: Problem,
    wind: Vec<usize>,
}

impl Front {
    /// Holds each shortfall to what the cheapest dispatch has.
    fn of(simulation: &mut Simulation) -> Self {
        let wind = renewable::slots(&simulation.world).into_iter().map(|(_, slot)| slot).collect();
        let mut front = Self { problem: simulation.context.market.problem.clone(), wind };
        let cheapest = front.solve(&front.problem, f64::NEG_INFINITY).unwrap();
        for offer in [UNSERVED_SLOT, DUMPED_SLOT] {
            let heat = (0..cheapest.networks.len()).map(|network| Place::Heat { network, offer });
            for place in heat.chain([Place::Power(offer)]) {
                let (mw, offer) = (cheapest.mw_at(place), front.problem.offer_mut(place).unwrap());
                (offer.min_mw, offer.max_mw) =
                    (offer.min_mw.max(mw - 1e-8), offer.max_mw.min(mw + 1e-8));
            }
        }
        front
    }

    fn solve(&self, problem: &Problem, least_wind_mw: f64) -> Option<Solution> {
        let mut program = Program::default();
        let step = Step::add_to(&mut program, problem, 0.0);
        let wind = self.wind.iter().filter_map(|&slot| step.variable(Place::Power(slot)));
        program.at_most(wind.map(|variable| (variable, -1.0)).collect(), -least_wind_mw);
        let mut solution = Solution::sized_for(problem);
        step.read(&program.solve().ok()?, problem, &mut solution);
        Some(solution)
    }

    fn outcome(&self, solution: &Solution) -> [f64; 2] {
        [
            self.wind.iter().map(|&slot| solution.offers_mw[slot]).sum(),
            solution.objective(&self.problem),
        ]
    }

    fn most_wind_mw(&self) -> f64 {
        let mut free = self.problem.clone();
        let heat =
            free.networks.iter_mut().flat_map(|side| &mut side.offers).map(|heat| &mut heat.offer);
        free.power
            .offers
            .iter_mut()
            .chain(heat)
            .for_each(|offer| (offer.quadratic, offer.linear) = (0.0, 0.0));
        free.networks
            .iter_mut()
            .flat_map(|side| side.chps.iter_mut())
            .for_each(|chp| chp.cost = Default::default());
        self.wind.iter().for_each(|&slot| free.power.offers[slot].linear = -1.0);
        self.outcome(&self.solve(&free, f64::NEG_INFINITY).unwrap())[0]
    }

    /// None where so little room is left that Clarabel stalls.
    fn at(&self, wind_mw: f64) -> Option<[f64; 2]> {
        Some(self.outcome(&self.solve(&self.problem, wind_mw)?))
    }
}

#[test]
fn no_amount_of_wind_scores_higher_than_the_compromise() {
    let (mut ends, mut stalled) = ([0; 3], 0);
    for_random_scenarios(3000, |dice, draft, case| {
        let fuzzy = Fuzzy {
            wind_weight: dice.pick(&[0.05, 0.3, 0.45, 0.55, 0.7, 0.95]),
            wind_tolerance_mw: dice.chance(0.5).then(|| dice.between(1.0, 60.0)),
            cost_tolerance: dice.chance(0.5).then(|| dice.between(10.0, 2000.0)),
        };
        let mut model = load_text(&draft.text()).model;
        Arc::get_mut(&mut model).unwrap().settings.fuzzy = Some(fuzzy);
        let mut simulation = Simulation::new(model, Solver::Lambda, false);
        let chps = simulation.context.market.problem.networks.iter().flat_map(|side| &side.chps);
        let is_convex = chps.into_iter().all(|chp| chp.region.pieces().is_empty());
        for step in 0..STEPS {
            simulation.step().expect(case);
            let system = simulation.context.record.system;
            assert_eq!(system.effort.solver, Solver::Lambda, "step {step} of {case}");
            if !is_convex || system.memberships.wind + system.memberships.cost == 2.0 && step > 0 {
                continue;
            }
            let front = Front::of(&mut simulation);
            let (Some(least), Some(most)) =
                (front.at(f64::NEG_INFINITY), front.at(front.most_wind_mw() - 1e-6))
            else {
                stalled += 1;
                continue;
            };
            let ours = front.outcome(simulation.context.market.dispatcher.solution());
            if most[0] - least[0] < 0.01 || most[1] - least[1] < 1.0 {
                continue;
            }
            let memberships = |[wind_mw, cost]: [f64; 2]| {
                let wind =
                    (most[0] - wind_mw) / fuzzy.wind_tolerance_mw.unwrap_or(most[0] - least[0]);
                let cost = (cost - least[1]) / fuzzy.cost_tolerance.unwrap_or(most[1] - least[1]);
                [wind, cost].map(|lack| (1.0 - lack).clamp(0.0, 1.0))
            };
            let score = |[wind, cost]: [f64; 2]| {
                fuzzy.wind_weight * wind + (1.0 - fuzzy.wind_weight) * cost
            };
            let [wind, cost] = memberships(ours);
            let context = format!(
                "{fuzzy:?}, {:?}, {ours:?} in {least:?}..{most:?}, step {step} of {case}",
                system.memberships
            );
            assert!(
                (wind - system.memberships.wind).abs() < 1e-3
                    && (cost - system.memberships.cost).abs() < 1e-3,
                "{context}"
            );
            let between = (1..10).filter_map(|tenth| {
                front.at(least[0] + (most[0] - least[0]) * f64::from(tenth) / 10.0)
            });
            for other in between.chain([least, most]) {
                assert!(
                    score(memberships(other)) <= score([wind, cost]) + 1e-3,
                    "{other:?} beats {context}"
                );
            }
            ends[if cost > 0.9999 {
                0
            } else if wind > 0.9999 {
                2
            } else {
                1
            }] += 1;
        }
    });
    assert!(ends.iter().all(|&steps| steps >= 10) && stalled < 30, "{ends:?}, {stalled}");
}

#[test]
fn more_weight_on_wind_never_curtails_more_from_the_same_state() {
    let load = |weight: f64| {
        let changes = [
            "dispatch.objective=fuzzy",
            "dispatch.curtailment_price=0",
            &format!("dispatch.wind_weight={weight}"),
        ];
        Simulation::new(
            Scenario::load("scenarios/paper/s2.toml", &changes).unwrap().model,
            Solver::Lambda,
            false,
        )
    };
    let (mut reference, mut traded) = (load(0.5), 0);
    let mut others: Vec<Simulation> = (0..=20).map(|i| load(f64::from(i) / 20.0)).collect();
    for step in 0..24 {
        let curtailed = |other: &mut Simulation| {
            for (entity, level) in reference.world.query_mut::<(hecs::Entity, &Level)>() {
                other.world.query_one_mut::<&mut Level>(entity).unwrap().0 = level.0;
            }
            other.step().unwrap();
            other.record().system.wind.curtailed_mw
        };
        let curtailed_mw: Vec<f64> = others.iter_mut().map(curtailed).collect();
        assert!(
            curtailed_mw.windows(2).all(|pair| pair[1] <= pair[0] + 1e-6),
            "step {step}: {curtailed_mw:?}"
        );
        traded += usize::from(curtailed_mw[20] < curtailed_mw[0] - 1.0);
        reference.step().unwrap();
    }
    assert!(traded >= 3, "{traded}");
}

#[test]
fn look_ahead_plans_any_plant_and_beats_the_rule_where_forecasts_hold() {
    let mut cheaper = 0;
    for_random_scenarios(400, |_, mut draft, case| {
        let total = |text: &str| {
            let mut simulation = Simulation::new(load_text(text).model, Solver::Lambda, false);
            let mut step = |_| {
                simulation.step().map(|()| simulation.context.record.system.total_cost).expect(case)
            };
            (0..STEPS).map(&mut step).sum::<f64>()
        };
        let ahead = |draft: &Draft| {
            draft
                .text()
                .replace("dispatch = {", "dispatch = { strategy = 'lookahead', horizon = '2d',")
        };
        total(&ahead(&draft));
        // The plan is exact only on convex regions.
        draft.entities.retain(|line| !line.contains("[0, 16, 75"));
        for line in &mut draft.entities {
            if let Some((known, _)) = line.split_once(", actual_mw") {
                *line = format!("{known} }}");
            }
        }
        let (rule, planned) = (total(&draft.text()), total(&ahead(&draft)));
        cheaper += usize::from(planned < rule - 1.0);
        // Nor is it exact on a ramp across a change in availability, or a store outside its range.
        let is_exact = load_text(&draft.text()).model.units.iter().all(|unit| {
            let (store, thermal) = (unit.device.store(), unit.device.thermal());
            store.is_none_or(|store| (store.floor.0..=store.ceiling.0).contains(&store.initial.0))
                && thermal.is_none_or(|own| {
                    own.ramp.is_none() || own.service.available.period() == Some(1)
                })
        });
        assert!(
            !is_exact || planned <= rule + 1e-3 * rule.abs() + 1.0,
            "{planned} over {rule}: {case}"
        );
    });
    assert!(cheaper > 200, "{cheaper}");
}

struct Custom(fn(&mut Orders));

impl Strategy for Custom {
    fn decide(&mut self, _: &Outlook, orders: &mut Orders) -> Result<(), Error> {
        self.0(orders);
        Ok(())
    }
}

#[test]
fn orders_are_cut_to_the_plant_or_refused_by_name() {
    let step = |strategy: fn(&mut Orders)| {
        let model = Scenario::load("scenarios/paper/s2.toml", &[]).unwrap().model;
        let mut simulation =
            Simulation::with_strategy(model, Solver::Lambda, false, Box::new(Custom(strategy)));
        simulation
            .step()
            .map(|()| simulation.context.record.system.battery_mw)
            .map_err(|error| error.to_string())
    };
    let greedy = step(|orders| {
        orders.batteries[0] =
            StoreOrder { charge_mw: f64::INFINITY, price: 500.0, ..StoreOrder::default() }
    });
    assert!((greedy.unwrap() + (0.9 * 60.0 - 0.999) / 0.96).abs() < 1e-9);
    assert!(
        step(|orders| orders.batteries[0].price = f64::NAN)
            .unwrap_err()
            .contains("gave EES a price of NaN")
    );
    assert!(
        step(|orders| orders.networks[1].boilers[0].feed_mw = -1.0)
            .unwrap_err()
            .contains("gave EB2 a ceiling of -1")
    );
    assert!(step(|orders| orders.batteries.clear()).unwrap_err().contains("removed an order"));
}
