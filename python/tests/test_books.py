from pathlib import Path

import pandas as pd
import pytest
import windheat

S2 = Path(__file__).parents[2] / "scenarios/paper/s2.toml"


def test_accounts_and_the_schedule_agree_with_the_logs(tmp_path):
    result = windheat.run(S2, out=tmp_path / "out")
    accounts = windheat.accounts(result, by="day", out=tmp_path / "books.csv").to_pandas()
    assert set(accounts.period) == {"2021-01-15"}
    assert accounts.total_cost.sum() == pytest.approx(547_102.4, abs=0.1)
    assert list(pd.read_csv(tmp_path / "books.csv").heat_mwh) == pytest.approx(accounts.heat_mwh)

    windheat.export(tmp_path / "out", tmp_path / "plan.csv")
    prices = result["system"]["power_price"].to_pylist()
    assert list(pd.read_csv(tmp_path / "plan.csv").power_price) == pytest.approx(prices)

    with pytest.raises(windheat.InputError, match="by: unknown variant `week`"):
        windheat.accounts(result, by="week")
    windheat.run(S2, {"battery.EES.capacity_mwh": 120}, out=tmp_path / "out")
    with pytest.raises(windheat.InputError, match="replaced"):
        windheat.accounts(result)
