"""The man page, and completion as typed into real shells."""

import os
import pty
import re
import shutil
import subprocess

import pytest

# What is typed, and the words that the program then gets.
TYPED = {
    "sam\t": "sample",
    "--vers\t": "--version",
    "sample --delt\tcha\t": "sample --deltaf chapman-enskog",
    "sample --deltaf=cha\t": "sample --deltaf chapman-enskog",
    "sample --format clv\t--shear of\t": "sample --format clvisc --shear off",
    "sample --json fre\t": "sample --json freeze out.dat",
    "sample --hadrons urqmd-d\t": "sample --hadrons urqmd-duke",
    "sample --hadrons pd\t": "sample --hadrons pdg.dat",
    "sample -o pd\t": "sample -o pdg.dat",
    "sample --events pd\t": "sample --events pd",
    "sample --temperature \t": "sample --temperature",
    "spectra --quad\tfi\t": "spectra --quadrature fine",
    "inspect --quad\t": "inspect --quad",
    "describe sch\t": "describe schema",
    "describe pd\t": "describe pd",
}

SHELLS = {
    "bash": (["--norc"], "bash-completion", "source ./_particlize"),
    "zsh": (["-f"], "zsh-completion", "fpath+=$PWD; autoload compinit; compinit -uD"),
}


@pytest.mark.parametrize("shell", SHELLS)
def test_completion(particlize, tmp_path, shell):
    if not shutil.which(shell):
        pytest.skip(f"there is no {shell}")
    flags, topic, load = SHELLS[shell]
    (tmp_path / "_particlize").write_text(particlize("describe", topic).stdout)
    (tmp_path / "freeze out.dat").touch()
    (tmp_path / "pdg.dat").touch()
    lines = [load, 'particlize() { echo "$*" >>got; }', *(f"particlize {keys}" for keys in TYPED)]

    keyboard, terminal = pty.openpty()
    os.write(keyboard, "\n".join([*lines, "exit\n"]).encode())
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "TERM": "dumb"}
    command = ["setsid", "--ctty", "--wait", "timeout", "--foreground", "-sKILL", "120", shell]
    with subprocess.Popen([*command, *flags], cwd=tmp_path, env=environment, **streams):
        os.close(terminal)
        with open(keyboard, "rb") as screen, pytest.raises(OSError):  # EIO, once it has ended
            screen.read()
    got = (tmp_path / "got").read_text().replace("=", " ")  # zsh writes --flag=value
    assert got.splitlines() == list(TYPED.values())


def test_the_man_page_has_every_command_and_flag(particlize):
    if not shutil.which("groff"):
        pytest.skip("there is no groff")
    source = particlize("describe", "man").stdout
    command = ["groff", "-man", "-ww", "-Tascii", "-P-cbu"]
    page = subprocess.run(command, input=source, capture_output=True, text=True, check=True)
    assert page.stderr == ""
    text = " ".join(page.stdout.split())

    commands = re.findall(r"^  (\w+) .*  ", particlize("--help").stdout, re.MULTILINE)
    assert "coefficients" in commands
    for name in commands:
        assert re.search(rf"^ +{name}\b", page.stdout, re.MULTILINE)
        _, details, *groups = particlize(name, "--help").stdout.split("\n\n")
        assert "".join(details.split()) in text.replace(" ", "")
        for flag in re.findall(r"^  (?:-., )?(--\S+)", "\n".join(groups), re.MULTILINE):
            assert re.search(rf"^ +(-., )?{flag}\s", page.stdout, re.MULTILINE)
    assert "--y-max VALUE Half-width of the rapidity window" in text
