"""The Dockerfile and the Compose file."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import yaml
from conftest import ROOT

from .support import DEPLOY, PARTS, assert_starts, succeed, tool

DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())


def stages():
    """Each stage's instructions, after those of the stage that it builds on."""
    found = {}
    for parent, name, body in re.findall(
        r"(?ms)^FROM (\S+) AS (\S+)\n(.*?)(?=^FROM|\Z)", DOCKERFILE
    ):
        found[name] = found.get(parent, "") + body
    return found


def last(instruction, stage):
    return re.findall(rf"(?m)^{instruction} (.*)", stages()[stage])[-1]


def test_the_dockerfile_passes_the_linter():
    succeed(tool("hadolint"), "--failure-threshold", "style", DEPLOY / "Dockerfile")


def test_both_images_hold_every_program_and_run_as_a_user():
    built = re.search(r"for program in ([^;]*);", DOCKERFILE)[1].replace("\\", "").split()
    assert sorted(built) == sorted(["driftstack", *(f"driftstack-{part}" for part in PARTS)])
    assert list(stages())[-1] == "plain"
    for stage in ["plain", "browser"]:
        assert last("USER", stage) == "10001:10001"
        assert json.loads(last("CMD", stage)) == ["driftstack", "serve"]
    assert "chromium-driver" in stages()["browser"] and "chromium" not in stages()["plain"]


def test_the_build_context_is_a_whole_workspace(tmp_path):
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    assert next(line for line in lines if not line.startswith("#")) == "*"
    left_out = {ROOT / line for line in lines if line[0] not in "#*!"}

    def ignore(folder, names):
        return [name for name in names if Path(folder, name) in left_out]

    for name in (line[1:] for line in lines if line.startswith("!")):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, tmp_path / name, ignore=ignore)
        else:
            shutil.copy(ROOT / name, tmp_path / name)
    command = ["cargo", "metadata", "--offline", "--locked", "--no-deps", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command, cwd=tmp_path))["packages"]
    sources = [target["src_path"] for package in packages for target in package["targets"]]
    assert sources and all(map(os.path.exists, sources))


def test_the_compose_file_fits_its_schema():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    succeed(tool("check-jsonschema"), *schema, DEPLOY / "compose.yaml")


def test_the_compose_settings_load_from_the_env_file_that_the_manual_writes(tmp_path):
    page = (ROOT / "docs/deploying.md").read_text()
    script = page.split("\n## Compose\n")[1].split("```sh\n")[1].split("```")[0]
    (tmp_path / "deploy").mkdir()
    succeed("bash", "-euc", script, cwd=tmp_path)
    written = tmp_path / "deploy/.env"
    assert written.stat().st_mode & 0o077 == 0
    variables = dict(line.split("=", 1) for line in written.read_text().splitlines())

    def substitute(reference):
        name, mark, default = reference.groups()
        assert mark == "?" or not default, f"{name} has a default"
        return variables[name] if mark == "?" else variables.get(name, default)

    service = COMPOSE["services"]["driftstack"]
    environment = dict([last("ENV", service["build"]["target"]).split("=")])
    for name, value in service["environment"].items():
        environment[name] = re.sub(r"\$\{(\w+):([?-])([^}]*)\}", substitute, value)
    assert assert_starts(service["command"], environment)["site"] == "ok"
