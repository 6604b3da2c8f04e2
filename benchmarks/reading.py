"""Time and memory of `read_orders`, as ratios within one run.

    python benchmarks/reading.py [--lines 10000000] [--retail online_retail.csv.gz]

It writes its own files in a temporary folder, and measures each reading in a fresh process.
Memory is the peak resident size, as Linux reports it.
"""

import argparse
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter
from pyarrow import csv

from splitorder._support.errors import InputError
from splitorder.reading import read_orders

MEMORY_CAP = 2 * 10**9


def write_orders(path: Path, lines: int, shop: bool) -> None:
    """About 3 lines an order over 50,000 SKUs, each order at its own second of one year.

    A shop's export adds quotes, month-first dates, statuses, unused columns and a totals row.
    """
    random = np.random.default_rng(0)
    order = np.cumsum(random.random(lines) < 1 / 3)
    moments = pa.array(1_735_689_600 + np.arange(order[-1] + 1) * 31_000_000 // order[-1])
    moments = moments.cast(pa.timestamp("s"))
    dates = pc.strftime(moments, "%m/%d/%Y %I:%M:%S %p") if shop else moments.cast(pa.string())
    sku = (50_000 * random.random(lines) ** 3).astype(int)
    columns = {
        "order_id": pa.array(order + 10**7),
        "sku": pa.array([f"SKU-{number:05}" for number in range(50_000)]).take(sku),
        "date": dates.take(order),
    }
    if shop:
        columns["status"] = pa.array(["cancelled", "shipped"]).take(np.sign(order % 50))
        columns["quantity"] = pa.array(random.integers(1, 5, lines))
        columns["name"] = pa.array([f"Mug {number}, large" for number in range(50_000)]).take(sku)
        columns["customer"] = pa.array(order * 7919 % 10**6)
    options = csv.WriteOptions(quoting_style="needed" if shop else "none")
    csv.write_csv(pa.table(columns), path, options)
    if shop:
        with path.open("a") as file:
            file.write("Total\n")


def write_oversized(folder: Path) -> list[Path]:
    header, rows = b"order_id,sku\n", b"1,A\n" * 2**18
    (folder / "2GB-of-rows.csv.gz").write_bytes(gzip.compress(header) + gzip.compress(rows) * 2000)
    with (
        zipfile.ZipFile(folder / "400MB-of-rows.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("orders.csv", "w") as member,
    ):
        member.writelines([header, *[rows] * 400])
    with (folder / "200MB-cell.csv").open("wb") as file:
        file.writelines([header, b"1,", *[b"x" * 10**6] * 200])
    with (folder / "unclosed-quote.csv").open("wb") as file:
        file.writelines([header, b'1,"A, large\n', *[rows] * 200])
    with xlsxwriter.Workbook(folder / "far-cell.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["order_id", "sku"])
        sheet.write("XFD1048576", "x")
    return sorted(folder.iterdir())


def measure_here(reader: str, path: str) -> None:
    if reader == "capped":
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    start, refusal = time.perf_counter(), None
    if reader == "pandas":
        table = pd.read_csv(path, dtype=str)
        for column in table.columns[:2]:
            pd.factorize(table[column])
    else:
        try:
            read_orders(path)
        except InputError as error:
            refusal = str(error)
    seconds = time.perf_counter() - start
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    print(json.dumps({"seconds": seconds, "GB": gigabytes, "refusal": refusal}))


def in_new_process(*arguments: object) -> str:
    command = [sys.executable, __file__, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def measure(reader: str, path: Path, repeats: int = 1) -> dict:
    runs = [json.loads(in_new_process("--measure", reader, path)) for _ in range(repeats)]
    return min(runs, key=lambda run: run["seconds"])


def main(lines: int, repeats: int, retail: Path | None) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, results = Path(name), {}
        path = folder / "orders.csv"
        for kind, count in (("plain", lines // 4), ("plain", lines), ("shop", lines)):
            # A child starts with its parent's peak memory, so the parent stays small.
            in_new_process("--write", kind, path, "--lines", count)
            ours, theirs = (measure(reader, path, repeats) for reader in ("splitorder", "pandas"))
            assert not ours["refusal"], ours["refusal"]
            results[kind, count] = ours
            print(
                f"{kind}, {count:,} lines, {path.stat().st_size / 1e6:,.0f} MB: "
                f"{ours['seconds'] / theirs['seconds']:.2f} x the time of pandas (target: 1), "
                f"{ours['seconds']:.1f} s, {ours['GB']:.2f} GB (target: 2)"
            )
        small, large = results["plain", lines // 4], results["plain", lines]
        print(
            f"4 x the lines: {large['seconds'] / small['seconds']:.1f} x the time, "
            f"{large['GB'] / small['GB']:.1f} x the memory"
        )
        path.unlink()
        print(f"Past the limits, under a cap of {MEMORY_CAP / 1e9:g} GB:")
        for path in write_oversized(folder):
            run = measure("capped", path)
            assert run["refusal"], f"{path.name} was read"
            print(f"  {run['seconds']:.1f} s, {run['GB']:.2f} GB: {run['refusal'][:90]}")
    if retail:
        orders = read_orders(retail, exclude="[!0-9]*", fold_case=True)
        print(f"Online Retail (expected: 20,538 orders over 3,808 SKUs): {orders}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lines", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=2, help="the fastest run counts")
    parser.add_argument("--retail", type=Path, help="the UCI Online Retail data, as CSV")
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    parser.add_argument("--write", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.measure:
        measure_here(*given.measure)
    elif given.write:
        write_orders(Path(given.write[1]), given.lines, shop=given.write[0] == "shop")
    else:
        main(given.lines, given.repeats, given.retail)
