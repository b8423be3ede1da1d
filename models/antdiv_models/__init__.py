"""Analog models: video, antenna, channel, switch, receiver and detector. All internal."""

__all__: list[str] = []
