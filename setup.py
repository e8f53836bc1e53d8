"""Builds the Cython binding with the C core. Everything else is in pyproject.toml."""

import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("csrc")
# These come after the environment's flags, and are what keeps the results' bits equal everywhere.
EXACT = ["-std=c11", "-ffp-contract=off", "-fno-math-errno", "-fno-tree-vectorize"]

version = re.search(r'#define FMSOPT_VERSION "(.+)"', (CORE / "fms_opt.h").read_text())[1]
sources = [*CORE.glob("*.c"), *CORE.glob("kernel/*.c"), CORE / "port/cpu.c"]
core = Extension(
    "fms_opt._core",
    ["fms_opt/_core.pyx", *sorted(path.as_posix() for path in sources)],
    include_dirs=[str(CORE)],
    depends=sorted(path.as_posix() for path in CORE.rglob("*.h")),
    extra_compile_args=["-O2", "-g0", "-fvisibility=hidden", *EXACT],
)
setup(version=version, ext_modules=cythonize([core], build_dir="build", language_level=3))
