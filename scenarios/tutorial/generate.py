"""Writes town.xlsx: two generated weeks of a made-up town. Needs openpyxl."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path

from openpyxl import Workbook


def main() -> None:
    dice = random.Random(7)
    book = Workbook()
    sheet = book.create_sheet("Meters", 0)
    del book["Sheet"]
    sheet.append(["Generated data for a made-up town, in local time"])
    sheet.append([])
    sheet.append(["Time", "Electricity [kW]", "Heat [MW]", "Wind [MW]"])
    gusts = 0.0
    for hour in range(14 * 24):
        time = datetime(2025, 1, 13) + timedelta(hours=hour)
        daytime = -math.cos(2 * math.pi * (time.hour - 2) / 24)
        gusts = 0.95 * gusts + dice.gauss(0, 0.4)
        power_kw = 1000 * (130 + 28 * daytime - 12 * (time.weekday() > 4) + dice.gauss(0, 2))
        heat_mw = 135 - 14 * daytime + 18 * math.sin(hour / 50) + dice.gauss(0, 2)
        wind_mw = 130 / (1 + math.exp(0.4 - gusts))
        sheet.append([time, round(power_kw), round(heat_mw, 1), round(wind_mw, 1)])
    for column in "ABCD":
        sheet.column_dimensions[column].width = 20
    book.save(Path(__file__).with_name("town.xlsx"))


if __name__ == "__main__":
    main()
