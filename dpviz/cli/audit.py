"""`dpviz audit`."""

from collections import defaultdict
from typing import Any

import click

from dpviz.audit.loss import Loss
from dpviz.audit.report import Report, audit, record, worst
from dpviz.cli import options, output
from dpviz.optimize.method import Method
from dpviz.progress import progress


@click.command("audit")
@options.json_flag
def command(as_json: bool) -> int:
    """Compute each private algorithm's exact privacy loss on tiny inputs. Exit with 1 on a failure."""
    with progress("Auditing") as show:
        report = audit(show)
    if as_json:
        shipped = [record(loss) for loss in report.shipped]
        broken = [{"fault": fault, **record(loss)} for fault, loss in report.broken]
        output.print_json({"version": 1, "passed": report.passed, "shipped": shipped, "broken": broken})
    else:
        _print(report)
    return 0 if report.passed else 1


def _print(report: Report) -> None:
    by_method: dict[Method, list[Loss]] = defaultdict(list)
    for loss in report.shipped:
        by_method[loss.method].append(loss)
    click.echo("The algorithms as shipped, each on its worst pair of neighbouring inputs:\n")
    output.print_table(
        [
            _row(loss) | {"worst on": f"{loss.case}, {loss.gains}", "holds": loss.holds}
            for loss in map(worst, by_method.values())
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


def _row(loss: Loss) -> dict[str, Any]:
    known = record(loss)
    return {
        "algorithm": known["algorithm"],
        "accounting": known["accounting"],
        "ε": f"{known['epsilon']:g}",
        "realised ε": loss.epsilon,
        "δ": f"{known['delta']:g}",
        "realised δ": None if loss.delta is None else f"{loss.delta:.2g}",
    }
