import multiprocessing
import warnings

import numpy_financial as npf
import pytest
import windheat

HEAT_MW = 10


def plant(rate, lifetimes):
    """Two cheaper boilers beside one that is there. Each MW of them saves a known sum."""

    def boiler(price, lifetime):
        costs = {"cost_per_mw": 4e5, "lifetime_y": lifetime, "upkeep_share": 0.02, "max_mw": 3}
        return {"network": "N", "max_mw": 1, "cost": {"h": price}, "investment": costs}

    return {
        "time": {"start": "2021-01-01T00:00:00Z", "step": "1d", "duration": "365d"},
        "dispatch": {"strategy": "situation"},
        "economics": {"discount_rate": rate},
        "heat_network": {"N": {}},
        "heat_load": {"H": {"network": "N", "demand_mw": HEAT_MW}},
        "fuel_boiler": {
            "old": {"network": "N", "max_mw": HEAT_MW, "cost": {"h": 50}},
            "a": boiler(30, lifetimes[0]),
            "b": boiler(40, lifetimes[1]),
        },
    }


@pytest.mark.parametrize("rate", [0.06, 0])
@pytest.mark.parametrize("lifetimes", [(20, 20), (10, 20)])
def test_charges_and_returns_agree_with_numpy_financial(rate, lifetimes):
    with pytest.warns(windheat.ScenarioWarning, match="upper limit"):
        result = windheat.size(plant(rate, lifetimes))
    summary, outlay = result.summary, 3 * 4e5
    assert summary["sizes"] == {"a": 3, "b": 3}
    assert summary["trials"] == result["trials"].num_rows
    flows = [-2 * outlay] + [8760 * 3 * (20 + 10) - 2 * 0.02 * outlay] * 20
    flows[10] -= outlay * (lifetimes[0] == 10)
    with warnings.catch_warnings():
        # It divides by the rate, and then takes another formula if that was 0.
        warnings.simplefilter("ignore", RuntimeWarning)
        annuities = sum(npf.pmt(rate, years, -outlay) for years in lifetimes)
    assert summary["yearly_charges"] == pytest.approx(annuities + 2 * 0.02 * outlay, rel=1e-12)
    assert summary["npv"] == pytest.approx(npf.npv(rate, flows), rel=1e-8)
    assert summary["irr"] == pytest.approx(npf.irr(flows), rel=1e-8)


def test_years_must_follow_one_another():
    with pytest.raises(windheat.InputError, match="follow one another"):
        windheat.size(plant(0.05, (20, 20)), years=[2014, 2016])


def swept(_):
    result = windheat.sweep(plant(0.05, (20, 20)), vary={"fuel_boiler.a.max_mw": [1, 2, 3]})
    return result["sweep"]["total_cost"].to_pylist()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_forked_worker_can_sweep_after_its_parent():
    here = swept(None)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(swept, [None]).get(timeout=120) == [here]
