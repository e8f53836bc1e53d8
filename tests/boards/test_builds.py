"""Any build gives the right digest, a compile error or a named refusal: never other bits."""

import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fms_opt.api.plan import make_load
from fms_opt.boards import running, sources
from fms_opt.boards.building import Build, board_link_flags, build, compile_command
from fms_opt.boards.processes import call, output_of
from fms_opt.boards.targets import BOARDS, Tool, choose_targets, cortex_m, mps2
from tests.boards.toolchains import (
    SOLVE_FILES,
    TO_NEAREST,
    answers,
    digest_of,
    require,
    require_on_x86,
)
from tests.manual import PAGES
from tools.board_figures import FLIGHT, measure
from tools.check_objects import faults
from tools.stack_bound import FIRMWARE_ENTRY, stack_bounds

pytestmark = pytest.mark.xdist_group("boards")
CSRC = sources.source_folder()
M4F = BOARDS[0]
REFUSAL = "arithmetic is not exact"


def unguarded(target, *flags):
    """The target with the compiler's own floating-point defaults, and these flags."""
    return replace(target, flags=(*target.flags, *flags), last_flags=())


def x86(compiler, flags):
    require_on_x86(compiler)
    (target,) = choose_targets([f"x86-64-{compiler}-O2"])
    return unguarded(target, *flags.split())


def assert_right(built, loads, **options):
    for load in loads:
        for kernel in built.target.kernels:
            report = running.run(built, load.files, ["--kernel", kernel], **options)
            assert report.facts.get("digest") == digest_of(load), report.text
    return report


@pytest.mark.builds
@pytest.mark.parametrize(
    ("compiler", "flags"), [("gcc", "-O3 -march=haswell -flto"), ("clang", "-O2 -mfma")]
)
def test_default_flags_on_a_processor_that_can_fuse(compiler, flags, loads, build_dir):
    assert_right(build(x86(compiler, flags), build_dir), loads)


@pytest.mark.builds
@pytest.mark.parametrize("level", ["-O0", "-Og", "-O1", "-O2", "-O3", "-Os"])
def test_each_level_keeps_the_bits_and_the_stack_at_any_alignment(level, loads, build_dir):
    """GCC's defaults on a Cortex-M4F, with unaligned access trapped and the files at odd places."""
    require(M4F)
    built = build(
        unguarded(M4F, level, "-UFMSOPT_ALIGNED_FILES", "-DFMSOPT_TRAP_UNALIGNED"), build_dir
    )
    assert list(faults(M4F, built.core_objects)) == []
    for skew_bytes in (0, 1, 2):
        report = assert_right(built, loads, skew_bytes=skew_bytes)
    bounds = {name: chain.stack_bytes for name, chain in stack_bounds(built).items()}
    assert int(report.facts["stack_bytes"]) <= bounds[FIRMWARE_ENTRY] <= 4096
    assert max(bounds.values()) <= 4096


def test_the_trap_on_unaligned_access_is_real(tmp_path):
    require(M4F)
    (tmp_path / "odd.c").write_text("int main(void) { return *(volatile int *)0x20010001; }")
    files = [tmp_path / "odd.c", *(CSRC / name for name in M4F.board.sources)]
    firmware = Build(M4F, tmp_path)
    line = [*compile_command(M4F), *files, *board_link_flags(M4F.board), "-o", firmware.program]
    for flags, status in (([], 0), (["-DFMSOPT_TRAP_UNALIGNED"], 70)):
        output_of([*line, *flags])
        assert running.run(firmware, [b""] * 3).status == status


def test_a_build_for_aligned_files_refuses_others(built, load):
    assert "misaligned" in running.run(built("cortex-m4f"), load.files, skew_bytes=2).complaint


@pytest.mark.builds
def test_unaligned_files_cost_what_the_manual_says(built, build_dir):
    stated = re.search(
        r"up to (\d+) % more instr.* (\d+) kB", PAGES["microcontrollers.md"].read_text()
    )
    load = make_load("YYZ", "AMS", FLIGHT | {"weather": "demo"})
    aligned = built("cortex-m4f")
    other = build(replace(M4F, flags=(*M4F.flags, "-UFMSOPT_ALIGNED_FILES")), build_dir)
    percent = 100 * (
        measure(other, load)["instructions"] / measure(aligned, load)["instructions"] - 1
    )
    more_kb = (other.core_code_bytes() - aligned.core_code_bytes()) / 1000
    print(f"{percent:.1f} % more instructions, {more_kb:.1f} kB more code")
    assert 0 < percent <= int(stated[1])
    assert 0 < more_kb <= int(stated[2])


def armv8(name, cpu, fpu, machine, flash, ram, image):
    board = replace(
        mps2(machine, image),
        sources=(*sources.CORTEX_M, str(Path(__file__).with_name("plain_port.c"))),
        link_flags=(f"-Wl,--defsym=flash_address={flash},--defsym=ram_address={ram}",),
    )
    return unguarded(cortex_m(name, cpu, fpu, board), "-O1", f"-I{CSRC / 'port'}")


OTHERS = {
    "M0 code, on an M3": unguarded(
        cortex_m("cortex-m0", "cortex-m0", None, mps2("mps2-an385", soft_float=True)), "-O1"
    ),
    "M33": armv8("m33", "cortex-m33", "fpv5-sp-d16", "mps2-an505", 1 << 28, 0x38000000, 1 << 31),
    "M55": armv8("m55", "cortex-m55", "auto", "mps3-an547", 0, 0x21000000, 0x60000000),
    "M4F by Clang": replace(
        unguarded(M4F, "--target=arm-none-eabi", "--ld-path=arm-none-eabi-ld"),
        compiler=Tool("clang", ("clang",)),
    ),
    "RV32": unguarded(*choose_targets(["rv32"])),
    "AArch64": unguarded(*choose_targets(["aarch64"]), "-march=armv8.3-a"),
}


@pytest.mark.builds
@pytest.mark.parametrize("name", OTHERS)
def test_default_flags_on_other_processors(name, loads, build_dir):
    require(M4F, OTHERS[name])
    assert_right(build(OTHERS[name], build_dir), loads)


@pytest.mark.parametrize(
    "line",
    [
        *(f"{cc} {flag}" for cc in ("gcc", "clang") for flag in ("-ffast-math", "-Ofast")),
        "gcc -mfpmath=387",
        "clang -m32 -mno-sse -ffreestanding",
        "gcc -funsafe-math-optimizations",
        "gcc -freciprocal-math",
        "gcc -ffast-math -fno-finite-math-only",
        "gcc -fno-signed-zeros",
        "clang -ffinite-math-only",
    ],
)
def test_flags_that_a_macro_reveals_do_not_compile(line):
    require_on_x86(line.split()[0])
    done = call([*line.split(), "-fsyntax-only", CSRC / "exact.c"])
    assert done.returncode
    assert "fms-opt: " in done.stderr


UNSAFE = [
    "-mfma -ffp-contract=fast",
    "-funsafe-math-optimizations",
    "-freciprocal-math",
    "-ffast-math -fno-finite-math-only",
    "-fno-signed-zeros",
    "-fno-honor-nans",
]


@pytest.mark.parametrize("flags", UNSAFE)
def test_clangs_other_flags_are_found_at_run_time(flags, tmp_path):
    require_on_x86("clang")
    main = tmp_path / "main.c"
    main.write_text('#include "exact.h"\nint main(void) { return !fmsopt_arithmetic_is_exact(); }')
    for last_flags, status in (((), 1), (sources.EXACT_FLAGS, 0)):
        line = ["clang", "-O2", *flags.split(), *last_flags, f"-I{CSRC}", CSRC / "exact.c", main]
        output_of(line, tmp_path)
        assert call([tmp_path / "a.out"]).returncode == status


@pytest.mark.builds
@pytest.mark.parametrize("level", ["-O0", "-O1"])
def test_the_runner_is_right_or_names_the_refusal(level, loads, build_dir):
    built = build(x86("clang", f"{level} {' '.join(UNSAFE)}"), build_dir)
    report = running.run(built, loads[0].files)
    if level == "-O0" and report.status == 0:  # There Clang need not use what the flags allow.
        assert_right(built, loads)
    else:
        assert (report.status, report.complaint[: len(REFUSAL)]) == (2, REFUSAL)


def test_flush_to_zero_works_and_other_rounding_is_refused(built, loads, tmp_path):
    require_on_x86("gcc")
    output_of(["gcc", f"-I{CSRC}", SOLVE_FILES, *built("x86-64-gcc-O2").core_objects], tmp_path)
    for load in loads:
        flushing = TO_NEAREST | 0x8040
        assert answers(tmp_path / "a.out", load, tmp_path, flushing) == {digest_of(load)}
    for mode in (1, 2, 3):
        (answer,) = answers(tmp_path / "a.out", load, tmp_path, TO_NEAREST | mode << 13)
        assert answer.startswith(REFUSAL)


def test_the_soft_square_root_is_correctly_rounded(tmp_path):
    """Every significand at both parities of the exponent, and a sample of all other floats."""
    require_on_x86("gcc")
    (tmp_path / "main.c").write_text("""
        #include <stdio.h>
        float soft(float);
        int main(void) {
            static float x[1 << 25];
            const size_t count = fread(x, 4, 1 << 25, stdin);
            for (size_t i = 0; i < count; i++) x[i] = soft(x[i]);
            return fwrite(x, 4, count, stdout) != count;
        }""")
    output_of(["gcc", "-O2", "-Dsqrtf=soft", "main.c", CSRC / "port/bare/sqrtf.c"], tmp_path)
    edges = [0, 1, 2, 0x7FFFFF, 0x800000, 0x7F7FFFFF, 0x7F800000, 1 << 31, 0xFF800000]
    spans = [edges, np.arange(0x3F800000, 0x40800000), np.arange(0, 1 << 32, 40_009)]
    values = np.concatenate(spans).astype(np.uint32).view(np.float32)
    done = subprocess.run(tmp_path / "a.out", input=values.tobytes(), capture_output=True)
    with np.errstate(invalid="ignore"):
        expected = np.sqrt(values)
    roots, numbers = np.frombuffer(done.stdout, np.float32), ~np.isnan(expected)
    assert roots[numbers].tobytes() == expected[numbers].tobytes()
    assert np.isnan(roots[~numbers]).all()
