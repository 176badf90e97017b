"""make bench: the figures in docs/performance.md."""

import argparse
import gc

from tests.benchmarks import footprint, shares, works
from tests.benchmarks.load import compare
from tests.benchmarks.sites import new_databases, site

# Each work, its floor, and how many times that floor it may take.
READS = {
    "Read floor": (works.read_floor, None),
    "A month of slots": (works.month, 3),
    "The booking page": (works.page, 5),
}
WRITES = {
    "Write floor": (works.write_floor, None),
    "An autosave from the page": (works.autosave, 5),
    "An autosave in JSON": (works.json_autosave, 5),
    "A whole booking": (works.booking, 8),
}


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def speed(new_database):
    with site(new_database) as usual:
        heading("Work", "Median", "p95", "Floors", "Target", "8 clients: median", "p95", "A second")
        for group in (READS, WRITES):
            made = {name: work(usual) for name, (work, _) in group.items()}
            alone = compare(made, rounds=40, each=15)
            crowded = compare(made, rounds=2, each=240, clients=8)
            floor = next(iter(alone.values())).median_ms
            for name, (_, target) in group.items():
                one, eight = alone[name], crowded[name]
                ratio = (f"{one.median_ms / floor:.1f}", target) if target else ("", "")
                times = f"{eight.median_ms:.1f} ms", f"{eight.p95_ms:.1f} ms"
                mine = f"{one.median_ms:.2f} ms", f"{one.p95_ms:.2f} ms"
                row(name, *mine, *ratio, *times, f"{eight.per_second:.0f}")
        print(f"\nA month takes {footprint.month_statements(usual)} SQL statements.")
        print("A cold page takes {} requests and {:,} bytes.".format(*footprint.cold_page(usual)))


def growth(new_database):
    heading("Workload", "Work", "Usual", "Grown", "Times", "Target")
    with site(new_database) as usual:
        with site(new_database, providers=100) as wide:
            _grown("100 providers", "A month of slots", works.month, usual, wide, 10)
        with site(new_database, appointments=200_000) as large:
            for name, work in {
                "A month of slots": works.month,
                "The last page of bookings": works.last_page,
                "A whole booking": works.booking,
            }.items():
                _grown("200,000 appointments", name, work, usual, large, 1.3)


def _grown(workload, name, work, usual, grown, target):
    timings = compare({"usual": work(usual), "grown": work(grown)}, rounds=10, each=20)
    before, after = (one.median_ms for one in timings.values())
    row(workload, name, f"{before:.2f} ms", f"{after:.2f} ms", f"{after / before:.2f}", target)


def profile(new_database):
    timed = {name: work for name, (work, target) in (READS | WRITES).items() if target}
    with site(new_database) as usual:
        found = [shares.shares(usual, work(usual)) for work in timed.values()]
    heading("Share of the time", *timed)
    for part in shares.PARTS:
        row(part, *(f"{one[part]:.0%}" for one in found))


def memory(new_database):
    with site(new_database, worker=True) as usual:
        sizes = ", ".join(f"{size:.1f}" for size in footprint.memory(usual, 50_000))
    print(f"\nThe largest process after each 10,000 requests, in MB: {sizes}")


PARTS = {part.__name__: part for part in (speed, profile, growth, memory)}
DATABASES = ("sqlite", "postgres")

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--database", choices=DATABASES, action="append")
parser.add_argument("--part", choices=PARTS, action="append")
asked = parser.parse_args()
# A collection in this process would be timed as the server's work.
gc.set_threshold(1_000_000)
for kind in asked.database or DATABASES:
    print(f"\n## {kind}")
    with new_databases(kind) as new_database:
        for name in asked.part or PARTS:
            PARTS[name](new_database)
