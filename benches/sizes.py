"""Time against size for linear programs, recurrences and fits, with HiGHS beside the linear programs.

    pip install highspy numpy
    python benches/sizes.py [APDE [FAMILY...]]

Each line is one run of `apde solve --prove`. Our time is the whole process, and that of HiGHS its solve alone.
"""

import json
import subprocess
import sys
import tempfile
import time

import highspy
import numpy as np


def linear_program(sense, cost, matrix, relations, limits, bounds=""):
    def combination(row):
        return " ".join(f"{row[k]:+g} x{k}" for k in np.flatnonzero(row))

    rows = [f" r{i}: {combination(row)} {relations[i]} {limits[i]:.12g}" for i, row in enumerate(matrix) if row.any()]
    return "\n".join([sense, f" obj: {combination(cost)}", "Subject To", *rows, bounds, "End", ""])


def sparse(random, rows, columns, low=1):
    """A tenth of the entries are digits, but no more than fit in the 1 MB of a text."""
    return random.integers(low, 10, (rows, columns)) * (random.random((rows, columns)) < min(0.1, 80 / rows))


def packing(size, random):
    matrix = sparse(random, size, size)
    matrix[random.integers(size, size=size), np.arange(size)] = 1
    return linear_program("Maximize", random.integers(1, 20, size), matrix, ["<="] * size, random.integers(100, 500, size))


def covering(size, random):
    matrix = sparse(random, size, size)
    return linear_program("Minimize", random.integers(1, 20, size), matrix, [">="] * size, random.integers(100, 500, size))


def transport(size, random):
    side = int(size**0.5)
    matrix = np.vstack([np.kron(np.eye(side), np.ones(side)), np.kron(np.ones(side), np.eye(side))])
    supply = random.integers(10, 90, side)
    limits = np.concatenate([supply, random.permutation(supply)])
    return linear_program("Minimize", random.integers(1, 99, side * side), matrix, ["="] * (2 * side), limits)


def mixed_signs(size, random):
    """Equalities and inequalities of both signs, made around a point and multipliers that keep it feasible and bounded."""
    matrix, point = sparse(random, size // 2, size, -9), random.integers(0, 5, size)
    is_equality = np.arange(len(matrix)) % 2 == 0
    cost = random.integers(0, 4, len(matrix)) @ matrix + random.integers(0, 30, size)
    limits = matrix @ point - ~is_equality * random.integers(0, 20, len(matrix))
    return linear_program("Minimize", cost, matrix, np.where(is_equality, "=", ">="), limits)


def free(size, random):
    """No variable has a bound."""
    matrix = sparse(random, size, size // 2, -9)
    matrix[np.arange(size // 2), np.arange(size // 2)] = 7
    bounds = "\n".join(["Bounds", *(f" x{k} free" for k in range(size // 2))])
    cost = random.integers(1, 4, size) @ matrix
    return linear_program("Minimize", cost, matrix, [">="] * size, -random.integers(10, 99, size), bounds)


def regulator(steps, _):
    return f"""let A = [[1, 0.4], [0, 1]]
let b = [0.08, 0.4]
u[0..{steps - 1}] in [-1, 1]
let x[0] = [3, 0]
let x[t+1] = A x[t] + b*u[t] for t = 0..{steps - 1}
minimize sum(t = 0..{steps - 1}, ||x[t+1]||^2 + u[t]^2)
"""


def savings(steps, _):
    return f"""p in [0, 100]
let s[0] = 0
let s[t+1] = 1.0001 s[t] + p for t = 0..{steps - 1}
minimize (s[{steps}] - {20 * steps})^2 + p
"""


def peaks(count, random):
    x = np.linspace(0, 100, count)
    curve = sum(a * np.exp(-(((x - m) / w) ** 2)) for a, m, w in [(5, 35, 8), (8, 50, 7), (4, 63, 9)])
    y = curve + random.normal(0, 0.1, count)
    model = " + ".join(f"a{k}*exp(-((x[i] - m{k})/w{k})^2)" for k in (1, 2, 3))
    return f"let x = {x.round(3).tolist()}\nlet y = {y.round(4).tolist()}\nminimize sum(i = 1..{count}, (y[i] - ({model}))^2)\n"


PROGRAMS = [packing, covering, transport, mixed_signs, free]
SIZES = {family: [100, 300, 1000] for family in PROGRAMS}
SIZES |= {regulator: [20, 60, 200], savings: [2000, 6000, 20000], peaks: [100, 300, 1000]}


def highs(text):
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as file:
        print(text, file=file, flush=True)
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.readModel(file.name)
    began = time.perf_counter()
    solver.run()
    return f"HiGHS {time.perf_counter() - began:.3f} s, {solver.getObjectiveValue():.9g}"


def main(apde="target/release/apde", *wanted):
    for family, sizes in SIZES.items():
        for size in sizes if not wanted or family.__name__ in wanted else []:
            text, began = family(size, np.random.default_rng(size)), time.perf_counter()
            run = subprocess.run([apde, "solve", "-", "--json", "--prove"], input=text, capture_output=True, text=True)
            seconds, result = time.perf_counter() - began, json.loads(run.stdout)
            peer = highs(text) if family in PROGRAMS else ""
            print(f"{family.__name__} {size}: {seconds:.2f} s, {result['ending']} {result['objective']:.9g}; {peer}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
