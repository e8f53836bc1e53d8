import pytest

from fms_opt.boards.targets import choose_targets

# One build for each of the seven processors.
SEVEN = ["x86-64-gcc-O2", "aarch64", "armhf", "riscv64", "powerpc", "cortex-m4f", "cortex-m7"]


def require(*targets):
    missing = {package for target in targets for package in target.missing_packages()}
    if missing:
        pytest.skip(f"needs {' '.join(sorted(missing))}")


def require_named(*names):
    require(*choose_targets(names))
