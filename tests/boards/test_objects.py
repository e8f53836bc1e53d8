"""The checks of the core's object files and call graph, each also on a planted fault."""

import pytest

from fms_opt.boards.building import build, compile_command
from fms_opt.boards.processes import output_of
from fms_opt.boards.targets import BOARDS, TARGETS, choose_targets
from tests.boards.toolchains import PROCESSORS, require
from tools.check_objects import WITH_FMA, faults
from tools.stack_bound import FIRMWARE_ENTRY, CallGraph, UnboundedError, stack_bounds

pytestmark = pytest.mark.xdist_group("boards")


def over(targets):
    return pytest.mark.parametrize("target", targets, ids=lambda target: target.name)


def compiled(target, folder, source, *flags):
    require(target)
    (folder / "planted.c").write_text(source)
    output_of([*compile_command(target), *flags, "-c", "planted.c"], folder)
    return [folder / "planted.o"]


@pytest.mark.parametrize(
    "target",
    [
        pytest.param(
            t, id=t.name, marks=[] if t in choose_targets(PROCESSORS) else pytest.mark.builds
        )
        for t in (*TARGETS, WITH_FMA)
    ],
)
def test_the_core_is_clean(target, build_dir):
    require(target)
    assert list(faults(target, build(target, build_dir).core_objects)) == []


@over(choose_targets(PROCESSORS))
def test_a_planted_outside_symbol_is_found(target, tmp_path):
    source = "void *malloc(__SIZE_TYPE__); void *f(void) { return malloc(8); }"
    assert list(faults(target, compiled(target, tmp_path, source))) == [
        "planted.o: refers to malloc"
    ]


@over(choose_targets(PROCESSORS))
@pytest.mark.parametrize("variable", ["static int n", "static int n = 3", "int n"])
def test_planted_writable_data_is_found(target, tmp_path, variable):
    objects = compiled(target, tmp_path, f"{variable}; int f(void) {{ return n++; }}", "-fcommon")
    (fault,) = faults(target, objects)
    assert "writable data" in fault


@over([WITH_FMA, *choose_targets([name for name in PROCESSORS[1:] if name != "cortex-m3"])])
@pytest.mark.parametrize("sum_", ["a * b + c", "c - a * b", "a * b - c"])
def test_a_planted_fused_multiply_add_is_found(target, tmp_path, sum_):
    source = f"float f(float a, float b, float c) {{ return {sum_}; }}"
    able = ["-mfpu=vfpv4"] if target.processor == "armhf" else []
    assert list(faults(target, compiled(target, tmp_path, source, *able))) == []
    (fault,) = faults(target, compiled(target, tmp_path, source, *able, "-ffp-contract=fast"))
    assert "fused multiply-add" in fault


def test_a_planted_fused_vector_is_found(tmp_path):
    (target,) = choose_targets(["aarch64"])
    source = "typedef float v __attribute__((vector_size(16))); v f(v a, v b) { return a * b + a; }"
    objects = compiled(target, tmp_path, source, "-ffp-contract=fast")
    assert list(faults(target, objects)) == ["planted.o: fused multiply-add fmla"]


@over(BOARDS)
def test_every_public_call_has_a_stack_bound(built, target):
    bounds = stack_bounds(built(target.name))
    assert {"fmsopt_open", "fmsopt_solve", "fmsopt_error_text", FIRMWARE_ENTRY} <= bounds.keys()
    assert {"fmsopt_relax_scalar", "fmsopt_scout_links"} & set(bounds["fmsopt_solve"].functions)
    assert max(chain.stack_bytes for chain in bounds.values()) <= 4096


def call_graph(folder, source):
    compiled(BOARDS[0], folder, source, "-O0", "-fcallgraph-info=su,da")
    return CallGraph(folder.glob("*.ci"))


def test_the_bound_is_the_deepest_chain(tmp_path):
    source = """
        static void leaf(void) { volatile char a[1000]; a[0] = 0; }
        static void middle(void) { volatile char a[600]; a[0] = 0; leaf(); }
        static void wide(void) { volatile char a[1400]; a[0] = 0; }
        void f(void) { wide(); middle(); }
    """
    chain = call_graph(tmp_path, source).deepest("f")
    assert chain.functions == ("f", "middle", "leaf")
    assert 1600 <= chain.stack_bytes <= 1648


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("int f(int); int g(int n) { return f(n); } int f(int n) { return g(n); }", "recursive"),
        ("void f(void (*g)(void)) { g(); }", "through a pointer"),
        ("void f(int n) { volatile char a[n]; a[0] = 0; }", "dynamic frame"),
        ("double f(double a) { return a * a; }", "__aeabi_dmul has no known frame"),
    ],
)
def test_a_planted_unbounded_stack_is_refused(tmp_path, source, words):
    with pytest.raises(UnboundedError, match=words):
        call_graph(tmp_path, source).deepest("f")
