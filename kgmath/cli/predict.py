"""`kgmath predict`: evaluate a run's law."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from kgmath.cli import options, output
from kgmath.errors import CheckError


def command(
    folder: Annotated[Path, Argument(metavar="DIR", help="A run or a dataset.")],
    word: Annotated[str, Argument(help='A word, such as "A^100 B"; or "A^p B^q" for a formula.')],
    form: Annotated[
        Literal["text", "latex", "sympy"],
        Option("--format", help="latex and sympy print the bare expression."),
    ] = "text",
    full: options.Full = False,
    json: options.Json = False,
) -> None:
    """Evaluate a run's law on a word, or give a closed form in symbolic run lengths.

    \b
    Example:
      kgmath predict runs/pure-braid "A^p B^q" --format latex
    """
    from kgmath.discovery.run import Run
    from kgmath.discovery.symbolic import is_symbolic
    from kgmath.engine.evaluation import value_json

    run = Run.load(folder)
    if run.law is None or run.status == "refuted":
        raise CheckError(
            f"{folder} has no law to predict with; it ended {run.status}: {run.message}"
        )
    law, head = run.law, {"word": word, "status": run.status}
    if is_symbolic(word):
        formula = law.formula(word)
        conditions = ", ".join(formula.conditions)
        rows: list[output.Row] = [(law.of, formula), ("for", conditions)]
        record = {
            "of": law.of,
            "expression": str(formula),
            "latex": formula.latex(),
            "conditions": formula.conditions,
        }
        if form != "text" and not json:
            output.complain("note", f"for {conditions}")
    else:
        value = law.predict(word)
        rows = (
            [("raw", value), ("normalized", value.normalized())]
            if law.of == "raw"
            else [("normalized", value)]
        )
        record = (
            value_json(value) if law.of == "raw" else {"raw": None, "normalized": value.to_json()}
        )
    shown = formula if is_symbolic(word) else value
    if json:
        output.print_json({**head, **record})
    elif form == "text":
        output.print_rows([*rows, ("law", f"{run.status}: {run.message}")], full)
    else:
        print(shown.latex() if form == "latex" else str(shown).replace("^", "**"))
