PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow lint oracles

# The sample has failing joints on purpose, so exit status 1 is the expected one.
demo: .venv/installed
	$(BIN)/bimjoint check samples/house.ifc --out out --dead 1 --live 2 --snow 0.8 || [ $$? = 1 ]

# Tests that need Blender or the independent BTLx reader skip, saying so, until `make oracles` has been run.
test: MARKED := not slow
test-slow: MARKED := slow
test test-slow: .venv/installed-for-tests
	$(if $(wildcard .venv-btlx/installed),BIMJOINT_BTLX_PYTHON=$(CURDIR)/.venv-btlx/bin/python) \
	$(if $(wildcard .venv-blender/installed),BIMJOINT_BLENDER_PYTHON=$(CURDIR)/.venv-blender/bin/python) \
	$(BIN)/python -m pytest -n auto --dist loadfile -m "$(MARKED)"

lint: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

oracles: .venv-btlx/installed .venv-blender/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-for-tests: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@

.venv-btlx/installed: tests/fab/requirements-oracle.txt
.venv-blender/installed: tests/addins/requirements-blender.txt
.venv-btlx/installed .venv-blender/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet -r $<
	touch $@
