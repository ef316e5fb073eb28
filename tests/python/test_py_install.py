"""pip installs the package in a clean environment, where it samples a real surface.

Each route compiles the library anew, so all but the sdist wait for `tests/run.sh --long`.
"""

import json
import os
import shutil
import sys
import zipfile

import pytest

long = pytest.mark.skipif(
    not os.environ.get("PARTICLIZE_LONG_TESTS"), reason="compiles again; use tests/run.sh --long"
)

USE = """
import sys, particlize
assert particlize.__file__.startswith(sys.argv[2])
print(sum(map(len, particlize.sample(sys.argv[1], events=2, seed=1))))
print(open("/proc/self/maps").read())
"""


@pytest.fixture
def use(execute, pbpb, tmp_path):
    """Samples with an installed copy, both ways. Yields the names of the files that Python maps."""

    def run(python, command, folder, path=""):
        surface = shutil.copy(pbpb, tmp_path)
        count, *maps = execute(python, "-c", USE, surface, folder, PYTHONPATH=path).stdout.split()
        flags = ("--events=2", "--seed=1", "--json")
        summary = json.loads(execute(command, "sample", surface, *flags, PYTHONPATH=path).stdout)
        assert int(count) == summary["hadrons"] > 20_000
        return {word for word in maps if word.startswith("/")}

    return run


@pytest.fixture
def install(execute, use, tmp_path):
    def run(*requirements):
        venv = tmp_path / "venv"
        execute(sys.executable, "-m", "venv", venv)
        execute(venv / "bin/pip", "install", *requirements, timeout=1800, PYTHONPATH="")
        return use(venv / "bin/python", venv / "bin/particlize", venv)

    return run


def test_the_sdist_builds(execute, use, root, tmp_path):
    """Unoptimised, and with the tests' own NumPy and build tools, to be quick."""
    make = f"from scikit_build_core.build import build_sdist; build_sdist({str(tmp_path)!r})"
    execute("env", "-C", root, sys.executable, "-c", make)
    [sdist] = tmp_path.glob("*.tar.gz")
    options = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"]
    settings = ["cmake.build-type=None", "cmake.define.PARTICLIZE_CUDA=OFF"]
    options += [f"--config-settings={setting}" for setting in settings]
    site = tmp_path / "site"
    pip = (sys.executable, "-m", "pip", "install", *options, "--target", site, sdist)
    execute(*pip, timeout=900, PYTHONPATH="")
    use(sys.executable, site / "bin/particlize", site, str(site))
    assert (site / "particlize/py.typed").exists()


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    return tmp_path_factory.mktemp("dist")


@pytest.fixture
def distributed(execute, root, dist):
    """The release file that matches a pattern."""
    if not any(dist.iterdir()):
        execute(root / "module/python/distribute.sh", dist, timeout=1800, PYTHONPATH="")
    return lambda pattern: next(dist.glob(pattern))


@long
def test_the_wheel_carries_its_libraries(distributed, install, tmp_path):
    wheel = distributed("*manylinux*.whl")
    mapped = install(wheel)
    for library in ("libgsl", "libxml2", "libgomp"):
        copies = [path for path in mapped if library in path]
        assert copies and all("/particlize.libs/" in path for path in copies)
        if shutil.which("dpkg"):
            assert any(f"/licenses/{library}" in name for name in zipfile.ZipFile(wheel).namelist())


@long
def test_the_sdist_installs(distributed, install):
    install(distributed("*.tar.gz"))


@long
def test_a_git_url_installs_and_plots(execute, install, root, pbpb, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("this is no git checkout")
    install(f"git+{root.as_uri()}", "matplotlib")
    execute(tmp_path / "venv/bin/particlize", "plot", "surface", pbpb, PYTHONPATH="")
    assert (tmp_path / "surface.png").read_bytes().startswith(b"\x89PNG")
