"""An installed copy works alone: source and build trees deleted, and the prefix moved."""

import os
import re
import shlex
import shutil
import subprocess

import pytest
from programs import BUILD, ROOT, SURFACE, run

EXAMPLE = ROOT / "examples/sample.c"

PROJECT = """
cmake_minimum_required(VERSION 3.18)
project(user C)
find_package(particlize 1.0 REQUIRED {components})
add_executable(user "{source}")
target_link_libraries(user particlize::{target})
"""


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Built unoptimised, to be quick, and without the optional parts, to try that build too."""
    top = tmp_path_factory.mktemp("install")
    source, build = top / "source", top / "build"
    source.mkdir()
    for name in ("CMakeLists.txt", "LICENSE", "README.md", "CITATION.cff"):
        shutil.copy(ROOT / name, source)
    for name in ("config", "core", "cuda", "docs", "examples", "module", "xml"):
        if (ROOT / name).exists():
            shutil.copytree(ROOT / name, source / name)
    options = ["-DCMAKE_BUILD_TYPE=None", "-DCMAKE_INSTALL_LIBDIR=lib"]
    options += [f"-DPARTICLIZE_{part}=OFF" for part in ("HDF5", "MPI", "CUDA")]
    if "PARTICLIZE_WERROR:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text():
        options.append("-DPARTICLIZE_WERROR=ON")
    (top / "own").mkdir()
    shutil.copy(run("cc", "-print-file-name=libz.so.1").strip(), top / "own")
    options += [f"-DZLIB_LIBRARY={top}/own/libz.so.1"]
    run("cmake", "-S", source, "-B", build, *options)
    run("cmake", "--build", build, "--parallel", str(os.cpu_count()))
    run("cmake", "--install", build, "--prefix", top / "first")
    shutil.rmtree(source)
    shutil.rmtree(build)
    return (top / "first").rename(top / "moved")


@pytest.fixture(scope="module")
def expected(prefix):
    """What examples/sample.c should print, from the installed program's hadron list."""
    flags = ["--deltaf", "grad", "--seed", "1", "--events", "3", "-o", "-"]
    text = run(prefix / "bin/particlize", "sample", SURFACE, *flags)
    lines = []
    for number, event in enumerate(re.split(r"# event \d+ out \d+\n", text)[1:]):
        codes = [row.split()[9] for row in event.splitlines()[:-1]]
        assert len(codes) > 10000
        lines.append(f"event {number}: {len(codes)} hadrons, {codes.count('211')} of them pi+\n")
    assert len(lines) == 3
    return "".join(lines)


@pytest.mark.parametrize(
    ("components", "target"), [("", "particlize"), ("COMPONENTS static", "static")]
)
def test_find_package(prefix, expected, tmp_path, components, target):
    project = PROJECT.format(components=components, target=target, source=EXAMPLE)
    (tmp_path / "CMakeLists.txt").write_text(project)
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    assert run(tmp_path / "build/user", SURFACE) == expected


@pytest.mark.parametrize("static", [False, True])
def test_pkg_config(prefix, expected, tmp_path, static):
    query = ["--cflags", "--libs", *(["--static"] if static else []), "particlize"]
    flags = run("pkg-config", *query, PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
    if static:
        flags = flags.replace("-lparticlize", "-l:libparticlize.a")
    run("cc", EXAMPLE, *shlex.split(flags), "-o", tmp_path / "user")
    search = {} if static else {"LD_LIBRARY_PATH": str(prefix / "lib")}
    assert run(tmp_path / "user", SURFACE, **search) == expected


@pytest.mark.parametrize("binary", ["bin/particlize", "lib/libparticlize.so"])
def test_a_library_in_a_folder_of_the_users_is_found(prefix, binary):
    assert f"libz.so.1 => {prefix.parent}/own/" in run("ldd", prefix / binary)


def test_each_header_compiles_alone_as_c_and_cxx(prefix):
    headers = sorted((prefix / "include/particlize").glob("*.h"))
    assert len(headers) == len(list((ROOT / "core/include/particlize").glob("*.h")))
    for language in (["-xc", "-std=c11"], ["-xc++", "-std=c++11"]):
        run("cc", *language, "-Wall", "-Wextra", "-Werror", "-fsyntax-only", *headers)


def symbols(*arguments):
    listing = run("nm", "--defined-only", "--extern-only", "--portability", *arguments)
    return {line.split()[0] for line in listing.splitlines() if line and not line.endswith(":")}


def test_the_shared_library_exports_exactly_the_public_functions(prefix):
    headers = "".join(path.read_text() for path in (prefix / "include/particlize").glob("*.h"))
    public = set(re.findall(r"^PZ_API [^;(]*?(pz_\w+)\(", headers, re.MULTILINE))
    assert "pz_sampler_draw" in public
    assert symbols("--dynamic", prefix / "lib/libparticlize.so") == public


def test_the_static_library_defines_only_its_own_names(prefix):
    names = symbols(prefix / "lib/libparticlize.a")
    assert "pz_sampler_draw" in names
    assert {name for name in names if not re.match(r"(\.gomp_critical_user_)?pz_", name)} == set()


def test_the_xml_files_are_installed(prefix):
    def names(folder):
        return {path.relative_to(folder) for path in folder.rglob("*")}

    assert names(prefix / "share/particlize/xml") == names(ROOT / "xml") != set()


def test_a_build_without_hdf5_names_the_package(prefix, tmp_path):
    command = [prefix / "bin/particlize", "sample", SURFACE, "-o", tmp_path / "hadrons.h5"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    assert "libhdf5-dev" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_missing_libraries_are_named_with_their_packages(tmp_path):
    """CMake is sent to look for headers and libraries in an empty tree."""
    hidden = [f"-DCMAKE_FIND_ROOT_PATH_MODE_{kind}=ONLY" for kind in ("INCLUDE", "LIBRARY")]
    hidden += [f"-DCMAKE_FIND_ROOT_PATH={tmp_path}/empty", "-DCMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON"]
    command = ["cmake", "-S", ROOT, "-B", tmp_path, *hidden]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode != 0
    packages = "libgsl-dev libomp-dev libxml2-dev zlib1g-dev librandom123-dev"
    assert f"apt-get install {packages}\n" in done.stderr
