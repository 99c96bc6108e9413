//! Shards as values, and how threads share the work.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use super::*;

fn s2(overrides: &[&str]) -> Scenario {
    Scenario::load("scenarios/paper/s2.toml", overrides).unwrap()
}

/// With no folder.
fn shard(scenario: &Scenario, samples: Range<u64>, threads: usize, watch: &dyn Watch) -> Shard {
    let options = MonteCarloOptions { threads: Some(threads), ..MonteCarloOptions::default() };
    let sampler = Sampler::new(&scenario.model, options.seed);
    let origin = Arc::new(Origin::new(scenario, &sampler.distributions, &options));
    let work = Work {
        sampler: &sampler,
        origin,
        samples,
        is_done: &|_| false,
        failed: &[],
        folder: None,
        watch,
    };
    Shard::merge_all(options.pool().unwrap().install(|| work.run()).unwrap(), &Ok).unwrap()
}

fn bytes(mut shard: Shard) -> Vec<u8> {
    let mut bytes = Vec::new();
    shard.write(&mut bytes).unwrap();
    bytes
}

#[test]
fn shards_sent_as_bytes_merge_to_the_bytes_of_one() {
    // Long enough for temporary files, and for several windows of a batch.
    let scenario = s2(&["time.duration=9d"]);
    let whole = bytes(shard(&scenario, 0..200, 1, &()));
    let pieces = [150..200, 0..1, 1..150].map(|range| bytes(shard(&scenario, range, 3, &())));
    let read = |bytes: &Vec<u8>| Ok(Shard::read(&bytes[..]).unwrap());
    assert!(bytes(Shard::merge_all(pieces.iter().collect(), &read).unwrap()) == whole);
    let overlap = Shard::merge_all(vec![&whole, &pieces[0]], &read).err().unwrap();
    assert!(overlap.to_string().contains("both hold sample 150"));
}

#[test]
fn a_damaged_shard_is_never_read() {
    let whole = bytes(shard(&s2(&["time.duration=2h"]), 0..3, 1, &()));
    for place in (0..40).chain((40..whole.len()).step_by(61)) {
        let mut changed = whole.clone();
        changed[place] ^= 4;
        assert!(
            Shard::read(&changed[..]).is_err() && Shard::read(&whole[..place]).is_err(),
            "{place}"
        );
    }
}

/// Holds up the thread that ends the first sample until all others are done.
#[derive(Default)]
struct Obstacle {
    done: AtomicU64,
    gave_up: AtomicBool,
}

impl Watch for Obstacle {
    fn advance(&self, done: u64) {
        let start = Instant::now();
        if self.done.fetch_add(done, SeqCst) == 0 {
            while self.done.load(SeqCst) < 300 && !self.gave_up.load(SeqCst) {
                std::thread::sleep(Duration::from_millis(2));
                self.gave_up.store(start.elapsed() > Duration::from_secs(60), SeqCst);
            }
        }
    }
}

#[test]
fn one_slow_sample_holds_up_no_other() {
    let obstacle = Obstacle::default();
    shard(&s2(&[]), 0..300, 2, &obstacle);
    assert!(!obstacle.gave_up.load(SeqCst));
}

#[test]
fn a_step_of_a_sample_allocates_nothing() {
    let allocations = |days: usize| {
        let outage = "generator.Gr1.outage={rate=0.2,mean_hours=3}";
        let scenario =
            s2(&[&format!("time.duration={days}d"), outage, "uncertainty.resample_days=2"]);
        let (sampler, mut batch) =
            (Sampler::new(&scenario.model, 0), bands::Batch::new(scenario.model.axis.steps));
        let mut sample = || {
            sampler
                .run(0, |record| batch.push(bands::quantities(record)).map_err(scratch_failed))
                .unwrap()
                .unwrap();
            batch.drop_sample().unwrap();
        };
        sample();
        allocation_counter::measure(sample).count_total
    };
    // Both are long enough to be set up alike.
    assert_eq!(allocations(20), allocations(110));
}
