"""Random models, written as LP and as MPS by highspy and by PuLP, against HiGHS's status and optimum.

    pip install highspy pulp
    python benches/model_files.py [APDE] [COUNT]
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy
import pulp

INF = highspy.kHighsInf
STATUS = highspy.HighsModelStatus
ENDINGS = {STATUS.kOptimal: ["optimal"], STATUS.kInfeasible: ["infeasible"], STATUS.kUnbounded: ["unbounded"]}


def model(source):
    number = lambda: round(source.uniform(-9, 9), source.choice([0, 0, 1, 3]))
    columns = []
    for _ in range(source.randint(1, 7)):
        low, high = sorted([number(), number()])
        bounds = source.choice([(0, INF), (0, INF), (low, high), (low, high), (-INF, high), (low, INF), (-INF, INF), (0, 1), (low, low)])
        whole = source.random() < 0.3 and bounds[1] - bounds[0] >= 1
        columns.append((number(), *bounds, whole))
    rows = []
    for _ in range(source.randint(1, 5)):
        terms = {k: number() or 1.0 for k in source.sample(range(len(columns)), source.randint(1, len(columns)))}
        low, high = sorted([3 * number(), 3 * number()])
        low, high = round(low, 3), round(high, 3)
        rows.append((terms, *source.choice([(-INF, high), (-INF, high), (low, INF), (low, INF), (low, high), (low, low)])))
    return columns, rows, source.random() < 0.5, source.choice([0, number()])


def by_highs(columns, rows, maximize, constant):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("time_limit", 10)
    # Presolve may not tell an infeasible model from an unbounded one.
    highs.setOptionValue("presolve", "off")
    for k, (cost, low, high, whole) in enumerate(columns):
        highs.addCol(cost, low, high, 0, [], [])
        highs.changeColIntegrality(k, highspy.HighsVarType.kInteger if whole else highspy.HighsVarType.kContinuous)
    for terms, low, high in rows:
        highs.addRow(low, high, len(terms), list(terms), list(terms.values()))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if maximize else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(constant)
    return highs


def by_pulp(columns, rows, maximize):
    problem = pulp.LpProblem("model", pulp.LpMaximize if maximize else pulp.LpMinimize)
    end = lambda bound: None if abs(bound) == INF else bound
    make = getattr(problem, "add_variable", pulp.LpVariable)
    x = [make(f"x_({k},a)", end(low), end(high), "Integer" if whole else "Continuous") for k, (_, low, high, whole) in enumerate(columns)]
    problem += pulp.lpSum(column[0] * variable for column, variable in zip(columns, x))
    for terms, low, high in rows:
        side = pulp.lpSum(by * x[k] for k, by in terms.items())
        for holds in [side == low] if low == high else [side >= low if low > -INF else None, side <= high if high < INF else None]:
            if holds is not None:
                problem += holds
    return problem


def main(apde="target/release/apde", count="500"):
    wrong = files = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(count)):
            columns, rows, maximize, constant = model(random.Random(seed))
            highs, problem = by_highs(columns, rows, maximize, constant), by_pulp(columns, rows, maximize)
            # PuLP writes no constant.
            for name, write, lost in [("h.lp", highs.writeModel, 0), ("h.mps", highs.writeModel, 0), ("p.lp", problem.writeLP, constant), ("p.mps", problem.writeMPS, constant)]:
                path = Path(folder, name)
                write(str(path))
                if name == "h.lp":
                    highs.run()
                    status, optimum = highs.getModelStatus(), highs.getObjectiveValue()
                done = subprocess.run([apde, "solve", path, "--prove", "--json"], capture_output=True, text=True)
                result = json.loads(done.stdout)
                is_right = result.get("ending") in ENDINGS.get(status, ["infeasible", "unbounded"])
                if is_right and status == STATUS.kOptimal:
                    is_right = abs(result["objective"] + lost - optimum) <= 1e-6 * max(1, abs(optimum))
                files, wrong = files + 1, wrong + (not is_right)
                if not is_right:
                    print(seed, name, status.name, optimum, result.get("ending"), result.get("objective"), result.get("error", ""), flush=True)
    print(f"{files - wrong} of {files} files agree")
    return wrong > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
