# `make deps` installs the Debian packages that are missing; elsewhere it names them.

BUILD_PACKAGES := gcc libc6-dev pkg-config libinih-dev zlib1g-dev libbz2-dev libedit-dev
TEST_PACKAGES := check simh hercules gtkwave g++ jq tmux
LINT_PACKAGES := clang-format clang-tidy cppcheck shellcheck
FUZZ_PACKAGES := clang libclang-rt-dev

.PHONY: deps deps-lint deps-fuzz

deps:
	@mk/deps.sh $(BUILD_PACKAGES) $(TEST_PACKAGES)

deps-lint:
	@mk/deps.sh $(LINT_PACKAGES)

deps-fuzz:
	@mk/deps.sh $(BUILD_PACKAGES) $(FUZZ_PACKAGES)

# In `make -j deps test`, nothing may start before the packages are there.
ifneq ($(filter deps%,$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif
