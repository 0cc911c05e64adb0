/* libpcap reads the file through a filter, since it refuses some that Wireshark opens: it wants one link type, one snap
 * length and one byte order throughout, and SnoopSnitch writes a wrong version. */
#include "stack/link/capture/file.h"

#include "stack/link/capture/capture.h"

#include <errno.h>
#include <inttypes.h>
#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#define BUFFER CAPTURE_ROOM(256 << 10)
#define MOST_INTERFACES 256
#define NO_LINK_TYPE (-1)
#define LINKTYPE_RAW 101 /* of those that are read, the only one whose DLT_ has another number */

/* A block of pcapng begins with its type, its length, and a word that depends on the type. */
enum { LENGTH_AT = 4, WORD_AT = 8, BLOCK_HEAD = 12, INTERFACE_HEAD = 16 };
enum { INTERFACE = 1, OLD_PACKET = 2, SIMPLE_PACKET = 3, PACKET = 6, SECTION = 0x0a0d0d0a };
#define BYTE_ORDER_MAGIC 0x1a2b3c4d

struct capture_file {
	const char *name;
	gzFile source;
	struct error source_error;
	pcap_t *pcap;
	uint64_t packets;
	char buffer[BUFFER];

	/* What is being passed on: the head of a block, and then so many octets as they are. */
	uint8_t head[INTERFACE_HEAD];
	size_t head_length, head_passed;
	uint64_t left;

	enum { AT_START, IN_PCAP, IN_PCAPNG, IN_OTHER } state;
	bool is_big_endian;
	bool section_waits; /* libpcap has been told that the file ends before it */
	size_t interface_count;
	uint32_t snap_length; /* of the last interface */
	int link_types[MOST_INTERFACES], link_type;
};

/* zlib passes on as it is what is not compressed. */
static size_t take(struct capture_file *file, void *buffer, size_t size)
{
	int length = gzread(file->source, buffer, size), status = Z_OK;
	const char *why = length <= 0 && size ? gzerror(file->source, &status) : NULL;
	if (status != Z_OK)
		error_set(&file->source_error, "%s",
			  status == Z_ERRNO   ? strerror(errno)
			  : strrchr(why, ':') ? strrchr(why, ':') + 2
					      : why);
	return OSMO_MAX(length, 0);
}

static uint32_t number_at(const struct capture_file *file, size_t offset, uint8_t length)
{
	uint32_t number = 0;
	for (uint8_t i = 0; i < length; i++)
		number = number << 8 | file->head[offset + (file->is_big_endian ? i : length - 1 - i)];
	return number;
}

static void recognise(struct capture_file *file)
{
	static const uint8_t snoopsnitch[] = { 0xd4, 0xc3, 0xb2, 0xa1, 0x20, 0, 0x40, 0 };
	uint32_t magic = file->head_length < sizeof(magic) ? 0 : osmo_load32be(file->head);
	bool is_pcap = magic >> 16 == 0xa1b2 || (magic & 0xffff) == 0xb2a1;
	file->state = magic == SECTION ? IN_PCAPNG : is_pcap ? IN_PCAP : IN_OTHER;
	file->is_big_endian = osmo_load32be(file->head + WORD_AT) == BYTE_ORDER_MAGIC;
	if (!memcmp(file->head, snoopsnitch, sizeof(snoopsnitch))) {
		file->head[4] = PCAP_VERSION_MAJOR;
		file->head[6] = PCAP_VERSION_MINOR;
	}
}

static void begin_section(struct capture_file *file)
{
	bool is_big_endian = osmo_load32be(file->head + WORD_AT) == BYTE_ORDER_MAGIC;
	file->section_waits = is_big_endian != file->is_big_endian;
	file->is_big_endian = is_big_endian;
	file->interface_count = 0;
}

/* To libpcap each is Ethernet with no snap length. */
static void note_interface(struct capture_file *file)
{
	int type = (int)number_at(file, WORD_AT, 2);
	if (file->interface_count < MOST_INTERFACES)
		file->link_types[file->interface_count++] = type == LINKTYPE_RAW ? DLT_RAW : type;
	file->head_length += take(file, file->head + BLOCK_HEAD, INTERFACE_HEAD - BLOCK_HEAD);
	file->snap_length = number_at(file, BLOCK_HEAD, 4);
	memset(file->head + WORD_AT, 0, INTERFACE_HEAD - WORD_AT);
	file->head[WORD_AT + file->is_big_endian] = DLT_EN10MB;
}

static void begin_block(struct capture_file *file)
{
	file->head_passed = 0;
	file->head_length = take(file, file->head, BLOCK_HEAD);
	if (file->state == AT_START)
		recognise(file);
	file->left = UINT64_MAX;
	if (file->state != IN_PCAPNG || file->head_length < BLOCK_HEAD)
		return;
	uint32_t type = number_at(file, 0, 4);
	if (type == SECTION) {
		begin_section(file);
	} else if (type == INTERFACE) {
		note_interface(file);
	} else if (type == PACKET || type == OLD_PACKET || type == SIMPLE_PACKET) {
		uint32_t interface = type == SIMPLE_PACKET ? 0 : number_at(file, WORD_AT, type == PACKET ? 4 : 2);
		file->link_type = interface < file->interface_count ? file->link_types[interface] : NO_LINK_TYPE;
	}
	/* It has no length but the packet's own, so libpcap would look for what the snap length has cut. */
	if (type == SIMPLE_PACKET && file->snap_length && number_at(file, WORD_AT, 4) > file->snap_length)
		(file->is_big_endian ? osmo_store32be : osmo_store32le)(file->snap_length, file->head + WORD_AT);
	uint32_t length = number_at(file, LENGTH_AT, 4);
	file->left = length > file->head_length ? length - file->head_length : 0;
}

/* Never more than one block, so that `link_type` is that of the packet which libpcap gives next. */
static ssize_t pass_on(void *context, char *buffer, size_t size)
{
	struct capture_file *file = context;
	if (file->head_passed == file->head_length && !file->left)
		begin_block(file);
	if (file->section_waits)
		return 0;
	size_t from_head = OSMO_MIN(size, file->head_length - file->head_passed);
	memcpy(buffer, file->head + file->head_passed, from_head);
	file->head_passed += from_head;
	size_t more = take(file, buffer + from_head, OSMO_MIN(OSMO_MIN(size - from_head, file->left), BUFFER));
	file->left -= more;
	return (ssize_t)(from_head + more);
}

/* `why` has room for PCAP_ERRBUF_SIZE. Returns whether it failed at the end of the file. */
static bool start_libpcap(struct capture_file *file, char *why)
{
	if (file->pcap)
		pcap_close(file->pcap);
	file->section_waits = false;
	FILE *stream = fopencookie(file, "rb", (cookie_io_functions_t){ .read = pass_on });
	OSMO_ASSERT(stream);
	setvbuf(stream, file->buffer, _IOFBF, sizeof(file->buffer));
	__fsetlocking(stream, FSETLOCKING_BYCALLER);
	file->pcap = pcap_fopen_offline(stream, why);
	bool ran_out = feof(stream);
	if (!file->pcap)
		fclose(stream);
	return ran_out;
}

static int release(struct capture_file *file)
{
	if (file->pcap)
		pcap_close(file->pcap);
	gzclose(file->source);
	return 0;
}

static bool start(struct capture_file *file, struct error *error)
{
	char why[PCAP_ERRBUF_SIZE];
	bool ran_out = start_libpcap(file, why), is_capture = file->state == IN_PCAP || file->state == IN_PCAPNG;
	if (file->pcap)
		return true;
	if (*file->source_error.text)
		return error_set(error, "cannot read %s: %s", file->name, file->source_error.text);
	if (!is_capture && !file->head_length)
		return error_set(error, "%s is empty", file->name);
	if (is_capture && ran_out)
		return error_set(error, "%s is cut short before its first packet", file->name);
	return error_set(error, "%s is not a pcap or pcapng capture: %s", file->name, why);
}

struct capture_file *capture_file_open(void *context, const char *path, struct error *error)
{
	bool is_input = !strcmp(path, "-");
	gzFile source = is_input ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rbe");
	if (!source) {
		error_set(error, "cannot read %s: %s", path, strerror(errno));
		return NULL;
	}
	struct capture_file *file = talloc_zero(context, struct capture_file);
	OSMO_ASSERT(file);
	file->source = source;
	file->name = talloc_strdup(file, is_input ? "standard input" : path);
	talloc_set_destructor(file, release);
	if (!start(file, error))
		TALLOC_FREE(file);
	return file;
}

const char *capture_file_name(const struct capture_file *file)
{
	return file->name;
}

static bool stop(const struct capture_file *file, bool ran_out, const char *why, struct error *error)
{
	return error_set(error, "%s %s after packet %" PRIu64 ": %s", file->name,
			 ran_out ? "is cut short" : "cannot be read", file->packets,
			 *file->source_error.text ? file->source_error.text : why);
}

bool capture_file_next(struct capture_file *file, struct frame *frame, struct error *error)
{
	struct pcap_pkthdr *header;
	const uint8_t *data;
	int result;
	while ((result = pcap_next_ex(file->pcap, &header, &data)) == PCAP_ERROR_BREAK && file->section_waits) {
		char why[PCAP_ERRBUF_SIZE];
		bool ran_out = start_libpcap(file, why);
		if (!file->pcap)
			return stop(file, ran_out, why, error);
	}
	if (result == PCAP_ERROR_BREAK && !*file->source_error.text)
		return false;
	if (result != 1)
		return stop(file, feof(pcap_file(file->pcap)), pcap_geterr(file->pcap), error);
	file->packets++;
	*frame = (struct frame){ .link_type = file->state == IN_PCAPNG ? file->link_type : pcap_datalink(file->pcap),
				 .time = SECONDS((uint32_t)header->ts.tv_sec) + header->ts.tv_usec,
				 .octets = { data, header->caplen },
				 .is_cut = header->caplen < header->len };
	return true;
}
