# `make demo` writes a tape through the bus and reads it back.

.PHONY: demo

demo: $(COMMAND)
	@$(COMMAND) run docs/examples/demo.bus 2>&1
