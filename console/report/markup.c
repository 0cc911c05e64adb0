#include "console/report/markup.h"

#include "stack/core/printable.h"

#include <stdarg.h>
#include <string.h>

static void write_escaped(FILE *out, const char *text)
{
	static const struct {
		const char *raw, *escaped;
	} escapes[] = {
		{ "&", "&amp;" },
		{ "<", "&lt;" },
		{ ">", "&gt;" },
		{ "\"", "&quot;" },
		{ "'", "&#39;" },
		/* U+FFFE and U+FFFF are UTF-8, but not XML. */
		{ "\xef\xbf\xbe", "\\xef\\xbf\\xbe" },
		{ "\xef\xbf\xbf", "\\xef\\xbf\\xbf" },
	};
	char printable[16384];
	for (text = text_printable(printable, sizeof(printable), text); *text;) {
		size_t i = 0;
		while (i < ARRAY_SIZE(escapes) &&
		       (*text != *escapes[i].raw || !osmo_str_startswith(text, escapes[i].raw)))
			i++;
		if (i < ARRAY_SIZE(escapes)) {
			fputs(escapes[i].escaped, out);
			text += strlen(escapes[i].raw);
		} else {
			putc_unlocked(*text++, out);
		}
	}
}

void markup(FILE *out, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	for (const char *percent; (percent = strchr(format, '%'));) {
		fwrite(format, 1, percent - format, out);
		int length = 2 + (int)strspn(percent + 1, "0123456789.z");
		char conversion[16];
		snprintf(conversion, sizeof(conversion), "%.*s", length, percent);
		format = percent + length;
		switch (format[-1]) {
		case 's':
			write_escaped(out, va_arg(arguments, const char *));
			break;
		case 'u':
			fprintf(out, "%zu", va_arg(arguments, size_t));
			break;
		case 'f':
		case 'g':
			fprintf(out, conversion, va_arg(arguments, double));
			break;
		default:
			OSMO_ASSERT(format[-1] == '%');
			fputc('%', out);
		}
	}
	fputs(format, out);
	va_end(arguments);
}
