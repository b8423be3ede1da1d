"""The trackers' coverage holes and surviving faults, each with the reason why it does no harm."""

HOLES = {
    "toggle *selector*.enable_n *": "The enable is tied low; the decoder's bench toggles it.",
}
FM_HOLES = HOLES | {}

# By unit.
HARMLESS: dict[str, dict[str, str]] = {}
