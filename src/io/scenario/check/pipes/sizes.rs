//! A pipe's size, from its own keys and from the table of standard sizes.

use crate::io::scenario::check::Checker;
use crate::io::scenario::keys;
use crate::physics::heat::{PipeSize, STANDARD_SIZES};

/// Colebrook's equation was fitted up to half of this.
const MAX_ROUGHNESS_PER_BORE: f64 = 0.1;

impl Checker<'_> {
    pub(super) fn pipe_size(&mut self, name: &str, pipe: &keys::Pipe) -> Option<PipeSize> {
        let entity = ["pipe", name];
        let standard = STANDARD_SIZES.iter().find(|size| Some(size.dn) == pipe.dn);
        if let (Some(dn), None) = (pipe.dn, standard) {
            let sizes: Vec<String> =
                STANDARD_SIZES.iter().map(|size| size.dn.to_string()).collect();
            let cause = format!("{dn} is no standard size; they are {}", sizes.join(", "));
            self.error(&["pipe", name, "dn"], cause);
            return None;
        } else if self.findings.is_refused(&["pipe", name, "dn"]) {
            return None;
        }
        let mut standard_loss = None;
        if let Some(series) = pipe.insulation_series {
            standard_loss =
                standard.and_then(|size| size.losses_w_per_m_k.get(series - 1).copied());
            if standard_loss.is_none() {
                let cause = standard.map_or("needs `dn`".into(), |size| {
                    format!("DN {} has no series {series}", size.dn)
                });
                self.error(&["pipe", name, "insulation_series"], cause);
                return None;
            }
        }
        let inner_diameter_m =
            pipe.inner_diameter_m.or(standard.map(|size| size.inner_diameter_m()));
        if inner_diameter_m.is_none() {
            self.lacks(entity, "inner_diameter_m", "give it, or `dn`");
        }
        let loss_w_per_m_k = pipe.loss_w_per_m_k.or(standard_loss);
        if loss_w_per_m_k.is_none()
            && !self.findings.is_refused(&["pipe", name, "insulation_series"])
        {
            self.lacks(entity, "loss_w_per_m_k", "give it, or `dn` and `insulation_series`");
        }
        if pipe.roughness_mm * 1e-3 > MAX_ROUGHNESS_PER_BORE * inner_diameter_m? {
            let cause = format!("{} mm is over a tenth of the bore", pipe.roughness_mm);
            self.error(&["pipe", name, "roughness_mm"], cause);
            return None;
        }
        Some(PipeSize {
            length_m: pipe.length_m,
            inner_diameter_m: inner_diameter_m?,
            loss_w_per_m_k: loss_w_per_m_k?,
            wall_j_per_m_k: pipe
                .wall_j_per_m_k
                .or(standard.map(|size| size.wall_j_per_m_k()))
                .unwrap_or(0.0),
            roughness_mm: pipe.roughness_mm,
            max_flow_kg_s: pipe.max_flow_kg_s.unwrap_or(f64::INFINITY),
        })
    }
}
