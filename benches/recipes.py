"""The published recipes against public implementations, with like settings in 10 variables on [-5, 5].

    pip install pygmo minionpy mealpy
    npm run build && python benches/recipes.py [ID...]

Each figure is the median, over 11 seeds, of the evaluations taken to come within 1e-8 of the optimum. The budget is 100,000,
and a run that does not get there counts as that.
"""

import subprocess
import sys
from statistics import median

import numpy as np

SEEDS, BUDGET, TARGET = range(1, 12), 100_000, 1e-8
PROBLEMS = {
    "sphere": ("sum((x - 1)^2)", lambda x: np.sum((x - 1) ** 2)),
    "ellipsoid": ("sum(i = 1..10, 10^(6(i - 1)/9)*(x[i] - 1)^2)", lambda x: np.logspace(0, 6, 10) @ (x - 1) ** 2),
    "Schwefel 1.2": ("sum(i = 1..10, sum(j = 1..i, x[j] - 1)^2)", lambda x: np.sum(np.cumsum(x - 1) ** 2)),
    "Rastrigin": (
        "sum((x - 1)^2 + 10 - 10cos(2pi*(x - 1)))",
        lambda x: np.sum((x - 1) ** 2 + 10 - 10 * np.cos(2 * np.pi * (x - 1))),
    ),
}
OURS = """
import { Run } from "./pkg/index.js";
const [algorithm, problem, seed, budget, target] = process.argv.slice(1);
const run = new Run({ algorithm, problem, seed: Number(seed), budget: Number(budget) });
let state = run.step(0);
while (!state.done && state.objective > target) state = run.step();
console.log(String(state.evaluations));
"""


def ours(algorithm, formula, seed):
    arguments = [algorithm, f"x[1..10] in [-5, 5]\nminimize {formula}", seed, BUDGET, TARGET]
    return int(subprocess.check_output(["node", "--input-type=module", "-e", OURS, *map(str, arguments)]))


def pygmo_jde(f, seed):
    import pygmo

    class Problem:
        fitness = staticmethod(lambda x: [f(x)])
        get_bounds = staticmethod(lambda: ([-5] * 10, [5] * 10))

    jde = pygmo.sade(gen=BUDGET // 100, variant=7, variant_adptv=1, ftol=0, xtol=0, seed=seed)
    pygmo.algorithm(jde).evolve(pygmo.population(Problem(), 100, seed=seed))


def mealpy_shade(f, seed):
    from mealpy import SHADE, FloatVar

    problem = {"obj_func": f, "bounds": FloatVar([-5] * 10, [5] * 10), "minmax": "min", "log_to": None}
    SHADE.OriginalSHADE(epoch=BUDGET // 100, pop_size=100).solve(problem, seed=seed)


def minion(name, **options):
    def run(f, seed):
        import minionpy

        settings = {"x_tol": -1.0, "bound_strategy": "reflect-random", **options}
        batch = lambda points: [f(x) for x in points]
        getattr(minionpy, name)(batch, [(-5, 5)] * 10, maxevals=BUDGET, seed=seed, options=settings).optimize()

    return run


PEERS = {
    "jde": pygmo_jde,
    "jade": minion("JADE", population_size=30, minimum_population_size=30),
    "shade": mealpy_shade,
    "l-shade": minion("LSHADE", population_size=180),
    "jso": minion("jSO", population_size=182),
}


def theirs(peer, function, seed):
    count, reached = 0, []

    def counted(x):
        nonlocal count
        count += 1
        if (value := float(function(np.asarray(x)))) <= TARGET:
            reached.append(count)
            raise InterruptedError
        return value

    np.random.seed(seed)
    try:
        peer(counted, seed)
    except Exception:  # A library may wrap the interruption in an error of its own.
        if not reached:
            raise
    return min([*reached, BUDGET])


for algorithm in sys.argv[1:] or PEERS:
    for name, (formula, function) in PROBLEMS.items():
        own = median(ours(algorithm, formula, seed) for seed in SEEDS)
        other = median(theirs(PEERS[algorithm], function, seed) for seed in SEEDS)
        print(f"{algorithm} on {name}: {own} against {other}, a ratio of {own / other:.2f}", flush=True)
