"""The core as one file and as a CMake target."""

import shutil
from pathlib import Path

import pytest

import fms_opt
from fms_opt.boards import sources
from fms_opt.boards.processes import call, output_of
from tests.boards.toolchains import SOLVE_FILES, answers, digest_of, require_named, require_on_x86

pytestmark = pytest.mark.xdist_group("boards")
ROOT = Path(__file__).parents[2]

PARENT = """
cmake_minimum_required(VERSION 3.16)
project(parent LANGUAGES CXX)
add_compile_options(-O2 -mfma -ffast-math)
include(FetchContent)
FetchContent_Declare(fms_opt SOURCE_DIR "{root}")
FetchContent_MakeAvailable(fms_opt)
add_executable(parent main.cpp)
target_link_libraries(parent PRIVATE fms_opt::fms_opt)
"""


@pytest.fixture
def kit(folder, tmp_path):
    return Path(fms_opt.kit(folder, tmp_path / "my kit").folder)


@pytest.mark.builds
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_the_single_file_needs_no_flags_and_no_library(compiler, kit, loads, tmp_path):
    require_on_x86(compiler)
    alone = shutil.copytree(kit / "single", tmp_path / "alone")
    assert sorted(path.name for path in alone.iterdir()) == ["fms_opt.c", "fms_opt.h"]
    assert (alone / "fms_opt.h").read_bytes() == sources.read_sources()["fms_opt.h"]
    done = call([compiler, "fms_opt.c", shutil.copy(SOLVE_FILES, alone)], alone)
    assert (done.returncode, done.stderr) == (0, "")
    for load in loads:
        assert answers(alone / "a.out", load, tmp_path) == {digest_of(load)}


@pytest.mark.parametrize("compiler", ["gcc", "aarch64-linux-gnu-gcc", "arm-none-eabi-gcc"])
def test_the_single_file_has_no_warnings(compiler, kit):
    require_named("x86-64-gcc-O2", "aarch64", "cortex-m4f")
    strict = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror", "-ffreestanding"]
    done = call([compiler, *strict, "-fsyntax-only", kit / "single/fms_opt.c"])
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.builds
def test_a_cpp_project_with_fast_math_gets_the_right_digest(loads, tmp_path):
    require_on_x86("cmake", "g++")
    (tmp_path / "CMakeLists.txt").write_text(PARENT.format(root=ROOT))
    shutil.copy(SOLVE_FILES, tmp_path / "main.cpp")
    output_of(["cmake", "-B", "build", "-DCMAKE_C_FLAGS=-Ofast -freciprocal-math"], tmp_path)
    output_of(["cmake", "--build", "build"], tmp_path)
    for load in loads:
        assert answers(tmp_path / "build/parent", load, tmp_path) == {digest_of(load)}


@pytest.mark.builds
def test_a_kits_cmake_project_checks_the_digest(kit, load):
    require_on_x86("cmake", "ctest")
    output_of(["cmake", "-B", "build"], kit)
    output_of(["cmake", "--build", "build"], kit)
    assert "100% tests passed" in output_of(["ctest"], kit / "build")
    arrays = kit / "load_arrays.c"
    arrays.write_text(arrays.read_text().replace(digest_of(load), "0" * 16))
    output_of(["cmake", "--build", "build"], kit)
    assert call(["ctest"], kit / "build").returncode != 0
