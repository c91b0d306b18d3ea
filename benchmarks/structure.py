"""Finding the cruise ship's rooms between loose bulkheads and decks."""

import pds
from benchmarks import ships
from benchmarks.bench import COLD, WARM, Bench, answers
from benchmarks.loose_sheets import write_as_sheets
from benchmarks.measure import ROOT, report


def measure(bench: Bench) -> None:
    typed = pds.load_ship(ships.large_ship(bench.folder()))
    path = write_as_sheets(typed, bench.folder())
    found = bench.in_turn(bench.cold_and_warm(lambda: [ROOT / "benchmarks/inside.py", "stages", path]))
    cold, warm = (min(answer["loading"] for answer in answers(found[way])) for way in (COLD, WARM))
    report(f"Load the hull and find {len(typed.arrangement.rooms)} rooms between faulty surfaces", cold, "s", 10)
    report("  the same from the cache", warm, "s")
