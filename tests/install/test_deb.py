"""The Debian package of the present build, unpacked, so that no root is needed."""

import gzip
import os
import re
import shlex
import shutil
import stat
import subprocess
from pathlib import Path

import pytest
from programs import BUILD, ROOT, run

SURFACE = "share/doc/particlize/examples/gpuvh_pbpb_b5_tp180_coarse.dat.gz"

pytestmark = pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="this is not Debian")


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    command = ["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder]
    subprocess.run(command, check=True, umask=0o077)
    (package,) = folder.glob("particlize_*.deb")
    return package


@pytest.fixture(scope="module")
def usr(deb):
    run("dpkg-deb", "--extract", deb, deb.parent / "root")
    return deb.parent / "root/usr"


def test_it_depends_on_the_packages_of_all_that_it_links(deb, usr):
    binaries = [usr / "bin/particlize", *usr.glob("lib*/**/*.so")]
    needed = set(re.findall(r"NEEDED +(lib\S+)", run("objdump", "-p", *binaries)))
    depends = re.findall(r"(?:^|, )([^ ,\n]+)", run("dpkg-deb", "--field", deb, "Depends"))
    provided = {Path(line).name for line in run("dpkg-query", "--listfiles", *depends).split()}
    assert any(name.startswith("libgsl") for name in needed)
    assert needed <= provided


def test_it_recommends_the_libhdf5_that_it_loads(deb, usr):
    soname = re.search(rb"libhdf5\w*\.so[.\d]+", (usr / "bin/particlize").read_bytes())
    if not soname:
        pytest.skip("built without HDF5")
    package = run("dpkg-deb", "--field", deb, "Recommends").strip()
    assert f"/{soname[0].decode()}\n" in run("dpkg-query", "--listfiles", package)


def test_the_program_and_the_library_sample_as_the_build_does(usr, tmp_path):
    flags = ["sample", usr / SURFACE, "--deltaf", "grad", "--seed", "1", "-o", "-"]
    hadrons = run(usr / "bin/particlize", *flags)
    assert hadrons == run(BUILD / "particlize", *flags)

    (folder,) = usr.glob("lib*/**/pkgconfig")
    flags = run("pkg-config", "--cflags", "--libs", "particlize", PKG_CONFIG_PATH=str(folder))
    source = usr / "share/doc/particlize/examples/sample.c"
    run("cc", source, *shlex.split(flags), "-o", tmp_path / "user")
    count = re.search(r"# event 0 out (\d+)", hadrons)[1]
    got = run(tmp_path / "user", usr / SURFACE, LD_LIBRARY_PATH=str(folder.parent))
    assert got.startswith(f"event 0: {count} hadrons")
    assert (folder.parent / "cmake/particlize/particlize-config.cmake").is_file()


def test_it_has_the_man_page_the_completion_and_the_notices(usr):
    def described(topic):
        return run(usr / "bin/particlize", "describe", topic).encode()

    share = usr / "share"
    assert gzip.decompress((share / "man/man1/particlize.1.gz").read_bytes()) == described("man")
    for topic, path in [
        ("bash-completion", "bash-completion/completions/particlize"),
        ("zsh-completion", "zsh/vendor-completions/_particlize"),
    ]:
        assert (share / path).read_bytes() == described(topic)
    notices = (share / "doc/particlize/copyright").read_text()
    assert all(word in notices for word in ("GPL", "CC BY 4.0", "D. E. Shaw", "SUCH DAMAGE"))


def test_every_user_may_read_it_whatever_the_umask(deb, usr):
    modes = {stat.S_IMODE(os.stat(path).st_mode) for path in [usr, *usr.rglob("*")]}
    assert modes == {0o644, 0o755}


def test_the_citation_has_its_version(deb):
    version = run("dpkg-deb", "--field", deb, "Version")
    assert f"\nversion: {version}" in (ROOT / "CITATION.cff").read_text()
