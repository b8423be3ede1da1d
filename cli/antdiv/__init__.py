"""The `antdiv` command, its file readers and its reports. All internal."""

__all__: list[str] = []
