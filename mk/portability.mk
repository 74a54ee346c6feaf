# `make portability` builds for other compilers and hosts, and runs the bus scripts on those that
# qemu-user emulates (docs/installing.md). It needs Debian and the network, and is not part of CI.

PORTABLE := $(BUILD)/portability
STRICT := CFLAGS='-O2 -Werror' WITH_LIBEDIT=0

# Debian and qemu have the same names for these.
EMULATED := i386 s390x
i386_CC := i686-linux-gnu-gcc
s390x_CC := s390x-linux-gnu-gcc
FOREIGN_PACKAGES := libinih-dev zlib1g-dev libbz2-dev

HOSTS := $(BUILD)/tests/hosts/carry $(BUILD)/tests/hosts/threads

.PHONY: portability portability-native portability-clang portability-mingw \
	$(EMULATED:%=portability-%)

$(HOSTS): %: %.o $(BUILD)/tests/hosts/guest.o $(LIBRARY)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $^ $(LIB_LIBS)

portability: portability-clang portability-mingw $(EMULATED:%=portability-%)

portability-native: $(COMMAND) $(BUILD)/tests/hosts/carry

portability-clang:
	@$(SUBMAKE) -s all $(STRICT) BUILD='$(PORTABLE)/clang' CC=clang >/dev/null
	@echo "ok   clang: builds"

# Of the foreign packages it takes only ini.h, so the host that it links has no INI file.
portability-mingw: MINGW := x86_64-w64-mingw32-gcc
portability-mingw: $(PORTABLE)/i386/root
	@$(SUBMAKE) -s '$(PORTABLE)/mingw/libmtc9640.a' $(STRICT) BUILD='$(PORTABLE)/mingw' \
		CC=$(MINGW) CPPFLAGS='-isystem $</usr/include' WITH_COMPRESSION=0 >/dev/null
	@$(MINGW) -std=c99 -Iinclude $(WARNINGS) -Werror -o '$(PORTABLE)/mingw/simulator.exe' \
		docs/examples/simulator.c '$(PORTABLE)/mingw/libmtc9640.a'
	@echo "ok   mingw-w64: builds and links"

$(PORTABLE)/%/root:
	@mk/foreign.sh $* $@ $(FOREIGN_PACKAGES)

$(EMULATED:%=portability-%): portability-%: $(PORTABLE)/%/root portability-native
	@$(SUBMAKE) -s portability-native $(STRICT) BUILD='$(PORTABLE)/$*' CC=$($*_CC) WITH_SHARED=0 \
		CPPFLAGS='-isystem $</usr/include' LDFLAGS='-static -L$</usr/lib/$*-linux-gnu' >/dev/null
	@mk/emulate.sh qemu-$* '$(PORTABLE)/$*' '$(BUILD)'
