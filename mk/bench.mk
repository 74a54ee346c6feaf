# `make bench` times the library beside SIMH's pdp11. It needs 1 GB of disk in BENCH_FOLDER.

BENCH_FOLDER ?= $(BUILD)/bench.files

.PHONY: bench

$(BUILD)/bench: $(call objects,$(call sources,tests/bench)) $(LIBRARY)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIB_LIBS)

bench: $(BUILD)/bench $(COMMAND)
	@mkdir -p '$(BENCH_FOLDER)' && cp tests/bench/*.sim '$(BENCH_FOLDER)'
	@cd '$(BENCH_FOLDER)' && '$(abspath $(BUILD)/bench)' '$(abspath $(COMMAND))'
