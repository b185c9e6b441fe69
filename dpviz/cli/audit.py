"""`dpviz audit`."""

from collections import defaultdict
from typing import Any

import click

from dpviz.audit.loss import Finding
from dpviz.audit.report import Report, audit, record, worst
from dpviz.cli import options, output
from dpviz.optimize.method import Method


@click.command("audit")
@options.json_flag
def command(as_json: bool) -> int:
    """Compute each private algorithm's exact privacy loss on tiny inputs. Exit with 1 on a failure."""
    with output.progress("Auditing") as progress:
        report = audit(progress)
    if as_json:
        shipped = [record(finding) for finding in report.shipped]
        broken = [{"fault": fault, **record(finding)} for fault, finding in report.broken]
        output.print_json({"version": 1, "passed": report.passed, "shipped": shipped, "broken": broken})
    else:
        _print(report)
    return 0 if report.passed else 1


def _print(report: Report) -> None:
    by_method: dict[Method, list[Finding]] = defaultdict(list)
    for finding in report.shipped:
        by_method[finding.method].append(finding)
    click.echo("The algorithms as shipped, each on its worst pair of neighbouring inputs:\n")
    output.print_table(
        [
            _row(finding) | {"worst on": f"{finding.case}, {finding.gains}", "holds": finding.holds}
            for finding in map(worst, by_method.values())
        ]
    )
    click.echo("\nVariants that are broken on purpose:\n")
    output.print_table(
        [_row(one) | {"fault": fault, "caught": not one.holds} for fault, one in report.broken]
    )
    click.echo("\nRealised ε is the smallest that holds at the promised δ, and realised δ at the promised ε.")
    pairs, faults = len(report.shipped), len(report.broken)
    if report.passed:
        click.echo(
            f"Passed: all {pairs:,} pairs keep the promise, and all {faults} broken variants are caught."
        )
    if report.failures:
        click.echo(f"FAILED: {len(report.failures):,} of {pairs:,} pairs lose more than is promised.")
    if report.missed:
        click.echo(f"FAILED: the audit did not catch {'; '.join(report.missed)}.")


def _row(finding: Finding) -> dict[str, Any]:
    known = record(finding)
    return {
        "algorithm": known["algorithm"],
        "accounting": known["accounting"],
        "ε": f"{known['epsilon']:g}",
        "realised ε": finding.epsilon,
        "δ": f"{known['delta']:g}",
        "realised δ": None if finding.delta is None else f"{finding.delta:.2g}",
    }
