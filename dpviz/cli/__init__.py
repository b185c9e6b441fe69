"""The `dpviz` command: each subcommand is the `command` of its module."""

import importlib
import io
import sys
from collections.abc import Sequence

import click

from dpviz.cli.dashboard import serve
from dpviz.cli.output import printable
from dpviz.errors import InputError

_COMMANDS = ("inspect", "solve", "sweep", "tune", "release", "map", "ledger", "fetch", "paper", "audit")


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(f"dpviz.cli.{cmd_name}").command if cmd_name in _COMMANDS else None


@click.group(
    "dpviz",
    cls=_LazyGroup,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option(
    "--port", type=click.IntRange(1, 65535), help="The port to serve on. [default: 8501 or the next free]"
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--host", default="127.0.0.1", show_default=True, help="Use 0.0.0.0 to serve a class.")
@click.option(
    "--allow-server-files", is_flag=True, help="Let other machines reach this one's files and ledgers."
)
@click.option("--no-tiles", is_flag=True, help="Never fetch the street map.")
@click.version_option(package_name="dpviz")
@click.pass_context
def _dpviz(
    context: click.Context,
    port: int | None,
    no_browser: bool,
    host: str,
    allow_server_files: bool,
    no_tiles: bool,
) -> None:
    """Choose sites from sensitive pickups under differential privacy. With no command, open the dashboard."""
    if context.invoked_subcommand is None:
        serve(host, port, browser=not no_browser, server_files=allow_server_files, tiles=not no_tiles)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 2 for a user's mistake."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy Windows console has no ε
    try:
        return int(_dpviz.main(arguments, "dpviz", standalone_mode=False, windows_expand_args=False) or 0)
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"dpviz: {printable(message)}", err=True)
        return 2
    except click.Abort:
        click.echo("dpviz: Stopped.", err=True)
        return 130
