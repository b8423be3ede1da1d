"""Boards, pin maps, builds and programming, behind `antdiv build`. All internal."""

__all__: list[str] = []
