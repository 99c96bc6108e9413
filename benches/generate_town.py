"""Write scenarios/town/generated-profiles.csv: an invented hourly year. Nothing in it is measured.

python benches/generate_town.py
"""

import math
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

HOURS = 8760
START = datetime.fromisoformat("2018-01-01T00:00+01:00")
TARGET = Path(__file__).parent.parent / "scenarios" / "town" / "generated-profiles.csv"


def noise(seed: int, memory_h: float) -> Iterator[float]:
    """Standard normal noise that forgets over `memory_h`."""
    source, kept, value = random.Random(seed), math.exp(-1 / memory_h), 0.0
    while True:
        value = kept * value + math.sqrt(1 - kept**2) * source.gauss(0, 1)
        yield value


def wave(position: float, peak: float, period: float) -> float:
    """A cosine that is 1 at `peak`."""
    return math.cos(2 * math.pi * (position - peak) / period)


def bump(hour: int, centre: float, width: float) -> float:
    """A bell that is 1 at `centre` o'clock."""
    return math.exp(-(((hour - centre) / width) ** 2))


def wind_share(speed_m_s: float) -> float:
    """A farm's smoothed power curve."""
    return max(0.0, 0.97 / (1 + math.exp((8.5 - speed_m_s) / 1.4)) - 0.02)


def rows() -> Iterator[str]:
    """The year starts on a Monday. Loads and wind are shares of a nominal size."""
    weather, east, north = noise(1, 70), noise(2, 40), noise(3, 40)
    miss, habit = noise(4, 5), noise(5, 3)
    felt_c = 1.0
    for step in range(HOURS):
        day, hour = step / 24, step % 24
        winter = wave(day, 20, 365)
        air_c = 9 - 8.5 * winter + (3 - winter) * wave(hour, 15, 24) + 3 * next(weather)
        felt_c += (air_c - felt_c) / 8  # buildings answer slowly
        heating = max(0.0, 16 - felt_c) / 26
        working = (step // 24 % 7 < 5) * bump(hour, 11.5, 5)
        taps = 0.07 + 0.07 * bump(hour, 7, 1.5) + 0.05 * bump(hour, 19, 2.5)
        homes = taps + heating * (0.72 + 0.14 * bump(hour, 7, 3) + 0.1 * bump(hour, 18, 4))
        business = 0.05 + 0.08 * working + heating * (0.55 + 0.35 * working)
        power = 0.5 + 0.06 * winter + 0.22 * working + 0.2 * bump(hour, 18.5, 3)
        power += 0.015 * next(habit)
        speed_m_s = (5.7 + 0.9 * winter) * math.hypot(next(east), next(north))
        forecast, actual = wind_share(speed_m_s), wind_share(speed_m_s + next(miss))
        shares = ",".join(f"{x:.3f}" for x in (power, forecast, actual, homes, business))
        supply_c = min(95.0, max(72.0, 84 - 1.1 * felt_c))
        time = (START + timedelta(hours=step)).isoformat(timespec="minutes")
        yield f"{time},{shares},{9 - 5 * wave(day, 50, 365):.1f},{supply_c:.1f}\n"


if __name__ == "__main__":
    HEADER = "time,power,wind_forecast,wind_actual,homes,business,ground_c,supply_c\n"
    TARGET.write_text(HEADER + "".join(rows()), encoding="utf-8")
