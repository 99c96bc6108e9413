//! Pipes as a store. Water that is sent out hotter takes more heat now, and when it reaches the
//! consumers they draw less of it, so the sources can coast.

use crate::engine::systems::pipes::Coasting;
use crate::solve::dispatch::{LinearForm, Optimum, Place, Program, Step};

/// Token prices for each MWh sent early, so that the water is not heated where nothing is gained.
const RELUCTANCE_TOKENS: f64 = 50.0;

#[derive(Debug, Clone)]
pub(crate) struct PipeLink {
    /// An offer, free within wide limits, for the heat that the pipes give back less what they take.
    pub place: Place,
    pub token_price: f64,
    pub steps: Vec<Coasting>,
}

pub(super) struct Posed<'a> {
    link: &'a PipeLink,
    /// By step: the variable of the heat sent early.
    sent: Vec<Option<usize>>,
}

impl PipeLink {
    pub(super) fn pose(&self, program: &mut Program, steps: &[Step], ends_run: bool) -> Posed<'_> {
        let mut balances: Vec<LinearForm> = steps
            .iter()
            .map(|step| step.variable(self.place).map(|net| (net, 1.0)).into_iter().collect())
            .collect();
        let send = |(t, coasting): (usize, &Coasting)| {
            let most_mw = coasting.most_k * coasting.mw_per_k;
            // A run must not end with wind hidden in its pipes.
            (most_mw > 0.0 && !(ends_run && t + coasting.returns.len() > steps.len())).then(|| {
                let sent = program.variable(RELUCTANCE_TOKENS * self.token_price);
                program.between(vec![(sent, 1.0)], 0.0, most_mw);
                balances[t].push((sent, 1.0));
                for (balance, share) in balances[t..].iter_mut().zip(&coasting.returns) {
                    balance.push((sent, -share));
                }
                sent
            })
        };
        let sent = self.steps.iter().enumerate().map(send).collect();
        for terms in balances.into_iter().filter(|terms| !terms.is_empty()) {
            program.equal(terms, 0.0);
        }
        Posed { link: self, sent }
    }
}

impl Posed<'_> {
    pub fn read(&self, optimum: &Optimum) -> Vec<f64> {
        let raise_k = |(sent, coasting): (&Option<usize>, &Coasting)| {
            let raise_k = sent.map_or(0.0, |sent| optimum.values[sent] / coasting.mw_per_k);
            if raise_k < 1e-4 { 0.0 } else { raise_k.min(coasting.most_k) }
        };
        self.sent.iter().zip(&self.link.steps).map(raise_k).collect()
    }
}
