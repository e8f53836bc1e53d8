"""The paper's own examples, through the production loops."""

import itertools
import math
import random

import pytest

import fms_opt
from fms_opt import _core
from tests.loads import fixed_cost_load

# Table 1: the nodes that each node leads to, counted from 1.
TABLE_1 = {
    1: [2, 3, 4, 5, 6, 7],
    2: [8, 9, 11, 12, 14, 15],
    3: [9, 10, 12, 13, 15],
    4: [11, 12, 14, 15],
    5: [12, 13, 15],
    6: [14, 15],
    7: [15],
}
TABLE_2 = """
    1,2 1,3 1,4 1,5 1,6 1,7 1,8* 2,8 1,9* 2,9 3,9 1,10* 3,10 1,11* 2,11 4,11 1,12* 2,12 3,12 4,12
    5,12 1,13* 3,13 5,13 1,14* 2,14 4,14 6,14 1,15* 2,15 3,15 4,15 5,15 6,15 7,15
"""


def nodes_of(route):
    return [point["node"] for point in route["waypoints"]]


@pytest.mark.parametrize("kernel", _core.KERNELS)
def test_the_worked_example_costs_15_by_1_2_4_5(kernel):
    load = fixed_cost_load(5, {(0, 1): 7, (0, 2): 6, (1, 3): 5, (2, 3): 8, (3, 4): 3})
    solver = _core.Solver(load.core, kernel)
    route = solver.result()["route"]
    assert (route["cost_kg"], [node + 1 for node in nodes_of(route)]) == (15, [1, 2, 4, 5])
    assert [solver.route_to(node)["cost_kg"] for node in (1, 2, 3, 4)] == [
        7,
        6,
        12,
        15,
    ]  # D5, row 1.


def test_table_1_gives_the_35_entries_of_table_2(tmp_path):
    costs = {(a - 1, b - 1): 1 for a, targets in TABLE_1.items() for b in targets}
    fixed_cost_load(15, costs).write(tmp_path)
    for form in ("connections", "expand"):
        listed = fms_opt.inspect(tmp_path, **{form: True}).connections
        spelled = [f"{e.source + 1},{e.target + 1}{'*' * e.slot}" for e in listed]
        assert spelled == TABLE_2.split()
    assert len(spelled) == 35


def test_a_tie_goes_to_the_earlier_entry():
    load = fixed_cost_load(4, {(0, 1): 2, (0, 2): 1, (1, 3): 1, (2, 3): 2})
    assert nodes_of(load.result["route"]) == [0, 1, 3]


def floyd_warshall(count, costs):
    """Figure 3: all three loops."""
    d = [[0 if i == j else costs.get((i, j), math.inf) for j in range(count)] for i in range(count)]
    for k in range(count):
        for i in range(count):
            for j in range(count):
                d[i][j] = min(d[i][j], d[i][k] + d[k][j])
    return d


@pytest.mark.parametrize("seed", range(60))
def test_the_sweep_equals_row_1_of_the_full_algorithm(seed):
    rng = random.Random(seed)
    count, density, span = rng.randint(2, 40), rng.uniform(0.1, 0.9), rng.randint(1, 40)
    costs = {
        (i, j): rng.randint(0, 4000) / 4  # Exact in float32, sums too.
        for j in range(count)
        for i in range(max(0, j - span), j)
        if rng.random() < density
    }
    solver = _core.Solver(fixed_cost_load(count, costs).core)
    row = floyd_warshall(count, costs)[0]
    assert (solver.result()["outcome"] == 0) == (row[-1] < math.inf)
    for node in range(1, count):
        route = solver.route_to(node)
        path = nodes_of(route)
        if row[node] == math.inf:
            assert path == []
        else:
            assert (path[0], path[-1]) == (0, node)
            assert route["cost_kg"] == row[node] == sum(map(costs.get, itertools.pairwise(path)))
