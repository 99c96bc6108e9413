//! The page of a single run.

mod chp;
mod convergence;
mod duration;
mod grid;
mod headlines;
mod heat;
mod pipes;
mod power;
mod run;
mod stack;
mod starts;
mod stores;
mod strategy;
mod units;
mod values;

use super::accounts::{Accounts, By};
use super::heading::Heading;
use super::page::{Block, Page};
use crate::Error;
use crate::io::log::read::Results;
use strategy::Strategy;

pub(super) use headlines::period_totals;
pub(super) use run::Run;

pub(super) fn page(results: &Results) -> Result<Page, Error> {
    let heading = Heading::read(results)?;
    let run = Run::read(results, &heading)?;
    let accounts = Accounts::read(&results.path, By::Month)?;
    let strategy = Strategy::read(results, &heading);
    let follows_rule = strategy.is_rule() && (run.has("wind") || run.has("solar"));
    let mut page = heading.page("");
    page.subtitle += &strategy.sentence(&run);
    page.figures = headlines::figures(results.summarised()?, &accounts);
    page.period_totals.push(period_totals(&run, ""));
    // A plant without wind or load is there for its heat.
    let heat = heat::balances(&run).chain(duration::curves(&run)?).collect::<Vec<_>>();
    let is_for_heat = !run.has("wind") && !run.system.stats("load_mw", 0).is_used();
    let (heat_first, heat_later) = if is_for_heat { (heat, vec![]) } else { (vec![], heat) };
    page.section("Heat", heat_first);
    page.section("Power", power::balance(&run, follows_rule));
    page.section("Wind", power::renewable(&run, "wind", "Wind"));
    page.section("Solar", power::renewable(&run, "solar", "Solar"));
    page.section("Heat", heat_later);
    page.section("Shortfalls", [heat::shortfalls(&run)]);
    page.section("Starts and stops", starts::blocks(&run, &accounts));
    page.section("Situation", stores::situation(&run).filter(|_| follows_rule));
    page.section("Stores", stores::levels(&run));
    page.section("Value of stored energy", values::charts(&run, results)?);
    page.section("Prices", [heat::prices(&run)]);
    page.section("CHP units", chp::regions(&run)?);
    let piped = pipes::sections(&run, results)?;
    page.section("Map", piped.maps);
    page.section("Temperatures", piped.temperatures);
    page.section("Pressures", piped.pressures);
    page.section("Pipes", [heat::losses(&run)].into_iter().chain(piped.losses));
    page.section("Grid", grid::blocks(&run, results)?);
    page.section("Convergence", convergence::charts(&run, results)?);
    page.section("Units", [units::table(&run)]);
    page.section("Costs", accounts.page_tables()?.into_iter().map(Block::Table));
    Ok(page)
}
