use super::rig::Rig;
use crate::physics::heat::PumpControl;

#[test]
fn only_consumers_without_pressure_to_spare_are_throttled() {
    let pumps = PumpControl { min_dp_pa: 0.5e5, min_head_pa: 0.0, max_head_pa: 2e5 };
    let (mut throttled, mut shut) = (0, 0);
    for seed in 0..120 {
        let mut rig = Rig::pumped(seed, false, pumps);
        if rig.layout.pipes.iter().any(|pipe| pipe.size.max_flow_kg_s.is_finite()) {
            continue;
        }
        for step in 0..6 {
            rig.shake();
            let before_j = rig.stored_j();
            let outcome = rig.step();
            let loss_w: f64 = rig.water.iter().map(|water| water.loss_w).sum();
            let net_j = (outcome.given_w - outcome.delivered_w - loss_w) * rig.conditions.step_s;
            assert!((rig.stored_j() - before_j - net_j).abs() < 1e-9 * before_j, "seed {seed}");
            let head_pa = rig.network.pumping().head_pa;
            assert!(
                rig.network.may_need_over(0.999 * (head_pa - pumps.min_dp_pa) - 1.0),
                "seed {seed}"
            );
            for (consumer, &node) in rig.network.consumers.iter().zip(&rig.layout.consumer_nodes) {
                let [supply_pa, return_pa] = rig.network.node_pa(node, 0);
                let spare_pa = supply_pa - return_pa - pumps.min_dp_pa;
                let place = format!("seed {seed}, step {step}: {spare_pa} Pa, {consumer:?}");
                assert!(spare_pa > -20.0, "{place}");
                if consumer.flow_kg_s < consumer.wanted_kg_s {
                    assert!(spare_pa < 20.0 && head_pa > pumps.max_head_pa - 20.0, "{place}");
                    throttled += 1;
                    shut += usize::from(consumer.flow_kg_s < 1e-3 * consumer.wanted_kg_s);
                }
            }
        }
    }
    assert!(throttled > 100 && shut > 10, "{throttled}, {shut}");
}
