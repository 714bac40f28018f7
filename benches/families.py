"""cma-es against pycma, and pso and ga against pyswarms and pymoo, with like settings in 10 variables on [-5, 5].

    pip install cma pymoo pyswarms
    python benches/families.py [APDE [ID...]]

Each figure is the median, over 7 seeds, of the evaluations taken to reach the target.
"""

import contextlib
import json
import subprocess
import sys
import tempfile
from statistics import median

import numpy as np

APDE = sys.argv[1] if len(sys.argv) > 1 else "target/release/apde"
SEEDS, MOST = range(1, 8), 60_000
PROBLEMS = {
    "sphere": ("sum((x - 1)^2)", lambda x: np.sum((x - 1) ** 2)),
    "ellipsoid": ("sum(i = 1..10, 10^(6(i - 1)/9)*(x[i] - 1)^2)", lambda x: np.logspace(0, 6, 10) @ (x - 1) ** 2),
    "sphere on the bounds": (
        "sum(i = 1..5, (x[i] - 6)^2 + (x[i+5] - 1)^2) - 5",
        lambda x: np.sum((x[:5] - 6) ** 2 + (x[5:] - 1) ** 2) - 5,
    ),
    "Rosenbrock": (
        "sum(i = 1..9, 100(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)",
        lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
    ),
}


def ours(algorithm, formula, target, seed):
    """None of these looks at its budget, so the least budget that reaches the target is found by bisection."""

    def reaches(budget):
        command = [APDE, "solve", "-", "--json", f"--algorithm={algorithm}", f"--seed={seed}", f"--budget={budget}"]
        done = subprocess.run(command, input=f"x[1..10] in [-5, 5]\nminimize {formula}", capture_output=True, text=True)
        return json.loads(done.stdout)["objective"] <= target

    low, high = 100, MOST
    while high > 1.02 * low:
        middle = round((low * high) ** 0.5)
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def pycma(f, seed):
    import cma

    options = {"verbose": -9, "seed": seed, "bounds": [-5, 5]}
    cma.fmin2(f, lambda: np.random.uniform(-5, 5, 10), 2, options, restarts=5)


def pyswarms(f, seed):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # It writes a log where it runs.
        from pyswarms.single import GlobalBestPSO

        weights = {"c1": 1.49618, "c2": 1.49618, "w": 0.7298}
        swarm = GlobalBestPSO(40, 10, weights, (np.full(10, -5), np.full(10, 5)), bh_strategy="nearest")
        swarm.optimize(lambda points: np.array([f(x) for x in points]), MOST, verbose=False)


def pymoo(f, seed):
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.optimize import minimize
    from pymoo.problems.functional import FunctionalProblem

    minimize(FunctionalProblem(10, f, xl=-5, xu=5), GA(pop_size=50), ("n_eval", MOST), seed=seed)


def theirs(peer, function, target, seed):
    count = 0

    def counted(x):
        nonlocal count
        count += 1
        if (value := function(np.asarray(x))) <= target or count == MOST:
            raise InterruptedError
        return value

    np.random.seed(seed)
    with contextlib.suppress(InterruptedError):
        peer(counted, seed)
    return count


for algorithm, peer, targets in [
    ("cma-es", pycma, {"sphere": 1e-8, "ellipsoid": 1e-8, "Rosenbrock": 1e-8, "sphere on the bounds": 1e-8}),
    ("pso", pyswarms, {"sphere": 1e-8, "ellipsoid": 1e-8, "Rosenbrock": 10}),
    ("ga", pymoo, {"sphere": 1e-3, "ellipsoid": 100, "Rosenbrock": 10}),
]:
    for name, target in targets.items() if algorithm in (sys.argv[2:] or [algorithm]) else []:
        formula, function = PROBLEMS[name]
        own = median(ours(algorithm, formula, target, seed) for seed in SEEDS)
        other = median(theirs(peer, function, target, seed) for seed in SEEDS)
        print(f"{name} to {target:g}: {algorithm} {own}, {peer.__name__} {other}", flush=True)
