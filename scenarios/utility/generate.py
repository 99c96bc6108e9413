"""Writes hours.csv: three generated years of outdoor temperature and power prices."""

import csv
import math
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

# A year's shift in temperature, and its mean price.
YEARS = {2023: (0.0, 88.0), 2024: (1.0, 70.0), 2025: (-0.9, 80.0)}


def main() -> None:
    dice = random.Random(11)
    time, end = (datetime(year, 12, 31, 23, tzinfo=UTC) for year in (2022, 2025))
    weather = wind = 0.0
    with Path(__file__).with_name("hours.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(["time", "outdoor_c", "spot_price"])
        while time < end:
            local = time + timedelta(hours=1)
            warmth, mean_price = YEARS[local.year]
            winter = math.cos(2 * math.pi * (local.timetuple().tm_yday - 25) / 365)
            night = math.cos(2 * math.pi * (local.hour - 3) / 24)
            weather = 0.99 * weather + dice.gauss(0, 0.42)
            wind = 0.97 * wind + dice.gauss(0, 0.24)
            outdoor_c = 8.5 + warmth - 8.5 * winter - (2.2 - winter) * night + weather
            peaks = sum(math.exp(-((local.hour - hour) ** 2) / 5) for hour in (8, 18.5))
            sun = (1 - winter) * math.exp(-((local.hour - 13) ** 2) / 9)
            work = 0.45 * peaks * (0.5 if local.weekday() > 4 else 1)
            share = 0.95 + 0.1 * winter + work - 0.35 * sun - 0.33 * wind - 0.02 * weather
            price = mean_price * max(share + dice.gauss(0, 0.04), 0.15 * share)
            rows.writerow([f"{time:%Y-%m-%dT%H:%MZ}", f"{outdoor_c:.1f}", f"{price:.1f}"])
            time += timedelta(hours=1)


if __name__ == "__main__":
    main()
