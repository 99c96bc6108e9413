use super::{Accounts, By, Target};
use crate::report::schedule::export;
use crate::{RunOptions, Scenario};

/// The most bytes that were held at once, for the accounts by day and for the schedule.
fn peak_bytes(days: usize) -> [u64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let text = format!(
        "time = {{ start = 2021-01-01T00:00:00Z, step = '1h', duration = '{days}d' }}\n\
         load.town.demand_mw = {{ values = [5, 7, 6], repeat = true }}\n\
         generator.gas = {{ max_mw = 9, cost.p = 7 }}"
    );
    std::fs::write(path("case.toml"), text).unwrap();
    let scenario = Scenario::load(path("case.toml"), &[]).unwrap();
    crate::run(&scenario, path("out"), &RunOptions::default()).unwrap();
    let accounts = allocation_counter::measure(|| {
        let target = Target::new(&path("accounts.xlsx")).unwrap();
        Accounts::read(&path("out"), By::Day).unwrap().write(&target).unwrap();
    });
    let schedule = allocation_counter::measure(|| {
        export(&path("out"), &path("plan.csv")).unwrap();
    });
    [accounts.bytes_max, schedule.bytes_max]
}

#[test]
fn ten_years_take_the_memory_of_one() {
    for (one, ten) in peak_bytes(365).into_iter().zip(peak_bytes(3650)) {
        assert!(ten < one + one / 2, "{one} bytes for a year, {ten} for ten");
    }
}
