import pytest
from hypothesis import given
from hypothesis import strategies as st

from antdiv.readers.scenario_file import read_scenario
from antdiv_models.scenarios.scenario import Echo, Scenario

LINES = [
    ("version", "1"),
    ("speed_kmh", "42.5"),
    ("standard", '"ntsc"'),
    ("picture", '"bars"'),
    ("echoes", "[{ delay_us = 0.8, level_db = -14 }]"),
]
CLEAN = Scenario(
    speed_kmh=42.5, standard="ntsc", picture="bars", echoes=(Echo(delay_us=0.8, level_db=-14),)
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("scenarios") / "my drive.toml"


@given(
    st.permutations(LINES),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", " \n\n"]),
    st.sampled_from([str, str.upper, str.title]),
    st.sampled_from(["{}={}", "\t{}\t=\t{}", "{}\xa0=\xa0{} # Straße"]),
)
def test_any_saved_scenario_gives_the_clean_result(path, lines, encoding, line_end, case, form):
    text = line_end.join(form.format(case(key), case(value)) for key, value in lines)
    path.write_bytes(text.encode(encoding))
    assert read_scenario(str(path)) == CLEAN


def test_a_picture_is_found_beside_the_file(path):
    path.write_text('picture = "My Photo.png"')
    assert read_scenario(str(path)).picture == str(path.parent / "My Photo.png")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("version = 1\nSped_kmh = 5", ", line 2: unknown key 'sped_kmh'; did you mean 'speed_kmh'"),
        ("version = 1\n\nspeed_kmh = -5", ", line 3: speed_kmh: should be greater"),
        ("[[echoes]]\ndelay_us = 1\nlevel_db = 9", ", line 3: echoes #1 level_db"),
        ("version = 99", ": version 99 is newer"),
        ("# nothing yet", ": the file has no settings"),
    ],
)
def test_mistakes_name_the_file_and_the_line(path, text, words):
    path.write_text(text)
    with pytest.raises(ValueError, match=f"my drive.toml{words}"):
        read_scenario(str(path))


def test_built_in_names():
    assert read_scenario("City").layout == "corners"
    with pytest.raises(ValueError, match="did you mean 'highway'"):
        read_scenario("hiway")
    with pytest.raises(ValueError, match="give a TOML file or rayleigh"):
        read_scenario("zzz.toml")
