//! What lasts from step to step, as a value that can be stored.

use std::collections::BTreeMap;

use hecs::{Component, Entity, World};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::heat_demand::InTransit;
use super::pipes::{PipeId, Recall};
use super::step::{COLD_START_STEPS, Simulation};
use crate::engine::devices::service::Status;
use crate::engine::devices::store::Level;
use crate::engine::devices::thermal::LastOutput;
use crate::engine::world::{NetworkId, UnitId};
use crate::physics::heat::{Memory, Water};

/// Every component that lasts, under its key in checkpoints. Keys and layouts are a stored format.
const LASTING: &[Lasting] = &[
    lasting::<Level>("level_mwh"),
    lasting::<LastOutput>("last_output_mw"),
    lasting::<Status>("status"),
    lasting::<InTransit>("in_transit_mwh"),
    lasting::<Water>("water"),
    lasting::<Memory>("flow_memory"),
    lasting::<Recall>("recall"),
];

struct Lasting {
    key: &'static str,
    get: fn(&World, Entity) -> Option<Value>,
    set: fn(&mut World, Entity, &Value) -> serde_json::Result<()>,
    keep: fn(&World) -> Restore,
}

type Restore = Box<dyn Fn(&mut World)>;

/// What lasts, kept in memory so that steps can be taken back.
pub(super) struct Snapshot(Vec<Restore>);

impl Snapshot {
    pub fn of(world: &World) -> Self {
        Self(LASTING.iter().map(|lasting| (lasting.keep)(world)).collect())
    }

    pub fn restore(&self, world: &mut World) {
        self.0.iter().for_each(|restore| restore(world));
    }
}

const fn lasting<C: Component + Clone + Serialize + DeserializeOwned>(
    key: &'static str,
) -> Lasting {
    Lasting {
        key,
        get: |world, entity| world.get::<&C>(entity).ok().map(|part| serde_json::json!(*part)),
        set: |world, entity, value| {
            if let Ok(part) = world.query_one_mut::<&mut C>(entity) {
                *part = C::deserialize(value)?;
            }
            Ok(())
        },
        keep: |world| {
            let kept: Vec<C> = world.query::<&C>().iter().cloned().collect();
            // No entity gains or loses a component, so they come in the same order.
            Box::new(move |world| {
                world
                    .query_mut::<&mut C>()
                    .into_iter()
                    .zip(&kept)
                    .for_each(|(part, kept)| part.clone_from(kept))
            })
        },
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub next_step: usize,
    /// By the entity's name, then by the component's key.
    entities: BTreeMap<String, BTreeMap<String, Value>>,
}

impl Simulation {
    /// Only where the dispatch starts cold is this all that the next steps depend on.
    pub fn state(&self) -> State {
        debug_assert!(self.context.index.is_multiple_of(COLD_START_STEPS));
        let mut state = State { next_step: self.context.index, entities: BTreeMap::new() };
        for (entity, name) in self.named_entities() {
            for Lasting { key, get, .. } in LASTING {
                if let Some(value) = get(&self.world, entity) {
                    state.entities.entry(name.clone()).or_default().insert((*key).into(), value);
                }
            }
        }
        state
    }

    pub fn restore(&mut self, state: &State) -> Result<(), String> {
        for (entity, name) in self.named_entities() {
            for Lasting { key, get, set, .. } in LASTING {
                if get(&self.world, entity).is_some() {
                    let value = state.entities.get(&name).and_then(|parts| parts.get(*key));
                    let value = value.ok_or_else(|| format!("it lacks `{key}` of {name}"))?;
                    set(&mut self.world, entity, value)
                        .map_err(|error| format!("`{key}` of {name}: {error}"))?;
                }
            }
        }
        self.context.index = state.next_step;
        Ok(())
    }

    fn named_entities(&self) -> Vec<(Entity, String)> {
        let (world, model) = (&self.world, &self.model);
        let mut named = Vec::new();
        for (entity, id) in world.query::<(Entity, &UnitId)>().iter() {
            named.push((entity, model.units[id.0].name.clone()));
        }
        for (entity, id) in world.query::<(Entity, &NetworkId)>().iter() {
            named.push((entity, model.networks[id.0].name.clone()));
        }
        let pipings = model.networks.iter().filter_map(|network| network.piping.as_ref());
        let pipe_names: Vec<&String> = pipings.flat_map(|piping| &piping.pipe_names).collect();
        for (entity, id) in world.query::<(Entity, &PipeId)>().iter() {
            named.push((entity, pipe_names[id.0].clone()));
        }
        named
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scenario, Solver};

    #[test]
    fn a_restored_simulation_goes_on_to_the_same_bits() {
        let ramp = "generator.Gr1.ramp_mw_per_h=5";
        for (case, keys) in [
            ("paper/s3", &[ramp, "dispatch.objective=fuzzy"][..]),
            ("paper/s2", &["dispatch.strategy=lookahead"]),
            ("paper/s3-pipes", &[ramp]),
            ("paper/s2", &[]),
            ("paper/grid", &[]),
            ("town/town", &["dispatch.strategy=situation"]),
        ] {
            let keys = [keys, &["time.duration=44d"]].concat();
            let model = Scenario::load(format!("scenarios/{case}.toml"), &keys).unwrap().model;
            let [mut unbroken, mut restored] =
                [(); 2].map(|()| Simulation::new(model.clone(), Solver::Lambda, false));
            (0..COLD_START_STEPS).for_each(|_| unbroken.step().unwrap());
            let stored = serde_json::to_string(&unbroken.state()).unwrap();
            restored.restore(&serde_json::from_str(&stored).unwrap()).unwrap();
            for _ in 0..32 {
                let [expected, got] = [&mut unbroken, &mut restored].map(|simulation| {
                    simulation.step().unwrap();
                    format!("{:?}", simulation.record())
                });
                assert_eq!(got, expected, "{case}");
            }
        }
    }
}
