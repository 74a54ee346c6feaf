# `make` builds the library and the command under build/. docs/development.md lists the targets.

BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

# Optional parts: set one to 0 to build without it.
WITH_INI ?= 1
WITH_COMPRESSION ?= 1
WITH_LIBEDIT ?= $(shell $(PKG_CONFIG) --exists libedit 2>/dev/null && echo 1 || echo 0)

VERSION := $(shell sed -n 's/.*define MTC_VERSION "\(.*\)"/\1/p' include/mtc9640/base.h)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wwrite-strings
DEFINES := -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/%.o,$(1))

LIB_SOURCES := $(call sources,base megabus devices mtc)
TOOL_SOURCES := $(filter-out tools/main.c,$(call sources,tools))
LIB_LIBS :=
TOOL_LIBS :=

ifeq ($(WITH_INI),1)
LIB_SOURCES += $(call sources,config)
LIB_LIBS += -linih
endif
ifeq ($(WITH_COMPRESSION),1)
DEFINES += -DMTC_WITH_COMPRESSION
LIB_LIBS += -lz -lbz2
endif
ifeq ($(WITH_LIBEDIT),1)
DEFINES += -DMTC_WITH_LIBEDIT
TOOL_LIBS += -ledit
endif

PROJECT_FLAGS = -std=c11 -I. -Iinclude $(DEFINES) $(WARNINGS)
COMPILE = $(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS)

LIBRARY := $(BUILD)/libmtc9640.a
TOOL_LIBRARY := $(BUILD)/libtools.a
COMMAND := $(BUILD)/mtc9640

.PHONY: all clean FORCE
.DELETE_ON_ERROR:
.SECONDARY:

# The command reads INI files, so a build without them is the library alone.
all: $(LIBRARY) $(if $(filter 1,$(WITH_INI)),$(COMMAND))

# Changes whenever the compiler or a flag does, so that everything is built again.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LDFLAGS) $(WITH_INI)' | cmp -s - $@ || \
		echo '$(COMPILE) $(LDFLAGS) $(WITH_INI)' > $@

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(LIBRARY): $(call objects,$(LIB_SOURCES))
$(TOOL_LIBRARY): $(call objects,$(TOOL_SOURCES))
$(BUILD)/%.a:
	@mkdir -p $(@D)
	@echo "AR $@"
	@rm -f $@ && $(AR) qcs $@ $^

$(COMMAND): $(BUILD)/tools/main.o $(TOOL_LIBRARY) $(LIBRARY)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS) $(LIB_LIBS) $(LDLIBS)

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
