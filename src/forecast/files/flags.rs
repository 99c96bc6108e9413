//! The flags that name columns.

use super::Source;
use super::names::Quantity;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "Columns with unusual names")]
pub(crate) struct ColumnFlags {
    /// The farm's metered power
    #[arg(long, value_name = "NAME")]
    power_column: Option<String>,
    /// Wind speed, in m/s unless the name says km/h, mph or knots
    #[arg(long, value_name = "NAME")]
    speed_column: Option<String>,
    /// Where the wind comes from, in degrees from north
    #[arg(long, value_name = "NAME")]
    direction_column: Option<String>,
    /// The wind's component towards the east
    #[arg(long, value_name = "NAME", requires = "v_column")]
    u_column: Option<String>,
    /// The wind's component towards the north
    #[arg(long, value_name = "NAME", requires = "u_column")]
    v_column: Option<String>,
    /// Air temperature
    #[arg(long, value_name = "NAME")]
    temperature_column: Option<String>,
    /// Air pressure
    #[arg(long, value_name = "NAME")]
    pressure_column: Option<String>,
    /// Relative humidity
    #[arg(long, value_name = "NAME")]
    humidity_column: Option<String>,
}

impl ColumnFlags {
    /// The column that the flag for `quantity` names, if `source` has it.
    pub(super) fn named(&self, source: Source, quantity: Quantity) -> Option<usize> {
        source.table.column(self.flag(quantity).1?).ok()
    }

    /// The flag, and its value.
    pub(super) fn flag(&self, quantity: Quantity) -> (&'static str, Option<&str>) {
        let (flag, name) = match quantity {
            Quantity::Power => ("--power-column", &self.power_column),
            Quantity::Speed => ("--speed-column", &self.speed_column),
            Quantity::U => ("--u-column", &self.u_column),
            Quantity::V => ("--v-column", &self.v_column),
            Quantity::Direction => ("--direction-column", &self.direction_column),
            Quantity::Temperature => ("--temperature-column", &self.temperature_column),
            Quantity::Pressure => ("--pressure-column", &self.pressure_column),
            Quantity::Humidity => ("--humidity-column", &self.humidity_column),
        };
        (flag, name.as_deref())
    }

    /// The quantity other than `quantity` whose flag names `column`.
    pub(super) fn rival(
        &self,
        source: Source,
        quantity: Quantity,
        column: usize,
    ) -> Option<Quantity> {
        Quantity::all()
            .find(|&other| other != quantity && self.named(source, other) == Some(column))
    }
}
