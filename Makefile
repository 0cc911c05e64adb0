VERSION := 0.1.0
BUILD ?= build
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 300

BUILD_PACKAGES := gcc libc6-dev pkg-config libosmocore-dev libosmo-ranap-dev libosmo-rua-dev libosmo-hnbap-dev \
	osmo-libasn1c-dev libosmo-sigtran-dev libtalloc-dev libsctp-dev liblua5.4-dev libncurses-dev libreadline-dev \
	libssl-dev libinih-dev libjansson-dev libpcap-dev zlib1g-dev
DEB_PACKAGES := dpkg-dev
TEST_PACKAGES := libcmocka-dev tshark tmux jq lua5.4 mandoc libxml2-utils iproute2 user-mode-linux kmod procps time \
	python3 $(DEB_PACKAGES)
LINT_PACKAGES := libcmocka-dev clang-format clang-tidy lua-check
FUZZ_PACKAGES := libcmocka-dev clang libclang-rt-14-dev

MODULES := libosmocore libosmogsm libosmocoding libosmoctrl libosmo-ranap libosmo-rua libosmo-hnbap libasn1c talloc \
	lua5.4 ncursesw readline libcrypto inih jansson libpcap zlib
# pkg-config is asked on first use, and only once: it may not be installed when make starts.
MODULE_CFLAGS = $(eval MODULE_CFLAGS := $$(shell pkg-config --cflags $(MODULES); \
	pkg-config --atleast-version=1.9 libosmogsm && echo -DHAVE_AUTH_GEN_VEC2))$(MODULE_CFLAGS)
MODULE_LIBS = $(eval MODULE_LIBS := $$(shell pkg-config --libs $(MODULES)))$(MODULE_LIBS)
# Libraries' headers are system headers, so that the warnings are about our code only.
INCLUDES = -I. -I$(BUILD)/generated $(patsubst -I%,-isystem %,$(filter-out -I/usr/include/,$(MODULE_CFLAGS)))
CFLAGS ?= -O2 -g
# CI sets this to -Werror. A newer compiler or library must not stop a user's build with a new warning.
WERROR ?=
ALL_CFLAGS = -std=gnu11 -Wall -Wextra $(WERROR) -D_GNU_SOURCE -DSSCON_VERSION='"$(VERSION)"' $(INCLUDES) $(CPPFLAGS) \
	$(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -Wl,--as-needed $(MODULE_LIBS) -lsctp -lm
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
# The analyzer gives each function up after so many states. Its default takes minutes over a few large functions.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=30000

SOURCES := $(sort $(shell find console lua stack -name '*.c'))
LUA_LIBRARY := $(sort $(shell find lua/lib -name '*.lua'))
NAS_SOURCES := $(sort $(wildcard stack/codec/nas/*.[ch]))
NAS_SYMBOLS := $(if $(NAS_SOURCES),$(BUILD)/generated/stack/codec/nas/symbols.h)
OBJECTS := $(filter-out $(BUILD)/obj/console/cli/main.o,$(SOURCES:%.c=$(BUILD)/obj/%.o)) $(BUILD)/obj/lua_library.o
SUPPORT := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))
REFERENCE := $(BUILD)/tests/tools/reference
TEST_PROGRAMS := $(filter-out $(REFERENCE),$(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c tests/tools/*.c)))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/*_fuzz.c))
FUZZ ?= $(patsubst %_fuzz,%,$(notdir $(FUZZERS)))
MAN_PAGES := $(patsubst %.in,%,$(addprefix $(BUILD)/,$(wildcard man/*)))
C_FILES := $(sort $(shell find console lua stack tests -name '*.[ch]'))

MAKEFLAGS += --no-print-directory
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all run test test-programs sanitize sanitize-programs fuzz lint format bench interop audit picture man \
	install uninstall deb clean FORCE
.DELETE_ON_ERROR:

# Building happens in a second make, which starts when the packages are there.
all: need-BUILD
	@$(MAKE) -s $(JOBS) $(BUILD)/sscon

run: all
	@if [ -t 0 ] && [ -t 1 ]; then $(BUILD)/sscon; else $(BUILD)/sscon run --all --quiet; fi

test-programs: all need-TEST
	@$(MAKE) -s $(JOBS) $(TEST_PROGRAMS) $(MAN_PAGES) $(REFERENCE)

test: test-programs
	@BUILD=$(BUILD) tests/run $(TESTS)

sanitize-programs:
	@$(MAKE) BUILD=build/sanitize CFLAGS='$(SANITIZE)' test-programs

sanitize:
	@SANITIZED=yes SAMPLE=$${SAMPLE:-8} $(MAKE) BUILD=build/sanitize CFLAGS='$(SANITIZE)' test

fuzz: need-BUILD need-FUZZ
	@for name in $(FUZZ); do [ -e tests/fuzz/$${name}_fuzz.c ] || \
		{ echo "FUZZ=$$name: choose from" $(patsubst %_fuzz,%,$(notdir $(FUZZERS))) >&2; exit 2; }; done
	@$(MAKE) -s $(JOBS) BUILD=build/fuzz CC=clang CFLAGS='$(SANITIZE) -g -fsanitize=fuzzer-no-link -w' \
		CPPFLAGS=-DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION $(FUZZ:%=build/fuzz/tests/fuzz/%_fuzz)
	@BUILD=build/fuzz tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ)

lint: need-BUILD need-LINT $(NAS_SYMBOLS)
	@echo "layers"; tests/lint/layers
	@echo "clang-format"; clang-format --dry-run -Werror $(C_FILES)
	@echo "luacheck"; luacheck -q $(wildcard lua cases tests docs)
	@echo "clang-tidy"; printf '%s\n' $(filter %.c,$(C_FILES)) | \
		xargs -P $$(nproc) -I{} clang-tidy --quiet {} -- $(ALL_CFLAGS) -Werror -fno-caret-diagnostics $(ANALYZER)

format: need-LINT
	@clang-format -i $(C_FILES)

bench: test-programs
	@status=0; for bench in tests/bench/*.sh; do BUILD=$(BUILD) $$bench || status=1; done; exit $$status

interop: test-programs
	@BUILD=$(BUILD) tests/interop/run $(INTEROP)

audit: test-programs
	@BUILD=$(BUILD) tests/audit/run

picture: test-programs
	@BUILD=$(BUILD) docs/make-picture

man: all
	@$(MAKE) -s $(JOBS) $(MAN_PAGES)

install: man
	@packaging/files install $(BUILD) "$(DESTDIR)$(PREFIX)"

uninstall:
	@packaging/files uninstall $(BUILD) "$(DESTDIR)$(PREFIX)"

deb: man need-DEB
	@packaging/deb $(BUILD) $(VERSION) "$(or $(DEB_DIR),$(BUILD))"

clean:
	rm -rf build

need-%: FORCE
	@packaging/need $($*_PACKAGES)

# A file that changes only when its text does: other flags, or a source that is gone, then rebuild what they should.
remember = @mkdir -p $(@D); text='$(subst ','\'',$(1))'; [ "$$(cat $@ 2>/dev/null)" = "$$text" ] || printf '%s\n' "$$text" >$@

$(BUILD)/flags: FORCE
	$(call remember,$(CC) $(ALL_CFLAGS) $(LDFLAGS) $(MODULE_LIBS))

$(BUILD)/sources: FORCE
	$(call remember,$(OBJECTS) $(SUPPORT) $(LUA_LIBRARY))

$(NAS_SYMBOLS): stack/codec/nas/make-symbols $(NAS_SOURCES)
	@mkdir -p $(@D)
	@$< $(NAS_SOURCES) >$@

$(BUILD)/obj/%.o: %.c $(BUILD)/flags | $(NAS_SYMBOLS)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/lua_library.c: lua/embed $(LUA_LIBRARY) $(BUILD)/sources
	@lua/embed $(LUA_LIBRARY) >$@

$(BUILD)/obj/lua_library.o: $(BUILD)/lua_library.c lua/library.h $(BUILD)/flags
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) -c -o $@ $<

$(BUILD)/libsscon.a: $(OBJECTS)
$(BUILD)/libsupport.a: $(SUPPORT)
$(BUILD)/libsscon.a $(BUILD)/libsupport.a: $(BUILD)/sources
	@rm -f $@
	@$(AR) rcsT $@ $(filter %.o,$^)

$(BUILD)/sscon: $(BUILD)/obj/console/cli/main.o $(BUILD)/libsscon.a
	@echo "LD $@"
	@$(LINK)

$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/libsupport.a $(BUILD)/libsscon.a
	@mkdir -p $(@D)
	@$(LINK) -lcmocka

$(FUZZERS): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/libsupport.a $(BUILD)/libsscon.a
	@mkdir -p $(@D)
	@$(LINK) -lcmocka -fsanitize=fuzzer

# It writes part of the manual, so it needs nothing that only the tests do.
$(REFERENCE): $(BUILD)/obj/tests/tools/reference.o $(BUILD)/libsscon.a
	@mkdir -p $(@D)
	@$(LINK)

$(BUILD)/man/%: man/% Makefile
	@mkdir -p $(@D)
	@sed 's/@VERSION@/$(VERSION)/g' $< >$@

$(BUILD)/man/%: man/%.in $(REFERENCE) Makefile
	@mkdir -p $(@D)
	@$(REFERENCE) >$(BUILD)/reference.txt
	@sed -e 's/@VERSION@/$(VERSION)/g' -e '/^@REFERENCE@$$/{r $(BUILD)/reference.txt' -e 'd;}' $< >$@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
