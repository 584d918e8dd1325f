"""Plain Python gives the same in a kernel, or is refused."""

import math
import random
import runpy
import traceback
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pytest

from remod import where
from remod.tracing.graph import TraceError
from tests.tracing.ways import in_kernels, in_python, trace

# Halves, so that float32 is exact, and comparisons often tie.
HOURS = np.array([(x / 2, y) for x in range(-6, 7) for y in (-2, 0, 0.5, 3)])
CANDIDATES = np.arange(-7, 9) / 2
SAME, REFUSED = [], []
STATE, HISTORY, COUNT = {"on": False}, [], 0


def same(function):
    SAME.append(function)
    return function


def refused(message):
    return lambda function: REFUSED.append((function, message))


@same
def if_elif_else(x, y, z, book):
    if x > y:
        result = x + book(1)
    elif x == z or y != 0:
        result = y
    else:
        book(z)
        result = 7
    return result


@same
def early_return(x, y, z, book):
    if x <= 0:
        return -1
    book(x)
    if not y:
        return z
    return book(y)


@same
def loop_with_continue_break_and_else(x, y, z, book):
    total = 0
    for step in range(4):
        if step == x:
            continue
        total += book(step)
        if total > z + 3:
            break
    else:
        total += 100
    return total


@same
def long_loop_with_branches(x, y, z, book):
    total = 0
    for step in range(40):
        if x * step < z:
            continue
        if step % 2 and y > 0:
            total += 1
    return total


@same
def bounded_while(x, y, z, book):
    count = 0
    while count < 5 and x > z:
        x, count = x - 1, count + 1
    return count


@same
def and_or_not_stop_early_and_give_their_operand(x, y, z, book):
    return (x and book(y)) + (y or book(z)) + (not x > 0) + (z if x > 0 else book(2))


@same
def chained_comparisons(x, y, z, book):
    return (0 < x <= z) + 2 * (y < x < book(z)) + 4 * (x in (1, 2, y)) + 8 * ((x > 0) is True)


@same
def any_and_all_stop_early(x, y, z, book):
    found = any(book(v) > 1 for v in (x, y, z))
    return found + 2 * all([x, y > 0]) + 4 * all(x > h / 9 for h in range(24)) + 8 * any([])


@same
def builtins(x, y, z, book):
    book(sorted([x, y, z])[1] + max([(x, y), (z, 1)])[1] + min([x, y, z], key=abs))
    return min(x, y, 1) + max(v for v in (x, z)) + sum([x, y]) + abs(z) + max([x], default=0)


@same
def whole_numbers(x, y, z, book):
    book(x // 2 + x % 2 + 7 // (y - 1) + 7 % (y - 1) + divmod(z, -1.5)[1] + (x * 98) % 49)
    return round(x) + int(z) + math.floor(x) + math.ceil(z) + bool(y) + float(x > 0)


@same
def math_functions(x, y, z, book):
    book(math.tanh(50 * x) + math.hypot(x, y) + math.log(4 + x, 2) + math.log10(5 + z) + 2**x)
    return math.sqrt(abs(x)) + math.exp(y) + math.sin(z) * math.cos(x) + (4 + x) ** 0.5 + z**3


@same
def a_branch_that_would_fail_is_not_felt(x, y, z, book):
    if y > 0:
        book(x / y + math.log(y))
    return 1 / z if z else 0


@same
def numpy_functions(x, y, z, book):
    book(np.interp(x, [-1, 0, 2], [5, y, 1]) + np.sign(z) + np.clip(x, None, z) + np.sum(2.0))
    return np.where(x > y, x, z) + np.mean([x, y]) + np.maximum(x, np.float64(1) * z)


@same
def more_numpy_functions(x, y, z, book):
    book(np.log2(4 + x) + np.sqrt(4 + z) + np.power(2, y) + np.isfinite(x) + np.isnan(y))
    return np.round(x) + np.floor(z) + np.ceil(z) + np.square(y) + np.min([x, z]) + bool([x])


@same
def numpy_arrays(x, y, z, book):
    values = np.array([x, y, z]) * np.array([1, 2, 3])
    book(np.sum(np.maximum(values, 0)) + np.max(values) + (np.arange(3) * x).sum())
    return np.dot(values, [1, 0, 2]) + np.sum(np.where(x > np.arange(3), z, 1))


@same
def lists_and_dicts_changed_in_branches(x, y, z, book):
    picked, table = [v for v in (x, y) if v > 0], {"a": 1}
    add = picked.append
    if z > 0:
        add(z)
    if y > 1:
        table["b"] = x
    return len(picked) + sum(picked) + 10 * sum(table.values())


@same
def none_and_text_in_branches(x, y, z, book):
    best = None
    if x > 0:
        best = y
    mode = "high" if z > 1 else "low"
    return (0 if best is None else best) + {"high": 10, "low": 20}[mode]


@same
def inner_function_with_nonlocal(x, y, z, book):
    total = 0

    def add(value):
        nonlocal total
        total += value

    if x > 0:
        add(y)
    _ = [add(1) if v > z else 0 for v in (x, y)]
    return total


@same
def iterator_read_in_a_branch(x, y, z, book):
    numbers = iter([1, 2, 3])
    if x > 0:
        book(next(numbers))
    book(any(v > z for v in (x, y, 0)))
    return next(numbers) + _first_positive(v for v in (y, z))


@same
def match_and_walrus(x, y, z, book):
    found = 0
    if y > 0:
        match (x, z):
            case (1, found):
                book(1)
    return found + (gap if (gap := x - z) > 0 else 0)


@dataclass
class Counter:
    count: float = 0

    def add_if(self, test):
        if not test:
            return
        self.count += 1


def _first_positive(values):
    for value in values:
        if value > 0:
            return value
    return 0


def _positives(*values):
    for value in values:
        if value > 0:
            yield value


@same
def helpers_objects_and_generators(x, y, z, book):
    counter = Counter()
    counter.add_if(x > 0)
    counter.add_if(y > z)
    book(sum(_positives(x, y, z)) + isinstance(x, float))
    return counter.count + sum(_first_positive([x - step, y - step]) for step in range(12))


@same
def try_around_what_is_known(x, y, z, book):
    try:
        return {}["factor"] * x
    except KeyError:
        return where(x > y, x / 2, z)


@refused("looked up in a dict")
def dict_lookup(x, y, z, book):
    return {1: 5}.get(x, 0)


@refused("index of a table of numbers")
def index(x, y, z, book):
    return ["one", "two"][int(x)]


@refused("more than 256 ways")
def endless_while(x, y, z, book):
    while x > 0:
        x -= 1


@refused("raises nothing")
def caught_division(x, y, z, book):
    try:
        return x / y
    except ZeroDivisionError:
        return 0


@refused("an argument of this function")
def swallowed_refusal(x, y, z, book):
    try:
        return math.gamma(x)
    except Exception:
        return 0


@refused("raises nothing")
def suppressed_division(x, y, z, book):
    with suppress(ZeroDivisionError):
        book(x / y)


@refused("write `not`")
def tilde(x, y, z, book):
    return ~(x > 0)


@refused("random number")
def chance(x, y, z, book):
    return x if random.random() < 0.001 else y


@refused("global variable")
def global_counter(x, y, z, book):
    global COUNT
    COUNT += 1


@refused("changes `STATE`")
def latch_in_a_global_dict(x, y, z, book):
    if x > 0:
        STATE["on"] = True
    return STATE["on"]


@refused("changes `HISTORY`")
def history_in_a_global_list(x, y, z, book):
    HISTORY.append(1)


@refused("changes a default")
def history_in_a_default(x, y, z, book, seen=[]):  # noqa: B006
    seen.append(x)


@pytest.fixture(scope="module")
def compiled():
    return in_kernels(SAME, HOURS, CANDIDATES)


@pytest.mark.parametrize("function", SAME)
def test_python_float64_and_lanes_agree(function, compiled):
    expected = in_python(function, HOURS, CANDIDATES)
    exact, lanes = (results[SAME.index(function)] for results in compiled)
    np.testing.assert_allclose(exact, expected, rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(lanes, expected, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize(("function", "message"), REFUSED)
def test_what_cannot_be_compiled_is_refused_at_its_place(function, message):
    with pytest.raises(TraceError, match=message) as caught:
        trace(function)
    frames = [frame.name for frame in traceback.extract_tb(caught.tb)]
    assert function.__name__ in frames or f"{__file__}, line" in str(caught.value)


def test_a_variable_that_only_one_branch_sets_is_an_error():
    def forgot_else(x, y, z, book):
        if x > 0:
            wish = 1
        return wish

    with pytest.raises(UnboundLocalError, match="needs a value in each"):
        trace(forgot_else)


def test_a_function_without_source_still_branches():
    function = eval("lambda x, y, z, book: book(min(x, z)) if x > 0 and y else 3")
    exact, _ = in_kernels([function], HOURS, CANDIDATES)
    np.testing.assert_array_equal(exact[0], in_python(function, HOURS, CANDIDATES))


def test_the_hour_of_the_day_is_exact_all_year():
    def clock(x, y, z, book):
        book(int(x / 24) + x // 168)
        return x % 24

    hours = np.arange(8760.0)
    for results in in_kernels([clock], np.c_[hours, hours], CANDIDATES):
        np.testing.assert_array_equal(results[0, :, 0].T, [hours % 24, hours // 24 + hours // 168])


def random_program(rng):
    def number(depth):
        if not depth:
            return rng.choice(["x", "y", "z", "a", "b", "1", "-2", "0", "0.5"])
        form = rng.choice(
            [
                *("({} + {})", "({} - {})", "(2 * {})", "min({}, {})", "max([{}, {}])", "abs({})"),
                *("book({})", "({} if TEST else {})", "({} or {})", "sum(kept)", "helper({}, {})"),
            ]
        )
        return form.format(number(depth - 1), number(depth - 1)).replace("TEST", test(0), 1)

    def test(depth):
        if depth and rng.random() < 0.5:
            form = rng.choice(["({} and {})", "({} or {})", "(not {})", "any([{}, {}])"])
            return form.format(test(depth - 1), test(depth - 1))
        return f"({number(depth)} {rng.choice(['<', '<=', '==', '!=', '>'])} {number(0)})"

    def block(depth, in_loop):
        lines = []
        for _ in range(rng.randint(1, 2)):
            kind = rng.choice(["set", "act", *["if", "if", "for"] * bool(depth)])
            if kind == "set":
                lines.append(f"{rng.choice('ab')} {rng.choice(['=', '+='])} {number(2)}")
            elif kind == "act":
                lines.append(f"{rng.choice(['book', 'book', 'kept.append'])}({number(1)})")
            elif kind == "for":
                lines += ["for _ in range(2):", *block(depth - 1, True)]
            else:
                lines += [f"if {test(1)}:", *block(depth - 1, in_loop)]
                if rng.random() < 0.4:
                    jumps = [f"return {number(1)}", *["continue", "break"] * in_loop]
                    lines.append(f"    {rng.choice(jumps)}")
                if rng.random() < 0.5:
                    lines += [rng.choice(["else:", f"elif {test(0)}:"]), *block(depth - 1, in_loop)]
        return [f"    {line}" for line in lines]

    body = "\n".join(block(2, False) + block(2, False))
    return f"(x, y, z, book):\n    a, b, kept = x, z, []\n{body}\n    return a - b + sum(kept)\n"


def test_random_programs_agree(tmp_path):
    sources = [random_program(random.Random(seed)) for seed in range(60)]
    helper = "def helper(p, q):\n    if p > q:\n        return q + 1\n    return p\n"
    path = tmp_path / "programs.py"
    path.write_text(helper + "".join(f"def f{n}{source}" for n, source in enumerate(sources)))
    names = runpy.run_path(str(path))
    functions = [names[f"f{n}"] for n in range(len(sources))]
    results = zip(sources, functions, *in_kernels(functions, HOURS, CANDIDATES), strict=True)
    for source, function, exact, lanes in results:
        expected = in_python(function, HOURS, CANDIDATES)
        np.testing.assert_array_equal(exact, expected, source)
        np.testing.assert_array_equal(lanes, expected, source)
