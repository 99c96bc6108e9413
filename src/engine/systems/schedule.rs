//! The systems of the kinds of unit that a world holds, stage by stage.

use hecs::World;

use crate::engine::world::{StepContext, System, Systems};

#[derive(Debug)]
pub(super) struct Schedule {
    pub pose: Stage,
    pub obey: Stage,
    pub settle: Stage,
    pub advance: Stage,
}

#[derive(Debug)]
pub(super) struct Stage(Vec<System>);

impl Schedule {
    pub fn new(kinds: &[&Systems]) -> Self {
        let stage =
            |of: fn(&&Systems) -> Option<System>| Stage(kinds.iter().filter_map(of).collect());
        Self {
            pose: stage(|kind| kind.pose),
            obey: stage(|kind| kind.obey),
            settle: stage(|kind| kind.settle),
            advance: stage(|kind| kind.advance),
        }
    }
}

impl Stage {
    #[inline]
    pub fn run(&self, world: &mut World, step: &mut StepContext) {
        self.0.iter().for_each(|system| system(world, step));
    }
}
