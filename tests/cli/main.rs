//! Tests of the built binary. They are one program, because each is slow to link.

mod accounts;
mod apart;
mod calendar;
mod check;
mod commands;
mod compare;
mod devices;
mod docs;
mod files;
mod folder;
mod forecast;
mod format_1;
mod grid;
mod grid_cases;
mod invalid;
mod layers;
#[cfg(target_os = "linux")]
mod limits;
mod montecarlo;
mod montecarlo_input;
mod pareto;
mod pipes;
mod planning;
mod plant;
mod reference;
mod report;
mod resume;
mod scenario_files;
mod size;
mod stepping;
mod strategies;
mod support;
mod sweep;
