"""Running installed peers, always in a copy of the folder that the user gave."""

import math
import re
import shutil
import struct
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from harness import MODELS, Y_MAX, Run, Sampler, execute


def df_mode(model: str) -> int:
    return list(MODELS).index(model) + 1


def set_parameters(path: Path, values: Mapping[str, float]) -> None:
    text = path.read_text()
    for key, value in values.items():
        text, found = re.subn(rf"(?m)^({key}\s*=\s*)\S+", rf"\g<1>{value}", text)
        if not found:
            sys.exit(f"the peer's {path.name} has no {key}")
    path.write_text(text)


@dataclass(frozen=True)
class Peer:
    """iS3D or iS3D2."""

    folder: Path
    surface: Path

    def samplers(self, model: str) -> list[Sampler]:
        programs = sorted(self.folder.glob("iS3D*.e"))
        if not programs:
            sys.exit(f"{self.folder} has no executable iS3D*.e")
        return [partial(self.sample, program, model) for program in programs]

    def sample(self, program: Path, model: str, events: int) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / "run"
            left_out = shutil.ignore_patterns("*.e", "input", "particle_list_osc*")
            shutil.copytree(self.folder, folder, ignore=left_out)
            (folder / "input").mkdir()
            (folder / "input/surface.dat").symlink_to(self.surface)
            self.configure(folder / "iS3D_parameters.dat", model, events)
            usage = execute([program], folder)
            return Run(usage, self.count_hadrons(folder, usage.stdout))

    @staticmethod
    def configure(path: Path, model: str, events: int) -> None:
        values = {
            "operation": 2,
            "df_mode": df_mode(model),
            "include_bulk_deltaf": 1,
            "include_shear_deltaf": 1,
            "fast": 1,
            "y_cut": Y_MAX,
            "test_sampler": 0,
            "oversample": 1,
            "min_num_hadrons": 1e12,
            "max_num_samples": events,
        }
        set_parameters(path, values)

    @staticmethod
    def count_hadrons(folder: Path, stdout: str) -> int:
        if kept := re.search(r"Kept hadrons: (\d+)", stdout):
            return int(kept[1])
        count = 0
        for path in folder.glob("results/particle_list_osc*.dat"):
            with path.open("rb") as lines:
                count += sum(bool(re.match(rb"\s*-?\d", line)) for line in lines)
        return count


MUSIC_RECORD = 136  # bytes
FEW_CELLS = 1000
Integration = Literal["spectra", "all species", "spacetime"]


def cells_of(surface: Path, iss: bool) -> list[bytes]:
    data = surface.read_bytes()
    if iss:
        return [data[i : i + MUSIC_RECORD] for i in range(0, len(data), MUSIC_RECORD)]
    return data.splitlines(keepends=True)


def set_integration(folder: Path, model: str, work: Integration) -> None:
    """For iS3D2. Its space-time distributions take 48 values of pT, as in the paper."""
    values = {"df_mode": df_mode(model), "operation": 0 if work == "spacetime" else 1}
    set_parameters(folder / "iS3D_parameters.dat", values)
    if work == "all species":
        shutil.copy(folder / "PDG/chosen_particles_smash.dat", folder / "PDG/chosen_particles.dat")
    if work == "spacetime":
        table = folder / "tables/all_tables/pT/pT_gauss_table_48pt.dat"
        shutil.copy(table, folder / "tables/momentum/pT_table.dat")


def integration_seconds(folder: Path, model: str, cells: int, work: Integration) -> list[float]:
    """What iS3D2 or iSS would take for so many cells, from a folder set up for 1000 of them.

    Start-up, which is the time for one cell, is subtracted before scaling. All species are timed on
    four of the cells, which is as much work.
    """
    iss = (folder / "iSS_parameters.dat").exists()
    estimates = []
    for program in sorted(folder.glob("*.e")):
        with tempfile.TemporaryDirectory() as scratch:
            copy = Path(scratch) / "run"
            shutil.copytree(folder, copy, ignore=shutil.ignore_patterns("*.e"))
            if not iss:
                set_integration(copy, model, work)
            surface = copy / ("results" if iss else "input") / "surface.dat"
            given = cells_of(surface, iss)
            if len(given) != FEW_CELLS:
                sys.exit(f"the surface in {folder} must have {FEW_CELLS} cells")
            timed = given[125::250] if work == "all species" else given
            seconds = []
            for part in (timed, timed[:1]):
                surface.write_bytes(b"".join(part))
                seconds.append(execute([program], copy).cpu)
            estimates.append((seconds[0] - seconds[1]) * cells / (len(timed) - 1))
    return estimates


# frzout takes the normal without its Jacobian, velocities, and stresses in GeV/fm^3.
FRZOUT = """
import sys, time, frzout, numpy as np
c = np.loadtxt(sys.argv[1])
hbarc, u = 0.1973269804, c[:, 8:10]
pi = {"xx": hbarc * c[:, 14], "xy": hbarc * c[:, 15], "yy": hbarc * c[:, 17]}
v = u / np.sqrt(1 + (u**2).sum(1, keepdims=True))
surface = frzout.Surface(
    c[:, :3], c[:, 4:7] / c[:, :1], v, pi=pi, Pi=hbarc * c[:, 19], ymax=float(sys.argv[2]))
gas = frzout.HRG(hbarc * np.median(c[:, 12]), res_width=True)
frzout.sample(surface, gas)
start = time.process_time()
hadrons = sum(frzout.sample(surface, gas).size for _ in range(60))
print(1e9 * (time.process_time() - start) / hadrons)
"""


def frzout_nanoseconds(python: Path, surface: Path) -> float:
    """A hadron's cost, with widths."""
    return float(execute([python, "-c", FRZOUT, surface, str(Y_MAX)], surface.parent).stdout)


def write_music_slice(surface: Path, target: Path) -> None:
    """GPU-VH's cells without their stresses, as MUSIC's binary ones of width 2 Y_MAX in eta."""
    record = struct.Struct("34f")
    with surface.open() as lines, target.open("wb") as out:
        for line in lines:
            c = [float(word) for word in line.split()]
            normal = [2 * Y_MAX * component / c[0] for component in c[4:7]]
            flow = [math.hypot(1, c[8], c[9]), c[8], c[9]]
            e, temperature, pressure = c[11:14]
            state = [e, temperature, 0, 0, 0, (e + pressure) / temperature]
            out.write(record.pack(*c[:4], *normal, 0, *flow, 0, *state, *[0] * 16))


def fist_sample(program: Path, surface: Path, feature: str, events: int) -> Run:
    """An ideal gas with no output, and either strong "decays" or exact B, S and Q ("conserve").

    The FIST sampler has no boost-invariant mode for surface files, so it gets one wide slice.
    """
    values = {
        "nevents": events,
        "hypersurface_file": "surface.bin",
        "hypersurface_filetype": 2,
        "output_format": -1,
        "decays": 2 if feature == "decays" else 0,
        **{f"{charge}canonical": int(feature == "conserve") for charge in "BSQ"},
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_music_slice(surface, folder / "surface.bin")
        (folder / "input").write_text("".join(f"{k} {v}\n" for k, v in values.items()))
        usage = execute([program, "input"], folder)
    if not (primaries := re.search(r"Primary hadrons: (\d+)", usage.stdout)):
        sys.exit(f"{program} does not print 'Primary hadrons: N'")
    return Run(usage, int(primaries[1]))
