#!/usr/bin/env python3
"""Times certrec as a whole process: on the examples, on large programs, and beside SymPy, Maxima and Giac.

Usage: processes.py BINARY. It prints Markdown. A peer that is not installed is left out, with a note.
Every answer, certrec's too, is evaluated at one size and compared with plain iteration.
"""

import importlib.util
import json
import math
import os
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
QUICKSORT = str(ROOT / "examples/qsort.cert")
CHECKED_AT = 12
OWN_RUNS, ROUNDS, SHORT_ROUNDS, LARGE_RUNS = 15, 5, 40, 5
MOST_SECONDS = 20

# The right side of T(n), and T(0), T(1), ...
RECURRENCES: dict[str, tuple[str, list[int]]] = {
    "Hanoi": ("2*T(n-1) + 1", [0]),
    "triangular numbers": ("T(n-1) + n", [0]),
    "sum of cubes": ("T(n-1) + n^3", [0]),
    "harmonic numbers": ("T(n-1) + 1/n", [0]),
    "resonant toll": ("2*T(n-1) + 2^n", [1]),
    "exponential toll": ("2*T(n-1) + n*3^n", [1]),
    "Fibonacci": ("T(n-1) + T(n-2)", [0, 1]),
    "calls of Fibonacci": ("T(n-1) + T(n-2) + 1", [1, 1]),
    "repeated root": ("4*T(n-1) - 4*T(n-2)", [1, 4]),
    "complex roots": ("2*T(n-1) - 2*T(n-2)", [1, 2]),
    "one or two steps": ("1 + T(n-1)/2 + T(n-2)/2", [0, 1]),
    "third order": ("6*T(n-1) - 11*T(n-2) + 6*T(n-3)", [0, 1, 5]),
    "factorial": ("n*T(n-1)", [1]),
    "Catalan, by ratio": ("(4*n-2)/(n+1)*T(n-1)", [1]),
    "quicksort, differenced": ("(n+1)/n*T(n-1) + 2*(n-1)/n", [0]),
    "derangements": ("(n-1)*(T(n-1) + T(n-2))", [1, 0]),
    "quicksort": ("n - 1 + 2/n*sum(T(i), i, 0, n-1)", [0]),
    "random descent": ("1 + 1/n*sum(T(i), i, 0, n-1)", [0]),
    "binary search": ("T(floor(n/2)) + 1", [0]),
    "merge sort": ("T(floor(n/2)) + T(n - floor(n/2)) + n - 1", [0, 0]),
}


@dataclass
class Timing:
    milliseconds: float
    megabytes: float
    output: str


def timed(command: list[str], runs: int) -> Timing:
    """The median time of the runs, with the last one's output and peak memory."""
    times: list[float] = []
    peak, text = 0, ""
    for _ in range(runs):
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=folder)
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
            peak = os.wait4(process.pid, 0)[2].ru_maxrss
            times.append(1000 * (time.perf_counter() - start))
            process.returncode = 0
            output.seek(0)
            text = output.read()
    return Timing(statistics.median(times), peak / 1024, text)


def in_turn(commands: list[list[str]], rounds: int = ROUNDS) -> list[Timing]:
    """Medians over rounds of all the commands, so that a slow spell of the machine falls on each alike."""
    all_runs: list[list[Timing]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, runs in zip(commands, all_runs):
            is_stuck = runs and runs[0].milliseconds > 500 * MOST_SECONDS
            if not is_stuck:
                # The first of two runs warms the caches, which the previous command has emptied.
                runs.append([timed(command, 1) for _ in range(2)][-1])
    median = statistics.median
    return [Timing(median(run.milliseconds for run in runs), runs[-1].megabytes, runs[-1].output) for runs in all_runs]


def evaluated(formula: str, names: dict[str, object]) -> object:
    """A formula of this file or of a report, in Python's arithmetic."""
    python = re.sub(r"sum\((.*), (\w), (\w+), ([^,()]+)\)", r"sum(\1 for \2 in range(\3, \4 + 1))", formula)
    python = re.sub(r"(?<![<>!=])=(?!=)", "==", python).replace("^", "**")
    functions = {"H": lambda n: sum(1 / k for k in range(1, n + 1)), "binomial": math.comb, "mod": lambda a, b: a % b}
    return eval(python, {**vars(math), **functions, "true": True, **names})


def true_value(right: str, first: list[int]) -> float:
    @cache
    def at(n: int) -> Fraction:
        return Fraction(first[n] if n < len(first) else str(evaluated(right, {"T": at, "n": n})))

    return float(at(CHECKED_AT))


def own_value(output: str) -> float | None:
    cases = json.loads(output)["solution"].get("exact", [])
    at: dict[str, object] = {"n": CHECKED_AT}
    values = (evaluated(case["value"], at) for case in cases if evaluated(case["when"], at))
    return next((float(str(value)) for value in values), None)


def peer_value(output: str) -> float | None:
    # After a complaint, what is printed is no answer.
    if re.search("Unable to|an error", output):
        return None
    numbers = re.findall(r"^\s*(?:value )?(-?\d+\.?\d*(?:[eE][-+]?\d+)?)\s*$", output, re.MULTILINE)
    return float(numbers[-1]) if numbers else None


def sympy(right: str, first: list[int]) -> list[str]:
    right = re.sub(r"sum\((.*), (\w), (\w+), ([^,()]+)\)", r"Sum(\1, (\2, \3, \4))", right)
    script = (
        f"from sympy import *; n = Symbol('n', integer=True); T = Function('T');"
        f"s = rsolve(T(n) - sympify('{right}', {{'n': n, 'T': T}}), T(n), {{T(k): v for k, v in enumerate({first})}});"
        f"print(re(N(s.subs(n, {CHECKED_AT}).doit())))"
    )
    return [sys.executable, "-c", script]


def maxima(right: str, first: list[int]) -> list[str]:
    start = ", ".join(f"T({k}) = {value}" for k, value in enumerate(first))
    script = (
        f"display2d: false$ load(solve_rec)$ s: solve_rec(T(n) = {right}, T(n), {start})$"
        f'v: ev(subst(n = {CHECKED_AT}, rhs(s)), nouns, eval)$ if s # false then print("value", float(realpart(v)))$'
    )
    return ["maxima", "--very-quiet", f"--batch-string={script}"]


def giac_call(right: str, first: list[int]) -> str:
    start = ", ".join(f"u({k}) = {value}" for k, value in enumerate(first))
    # To Giac, i is the imaginary unit.
    right = re.sub(r"\bi\b", "k", right).replace("T(", "u(")
    return f"rsolve(u(n) = {right}, u(n), [{start}])"


def giac(right: str, first: list[int]) -> list[str]:
    return ["giac", f"evalf(re(subst({giac_call(right, first)}[0], n = {CHECKED_AT})))"]


def certrec(binary: str, right: str, first: list[int]) -> list[str]:
    text = "; ".join([f"T(n) = {right}", *(f"T({k}) = {value}" for k, value in enumerate(first))])
    return [binary, "solve", text, "--format", "json"]


def verdict(value: float | None, wanted: float) -> str:
    if value is None:
        return "no answer"
    return "right" if math.isclose(value, wanted, rel_tol=1e-6, abs_tol=1e-6) else "wrong"


def compare_with_peers(binary: str) -> None:
    peers: dict[str, Callable[[str, list[int]], list[str]]] = {"SymPy": sympy, "Maxima": maxima, "Giac": giac}
    present = {
        "SymPy": importlib.util.find_spec("sympy"),
        "Maxima": shutil.which("maxima"),
        "Giac": shutil.which("giac"),
    }
    for name in [name for name in peers if not present[name]]:
        print(f"{name} is not installed.\n")
        del peers[name]
    print(f"| Recurrence | certrec | {' | '.join(peers)} |\n|---|---|{'---|' * len(peers)}")
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    for title, (right, first) in RECURRENCES.items():
        wanted = true_value(right, first)
        commands = [certrec(binary, right, first), *(peer(right, first) for peer in peers.values())]
        own, *runs = in_turn(commands)
        own_verdict = verdict(own_value(own.output), wanted)
        cells = [f"{own.milliseconds:.1f}" if own_verdict == "right" else own_verdict]
        for name, run in zip(peers, runs):
            word = verdict(peer_value(run.output), wanted)
            cells.append(f"{run.milliseconds:.0f}" if word == "right" else word)
            if word == own_verdict == "right":
                ratios[name].append(run.milliseconds / own.milliseconds)
        print(f"| {title} | {' | '.join(cells)} |", flush=True)
    medians = [f"{statistics.median(own):.0f}× on {len(own)}" if own else "" for own in ratios.values()]
    print(f"| Median ratio, where both are right | | {' | '.join(medians)} |\n")


def running_giac(right: str, first: list[int]) -> float:
    """The milliseconds of one call. Giac's `time` repeats it, and gives the processor's time and then the real one."""
    output = timed(["giac", f"time({giac_call(right, first)})"], 1).output
    return 1000 * float(re.findall(r"^\[\S+,(\S+)\]$", output, re.MULTILINE)[-1])


def giac_at_its_prompt(right: str, first: list[int]) -> float:
    """The milliseconds that one more line takes in an open session, with its reading and printing."""

    def session(lines: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            text, start = f"{giac_call(right, first)}\n" * lines, time.perf_counter()
            subprocess.run(["giac"], input=text, text=True, capture_output=True, cwd=folder, check=False)
            return 1000 * (time.perf_counter() - start)

    return (session(1 + SHORT_ROUNDS) - session(1)) / SHORT_ROUNDS


def compare_with_running_giac(binary: str) -> None:
    if not shutil.which("giac"):
        return
    print("| Recurrence | certrec | With `--no-validate` | Giac at its prompt | Giac by its `time` |\n|---|---|---|---|---|")
    ratios: list[list[float]] = []
    for title, (right, first) in RECURRENCES.items():
        wanted, command = true_value(right, first), certrec(binary, right, first)
        values = [own_value(timed(command, 1).output), peer_value(timed(giac(right, first), 1).output)]
        if all(verdict(value, wanted) == "right" for value in values):
            start, *runs = in_turn([[binary, "--version"], command, [*command, "--no-validate"]], SHORT_ROUNDS)
            own = [run.milliseconds - start.milliseconds for run in runs]
            measures = (giac_at_its_prompt, running_giac)
            peers = [statistics.median(measure(right, first) for _ in range(ROUNDS)) for measure in measures]
            ratios.append([peer / own[0] for peer in peers])
            print(f"| {title} | {' | '.join(f'{time:.2f}' for time in own + peers)} |", flush=True)
    medians = [f"{statistics.median(column):.2f}×" for column in zip(*ratios)]
    print(f"| Median of Giac's time over ours | | | {' | '.join(medians)} |\n")


def time_examples(binary: str) -> None:
    runs = {path.stem: timed([binary, "extract", str(path)], OWN_RUNS) for path in (ROOT / "examples").glob("*.cert")}
    slowest = max(runs, key=lambda name: runs[name].milliseconds)
    print(f"| `extract` on the {len(runs)} examples | |\n|---|---|")
    print(f"| Median | {statistics.median(run.milliseconds for run in runs.values()):.1f} ms |")
    print(f"| Slowest ({slowest}) | {runs[slowest].milliseconds:.0f} ms |")
    start, quicksort = in_turn([[binary, "--version"], [binary, "extract", QUICKSORT]], SHORT_ROUNDS)
    print(f"| Quicksort | {quicksort.milliseconds:.1f} ms |")
    print(f"| `certrec --version`, for comparison | {start.milliseconds:.1f} ms |")
    print(f"| Most memory | {max(run.megabytes for run in runs.values()):.0f} MB |\n")


def time_large_programs(binary: str) -> None:
    loop = "def f{0} n = if n then {1} else (charge 1; f{0} (n - 1))\n"
    programs: dict[str, tuple[int, Callable[[int], str]]] = {
        "Definitions that each call the last": (
            200,
            lambda count: "".join(loop.format(k, f"f{k - 1} 0" if k else "()") for k in range(count)),
        ),
        "Loops that the entry calls in turn": (
            200,
            lambda count: "".join(loop.format(k, "()") for k in range(count))
            + "def main n = "
            + "; ".join(f"f{k} n" for k in range(count)),
        ),
        "Coin flips in a row": (
            10,
            lambda count: "def main n = " + "(if flip 0.5 then charge n else ());\n" * count + "()",
        ),
        "`if`s on the size in a row": (
            10,
            lambda count: "def main n = " + "; ".join(f"(if n > {k} then charge 1 else ())" for k in range(count)),
        ),
    }
    print("| Program | Count | ms | Ten times the count, ms | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for title, (count, program) in programs.items():
            times: list[float] = []
            for size in (count, 10 * count):
                path = Path(folder, "large.cert")
                path.write_text(program(size))
                run = timed([binary, "extract", str(path), "--format", "json"], LARGE_RUNS)
                if "exact" not in json.loads(run.output)["cost"]:
                    sys.exit(f"not solved: {title}, {size}")
                times.append(run.milliseconds)
            print(f"| {title} | {count} | {times[0]:.0f} | {times[1]:.0f} | {times[1] / times[0]:.0f} |", flush=True)
    sampling = timed([binary, "run", QUICKSORT, "--set", "n=1000", "--samples", "1000"], LARGE_RUNS)
    print(f"\n1,000 samples of quicksort at n = 1,000: {sampling.milliseconds / 1000:.2f} s\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for measure in (time_examples, time_large_programs, compare_with_peers, compare_with_running_giac):
        measure(str(Path(sys.argv[1]).resolve()))
