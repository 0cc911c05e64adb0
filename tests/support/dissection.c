#include "tests/support/dissection.h"

#include <osmocom/core/gsmtap.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <talloc.h>
#include <unistd.h>

/* Ethernet, IPv4 and UDP as text2pcap makes them up, and GSMTAP. */
#define HEADERS_LENGTH (14 + 20 + 8 + (int)sizeof(struct gsmtap_hdr))
#define PDISC_EMM 7

static void write_packet(FILE *file, const struct dissection *message)
{
	struct gsmtap_hdr header = {
		.version = GSMTAP_VERSION,
		.hdr_len = sizeof(header) / 4,
		.type = message->eps ? GSMTAP_TYPE_LTE_NAS : GSMTAP_TYPE_ABIS,
		.sub_type =
			message->eps && (message->octets.data[0] & 0xf) == PDISC_EMM ? GSMTAP_LTE_NAS_SEC_HEADER : 0,
		.arfcn = htobe16(message->direction == UPLINK ? GSMTAP_ARFCN_F_UPLINK : 0),
	};
	fprintf(file, "0000 %s", osmo_hexdump((const uint8_t *)&header, sizeof(header)));
	fprintf(file, "%s\n", osmo_hexdump(message->octets.data, (int)message->octets.length));
}

static const char *attribute(void *context, const char *line, const char *start)
{
	const char *found = strstr(line, start);
	return found ? talloc_strndup(context, found + strlen(start), strcspn(found + strlen(start), "\"")) : "";
}

static void add_line(void *context, struct dissection *message, const char *line)
{
	if (message->line_count == talloc_array_length(message->lines))
		message->lines =
			talloc_realloc(context, message->lines, struct dissected, 2 * message->line_count + 16);
	struct dissected *added = &message->lines[message->line_count++];
	*added = (struct dissected){
		.name = attribute(context, line, " name=\""),
		.text = attribute(context, line, " showname=\""),
		.value = attribute(context, line, " show=\""),
		.offset = (int)strtol(attribute(context, line, " pos=\""), NULL, 10) - HEADERS_LENGTH,
		.length = (int)strtol(attribute(context, line, " size=\""), NULL, 10),
	};
	if (!*added->text)
		added->text = added->value;
}

bool dissect(void *context, struct dissection *messages, size_t count)
{
	char path[] = "/tmp/sscon-dissect-XXXXXX";
	FILE *dump = fdopen(mkstemp(path), "w");
	if (!dump)
		return false;
	for (size_t i = 0; i < count; i++)
		write_packet(dump, &messages[i]);
	fclose(dump);

	FILE *pdml = popen(
		talloc_asprintf(context, "text2pcap -q -u %d,%d %s - 2>/dev/null | tshark -n -r - -T pdml 2>/dev/null",
				GSMTAP_UDP_PORT, GSMTAP_UDP_PORT, path),
		"r");
	char *line = NULL;
	size_t size = 0, seen = 0;
	bool inside = false;
	while (pdml && getline(&line, &size, pdml) > 0) {
		if (!strcmp(line, "<packet>\n")) {
			seen++;
			inside = false;
		}
		inside |= strstr(line, "<proto name=\"gsmtap\"") != NULL;
		if (inside && seen && seen <= count && strstr(line, " name=\""))
			add_line(context, &messages[seen - 1], line);
	}
	free(line);
	unlink(path);
	return pdml && pclose(pdml) == 0 && seen == count;
}
