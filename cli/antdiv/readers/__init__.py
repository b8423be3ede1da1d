"""Readers for the files that users bring. docs/files.md describes what they accept."""
