import os

import pytest

from antdiv.readers.toml_file import MAX_BYTES, read_toml

TEXT = '# Straße, 60 dBµV\nVersion = 1\n[Drive]\nSPEED_KMH = 52.5\n[[antenna]]\nName = "Tür"\n'
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_line_ends_and_letter_case(tmp_path, encoding, line_end):
    path = tmp_path / "drive.toml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    expected = {"version": 1, "drive": {"speed_kmh": 52.5}, "antenna": [{"name": "Tür"}]}
    assert read_toml(path) == expected


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("speed = 52,5", "decimal point"),
        ("speed = .5", "a digit on each side"),
        ("speed = 50 km/h", "number alone"),
        ("speed = nan", "finite"),
        ("layout = cross", "in quotes"),
        ("layout = “cross”", "straight quotes"),
        ("ghosts = True", "lower case"),
        (r'picture = "C:\Users\me.png"', "single quotes"),
        ("My drive", "key = value"),
        ("version = 2", "twice"),
        ("VERSION = 2", "same key"),
        ("x = [1, 2", "unclosed array"),
    ],
)
def test_mistakes_name_the_line_and_the_remedy(tmp_path, line, words):
    path = tmp_path / "drive.toml"
    path.write_text(f"version = 1\n\n{line}\n", encoding="utf-8")
    with pytest.raises(ValueError, match=f"drive.toml, line 3: .*{words}"):
        read_toml(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"#" * (MAX_BYTES + 1), "limit of 1 MB"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04", "spreadsheet"),
        (b"a = " + b"[" * 5000, "nested"),
        (b"a = [\n1,\n", "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_wrong_files_are_refused(tmp_path, content, words):
    path = tmp_path / "drive.toml"
    path.write_bytes(content)
    with pytest.raises(ValueError, match=words):
        read_toml(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp874"])
def test_a_file_that_is_mostly_in_another_script(tmp_path, encoding):
    path = tmp_path / "drive.toml"
    path.write_text("# " + "สายอากาศ" * 100 + "\nversion = 1\n", encoding)
    assert read_toml(path) == {"version": 1}


def test_folders_and_pipes_are_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(ValueError, match="a pipe"):
        read_toml(tmp_path / "pipe")
    with pytest.raises(ValueError, match="a folder"):
        read_toml(tmp_path)
