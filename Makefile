CARGO ?= cargo

.PHONY: test lint bench gallery picture install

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

picture:
	$(CARGO) build --locked
	target/debug/certrec extract examples/qsort.cert -o target/page.html
	chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync --disable-background-networking \
	  --disable-component-update --hide-scrollbars $$([ "$$(id -u)" = 0 ] && echo --no-sandbox) \
	  --user-data-dir=target/chromium --window-size=840,790 --screenshot=docs/page.png "file://$(CURDIR)/target/page.html"

install:
	$(CARGO) install --locked --profile dist --path .
