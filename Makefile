VERSION := 0.1.0
BUILD ?= build
PREFIX ?= /usr/local

BUILD_PACKAGES := gcc libc6-dev pkg-config libosmocore-dev libosmo-ranap-dev libosmo-rua-dev libosmo-hnbap-dev \
	osmo-libasn1c-dev libosmo-sigtran-dev libtalloc-dev libsctp-dev liblua5.4-dev libncurses-dev libreadline-dev \
	libssl-dev libinih-dev libjansson-dev
TEST_PACKAGES := libcmocka-dev tshark tmux jq lua5.4 mandoc libxml2-utils iproute2 user-mode-linux kmod procps time
LINT_PACKAGES := clang-format clang-tidy lua-check
FUZZ_PACKAGES := clang libclang-rt-14-dev

MODULES := libosmocore libosmogsm libosmocoding libosmo-ranap libosmo-rua libosmo-hnbap libasn1c talloc lua5.4 \
	ncursesw readline libcrypto inih jansson
# Libraries' headers are system headers, so that the warnings are about our code only.
MODULE_CFLAGS = $(patsubst -I%,-isystem %,$(filter-out -I/usr/include/,$(shell pkg-config --cflags $(MODULES))))
CFLAGS ?= -O2 -g
ALL_CFLAGS = -std=gnu11 -Wall -Wextra -Werror -D_GNU_SOURCE -DSSCON_VERSION='"$(VERSION)"' -I. $(MODULE_CFLAGS) $(CFLAGS)
LDLIBS = -Wl,--as-needed $(shell pkg-config --libs $(MODULES)) -lsctp -lm
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SOURCES := $(sort $(shell find console lua stack -name '*.c'))
LUA_LIBRARY := $(sort $(wildcard lua/lib/*.lua))
OBJECTS := $(filter-out $(BUILD)/obj/console/main.o,$(SOURCES:%.c=$(BUILD)/obj/%.o)) $(BUILD)/obj/lua_library.o
SUPPORT := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c tests/tools/*.c))
C_FILES := $(sort $(shell find console lua stack tests -name '*.[ch]'))
JOBS := -j$(shell nproc)

.PHONY: all run test test-programs sanitize lint format bench clean
.SECONDARY:

# Installs those of the packages that are missing.
define need
@missing=$$(for p in $(1); do dpkg-query -Wf '$${db:Status-Status}\n' $$p 2>/dev/null | grep -qx installed || echo $$p; done); \
if [ -n "$$missing" ] && command -v apt-get >/dev/null; then \
	echo "Installing" $$missing; sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	$$sudo apt-get update -qq && \
	$$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $$missing; \
fi
endef

all:
	$(call need,$(BUILD_PACKAGES))
	@$(MAKE) --no-print-directory $(JOBS) $(BUILD)/sscon

run: all
	@if [ -t 0 ] && [ -t 1 ]; then $(BUILD)/sscon; else $(BUILD)/sscon run --all; fi

test-programs: all
	$(call need,$(TEST_PACKAGES))
	@$(MAKE) --no-print-directory $(JOBS) $(TEST_PROGRAMS)

test: test-programs
	@BUILD=$(BUILD) tests/run $(TESTS)

sanitize:
	@$(MAKE) --no-print-directory BUILD=build/sanitize CFLAGS='$(SANITIZE)' test

lint:
	$(call need,$(BUILD_PACKAGES) libcmocka-dev $(LINT_PACKAGES))
	clang-format --dry-run -Werror $(C_FILES)
	luacheck -q lua cases tests docs
	printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P $$(nproc) -I{} clang-tidy --quiet {} -- $(ALL_CFLAGS)

format:
	clang-format -i $(C_FILES)

bench: test-programs
	@status=0; for bench in tests/bench/*.sh; do BUILD=$(BUILD) $$bench || status=1; done; exit $$status

clean:
	rm -rf build

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/lua_library.c: lua/embed $(LUA_LIBRARY)
	@mkdir -p $(@D)
	@$^ >$@

$(BUILD)/obj/lua_library.o: $(BUILD)/lua_library.c
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) -c -o $@ $<

$(BUILD)/libsscon.a: $(OBJECTS)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/libsupport.a: $(SUPPORT)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/sscon: $(BUILD)/obj/console/main.o $(BUILD)/libsscon.a
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ -no-pie -Wl,--unresolved-symbols=ignore-all -Wl,--whole-archive $^ -Wl,--no-whole-archive $(LDLIBS)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libsupport.a $(BUILD)/libsscon.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) -lcmocka

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
