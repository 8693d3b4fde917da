"""The checks of an audit, in order. Importing this loads the compiler."""

import sqlite3

from cage_ingest.audit import sampling
from cage_ingest.audit.bases import check_bases
from cage_ingest.audit.cages import CageChecker
from cage_ingest.audit.findings import Findings, Scope
from cage_ingest.audit.fits import check_fits
from cage_ingest.audit.molecules import check_molecules
from cage_ingest.audit.names import check_names
from cage_ingest.audit.profiles import check_summaries, count_by_profile, read_summaries
from cage_ingest.audit.runs import read_runs
from cage_ingest.audit.screens import check_screens
from cage_ingest.audit.totals import check_totals
from cage_ingest.run.progress import Reporter


def check_rows(
    connection: sqlite3.Connection,
    scope: Scope,
    sample: int | None,
    max_memory: int,
    findings: Findings,
    report: Reporter,
) -> None:
    """Check every table within the scope, adding each fault to `findings`."""
    bases = check_bases(connection, scope, findings)
    runs = read_runs(connection, bases, scope, findings)
    summaries = read_summaries(connection, scope)
    checker = CageChecker(connection, bases, runs, summaries, findings)
    sampled = _check_cages(checker, scope, sample, report)
    counts = count_by_profile(connection, summaries, bases) if sampled else checker.counts
    check_summaries(summaries, counts, bases, findings)
    check_names(connection, bases, scope, findings)
    check_fits(connection, bases, scope, findings)
    check_molecules(connection, scope, findings)
    check_screens(connection, scope, findings)
    with report.meter("Certificates") as show:
        for done, (key, own) in enumerate(runs.items()):
            show(done / len(runs), f"size {key[1]!r:.20}")
            check_totals(connection, own, counts[key], max_memory, findings)


def _check_cages(checker: CageChecker, scope: Scope, sample: int | None, report: Reporter) -> bool:
    """Check the cages or a sample of them. Return True if any row was left out."""
    connection, findings = checker.connection, checker.findings
    counts = sampling.count_by_size(connection, scope)
    total = findings.cages = sum(counts)
    if sample is not None and sample < max(counts, default=0):
        chunks = sampling.sampled_rows(connection, scope, counts, sample)
        total = sum(min(count, sample) for count in counts)
        findings.unchecked.append(
            f"the signatures, values, mirror partners and missing names of the "
            f"{findings.cages - total:,} cages outside the sample. Counts and certificates take "
            "those cages' column `profile` on trust"
        )
    else:
        chunks = sampling.every_row(connection, scope)
    with report.meter("Cages") as show:
        for rows in chunks:
            checker.check(rows)
            status = f"{findings.decoded:,} decoded, {findings.counts.total():,} faults"
            show(min(1, findings.decoded / max(1, total)), status)
        checker.find_partners()
    return total < findings.cages
