"""The one description of a deck's keys. Validation, CSV headers and the schema follow from it."""

from typing import NamedTuple

from trussfem.model.model import AXES


class Field(NamedTuple):
    kind: str  # a kind of quantity, or "id", "ids", "word", "flag", "axes", "table", "other"
    doc: str
    example: str = ""
    aliases: str = ""  # other words for it, each with just one reading, between spaces
    sign: str = ""  # "positive" or "not negative"
    vector: bool = False  # may be a list
    tapers: bool = False  # may vary along a bar that has `divisions`


Fields = dict[str, Field]


def _per_axis(prefix: str, field: Field) -> Fields:
    """A field for each axis. In its aliases, `?` stands for the axis."""
    return {
        prefix + axis: field._replace(
            doc=f"{field.doc} along {axis}", aliases=field.aliases.replace("?", axis)
        )
        for axis in AXES
    }


def _positive(kind: str, doc: str, example: str, aliases: str = "") -> Field:
    return Field(kind, doc, example, aliases, "positive")


def _size(kind: str, doc: str, example: str, aliases: str = "") -> Field:
    return _positive(kind, doc, example, aliases)._replace(tapers=True)


def _also(field: Field, aliases: str) -> Field:
    return field._replace(aliases=f"{field.aliases} {aliases}".strip())


_MODULUS = "modulus young youngs_modulus elastic_modulus modulus_of_elasticity"
_STRENGTH = "yield yield_strength yield_stress sigma_y allowable allowable_stress"
_MATERIAL = {
    "E": _size("modulus", "Young's modulus", "200 GPa", _MODULUS),
    "density": Field("density", "Mass per volume", "7850 kg/m^3", "rho ρ", "not negative"),
    "alpha": Field(
        "expansion",
        "Coefficient of thermal expansion",
        "12e-6 /K",
        "α cte expansion thermal_expansion",
    ),
    "strength": Field(
        "stress",
        "Allowed stress, or [tension, compression]",
        "235 MPa",
        _STRENGTH,
        "positive",
        True,
    ),
    "ultimate": _positive("stress", "Tensile strength", "490 MPa", "fu ultimate_strength"),
    "nu": Field(
        "ratio",
        "Poisson's ratio, which changes nothing in a truss",
        "0.3",
        "ν poisson poissons_ratio",
    ),
}
# On a bar, `fy` could also be a load.
MATERIAL = _MATERIAL | {"strength": _also(_MATERIAL["strength"], "fy")}
SECTION = {
    "A": _size("area", "Area", "4 cm^2", "area"),
    "I": _size(
        "inertia", "Second moment of area: the least, or [major, minor]", "12 cm^4", "inertia"
    ),
    "diameter": _size(
        "section size", "Outer diameter of a rod or tube", "20 mm", "d do dia od outer_diameter"
    ),
    "radius": _size("section size", "Outer radius of a rod or tube", "10 mm", "outer_radius"),
    "thickness": _size("section size", "Wall thickness of a tube", "3 mm", "wall wall_thickness"),
    "inner_diameter": _size("section size", "Inner diameter of a tube", "14 mm", "di bore"),
    "width": _size("section size", "Width of a rectangle", "50 mm", "b"),
    "height": _size("section size", "Height of a rectangle", "10 mm", "h depth"),
    "curve": Field("word", "Buckling curve, or [major, minor]", "c", "buckling_curve", vector=True),
}
_ONLY = {
    "only": Field("word", "`tension` or `compression`: the member is slack otherwise", "tension")
}
_GROUP = {"group": Field("ids", "The groups that it belongs to", "top", "groups")}
_DIVISIONS = {
    "divisions": _positive(
        "ratio", "The number of its elements, in 1D or for a cable", "4", "elements segments"
    )
}
_GAP = {
    "gap": Field("displacement", "The play before it acts", "0.5 mm", "clearance", "not negative")
}
_MEMBER = {
    "id": Field("id", "The member's name", "AB", "name label member element bar spring"),
    "nodes": Field("ids", "Its start and end nodes", "[A, B]", "ends joints between connects"),
    "start": Field("id", "Its start node", "A", "from n1 node1 node_i start_node"),
    "end": Field("id", "Its end node", "B", "to n2 node2 node_j end_node"),
    **_GROUP,
    **_GAP,
    "count": _positive(
        "ratio", "How many alike stand side by side as this one", "4", "number quantity"
    ),
}
BAR_PROPERTIES = {
    "material": Field("id", "A name under `materials`", "steel", "mat"),
    "section": Field(
        "id", "A standard section, or a name under `sections`", "CHS 114.3x8", "cross_section"
    ),
    **_MATERIAL,
    **SECTION,
    "EA": _size("force", "Axial rigidity, in place of E and A", "1e5 kN", "AE axial_rigidity"),
    "effective_length": _positive(
        "ratio", "Buckling length: a factor, or a length with its unit", "0.7"
    )._replace(vector=True),
    "net_area": _positive("ratio", "Effective net area, as a share of `A`", "0.85"),
    **_ONLY,
}
SPRING_PROPERTIES = {
    "k": _positive("stiffness", "Stiffness", "50 N/mm", "stiffness spring_constant"),
    **_ONLY,
}
PROPERTIES = BAR_PROPERTIES | MATERIAL | SPRING_PROPERTIES
DEFAULTS = PROPERTIES | _DIVISIONS

_WHERE = {"where": Field("other", "In place of `node`: the nodes at these coordinates", "{y: 0}")}
_SETTLEMENT = {
    "settlement": Field("displacement", "In 2D, how far the support sinks", "5 mm", "settles")
}
NODES = {
    "id": Field("id", "The node's name", "A", "name label node joint"),
    **_per_axis("", Field("length", "Coordinate", "4")),
    **_GROUP,
}
BARS = _MEMBER | BAR_PROPERTIES | _DIVISIONS
BARS["length"] = _positive(
    "length", "Its length, where the nodes have no coordinates or it is a cable", "2 m", "L"
)
SPRINGS = {
    **_MEMBER,
    **SPRING_PROPERTIES,
    "length": Field(
        "length",
        "Its natural length",
        "30 cm",
        "natural_length free_length rest_length unstretched_length L0",
        "not negative",
    ),
    "direction": Field(
        "ratio", "An axis or a vector, where the ends coincide", "x", "axis", vector=True
    ),
}
SUPPORTS = {
    "node": Field("ids", "The supported node, or several", "A", "nodes joint joints at"),
    **_WHERE,
    "fix": Field(
        "axes",
        "Held axes, or `fixed`, `pinned` or `roller`",
        "pinned",
        "type kind hold restrain dof dofs",
    ),
    **_per_axis("u", Field("displacement", "Held at this displacement", "0", "d?")),
    **_per_axis(
        "k",
        Field("stiffness", "Elastic support", "500 kN/m", "spring_? stiffness_?", "not negative"),
    ),
    "normal": Field("ratio", "A roller, held along this vector", "[1, 1]", vector=True),
    "slope": Field(
        "angle", "A 2D roller on a surface at this angle", "30 deg", "incline surface_angle"
    ),
    "pushes": Field(
        "ratio", "It can only push, along this axis or vector", "+y", "push", vector=True
    ),
    **_GAP,
    **_SETTLEMENT,
}
LOADS = {
    "node": Field("ids", "A node, a list of nodes, or `all`", "C", "nodes joint joints"),
    **_WHERE,
    "bar": Field(
        "ids", "A bar, a list of bars, or `all`", "AB", "bars member members element elements"
    ),
    "spring": Field("ids", "A spring, a list of springs, or `all`", "s1", "springs"),
    "rigid": Field("ids", "A rigid body", "beam", "body beam rigid_body"),
    **_per_axis("f", Field("force", "Force", "-10", "P? force_?")),
    "force": Field(
        "force", "A force's components, or its size", "10", "F P load magnitude value", vector=True
    ),
    "angle": Field("angle", "Direction of `force`, anticlockwise from +x", "30 deg", "theta θ"),
    "direction": Field(
        "ratio",
        "Direction of `force` or `q`: an axis or a vector",
        "[3, -4]",
        "dir along",
        vector=True,
    ),
    "towards": Field("id", "The node at which `force` points", "D", "toward"),
    "weight": Field("force", "A force downwards", "500 N"),
    "mass": _positive("mass", "A mass, whose weight acts downwards", "50 kg"),
    "at": Field(
        "length",
        "The distance of a force from the start of its bar, or a percentage",
        "2 m",
        "distance position",
    ),
    "moment": Field(
        "moment", "In 2D, a couple on a rigid body, anticlockwise", "5 kN*m", "couple mz"
    ),
    "q": Field(
        "line load", "Axial load per length, or [at start, at end]", "5", vector=True, tapers=True
    ),
    **_per_axis("q", Field("line load", "Load per length of bar", "-2", "w?")),
    "qn": Field("line load", "In 2D, load per length perpendicular to the bar, to its left", "2"),
    "projected": Field("flag", "The load is per length of the bar's projection", "true", "on_plan"),
    "gravity": Field(
        "acceleration",
        "Self-weight: an axis, or an acceleration",
        "-y",
        "self_weight own_weight g",
        vector=True,
    ),
    "dT": Field(
        "temperature",
        "Temperature rise",
        "30",
        "ΔT delta_T temperature temp temperature_change",
        tapers=True,
    ),
    "misfit": Field(
        "displacement",
        "Made too long by this much; negative if too short",
        "2 mm",
        "lack_of_fit fabrication_error",
    ),
    "pretension": Field(
        "force",
        "The force that it has while both ends are held",
        "6 kN",
        "preload prestress initial_tension",
    ),
    **_per_axis("u", Field("displacement", "Settlement", "-5 mm", "d?")),
    **_SETTLEMENT,
    "name": Field("word", "A remark, which changes nothing", "snow", "id label note comment"),
}
MASSES = {
    "node": LOADS["node"],
    **_WHERE,
    "mass": Field("mass", "The mass, or one for each axis", "500 kg", "m", "not negative", True),
    **_per_axis("m", Field("mass", "Mass", "500 kg", sign="not negative")),
}
TABLES = {"nodes": NODES, "bars": BARS, "springs": SPRINGS, "supports": SUPPORTS, "loads": LOADS}
TABLES["masses"] = MASSES
LINES = {
    **_per_axis("start_", Field("length", "Its start", "0", "?1 ?_start from_? ?i")),
    **_per_axis("end_", Field("length", "Its end", "4", "?2 ?_end to_? ?j")),
    **_GROUP,
    **BAR_PROPERTIES,
}
SECTIONS = {
    "id": Field("id", "The section's name", "IPE 200", "name label section designation profile"),
    **SECTION,
    **_per_axis("I", Field("inertia", "Second moment", "142 cm^4", "I??", "positive")),
    "Iu": _positive("inertia", "About an angle's major axis", "184 cm^4", "Iuu I1 Imax"),
    "Iv": _positive("inertia", "About an angle's minor axis", "47.9 cm^4", "Ivv I2 Imin"),
    **MATERIAL,
}
IN_FILES = TABLES | {
    "lines": LINES,
    "sections": SECTIONS,
}  # the tables that a CSV file or a sheet may hold
GEOMETRY = {
    "shape": Field("word", "`pratt`, `howe`, `warren`, `fink` or `grid`", "pratt", "template type"),
    "span": Field("length", "Its span; two for a grid", "24 m", "length", "positive", True),
    "depth": _positive("length", "From its bottom chord to its top", "2 m", "height rise"),
    "panels": Field("ratio", "How many; two for a grid", "8", "bays", "positive", True),
    "pitched": Field("flag", "The top chord rises from the supports", "true"),
    "file": Field("word", "A DXF drawing, or a table of lines", "roof.dxf", "drawing dxf"),
    "unit": Field("word", "The unit of the file's coordinates", "mm", "units"),
    "layers": Field("ids", "Only the lines on these layers", "[chord, web]", "layer"),
    "merge": Field("length", "Nodes this close are one", "2 mm", "tolerance", "not negative"),
    "split": Field("flag", "Split bars at the nodes that lie on them", "true"),
}

FORCES = ("fx", "fy", "fz", "force", "weight", "mass")
DIRECTIONS = ("angle", "direction", "towards")
LINE_LOADS = ("qx", "qy", "qz", "q", "qn")
# The loads that go with each target. `gravity` has none: it acts on every bar.
ACTS_ON = {
    "node": (*FORCES, *DIRECTIONS, "ux", "uy", "uz", "settlement"),
    "where": (*FORCES, *DIRECTIONS, "ux", "uy", "uz", "settlement"),
    "bar": (*LINE_LOADS, "dT", "misfit", "pretension", "projected", "at", *FORCES, *DIRECTIONS),
    "spring": ("misfit", "pretension"),
    "rigid": ("qx", "qy", "qz", "qn", "moment", "projected", "at", *FORCES, *DIRECTIONS),
}

TIE = {
    "terms": Field("other", "Coefficients by direction", "{2.uy: 2, 3.uy: -1}"),
    "equals": Field("displacement", "The value of the sum, 0 by default", "1 mm", "value"),
}
UNITS = {
    key: Field("word", f"The unit of {key.replace('_', ' ')}", example, aliases)
    for key, example, aliases in (
        ("length", "m", "lengths distance"),
        ("force", "kN", "forces load"),
        ("stress", "MPa", "stresses pressure"),
        ("displacement", "mm", "displacements deflection elongation"),
        ("area", "mm^2", "A"),
        ("inertia", "cm^4", "I"),
        ("stiffness", "N/mm", "k spring_stiffness"),
        ("mass", "kg", ""),
        ("modulus", "GPa", "E"),
        ("section_size", "mm", "diameter"),
        ("line_load", "kN/m", "q distributed_load"),
        ("density", "kg/m^3", ""),
        ("temperature", "degC", "temp dT"),
        ("angle", "deg", "angles"),
        ("energy", "J", "work"),
        ("moment", "kN*m", ""),
    )
}
BOUNDS = {
    "utilisation": _positive("ratio", "Greatest allowed utilisation", "1", "utilization"),
    "displacement": _positive(
        "displacement", "Greatest allowed movement of a node", "20 mm", "deflection"
    ),
    **_per_axis("u", _positive("displacement", "Greatest allowed movement", "span/250")),
    "frequency": Field(
        "frequency",
        "Least allowed natural frequency, or one for each of the first modes",
        "5 Hz",
        sign="positive",
        vector=True,
    ),
    "buckling": _positive("ratio", "Least allowed buckling factor of the whole truss", "3"),
}
LIMITS = BOUNDS | {
    "cases": Field("ids", "Only in these cases, or in the `combinations`", "[SLS]", "case"),
    "nodes": Field("ids", "Only the movement of these nodes", "[C]", "node"),
    "bars": Field("ids", "Only the utilisation of these bars", "[AB]", "bar members"),
}
ANALYSIS = {
    "allow_mechanisms": Field(
        "flag", "Solve an unstable structure if the load does not move it", "true"
    ),
    "modes": Field("other", "How many natural frequencies to find", "6", "frequencies modal"),
    "buckling": Field("other", "How many buckling factors to find for each case", "3"),
    "nonlinear": Field(
        "other", "Find equilibrium on the deformed shape", "true", "large_displacements nlgeom"
    ),
    "path": Field("other", "Follow the load through snap-through", "{watch: C.uy, until: -4 cm}"),
}
_COUNT = {"count": _positive("ratio", "How many to find", "6", "number n")}
_PRELOAD = {"preload": Field("id", "The case whose forces act all the while", "dead", "prestress")}
MODES = {
    **_COUNT,
    "mass": Field("word", "`lumped`, `consistent` or `coupled`", "consistent", "mass_matrix"),
    **_PRELOAD,
    "above": Field("frequency", "Only the frequencies above this", "1 Hz", sign="not negative"),
    "below": _positive("frequency", "Only the frequencies below this", "30 Hz"),
}
BUCKLING = {**_COUNT, "cases": LIMITS["cases"], **_PRELOAD}
NONLINEAR = {"strain": Field("word", "`engineering` or `green`", "green")}
PATH = {
    "watch": Field("id", "The displacement to follow", "C.uy"),
    "until": Field("displacement", "Its value at the end of the path", "-4 cm"),
    "case": Field("id", "The case whose load is scaled", "snow"),
}
DESIGN = {
    "code": Field("word", "`EN 1993-1-1`, `AISC 360 LRFD` or `AISC 360 ASD`", "EN 1993-1-1"),
    "cases": LIMITS["cases"],
    **{f"gamma_M{n}": _positive("ratio", "A partial factor", "1.1", f"γM{n}") for n in range(3)},
}
SIZING = {
    "bars": Field("ids", "The bars that share one size; by default all", "top", "bar members"),
    "each": Field("flag", "Each bar gets a size of its own", "true"),
    "A": Field("area", "The least area and the greatest", "[1, 80]", "area", "positive", True),
    "from": Field("ids", "The areas, sections or family to choose from", "SHS", "sections"),
}
MOVING = {
    "along": Field("ids", "The nodes that it passes, in order", "[L0, L1, L2]", "path nodes"),
    "axles": Field("force", "The load of each axle", "[35, 145]", "axle loads", "positive", True),
    "spacing": Field("length", "From each axle to the next", "[4.3]", "spacings", "positive", True),
    "lane": Field("line load", "A load that lies where it does harm", "9.3", "udl", "not negative"),
    "direction": Field("ratio", "That of its loads; down by default", "-y", vector=True),
}
DECK = {
    "nodes": Field("table", "The joints", "{A: [0, 0]}", "node joints points"),
    "bars": Field("table", "Pin-jointed bars", "[AB, BC]", "bar members elements rods"),
    "loads": Field("table", "The loads of a single case", "{C: {fy: -10}}", "load forces"),
    "supports": Field(
        "table",
        "Supports by node",
        "{A: pinned}",
        "support restraints boundary_conditions bcs",
    ),
    "springs": Field("table", "Axial springs", "{s: {nodes: [A, B], k: 50}}", "spring"),
    "masses": Field("table", "Point masses by node", "{C: 500 kg}", "point_masses"),
    "geometry": Field(
        "other", "A template or a drawing", "{shape: pratt, span: 24 m, depth: 2 m, panels: 8}"
    ),
    "columns": Field("other", "What the headings of tables mean", "{Weight: ignore}"),
    "format": Field("other", "The version of the deck format", "1"),
    "title": Field("word", "Shown above the results", "Roof truss", "name"),
    "description": Field(
        "word", "A remark, which changes nothing", "Problem 6.1", "comment note notes"
    ),
    "units": Field(
        "other", "The units of bare numbers and of results", "{length: m, force: kN}", "unit"
    ),
    "parameters": Field(
        "other",
        "Named values for use in expressions",
        "{P: 10 kN}",
        "params variables constants symbols",
    ),
    "materials": Field("other", "Materials by name", "{steel: {E: 200 GPa}}"),
    "sections": Field("other", "Cross-sections by name", "{rod: {diameter: 20 mm}}"),
    "defaults": Field("other", "What a member leaves out", "{E: 200 GPa, A: 4 cm^2}", "default"),
    "groups": Field("other", "Names for lists of nodes or of members", "{top: [AB, BC]}", "sets"),
    "properties": Field("other", "What the members of a group leave out", "{top: {A: 8 cm^2}}"),
    "rigid": Field(
        "other",
        "The nodes of each rigid body",
        "{beam: [A, B, C]}",
        "rigid_body rigid_bodies rigid_bar rigid_bars rigid_beam rigid_beams",
    ),
    "ties": Field(
        "other",
        "Linear constraints between displacements",
        "[{terms: {2.uy: 1, 3.uy: -1}}]",
        "mpc mpcs equations",
    ),
    "cases": Field(
        "other", "Loads by case, in place of `loads`", "{dead: [{gravity: -y}]}", "load_cases"
    ),
    "combinations": Field(
        "other",
        "Factors of the cases, by combination",
        "{ULS: {dead: 1.35}}",
        "load_combinations combos",
    ),
    "moving": Field(
        "other", "Vehicles by name", "{truck: {along: bottom, axles: [100]}}", "moving_loads"
    ),
    "sizing": Field("other", "What `trussfem size` may change", "[{bars: top, from: SHS}]"),
    "design": Field("other", "The design code to check the bars to", "{code: EN 1993-1-1}"),
    "analysis": Field("other", "What to find beside the linear forces", "{modes: 6}"),
    "limits": Field("other", "Bounds that fail the run when exceeded", "{utilisation: 1}", "limit"),
    "ignore": Field("ids", "The codes of warnings to leave out", "[repeated-member]"),
    "expect": Field(
        "other",
        "Results that `check` and `batch` compare",
        "{members: {AB: {force: 5}}}",
        "expected",
    ),
    "$schema": Field("word", "Where editors find the JSON Schema"),
}

# Settings that may stand one level from where they belong: by their place, then by their own.
_SHARED = ("E", "A", "EA", "I", "alpha", "density", "strength", "material", "section")
ON_TOP = {
    "defaults": {name: _MATERIAL.get(name) or DEFAULTS[name] for name in _SHARED},
    "units": {name: UNITS[name]._replace(aliases=f"{name}_unit") for name in ("length", "force")},
    "loads": {"gravity": LOADS["gravity"]._replace(aliases="self_weight"), "dT": LOADS["dT"]},
    "analysis": ANALYSIS,
}
_STRAINS = {name: LOADS[name] for name in ("misfit", "pretension")}
ON_A_ROW = {
    "nodes": {
        "loads": {name: LOADS[name] for name in ("fx", "fy", "fz", "force")},
        "supports": {"fix": SUPPORTS["fix"]._replace(aliases="support")},
    },
    "bars": {"loads": {"dT": LOADS["dT"], "q": LOADS["q"], **_STRAINS}},
    "springs": {"loads": _STRAINS},
}
# Sections whose rows are moved into others.
OTHER_SECTIONS = {
    "cables": Field("table", "Bars that carry only tension", "[AB, AC]", "cable wires ropes"),
    "gaps": Field(
        "table", "Gaps between two nodes", "[{nodes: [B, C], gap: 1 mm}]", "gap contacts"
    ),
    "constraints": Field("table", "Supports, or ties", "{A: pinned}"),
}
TOP_LEVEL = DECK | OTHER_SECTIONS
TOP_LEVEL |= {name: field for known in ON_TOP.values() for name, field in known.items()}
