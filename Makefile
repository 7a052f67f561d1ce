CARGO ?= cargo

.PHONY: test lint bench install

test:
	$(CARGO) test --locked

lint:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings

bench:
	$(CARGO) bench --locked --bench examples

install:
	$(CARGO) install --locked --path .
