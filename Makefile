CARGO ?= cargo

.PHONY: test lint bench gallery install

test:
	$(CARGO) test --locked

lint:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings

bench:
	$(CARGO) bench --locked --bench stages
	$(CARGO) build --locked --release
	python3 benches/processes.py target/release/certrec

gallery:
	UPDATE_EXPECTED=1 $(CARGO) test --locked --test end_to_end the_stored_recurrences_and_the_gallery

install:
	$(CARGO) install --locked --path .
