"""The structure, coloured by how much of its resistance each bar uses."""

import numpy as np
from matplotlib.colors import Normalize

from trussfem.arrays import UNKNOWN, FloatArray
from trussfem.report.pictures.palette import FAINT, HIGHLIGHT, INK, SUPPORT
from trussfem.report.pictures.panels import colour_key
from trussfem.report.pictures.scene import Scene
from trussfem.report.pictures.style import UTILISATION
from trussfem.results.result_set import ResultSet

_MOST_USED = 8  # bars that are labelled in a crowded drawing


def utilisations(results: ResultSet) -> FloatArray:
    """By member, over the cases that are checked."""
    members = results.model.members
    if "design" not in results.run_tables:
        by_case = [tables["members"]["utilisation"] for tables in results.cases.values()]
        return np.array(by_case, float).max(axis=0)
    ratios = np.full(len(members.ids), UNKNOWN)
    ratios[members.is_bar] = results.run_tables["design"]["utilisation"]
    return ratios


def draw_utilisation(scene: Scene, results: ResultSet) -> None:
    ratios, code = utilisations(results), results.model.design_code
    is_unchecked, known = np.isnan(ratios), np.nan_to_num(ratios)
    basis = f"to {code}" if code else "by strength and the Euler load"
    scene.canvas.caption(f"Utilisation {basis}")
    remark = "Red and thick: over 1. Dashed: not checked."
    scene.canvas.caption(f"The greatest of each bar, from axial force alone. {remark}", 1, SUPPORT)
    scale = Normalize(0, 1)
    widths = scene.weight * np.where(known > 1, 2.6, 0.8 + known)
    scene.members(scene.nodes, UTILISATION(scale(ratios)), widths, is_unchecked)
    scene.supports(FAINT)
    colour_key(scene, scale, UTILISATION, {0: "0", 0.5: "0.5", 1: "1"}, ("unused", "fully used"))
    segments, order = scene.segments(scene.nodes), np.argsort(-known, kind="stable")
    for bar in order[~is_unchecked[order]][: None if scene.is_small else _MOST_USED]:
        if known[bar] > 1:  # no bar that fails is marked 1.00
            scene.label_member(segments, bar, f"{max(known[bar], 1.01):.2f}", HIGHLIGHT)
        else:
            scene.label_member(segments, bar, f"{known[bar]:.2f}", INK)
    scene.label_nodes(scene.nodes)
