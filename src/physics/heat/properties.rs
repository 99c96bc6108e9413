//! The water and the pipes, as data sheets give them.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Fluid {
    pub density_kg_m3: f64,
    pub heat_capacity_j_kg_k: f64,
    pub viscosity_pa_s: f64,
}

/// A pipe as its data sheet gives it. Every figure is for one pipe of the pair.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PipeSize {
    pub length_m: f64,
    pub inner_diameter_m: f64,
    pub loss_w_per_m_k: f64,
    pub wall_j_per_m_k: f64,
    pub roughness_mm: f64,
    /// Infinite where there is no limit.
    pub max_flow_kg_s: f64,
}

/// The gauge pressure below which water boils, by Wagner and Pruss's equation for its vapour pressure.
pub(crate) fn boiling_pa(temperature_c: f64) -> f64 {
    const CRITICAL_K: f64 = 647.096;
    const CRITICAL_PA: f64 = 22.064e6;
    let kelvin = (temperature_c + 273.15).min(CRITICAL_K);
    let t = 1.0 - kelvin / CRITICAL_K;
    let (root, cube) = (t.sqrt(), t * t * t);
    let sum = t * (-7.859_517_83 + 1.844_082_59 * root)
        + cube * (-11.786_649_7 + 22.680_741_1 * root - 15.961_871_9 * t)
        + 1.801_225_02 * cube * cube * t * root;
    CRITICAL_PA * libm::exp(CRITICAL_K / kelvin * sum) - ATMOSPHERE_PA
}

const ATMOSPHERE_PA: f64 = 101_325.0;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn water_boils_as_the_steam_tables_say() {
        for (celsius, absolute_kpa) in [(20.0, 2.339), (100.0, 101.42), (150.0, 476.2)] {
            let ratio = (boiling_pa(celsius) + ATMOSPHERE_PA) / (absolute_kpa * 1e3);
            assert!((ratio - 1.0).abs() < 3e-4, "{celsius}: {ratio}");
        }
    }
}
