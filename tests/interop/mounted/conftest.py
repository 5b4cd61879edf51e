import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest

from .support import BUF, ROOT, checkout, running_example


@dataclass
class Example:
    folder: Path
    address: str

    @property
    def settings(self):
        """Its own settings, for a file in another folder."""
        text = (self.folder / "driftstack.toml").read_text()
        for path in ("proto", "data/mount.secret"):
            text = text.replace(f'"{path}"', f'"{self.folder / path}"')
        return text


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    folder = checkout(tmp_path_factory.mktemp("example"))
    with running_example(folder) as address:
        yield Example(folder / "examples/notes", address)


@pytest.fixture(scope="session")
def mounted(start_platform, example):
    return start_platform(example.settings)


@pytest.fixture
def owner(mounted):
    return mounted.account()


@pytest.fixture(scope="session")
def schema(tmp_path_factory):
    """A descriptor set of the platform and the example."""
    file = tmp_path_factory.mktemp("schema") / "all.binpb"
    subprocess.run([BUF, "build", "-o", file], cwd=ROOT, check=True)
    return file
