"""Turning an analysis into a command. Nothing heavy loads until it runs, so `--help` is quick."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from incidentlab.commands.options import CommonOptions

if TYPE_CHECKING:
    from incidentlab.commands.job import Output


def analysis_command(analysis: Callable[..., "Output"], *kinds: str) -> Callable[..., None]:
    """Make a command of `analysis(job, **its_options)` for some kinds of data, or for any."""

    def command(**given: Any) -> None:
        from engine.parallel import on_cluster
        from incidentlab.commands.job import Job

        job = Job(
            CommonOptions(**{f.name: given.pop(f.name) for f in fields(CommonOptions)}), kinds
        )
        with on_cluster(job.options.cluster):
            job.deliver(analysis(job, **given))

    source, *common = inspect.signature(CommonOptions).parameters.values()
    _, *own = inspect.signature(analysis).parameters.values()
    parameters = [source, *own, *common]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__name__, command.__doc__ = analysis.__name__, analysis.__doc__
    return command
