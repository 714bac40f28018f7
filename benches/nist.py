"""The share of runs that reach NIST's certified sum of squares, with no bounds or starts, over ten seeds.

    python benches/nist.py FOLDER [APDE [FLAG...]]

FOLDER holds the 27 `.dat` files of the nonlinear regressions in NIST's Statistical Reference Datasets.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

SEEDS = range(1, 11)


def read(path):
    """The fit as a problem, and its certified sum of squares."""
    page = path.read_text()
    response, model = re.search(r"^\s*(y|log\[y\])\s*=(.*?)\+\s*e\s*$", page, re.M | re.S).groups()
    heading, *rows = page[page.rindex("Data:") + 5 :].strip().splitlines()
    columns = zip(*([float(value) for value in row.split()] for row in rows if row.strip()))
    lines = [f"let {name} = {list(column)}" for name, column in zip(heading.split(), columns)]
    residual = f"{response} - ({' '.join(model.split())})"
    for theirs, ours in [("[", "("), ("]", ")"), ("**", "^"), ("arctan", "atan"), ("log", "ln")]:
        residual = residual.replace(theirs, ours)
    residual = re.sub(r"\b(y|x\d?)\b", r"\1[i]", residual)
    lines.append(f"minimize sum(i = 1..length(y), ({residual})^2)")
    return "\n".join(lines), float(re.search(r"Residual Sum of Squares:\s*(\S+)", page)[1])


def main(folder, apde="target/release/apde", *flags):
    total = 0
    paths = sorted(Path(folder).glob("*.dat"))
    for path in paths:
        text, certified = read(path)
        hits = 0
        for seed in SEEDS:
            command = [apde, "solve", "-", "--json", "--seed", str(seed), *flags]
            found = json.loads(subprocess.run(command, input=text, capture_output=True, text=True).stdout)
            # One sum is certified as 1e-25, which is only the rounding of its data.
            hits += found["objective"] <= certified * (1 + 1e-6) + 1e-20
        total += hits
        print(f"{path.stem}: {hits} of {len(SEEDS)}", flush=True)
    print(f"{total} of {len(paths) * len(SEEDS)} runs")


if __name__ == "__main__":
    main(*sys.argv[1:])
