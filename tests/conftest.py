import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from antdiv.main import main
from antdiv_verification.benches.launch import availability

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent

# Where cocotb cannot run, a test that starts a bench is skipped, and files that import it left out.
if obstacle := availability.cocotb_obstacle():
    availability.require_cocotb = lambda: pytest.skip(obstacle)
    collect_ignore_glob = ["*/test_launcher.py", "*/test_coverage.py", "*/test_testplan.py"]


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def refused(self, *words):
        """Whether the command gave status 2 and only a message, with all of `words` in it."""
        return self.status == 2 and not self.out and all(word in self.err for word in words)


@pytest.fixture
def antdiv(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = 0
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def outside():
    """The folder of third-party sample files, which their licences keep out of this project."""
    folder = Path(os.environ.get("ANTDIV_SAMPLES", ROOT.parent / "shared" / "data" / "outside"))
    if not folder.is_dir():
        pytest.skip("third-party sample files are absent; set ANTDIV_SAMPLES to their folder")
    return folder
