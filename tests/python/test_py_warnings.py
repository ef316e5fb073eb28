"""The same warnings about physics reach the program, XML, JETSCAPE, C and Python."""

import warnings

import pytest

import particlize

BOX = {"tau": 10, "dsigma_tau": 300, "T": 0.15}
# Each case has the cell's other columns, the settings, and words of each warning that it must give.
CASES = {
    "none": ({}, {"decays": "on", "feed_down": "weak"}, []),
    "fluid": (
        {"e": 10, "P": 3, "n_B": 0.1},
        {"seed": -1, "exclude": "pbar,123456", "keep_stable": "phi", "feed_down": "alice"},
        [
            "energy density is",
            "carries a net baryon number",
            "is a fixed seed",
            "its antiparticle 2212 stays",
            "123456 is not in the hadron table",
            "keep_stable and force_decay do nothing",
            "feed_down does nothing",
        ],
    ),
    "model": ({"mu_B": 0.2}, {"deltaf": "ptb"}, ["emits no net baryons"]),
    "diffusion": ({"mu_B": 0.2, "V_x": 0.001}, {"deltaf": "ptma"}, ["diffusion current to zero"]),
    "breakdown": ({"pi_xx": 0.2, "pi_yy": -0.2}, {}, ["falls back"]),
    "chemistry": ({}, {"t_chem": 0.14}, ["no cooler than t_chem"]),
    "rematch": (
        {"e": 9e4, "P": 3e4},
        {"rematch": "all"},
        ["keep their own T", "energy density is"],
    ),
    "inflow": ({"dsigma_tau": -1}, {}, ["flows inward"]),
    "decays": (
        {},
        {"decays": "on", "species": "pi+", "boost_invariant": "on", "y_max": 0.5},
        ["lacks the feed-down", "y_max"],
    ),
    "strangeness": (
        {"mu_B": 0.3, "dsigma_tau": 3000, "e": 0.35, "P": 0.055, "n_B": 0.04},
        {"conserve": "charges"},
        ["net_s"],
    ),
}


def of_program(execute, *words):
    lines = execute(*words, "-q", "--json").stderr.splitlines()
    assert all(line.startswith("particlize: warning: ") for line in lines)
    return [line.removeprefix("particlize: warning: ") for line in lines]


def of_python(function, *arguments, **settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **settings)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("case", CASES)
def test_every_door_gives_the_same_warnings(case, execute, build, tmp_path):
    columns, settings, expected = CASES[case]
    columns, settings = {**BOX, **columns}, {"seed": 1, **settings}
    surface = tmp_path / "box.dat"
    rows = (" ".join(map(str, row)) for row in (columns, columns.values()))
    surface.write_text("# particlize surface 1 3+1d\n{}\n{}\n".format(*rows))
    tags = "".join(f"<{name}>{value}</{name}>" for name, value in settings.items())
    (tmp_path / "flow.xml").write_text(
        f"<workflow><Hydro><surface_file><path>{surface}</path></surface_file></Hydro>"
        f"<SoftParticlization><particlize>{tags}</particlize></SoftParticlization></workflow>"
    )
    (tmp_path / "main.xml").write_text("<jetscape/>")
    (tmp_path / "user.xml").write_text(
        f"<jetscape><SoftParticlization><CustomModuleParticlize><surface>{surface}</surface>{tags}"
        "</CustomModuleParticlize></SoftParticlization></jetscape>"
    )

    program, helper = build / "particlize", build / "tests" / "particlize_doors"
    flags = [f"--{name}={value}" for name, value in settings.items()]
    pairs = [word for pair in settings.items() for word in pair]
    given = of_program(execute, program, "sample", surface, *flags)
    assert all(any(words in warning for warning in given) for words in expected), given
    assert bool(given) == bool(expected)
    doors = {
        "XML": of_program(execute, program, "run", "flow.xml"),
        "C": execute(helper, "c", surface, *pairs).stdout.splitlines(),
        "JETSCAPE": execute(helper, "jetscape", "user.xml", "main.xml").stdout.splitlines(),
        "Python": of_python(particlize.sample, surface, **settings),
        "Python, with the gas kept": of_python(particlize.sample, surface, **settings),
        "histograms": of_python(particlize.histograms, surface, **settings),
    }
    for door, messages in doors.items():
        assert sorted(messages) == sorted(given), door
