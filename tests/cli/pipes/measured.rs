//! Outlet temperatures against measurements. Every input is the rig's own data sheet or log.
//!
//! Each scenario and its series are left in `target/tmp/validation` for `benches/pipes_plots.py`.

use std::f64::consts::PI;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use super::{BOILER, Row, mean, node, time};
use crate::support::Study;

/// A logger's rows, to be simulated at steps of `step_s`.
struct Trace {
    rows: Vec<Row>,
    times_s: Vec<f64>,
    step_s: f64,
}

fn interpolate(xs: &[f64], ys: &[f64], x: f64) -> f64 {
    let i = xs.partition_point(|&other| other < x).clamp(1, xs.len() - 1);
    ys[i - 1] + (ys[i] - ys[i - 1]) * ((x - xs[i - 1]) / (xs[i] - xs[i - 1])).clamp(0.0, 1.0)
}

impl Trace {
    fn read(name: &str, step_s: f64) -> Self {
        let rows = Row::all(&format!("pipes/{name}.csv"));
        Self { times_s: rows.iter().map(|row| row.number("time_s")).collect(), rows, step_s }
    }

    fn middles_s(&self) -> Vec<f64> {
        let steps = (self.times_s.last().unwrap() / self.step_s).ceil() as usize;
        (0..steps).map(|step| (step as f64 + 0.5) * self.step_s).collect()
    }

    fn time(&self) -> String {
        time(
            &format!("{}s", self.step_s),
            &format!("{}s", self.middles_s().len() as f64 * self.step_s),
        )
    }

    fn series_of(&self, value: impl Fn(&Row) -> f64) -> Vec<f64> {
        let logged: Vec<f64> = self.rows.iter().map(value).collect();
        self.middles_s().iter().map(|&t| interpolate(&self.times_s, &logged, t)).collect()
    }

    fn series(&self, column: &str) -> Vec<f64> {
        self.series_of(|row| row.number(column))
    }

    /// The inlet is the set point, and all water starts at the first reading of `outlet`.
    fn network(&self, outlet: &str, (density, heat_capacity): (f64, f64)) -> String {
        format!(
            "{}{BOILER}[heat_network.net]\nsupply_c = {:?}\nground_c = {:?}\ninitial_c = {}\n\
             water = {{ density_kg_m3 = {density}, heat_capacity_j_kg_k = {heat_capacity} }}\n",
            self.time(),
            self.series("inlet_c"),
            self.series("ambient_c"),
            self.rows[0].number(outlet),
        )
    }

    /// Over the readings for which `counts` holds.
    fn rmse_k(
        &self,
        title: &str,
        study: &Study,
        at: &str,
        column: &str,
        counts: impl Fn(&Row) -> bool,
    ) -> f64 {
        let (simulated, middles_s) = (node(study, at, "supply_c"), self.middles_s());
        let (mut table, mut squares) =
            ("time_s,inlet_c,measured_c,simulated_c\n".to_owned(), Vec::new());
        for (row, &time_s) in self.rows.iter().zip(&self.times_s).filter(|(row, _)| counts(row)) {
            let (measured_c, simulated_c) =
                (row.number(column), interpolate(&middles_s, &simulated, time_s));
            writeln!(table, "{time_s},{},{measured_c},{simulated_c}", row.number("inlet_c"))
                .unwrap();
            squares.push((simulated_c - measured_c).powi(2));
        }
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("validation");
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(format!("{title}.csv")), table).unwrap();
        fs::write(folder.join(format!("{title}.toml")), study.text("case.toml")).unwrap();
        let rmse_k = mean(&squares).sqrt();
        println!("{title}: RMSE {rmse_k:.3} K over {} readings", squares.len());
        rmse_k
    }
}

fn pipe_keys(name: &str, [from, to]: [&str; 2], row: &Row, outer_diameter_m: f64) -> String {
    let (length_m, bore_m) = (row.number("length_m"), row.number("inner_diameter_m"));
    let wall_m2 = PI / 4.0 * (outer_diameter_m.powi(2) - bore_m.powi(2));
    format!(
        "[pipe.{name}]\nnetwork = 'net'\nfrom = '{from}'\nto = '{to}'\nlength_m = {length_m}\n\
         inner_diameter_m = {bore_m}\nloss_w_per_m_k = {}\nwall_j_per_m_k = {}\n",
        1.0 / row.number("resistance_m_k_w"),
        wall_m2 * row.number("wall_density_kg_m3") * row.number("wall_cp_j_kg_k"),
    )
}

/// What the load does to the water cannot reach the supply side.
fn tap(at: &str, flow_kg_s: &[f64]) -> String {
    format!(
        "[heat_load.at-{at}]\nnetwork = 'net'\nnode = '{at}'\ncooling_k = 10\nflow_kg_s = {flow_kg_s:?}\n"
    )
}

fn single_pipe_rmse_k(run: &str, rig: &str, water: (f64, f64)) -> f64 {
    let rigs = Row::all("pipes/rig_parameters.csv");
    let rig = rigs.iter().find(|row| row.text("rig") == rig).unwrap();
    let trace = Trace::read(run, 1.0);
    let pipe = pipe_keys("rig", ["plant", "outlet"], rig, rig.number("outer_diameter_m"));
    let study = Study::of(
        &(trace.network("outlet_c", water)
            + &pipe
            + &tap("outlet", &trace.series("mass_flow_kg_s"))),
    );
    trace.rmse_k(run, &study, "outlet", "outlet_c", |_| true)
}

/// Density and heat capacity from the steam tables. Each run has those of the water it starts with.
const WATER_AT_17_C: (f64, f64) = (998.8, 4186.0);
const WATER_AT_25_C: (f64, f64) = (997.0, 4181.0);
const WATER_AT_90_C: (f64, f64) = (965.3, 4205.0);

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn the_liege_rig() {
    for run in ["ulg_150801", "ulg_151202", "ulg_151204_1"] {
        assert!(single_pipe_rmse_k(run, "ulg", WATER_AT_17_C) <= 0.7, "{run}");
    }
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn schweigers_rig() {
    assert!(single_pipe_rmse_k("schweiger_case1", "schweiger", WATER_AT_25_C) <= 0.25);
}

#[test]
#[cfg_attr(not(shared_data), ignore = "needs WINDHEAT_SHARED")]
fn a_week_in_pongau() {
    let trace = Trace::read("ait_pongau", 60.0);
    let mut scenario = trace.network("outlet2_c", WATER_AT_90_C);
    for row in Row::all("pipes/ait_pongau_pipes.csv") {
        let ends = [&row.text("from").replace("point1", "plant"), row.text("to")];
        let outer_diameter_m =
            row.number("inner_diameter_m") + 2.0 * row.number("wall_thickness_m");
        scenario += &pipe_keys(row.text("pipe"), ends, &row, outer_diameter_m);
    }
    let flow = |row: &Row, point: usize| row.number(&format!("mass_flow{point}_kg_s"));
    scenario += &tap(
        "j0",
        &trace.series_of(|row| flow(row, 1) - flow(row, 2) - flow(row, 3) - flow(row, 4)),
    );
    for point in 2..=4 {
        scenario += &tap(&format!("point{point}"), &trace.series_of(|row| flow(row, point)));
    }
    let study = Study::of(&scenario);
    let [second, third, _] = [2, 3, 4].map(|point| {
        let (title, column) = (format!("ait_pongau_point{point}"), format!("outlet{point}_c"));
        trace.rmse_k(&title, &study, &format!("point{point}"), &column, |row| {
            row.number("time_s") >= 20_000.0
        })
    });
    assert!(second <= 1.8 && third <= 1.8);
}
