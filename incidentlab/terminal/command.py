"""Turning declared options into a command. Nothing heavy loads until it runs."""

from collections.abc import Callable
from dataclasses import fields
from importlib import import_module
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from incidentlab.analyses.options import Options, flag_of


def command(
    module: str, kinds: tuple[type[Options], ...], source: str | None = None, *leading: Any
) -> Callable[..., None]:
    """A command that calls `run(*leading, SOURCE, *options)` in a module of this package.

    `source` explains the argument SOURCE, if there is one.
    """

    def run(**given: Any) -> None:
        chosen = [
            kind(**{f.name: given[f.name] for f in fields(kind) if flag_of(f)}) for kind in kinds
        ]
        named = [given["source"]] if source else []
        import_module(f"{__package__}.{module}").run(*leading, *named, *chosen)

    parameters = [parameter for kind in kinds for parameter in _parameters(kind)]
    if source:
        argument = Annotated[str, typer.Argument(metavar="SOURCE", help=source)]
        parameters.insert(0, Parameter("source", Parameter.KEYWORD_ONLY, annotation=argument))
    vars(run)["__signature__"] = Signature(parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__name__, run.__doc__ = kinds[0].command, kinds[0].__doc__
    return run


def _parameters(kind: type[Options]) -> list[Parameter]:
    found = []
    for declared in fields(kind):
        if flag := flag_of(declared):
            about = declared.metadata["option"]
            spelled = typer.Option(
                flag, metavar=about.metavar, help=about.help, min=about.low, max=about.high
            )
            found.append(
                Parameter(
                    declared.name,
                    Parameter.KEYWORD_ONLY,
                    default=declared.default,
                    annotation=Annotated[declared.type, spelled],
                )
            )
    return found
