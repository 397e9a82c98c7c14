"""The kinds of law: what each is called with, and what the analysis can tell it."""

# Each kind of law, and the arguments that it is called with.
KINDS: dict[str, tuple[str, ...]] = {
    "material": ("strain",),
    "compression": ("strain",),
    "tension": ("ratio", "sustained"),
    "creep": ("t", "t0"),
    "shrinkage": ("age",),
    "connector": ("slip",),
    "bond": ("slip",),
}
JOINT_KINDS = ("connector", "bond")
CURVE_KINDS = ("material", "compression", *JOINT_KINDS)  # a stress or force at a strain or slip
BEHAVIOUR_KINDS = ("compression", "tension", "creep", "shrinkage")  # the four laws of a concrete

# A parameter with one of these names is filled in by the analysis and is never typed.
CONTEXT: dict[str, tuple[str, ...]] = {
    "material": (),
    "compression": ("concrete", "modulus"),
    "tension": ("concrete", "tie", "modulus"),
    "creep": ("concrete", "exposure", "modulus"),
    "shrinkage": ("concrete", "exposure", "modulus"),
    "connector": ("concrete",),
    "bond": ("concrete", "bar"),
}
