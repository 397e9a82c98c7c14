"""`fibrebeam compare`: hand methods beside the full analysis."""

from __future__ import annotations

from fibrebeam.cli.ending import finish, print_json, tell_warnings
from fibrebeam.cli.options import Json, Laws, ModelPath, load_laws


def compare(model: ModelPath, as_json: Json = False, laws: Laws = None) -> None:
    """Put span/depth rules and hand estimates beside the full analysis."""
    from fibrebeam.checks import hand
    from fibrebeam.output.terminal.hand_methods import print_hand_comparison

    load_laws(laws)
    comparison = hand.compare(model)
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_hand_comparison(comparison)
    tell_warnings(comparison.warnings)
    finish(comparison.status, comparison.message)
