"""The package as a guest in a process: signals, forks, threads and memory."""

import ctypes
import os

import pytest

from particlize import _library

WORKERS = """
import multiprocessing, sys, particlize

def work(sampler):
    yields = particlize.spectra(sampler.surface, species=211, pt=1, threads=2)[211]["dN_dy"]
    return [event["E"].sum() for event in sampler.events(200)], yields.values[0]

if __name__ == "__main__":
    sampler = particlize.Sampler(sys.argv[1], threads=2)
    expected = work(sampler)
    with multiprocessing.get_context(sys.argv[2]).Pool(2) as pool:
        assert pool.map_async(work, [sampler] * 2).get(60) == [expected] * 2
    assert work(sampler) == expected
"""


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_workers_after_threads_were_used(script, small, method):
    script(WORKERS, small, method)


THREADS = """
import os, signal, sys, threading, particlize

def threads():
    return len(os.listdir("/proc/self/task"))

def draw():
    while not seen.is_set():
        sum(map(len, sampler.events(20)))

sampler = particlize.Sampler(sys.argv[1], threads=3)
sum(map(len, sampler.events(20)))
child = os.fork()
if child:
    sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
signal.alarm(60)
# The library's threads end with each call, so they are counted while a Python thread draws.
before, seen = threads() + 1, threading.Event()
threading.Thread(target=draw).start()
while (added := threads() - before) < 2:
    pass
seen.set()
print(added)
"""


def test_a_forked_child_gets_the_threads_asked_for(script, pbpb):
    assert int(script(THREADS, pbpb)) >= 2


# With switching off, the second thread runs only if the main one gives up the GIL.
SHARING = """
import sys, threading, particlize

sampler = particlize.Sampler(sys.argv[1], threads=1)
gate, ran = threading.Lock(), []
gate.acquire()
sys.setswitchinterval(1000)
threading.Thread(target=lambda: ran.append(gate.acquire())).start()
gate.release()
print(any(ran for _ in sampler.events(5000)))
"""


def test_drawing_releases_the_gil(script, pbpb):
    assert script(SHARING, pbpb) == "True\n"


# The timer's thread, too, can run only if the work has released the GIL.
INTERRUPT = """
import os, signal, sys, threading, particlize

signal.signal(signal.SIGINT, signal.default_int_handler)
os.mkfifo("pipe")
surface = particlize.Surface(sys.argv[1])
timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
try:
    timer.start()
    eval(compile(sys.argv[2], "work", "eval"))  # eval of text would leave the status of SIGINT
except KeyboardInterrupt:
    for thread in threading.enumerate():
        if thread is not threading.current_thread() and "pipe" not in sys.argv[2]:
            thread.join()
    print(len(next(particlize.sample(surface))) > 0, *sorted(os.listdir()))
"""


@pytest.mark.parametrize(
    "work",
    [
        "sum(map(len, particlize.sample(surface, events=1e12)))",
        "particlize.spectra(surface, species='all', quadrature='paper', pt='0:3:300', output='o')",
        "particlize.validate(surface, species=211, pt='0:1:1', events=1e12)",
        "particlize.Surface('pipe')",
    ],
)
def test_ctrl_c_stops_endless_work(script, pbpb, work):
    assert script(INTERRUPT, pbpb, work, timeout=60).split() == ["True", "pipe", "script.py"]


MEMORY = """
import resource, sys, particlize

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024

def use(surface):
    particlize.Sampler(surface.cells).event(0)
    particlize.spectra(surface.cells[:3], species=211)

sampler = particlize.Sampler(sys.argv[1], y_max=0.5, seed=1, threads=2)
for number, event in enumerate(sampler.events(10_000)):
    if number == 500:
        start = peak()
print(peak() - start)
for number in range(40):
    use(sampler.surface)
    if number == 9:
        start = peak()
print(peak() - start)
"""


def test_memory_is_flat(script, pbpb):
    """The events come to 1600 MB, and each surface and sampler to over 3 MB."""
    over_events, over_surfaces = map(float, script(MEMORY, pbpb).split())
    assert over_events < 8
    assert over_surfaces < 16


def test_layouts_are_those_of_c(execute, root, tmp_path):
    whole = {
        "pz_error": _library.Error,
        "pz_event": _library.Event,
        "pz_bundle": _library.Bundle,
        "pz_strided": _library.Strided,
    }
    may_grow = {
        "pz_axis": _library.Axis,
        "pz_observable": _library.Observable,
        "pz_comparison": _library.Comparison,
    }
    records = {"pz_hadron": _library.HADRON, "pz_species": _library.SPECIES}
    facts = [f"sizeof({name}) == {ctypes.sizeof(struct)}" for name, struct in whole.items()]
    facts += [f"sizeof({name}) == {dtype.itemsize}" for name, dtype in records.items()]
    facts += [f"sizeof(pz_cell) == {_library.CELL.itemsize}", "PZ_WARNING == 1", "PZ_NOTE == 0"]
    statuses = ("PZ_BAD_INPUT", "PZ_BAD_SETTING", "PZ_NO_MEMORY", "PZ_IO_ERROR")
    facts += [f"{name} == {n}" for name, n in zip(statuses, _library._EXCEPTIONS, strict=True)]

    def place(name, field, offset, size):
        return f"offsetof({name}, {field}) == {offset} && sizeof((({name} *)0)->{field}) == {size}"

    for name, struct in (whole | may_grow).items():
        for field, _ in struct._fields_:
            facts.append(
                place(name, field, getattr(struct, field).offset, getattr(struct, field).size)
            )
    for name, dtype in records.items():
        facts += [
            place(name, field, at, kind.itemsize) for field, (kind, at) in dtype.fields.items()
        ]

    checks = "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
    (tmp_path / "layout.c").write_text(f'#include "module/python/binding.h"\n{checks}')
    includes = ("-I", root, "-I", root / "core/include")
    execute(os.environ.get("CC", "cc"), "-fsyntax-only", *includes, "layout.c")
