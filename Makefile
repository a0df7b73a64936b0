# Each target creates .venv when it is missing. Without make: python tasks.py TARGET
PYTHON ?= python3

.PHONY: run test lint
run test lint:
	$(PYTHON) tasks.py $@ $(ARGS)
