PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= test
CONSTRAINTS ?= constraints.txt
DEMO ?= demo.db
PORT ?= 8001

BIN := $(VENV)/bin
comma := ,
INSTALLED := $(VENV)/installed-$(subst $(comma),-,$(EXTRAS))

.PHONY: demo install test test-oldest test-slow lint bench reference

demo: install
	$(BIN)/cages ingest $(DEMO) JVV --size 3-15
	$(BIN)/cages ingest $(DEMO) YI --size 5-30
	$(BIN)/cages ingest $(DEMO) YI --size 35-50 --best 3
	$(BIN)/cages ingest $(DEMO) XI --size 3-21
	$(BIN)/cages ingest $(DEMO) XI --size 24-36 --best 1
	$(BIN)/cages ingest $(DEMO) XY --size 7-14
	$(BIN)/cages ingest $(DEMO) YVV --size 8-16
	$(BIN)/cages ingest $(DEMO) XVI --size 4-20
	$(BIN)/cages ingest $(DEMO) imine --size 5-20
	$(BIN)/cages predict $(DEMO) XI --angle I=60..160:4 --span I=10 --span X=2.828 --name 'Bend scan'
	$(BIN)/cages predict $(DEMO) '[Pd+2]' 'c1cc(-c2ccc(-c3ccncc3)o2)ccn1' --name 'Pd and furan ligand'
	$(BIN)/cages predict $(DEMO) 'O=Cc1cc(C=O)cc(C=O)c1' 'N[C@@H]1CCCC[C@H]1N' --name CC3
	$(BIN)/cages screen $(DEMO) examples/trialdehydes.csv examples/diamines.csv --name imines
	$(BIN)/cages serve $(DEMO) --port $(PORT)

install: $(INSTALLED)

$(INSTALLED): pyproject.toml $(CONSTRAINTS)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -c $(CONSTRAINTS) -e '.[$(EXTRAS)]'
	touch $@

test: install
	$(BIN)/pytest -n 2 --dist loadfile

# Its kernels get a cache of their own, as each version of Numba would overwrite the other's.
test-oldest:
	NUMBA_CACHE_DIR=$(abspath $(VENV))-oldest/kernels \
		$(MAKE) test VENV=$(VENV)-oldest CONSTRAINTS=.ci/oldest.txt EXTRAS=test,dev,stk,distributed

test-slow: install
	$(BIN)/pytest -n 2 -m slow

lint:
	$(MAKE) install EXTRAS=test,dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench:
	$(MAKE) install EXTRAS=test,dev,stk,distributed
	$(BIN)/python benchmarks/run.py

reference: install
	$(BIN)/python docs/make_reference.py
