"""Score `predict` against published mixtures, by cross-validation, and fit its weights again.

    python benchmarks/outcomes.py                    score the cached measurements
    python benchmarks/outcomes.py --refit            and rewrite the weights and docs/outcomes.md
    python benchmarks/outcomes.py --again chelate    first measure a family, an id or `all` again

Mixtures that the cache lacks are measured first. To resume an interrupted run, leave out --again.
"""

import argparse
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

from cage_catalog.scoring.families import CHELATES, WEIGHTS_FILE
from cage_catalog.scoring.verdict import CLEAR
from measure import report
from outcome_measurements import Row, forget, known_outcomes, measure_missing, read_cache
from outcome_report import (
    Result,
    calibration_plot,
    guessed,
    mean_log_chance,
    miss_tables,
    result_of,
    score_table,
    total,
    weights_table,
)
from outcome_weights import FAMILIES, Case, fit_weights, read_cases, weights_file, weights_of

DOCS = Path(__file__).parents[1] / "docs"


def cross_validate(cases: list[Case], start: np.ndarray) -> list[Result]:
    """Predict each series with weights that were fitted to all the others, from `start` on."""
    results = []
    for series in dict.fromkeys(case.series for case in cases if not case.is_assumed):
        table = fit_weights([case for case in cases if case.series != series], start)
        results += [
            result_of(case, weights_of(table, case.family) if case.cages else {})
            for case in cases
            if case.series == series
        ]
    return results


def meets_targets(results: list[Result]) -> bool:
    """Print the figures for the mixtures of two blocks, and return whether all are on target."""
    pairs = [result for result in results if len(result.case.ports) == 2]
    sure = [result for result in pairs if result.confidence >= CLEAR]
    by_family = {name: [r for r in pairs if r.case.family == name] for name in FAMILIES}

    def right(own: list[Result]) -> float:
        return round(total(own, lambda result: result.is_right), 6)

    worst = min(right(own) - round(guessed(own), 6) for own in by_family.values())
    met = [
        report(f"right, of {total(pairs):.0f} series", right(pairs), "", least=87),
        report("  with chelates", right(by_family[CHELATES]), "", least=8),
        report("  the worst family's lead over guessing", worst, "", least=0),
        report(f"given {CLEAR:.0%} or more", 100 * total(sure) / total(pairs), "%", least=100 / 3),
        report("  of those, right", 100 * right(sure) / (total(sure) or 1), "%", least=90),
        report("minus the mean log chance", -mean_log_chance(pairs), "", most=0.7),
    ]
    return all(met)


def write_docs(results: list[Result], weights: Row) -> None:
    """Replace the marked tables of docs/outcomes.md, and draw its plot."""
    page = (DOCS / "outcomes.md").read_text("utf-8")
    tables = {
        "scores": score_table(results),
        "weights": weights_table(weights["families"]),
        "misses": miss_tables(results),
    }
    for name, table in tables.items():
        start, end = f"<!-- {name} -->", f"<!-- end of {name} -->"
        page = re.sub(f"(?s){start}.*{end}", f"{start}\n\n{table}\n\n{end}", page)
    (DOCS / "outcomes.md").write_text(page, "utf-8")
    (DOCS / "figures" / "calibration.svg").write_text(calibration_plot(results), "utf-8")


def named(mixtures: list[Row], words: list[str]) -> list[Row]:
    """Return the mixtures that some words name by id, series or family in outcomes.json."""
    names = [{mixture["id"], mixture["series"], mixture["family"], "all"} for mixture in mixtures]
    if unknown := set(words).difference(*names):
        sys.exit(f"No mixture, series or family is called {' or '.join(sorted(unknown))}.")
    return [mixture for mixture, own in zip(mixtures, names, strict=True) if own & set(words)]


def main() -> bool:
    """Do what the command line asks, and return whether the targets are met."""
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter)
    parser.add_argument("--again", nargs="+", default=[], metavar="NAME", help="measure these anew")
    parser.add_argument(
        "--only", nargs="*", default=["all"], metavar="NAME", help="measure no others than these"
    )
    parser.add_argument("--refit", action="store_true", help="write the weights and the manual")
    parser.add_argument("--catalogue", type=Path, help="keep conformers here between runs")
    arguments, mixtures = parser.parse_args(), known_outcomes()
    wanted = named(mixtures, arguments.only)
    if arguments.again:
        forget({mixture["id"] for mixture in named(mixtures, arguments.again)})
    with tempfile.TemporaryDirectory() as folder:
        measure_missing(wanted, arguments.catalogue or Path(folder, "outcomes.db"))
    cases = read_cases(mixtures, read_cache())
    table = fit_weights(cases)
    results, weights = cross_validate(cases, table), weights_file(cases, table)
    print(
        score_table(results), miss_tables(results), weights_table(weights["families"]), sep="\n\n"
    )
    if arguments.refit:
        WEIGHTS_FILE.write_text(json.dumps(weights, indent=2) + "\n", "utf-8")
        write_docs(results, weights)
    return meets_targets(results)


if __name__ == "__main__":
    sys.exit(not main())
