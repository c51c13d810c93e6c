# bt's stages as file targets, for GNU Make. docs/composing.md describes them.
#
#     BT_PROJECT = my-project
#     include bt.mk

ifndef BT_PROJECT
$(error set BT_PROJECT to the project's folder before including bt.mk)
endif
BT_DIR ?= bt-out
BT_DOMAIN ?= if

bt_goal := $(.DEFAULT_GOAL)
bt_quote = '$(subst ','\'',$(1))'
bt_comma := ,
bt_domains := $(sort if try switch call loop condition $(basename $(notdir $(BT_QUERIES))) $(BT_DOMAIN))
bt_each = $(foreach domain,$(bt_domains),$(BT_DIR)/$(domain)/$(1))
# Loops and conditions are probed only for a goal that needs them.
bt_wanted := $(filter loop condition,$(subst /, ,$(subst $(bt_comma), ,$(BT_DOMAIN) $(patsubst $(BT_DIR)/%,%,$(MAKECMDGOALS)))))
bt_probes := $(addprefix --domain-query=,$(BT_QUERIES)) $(if $(filter --domain --domain=%,$(BT_INSTRUMENT_FLAGS)),,$(if $(bt_wanted),--domain=loop$(bt_comma)condition))

# A target gets its name only once its stage has succeeded, and keeps its mode. What a failed stage
# wrote is kept for reading, since that is where bt-verify lists the differences.
bt_prepare = mkdir -p $(@D) && rm -f $@.part $@.failed && { [ ! -f $@ ] || cp -p $@ $@.part; }
bt_write = { $(1) > $@.part || { status=$$?; rm -f $@; mv $@.part $@.failed; exit $$status; }; }
bt_stage = $(bt_prepare) && rm -f $@ && $(call bt_write,$(1) < $<) && mv $@.part $@
# Leaves the target's time alone if its content is the same, so that nothing after it runs again.
bt_refresh = $(bt_prepare) && $(call bt_write,$(1)) && \
	if cmp -s $@.part $@; then rm $@.part; else mv $@.part $@; fi

.PHONY: bt-summary bt-always
bt-summary: $(BT_DIR)/$(BT_DOMAIN)/verdict.jsonl
	@bt report $<

# Every target depends on this one, so none is written inside the project, whatever links lead there.
bt-always:
	@project=$$(CDPATH= cd -- $(call bt_quote,$(BT_PROJECT)) && pwd -P) || exit 2; \
	dir=$(call bt_quote,$(abspath $(BT_DIR))); while [ ! -d "$$dir" ]; do dir=$$(dirname "$$dir"); done; \
	case $$(cd "$$dir" && pwd -P)/ in "$$project"/*) \
		echo 'bt.mk: BT_DIR is inside the project, which is only read; set it to a folder outside' >&2; \
		exit 2;; \
	esac

# This stream holds the fingerprint of every input, so it shows an edited, added or removed file
# more surely than the files' times do.
$(BT_DIR)/instrumented.jsonl: bt-always
	@$(call bt_refresh,bt-instrument $(bt_probes) $(BT_INSTRUMENT_FLAGS) -- $(call bt_quote,$(BT_PROJECT)))

bt_flags := $(foreach stage,TRACE SIGNATURE SPLIT EMIT VERIFY,$(BT_DIR)/flags/$(stage))
$(bt_flags): $(BT_DIR)/flags/%: bt-always
	@$(call bt_refresh,printf '%s\n' $(call bt_quote,$(BT_$*_FLAGS)))

$(BT_DIR)/traces.jsonl: $(BT_DIR)/instrumented.jsonl $(BT_DIR)/flags/TRACE
	@echo 'bt-trace > $@'
	@$(call bt_stage,bt-trace $(BT_TRACE_FLAGS))

$(call bt_each,signatures.jsonl): $(BT_DIR)/%/signatures.jsonl: $(BT_DIR)/traces.jsonl $(BT_DIR)/flags/SIGNATURE
	@echo 'bt-signature > $@'
	@$(call bt_stage,bt-signature --domain $* $(BT_SIGNATURE_FLAGS))

$(call bt_each,plans.jsonl): %/plans.jsonl: %/signatures.jsonl $(BT_DIR)/flags/SPLIT
	@echo 'bt-split > $@'
	@$(call bt_stage,bt-split $(BT_SPLIT_FLAGS))

# The marker has no recipe: it only makes bt-emit run again when its folder has been removed.
$(call bt_each,refactored/.bt-emitted):
$(call bt_each,emitted.jsonl): %/emitted.jsonl: %/plans.jsonl %/refactored/.bt-emitted $(BT_DIR)/flags/EMIT
	@echo 'bt-emit > $@'
	@$(call bt_stage,bt-emit --out $(@D)/refactored $(BT_EMIT_FLAGS))

$(call bt_each,verdict.jsonl): %/verdict.jsonl: %/emitted.jsonl $(BT_DIR)/flags/VERIFY
	@echo 'bt-verify > $@'
	@$(call bt_stage,bt-verify $(BT_VERIFY_FLAGS))

$(call bt_each,report.html): %/report.html: %/verdict.jsonl
	@echo 'bt report > $@'
	@$(call bt_stage,bt report --format html)

# The including file keeps its default goal. If it has no target above this point, it gets ours.
.DEFAULT_GOAL := $(or $(bt_goal),bt-summary)
