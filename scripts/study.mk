# Regenerates docs/results-analyses.md, which describes these variables.

STUDY ?= $(CARGO_TARGET_DIR)/study
PROJECTS ?=
BUGS ?=
FAULTS ?= 50

study = PATH="$(abspath $(BIN)):$$PATH" scripts/study "$(STUDY)"
STUDIED := $(addprefix $(STUDY)/subjects/,codec-1.9 lang-3.2)
JUDGED := $(STUDIED) $(STUDY)/subjects/shindig-gadgets

.PHONY: results-analyses

results-analyses: $(BUILT) $(JUDGED)
	for project in $(JUDGED) $(PROJECTS); do $(study) contracts "$$project" || exit; done
	for bug in $(foreach bug,$(BUGS),'$(bug)'); do $(study) bug "$${bug%%=*}" "$${bug#*=}" || exit; done
	for project in $(STUDIED); do $(study) faults "$$project" $(FAULTS) || exit; done
	$(study) page >"$(STUDY)/page.md"
	mv "$(STUDY)/page.md" docs/results-analyses.md

$(STUDY)/subjects/%:
	scripts/subject $* $@
