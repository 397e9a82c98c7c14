"""`fibrebeam section`: a cross-section on its own."""

from __future__ import annotations

from typing import Annotated

import typer

from fibrebeam.cli.ending import finish, print_json, tell_warnings
from fibrebeam.cli.options import Json, Laws, ModelPath, Plot, load_laws
from fibrebeam.common.errors import ModelError

_JSON_FORMAT = 1


def section(
    model: ModelPath,
    x: Annotated[
        str | None, typer.Option("--x", help='The place, like "2.5 m". Default: the middle of the longest span.')
    ] = None,
    stage: Annotated[str | None, typer.Option(help="Take the parts and the ages of this stage.")] = None,
    age: Annotated[str | None, typer.Option(help="The age of all concrete. Default: 28 days, or the stage's.")] = None,
    losses: Annotated[str, typer.Option(help='The share of the prestress lost with time, like "15 %".')] = "0",
    axial: Annotated[str, typer.Option(help='The axial force, tension positive, like "-600 kN".')] = "0",
    moment: Annotated[str | None, typer.Option(help='Give the stresses under this moment, like "80 kNm".')] = None,
    plot: Plot = None,
    as_json: Json = False,
    laws: Laws = None,
) -> None:
    """Give a cross-section's stiffness, resistance and stresses."""
    from fibrebeam.model.reader.reader import located
    from fibrebeam.output.figures import style
    from fibrebeam.solvers.section import Section

    load_laws(laws)
    if plot is not None:
        style.picture_format(plot)
    cross_section = Section(model, x=x, stage=stage, age=age, losses=losses)
    with located(cross_section.model):
        summary = cross_section.summary(moment, axial)
    if plot is not None:
        from fibrebeam.output.figures.section_curves import section_figure

        if summary.interaction is None:
            raise ModelError(f"has nothing to show, because {summary.message}", str(plot))
        style.save_figure(section_figure(summary), plot, [model, *(laws or ())])
    if as_json:
        print_json({"format": _JSON_FORMAT, **summary.to_dict()})
    else:
        from fibrebeam.output.terminal.section import print_section

        print_section(summary)
    tell_warnings(summary.warnings)
    finish(summary.status, summary.message)
