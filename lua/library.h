/* The files of lua/lib/, which the build turns into C. */
#pragma once

struct library_module {
	const char *name;
	const char *source;
};

/* Ends with a NULL name. */
extern const struct library_module lua_library[];
