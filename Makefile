# Every target sets up what it needs in .venv first.
PYTHON ?= python3
BIN := .venv/bin
C_FILES := $(shell find csrc tests -name '*.[ch]')
CORE := $(wildcard csrc/*.c csrc/kernel/*.c) csrc/port/cpu.c
BINDING := $(CORE) $(wildcard csrc/*.h csrc/kernel/*.h) fms_opt/_core.pyx fms_opt/_core.pxd
RUNNER := $(filter-out $(CORE),$(wildcard csrc/port/*.c))
CORTEX_M := $(filter-out %/posix.c %/main_files.c,$(RUNNER)) $(wildcard csrc/port/bare/*.c csrc/port/cortex_m/*.c)

EXACT := -fno-fast-math -std=c11 -ffp-contract=off -fno-math-errno -fno-tree-vectorize
WARNINGS := -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wdouble-promotion \
	-Wstrict-prototypes -Wmissing-prototypes -Wvla -Wcast-qual -Wundef

# Only the modules that the tests import get compiled, and each once.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := pytest -n auto --dist loadgroup -rs

.PHONY: demo install test test-builds oldest lint format fuzz cppcheck mcdc misra eva bench race flightgear picture clean

demo: install
	$(BIN)/fms-opt plan YYZ AMS --weather demo --mass 125000 --mach 0.80 --cost-index 50 -o route.png

install: .venv/.installed

test: .venv/.developing
	$(BIN)/$(PYTEST) -m "not builds"

test-builds: .venv/.developing
	$(BIN)/$(PYTEST) -m builds

# Each "name>=version" of pyproject.toml becomes "name==version".
oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	grep -Eo '"[[:alnum:]-]+>=[0-9.]*' pyproject.toml | sed 's/"//; s/>=/==/' > .venv-oldest/bounds.txt
	.venv-oldest/bin/python -m pip install --quiet --constraint .venv-oldest/bounds.txt --editable '.[test]'
	.venv-oldest/bin/$(PYTEST)

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	clang-format --dry-run --Werror $(C_FILES)
	for cc in gcc clang aarch64-linux-gnu-gcc; do for file in $(CORE) $(RUNNER); do \
		$$cc -O2 $(EXACT) $(WARNINGS) -c $$file -o /dev/null || exit; done; done
	for file in $(CORE) $(CORTEX_M); do arm-none-eabi-gcc -O2 $(EXACT) $(WARNINGS) -ffreestanding \
		-mcpu=cortex-m4 -mfloat-abi=hard -DFMSOPT_WORKSPACE_BYTES=16384u -c $$file -o /dev/null || exit; done

format: .venv/.developing
	$(BIN)/ruff format .
	clang-format -i $(C_FILES)

FUZZ_SECONDS ?= 60
FUZZ_SEED ?= 1
fuzz: .venv/.installed
	$(BIN)/python tools/fuzz.py $(FUZZ_SECONDS) $(FUZZ_SEED)

cppcheck:
	cppcheck --quiet --error-exitcode=1 --enable=warning,style,portability,performance --std=c11 \
		--suppress=uninitvar:csrc/scout_links.c \
		--platform=unix32 -DFLT_EVAL_METHOD=0 $(wildcard csrc/*.c) csrc/kernel/scalar.c

mcdc:
	$(PYTHON) tools/mcdc.py

misra:
	$(PYTHON) tools/misra.py

eva: .venv/.installed
	$(BIN)/python tools/eva.py

bench: .venv/.developing
	$(BIN)/pytest bench -rs

race: .venv/.developing .venv-race/.installed
	$(BIN)/python -m bench.race .venv-race/bin/python

# Needs the Debian packages flightgear (1.8 GB), xvfb, xauth, libgl1-mesa-dri and dbus-daemon.
flightgear: .venv/.developing
	FMS_OPT_NO_SKIPS=1 $(BIN)/pytest -s tests/writers/flightgear_check.py

picture: .venv/.developing
	$(BIN)/fms-opt plan YYZ AMS --weather demo --mass 125000 --mach 0.80 --cost-index 50 -o docs/route.png
	$(BIN)/python -c "from PIL import Image; f = 'docs/route.png'; Image.open(f).convert('RGB').quantize(method=Image.FASTOCTREE).save(f, optimize=True)"

clean:
	rm -rf .venv .venv-oldest .venv-race build dist fms_opt.egg-info fms_opt/_core.*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml setup.py $(BINDING) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[grib,plot]'
	$(BIN)/python -m compileall -q fms_opt
	touch $@

# Python 3.11's own pip takes far longer to resolve these.
.venv/.developing: pyproject.toml setup.py $(BINDING) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --upgrade pip
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[test,lint]'
	$(BIN)/python -m compileall -q fms_opt
	touch .venv/.installed $@

.venv-race/.installed: bench/race/requirements.txt
	$(PYTHON) -m venv .venv-race
	.venv-race/bin/python -m pip install --quiet --requirement $<
	touch $@
