# docs/install.md and docs/architecture.md describe these targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PREFIX ?= $(HOME)/.local
DIST ?= dist
# The commands that `install` and `dist` take. Any other folder is used as it is, unbuilt.
BIN ?= $(RELEASE)

DEBUG := $(CARGO_TARGET_DIR)/debug
RELEASE := $(CARGO_TARGET_DIR)/release
EXAMPLE := $(CARGO_TARGET_DIR)/example
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ARCHIVE := bt-$(VERSION)-$(shell uname -m)-$(shell uname -s | tr A-Z a-z)
ifeq ($(BIN),$(RELEASE))
BUILT := release
endif

.PHONY: build release example test test-quick install dist

build:
	$(CARGO) build --locked --workspace

release:
	$(CARGO) build --locked --release --workspace --exclude bt-tests

example: build
	"$(DEBUG)/bt" refactor examples/parcels --domain if --out "$(EXAMPLE)/parcels" --stream "$(EXAMPLE)/run.jsonl"
	"$(DEBUG)/bt" report "$(EXAMPLE)/run.jsonl" --out "$(EXAMPLE)/report.html"

test:
	$(CARGO) test --locked --workspace

# The tests that need no build tool and no large project.
test-quick:
	$(CARGO) test --locked --workspace --lib --test probing --test folding --test reading --test summary -- --skip every_rewritten_class

install: $(BUILT)
	scripts/lay-out "$(BIN)" "$(DESTDIR)$(PREFIX)"

dist: $(BUILT)
	mkdir -p "$(DIST)"
	staging=$$(mktemp -d "$(DIST)/.staging.XXXXXX") && trap 'rm -rf "$$staging"' EXIT && \
		scripts/lay-out "$(BIN)" "$$staging/$(ARCHIVE)" && \
		tar -czf "$$staging/archive" -C "$$staging" $(ARCHIVE) && \
		mv "$$staging/archive" "$(DIST)/$(ARCHIVE).tar.gz"

# docs/architecture.md describes the targets below, which take long.

SUBJECTS ?= $(CARGO_TARGET_DIR)/subjects
RESULTS ?= $(CARGO_TARGET_DIR)/results
JDK ?= $(NEWEST_JDK)
WITH_COMMANDS = PATH="$(abspath $(BIN)):$(abspath $(DEBUG))/examples:$(abspath $(RELEASE))/examples:$$PATH"

RELEASED ?= 69c68de 5024505
MACOS := aarch64-apple-darwin

.PHONY: test-slow check-install check-macos check-api matrix random never-weaker random-edits jdk-sources results results-nopol results-analyses benchmark check-with-pit check-with-plain

test-slow:
	$(CARGO) test --locked --workspace -- --ignored

check-install:
	OPTIMISED_INSTALL=1 $(CARGO) test --locked --workspace --test e2e install:: -- --ignored --nocapture

# Nothing is linked, so the parsers' C code needs no compiler for that system.
check-macos:
	rustup target add $(MACOS)
	TARGET_CC=true TARGET_AR=true $(CARGO) check --locked --workspace --exclude bt-tests --target $(MACOS)

check-api:
	scripts/check-api "$(CARGO_TARGET_DIR)/api" $(RELEASED)

matrix:
	WHOLE_MATRIX=1 $(CARGO) test --locked --workspace --test e2e -- build_results testng_builds --include-ignored --nocapture

random:
	RANDOM_METHODS=10000 $(CARGO) test --locked --workspace --test e2e random_tests -- --nocapture

# With FORMS=slice this fails, since slices may miss a later fault.
never-weaker:
	RANDOM_CLASSES=240 $(CARGO) test --locked --workspace --test e2e never_weaker -- --nocapture

random-edits:
	RANDOM_EDITS=200 $(CARGO) test --locked --workspace --test e2e after_random_edits -- --nocapture

jdk-sources: $(BUILT)
	$(WITH_COMMANDS) scripts/check-jdk-sources "$(JDK)" "$(CARGO_TARGET_DIR)/jdk-sources"

results: $(BUILT)
	$(CARGO) build --locked --workspace --examples
	$(WITH_COMMANDS) scripts/results/measure "$(SUBJECTS)" "$(RESULTS)"
	scripts/results/page "$(RESULTS)" > "$(RESULTS)/page.md"
	{ echo; sed -n '/^## Patches that Nopol finds$$/,$$p' docs/results.md; } >> "$(RESULTS)/page.md"
	mv "$(RESULTS)/page.md" docs/results.md

results-nopol: $(BUILT)
	$(WITH_COMMANDS) scripts/nopol/measure "$(NOPOL_JAR)" "$(JDK8)" "$(LANG_CLONE)" "$(CARGO_TARGET_DIR)/nopol"
	scripts/nopol/page "$(CARGO_TARGET_DIR)/nopol" > "$(CARGO_TARGET_DIR)/nopol/section.md"
	sed '/^## Patches that Nopol finds$$/,$$d' docs/results.md | cat - "$(CARGO_TARGET_DIR)/nopol/section.md" > "$(CARGO_TARGET_DIR)/nopol/page.md"
	mv "$(CARGO_TARGET_DIR)/nopol/page.md" docs/results.md

benchmark: $(BUILT)
	$(CARGO) build --locked --release -p bt-java --example bare_parse
	test -d "$(CARGO_TARGET_DIR)/jdk-sources/sources" || $(MAKE) jdk-sources
	$(WITH_COMMANDS) scripts/benchmark/run "$(SUBJECTS)" "$(CARGO_TARGET_DIR)/benchmark" "$(CARGO_TARGET_DIR)/jdk-sources/sources" '$(ROWS)'

check-with-pit: $(BUILT)
	$(WITH_COMMANDS) scripts/benchmark/check-with-pit "$(SUBJECTS)" "$(CARGO_TARGET_DIR)/benchmark" '$(CLASSES)'

MUTANTS ?= 200

check-with-plain: $(BUILT)
	for subject in cli-1.11 jsoup-1.21; do \
		$(WITH_COMMANDS) scripts/benchmark/check-with-plain "$(SUBJECTS)" "$(CARGO_TARGET_DIR)/benchmark" $$subject $(MUTANTS) || exit; \
	done

STUDY ?= $(CARGO_TARGET_DIR)/study
JUDGED = $(SUBJECTS)/codec-1.9 $(SUBJECTS)/lang-3.2 $(SUBJECTS)/shindig-gadgets
study = $(WITH_COMMANDS) scripts/study/run "$(STUDY)"

$(JUDGED) $(SUBJECTS)/cli-1.11:
	scripts/subject $(@F) $@

results-analyses: $(BUILT) $(JUDGED) $(SUBJECTS)/cli-1.11
	$(study) changes "$(SUBJECTS)/cli-1.11" 20
	$(study) changes "$(SUBJECTS)/jsoup-1.21" 10
	for project in $(JUDGED) $(PROJECTS); do $(study) contracts "$$project" || exit; done
	for bug in $(wildcard $(BUGS:%=%/*/bug.json)); do \
		for step in locate formula repair; do $(study) $$step "$${bug%/*}" || exit; done; \
	done
	$(study) page > "$(STUDY)/page.md"
	mv "$(STUDY)/page.md" docs/results-analyses.md
