# Everything is built with the release profile, so that the dependencies are compiled once.
CARGO := cargo
FLAGS := --release --locked
SATOTATE := $(CARGO) run $(FLAGS) --quiet --
SHIPPED := tour shimura atlas
export PATH := $(PATH):$(HOME)/.cargo/bin

.PHONY: tour test install wheel results atlas bench build setup

# Into a folder of its own, since results/tour is shipped and would only be shown.
tour: build
	$(SATOTATE) run surveys/tour.toml --out results/my-tour

test: setup
	$(CARGO) test $(FLAGS)

install: setup
	$(CARGO) install --locked --path . --target-dir target

# Into target/wheels.
wheel: setup
	scripts/wheel

# The tables in results/, from nothing.
results: build
	rm -rf $(addprefix results/,$(SHIPPED))
	for survey in $(SHIPPED); do $(SATOTATE) run surveys/$$survey.toml || exit; done

# The search behind surveys/atlas.toml and the table in docs/atlas.md.
atlas: setup
	$(CARGO) run $(FLAGS) --example atlas

# For example: make bench PARTS="curves kernels"
bench: setup
	$(CARGO) bench --locked --bench benchmarks -- $(PARTS)

build: setup
	$(CARGO) build $(FLAGS)

setup:
	@scripts/setup
