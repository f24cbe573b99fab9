"""`kgmath yamada`: evaluate PD text or files."""

import os
from typing import Annotated, Literal

import typer

from kgmath.cli import options, output
from kgmath.errors import KgmathError


def command(
    inputs: Annotated[list[str], typer.Argument(metavar="INPUT...", help="PD text, or a file.")],
    convention: Annotated[
        Literal["over-first", "under-first"] | None,
        typer.Option(help="Which strand a bare X[...] lists first. Topoly's text is under-first."),
    ] = None,
    engine: options.Engine = "auto",
    threads: options.Threads = None,
    max_memory: options.MaxMemory = None,
    timeout: options.Timeout = None,
    full: options.Full = False,
    json: options.Json = False,
) -> int:
    """Compute the exact Yamada polynomial of each input.

    \b
    Example:
      kgmath yamada "V[3,0,2];V[4,6,3];X[4,2,5,1];X[1,5,0,6]"
    """
    from kgmath.api import evaluate
    from kgmath.textfile import read_text

    status = 0
    for source in inputs:
        try:
            result = evaluate(
                read_text(source) if os.path.exists(source) else source,  # noqa: PTH110
                convention=convention,
                engine=engine,
                threads=threads,
                max_memory=max_memory,
                timeout=timeout,
            )
        except KgmathError as error:
            status = max(status, output.report(error))
            continue
        if json:
            output.print_json(result.to_json())
        else:
            output.print_rows(output.evaluation_rows(result), full)
    return status
