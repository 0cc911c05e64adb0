/* Commands, cells and the radio. */
#include "stack/codec/nas/names.h"
#include "stack/link/radio/doze.h"
#include "stack/ss/bss/packet.h"

#include <osmocom/core/talloc.h>
#include <string.h>

#define DEFAULT_ARFCN 871 /* where OsmocomBB's modem listens */
#define ARFCN_SPACING 2
#define START_TIMEOUT SECONDS(5)
#define TRX_START_TIMEOUT SECONDS(60) /* an SDR takes long to tune; a missing transceiver is reported sooner */
#define BLOCK_FRAMES 4
#define OUTSIDE_DELAY_FRAMES 20 /* for sockets and another process's scheduling */

struct cell_command {
	struct llist_head entry;
	uint32_t ticket;
	struct bts *bts;
	bool was_on;
};

static const struct {
	enum fill (*fill)(struct bts *bts, struct um_block *block);
	void (*receive)(struct bts *bts, const struct um_block *block);
	uint8_t uplink_length; /* 0 if it varies */
} channels[UM_PTCCH + 1] = {
	[UM_BCCH] = { .fill = bcch_fill },
	[UM_PCH] = { .fill = ccch_fill },
	[UM_RACH] = { NULL, rach_receive, 1 },
	[UM_SDCCH] = { sdcch_fill, sdcch_receive, GSM_MACBLOCK_LEN },
	[UM_SACCH] = { sacch_fill, sacch_receive, GSM_MACBLOCK_LEN },
	[UM_PDCH] = { pdch_fill, pdch_receive, 0 },
};

usec_t bts_air_time(const struct bts *bts, uint32_t fn)
{
	return bts->bss->radio->air_time(bts->bss->radio, fn);
}

uint8_t bts_training_sequence(const struct bts *bts)
{
	return bts->bss->config->link.bsic & 7;
}

void bts_report(const struct bts *bts, struct event event)
{
	event.rat = RAT_GERAN;
	event.cell = bts->cell.name;
	network_report(&event);
}

void bts_report_unreadable(const struct bts *bts, const struct um_block *block, const char *name, const char *why)
{
	bts_report(bts, (struct event){ .kind = EV_SIGNAL,
					.air = bts_air_time(bts, block->fn),
					.direction = UPLINK,
					.name = name,
					.text = why,
					.wire = { block->data, block->length } });
}

static void transmit(struct bts *bts, uint32_t fn, enum um_channel channel, uint8_t subchannel)
{
	struct um_block block = {
		.fn = fn, .arfcn = bts->arfcn, .channel = channel, .subchannel = subchannel, .length = GSM_MACBLOCK_LEN
	};
	block.weaker = bts->cell.weaker;
	enum fill fill = channels[channel].fill(bts, &block);
	if (fill == FILL_TRACED)
		tracing_block(bts, DOWNLINK, &block);
	if (fill != FILL_NOTHING)
		bts->bss->radio->transmit(bts->bss->radio, &block);
}

static void on_frame(void *user, uint32_t fn)
{
	static const uint8_t timeslots[] = { UM_CONTROL_TIMESLOT, UM_PACKET_TIMESLOT };
	struct bss *bss = user;
	bss->fn = fn;
	for (size_t i = 0; i < ARRAY_SIZE(timeslots); i++) {
		enum um_channel channel;
		uint8_t subchannel = 0;
		if (!um_block_starts(DOWNLINK, timeslots[i], fn, &channel, &subchannel) || !channels[channel].fill)
			continue;
		for (struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
			if (bts->cell.on)
				transmit(bts, fn, channel, subchannel);
	}
}

static bool has_only_fillers(const struct bts *bts)
{
	for (int i = 0; i < SDCCH_COUNT; i++)
		if (bts->connections[i])
			return false;
	return !bts->request_count && !(bts->pdch && (pdch_in_use(bts->pdch) || bts->pdch->page_due));
}

static bool is_idle(const void *user)
{
	const struct bss *bss = user;
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (bts->cell.on && !has_only_fillers(bts))
			return false;
	return llist_empty(&bss->pages);
}

static void on_block(void *user, const struct um_block *block)
{
	struct bss *bss = user;
	if (!bss->on_air || !channels[block->channel].receive)
		return;
	uint8_t length = channels[block->channel].uplink_length;
	for (struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++) {
		if (!bts->cell.on || bts->arfcn != block->arfcn)
			continue;
		bss->last_heard = clock_now();
		if (length && block->length != length)
			bts_report_unreadable(bts, block, "RADIO BLOCK", "its length is not that of its channel");
		else
			channels[block->channel].receive(bts, block);
	}
}

static void close_pdch(struct bts *bts, const char *why)
{
	if (bts->pdch)
		pdch_close(bts->pdch, why);
	bts->pdch = NULL;
}

/* Ends all that goes on in the cell. */
static void clear(struct bts *bts, const char *why)
{
	sdcch_drop_all(bts, why);
	paging_forget_cell(bts, why);
	close_pdch(bts, why);
	bts->request_count = 0;
}

static void encode_sysinfo(struct bts *bts)
{
	struct sysinfo_source source = { .cell = &bts->cell,
					 .arfcn = bts->arfcn,
					 .pcs = bts->bss->config->link.pcs,
					 .change_mark = bts->change_mark,
					 .power_level = bts->bss->config->link.ms_power_level,
					 .t3192 = bts->bss->t3192 };
	for (const struct bts *other = bts->bss->cells; other < bts->bss->cells + GSM_CELL_COUNT; other++)
		if (other->arfcn != CONFIG_NO_ARFCN && other->arfcn != bts->arfcn)
			source.neighbours[source.neighbour_count++] = other->arfcn;
	sysinfo_encode(bts->sysinfo, &source);
}

static void set_cell(struct bts *bts, const struct cell *cell)
{
	bts->cell = *cell;
	if (!cell->on) {
		clear(bts, "the cell was switched off");
		return;
	}
	uint8_t before[sizeof(bts->sysinfo)];
	memcpy(before, bts->sysinfo, sizeof(before));
	encode_sysinfo(bts);
	if (memcmp(before, bts->sysinfo, sizeof(before)) != 0) {
		bts->change_mark++; /* makes a GPRS mobile read the system information again (44.060 5.5.1.3) */
		encode_sysinfo(bts);
	}
	sysinfo_decode_3(&bts->broadcast, bts->sysinfo[SI_3]);
	memset(bts->traced, 0, sizeof(bts->traced));
	if (!cell->gprs)
		close_pdch(bts, "the cell no longer offers GPRS");
	else if (!bts->pdch)
		bts->pdch = pdch_open(bts);
}

static bool tune(struct bss *bss, struct error *error)
{
	uint16_t arfcns[GSM_CELL_COUNT];
	size_t count = 0;
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (bts->cell.on)
			arfcns[count++] = bts->arfcn;
	if (!count)
		bss->on_air = false;
	return bss->radio->tune(bss->radio, arfcns, count, error);
}

static void cell_done(const struct bts *bts, uint32_t ticket)
{
	char area[32];
	area_text(area, sizeof(area), NAS_RAI, &bts->cell.area);
	network_report(&(struct event){ .kind = EV_OUTCOME, .ticket = ticket, .ok = true, .value = area });
}

static void switch_off(struct bts *bts)
{
	struct cell cell = bts->cell;
	cell.on = false;
	set_cell(bts, &cell);
	tune(bts->bss, NULL);
}

/* `why` is NULL on success. A cell that failed to come on is switched off, or it could come up later unasked. */
static void end_cell_command(struct cell_command *command, const char *why)
{
	struct bts *bts = command->bts;
	llist_del(&command->entry);
	if (llist_empty(&bts->bss->cell_commands))
		osmo_timer_del(&bts->bss->cell_timer);
	if (why)
		network_fail(command->ticket, "cell %c is not on the air: %s", bts->cell.name, why);
	else
		cell_done(bts, command->ticket);
	if (why && !command->was_on && bts->cell.on)
		switch_off(bts);
	talloc_free(command);
}

static void end_cell_commands(struct bss *bss, const char *why)
{
	while (!llist_empty(&bss->cell_commands))
		end_cell_command(llist_first_entry(&bss->cell_commands, struct cell_command, entry), why);
}

static void on_cell_timeout(void *data)
{
	end_cell_commands(data, "the radio did not start");
}

static bool any_cell_on(const struct bss *bss)
{
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (bts->cell.on)
			return true;
	return false;
}

static void on_status(void *user, bool on_air, const char *why)
{
	struct bss *bss = user;
	if (!any_cell_on(bss))
		return;
	if (on_air) {
		if (bss->link_broken)
			event_bench(true, "link", "the radio is on the air again");
		bss->link_broken = false;
		bss->on_air = true;
		end_cell_commands(bss, NULL);
		return;
	}
	why = why ? why : "the radio has gone away";
	if (bss->on_air) {
		bss->link_broken = true;
		bss->on_air = false;
		event_bench(false, "link", "%s", why);
	}
	for (struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++) {
		clear(bts, why);
		if (bts->cell.on && bts->cell.gprs)
			bts->pdch = pdch_open(bts);
	}
	end_cell_commands(bss, why);
}

static void on_confirm(void *user, const char *doubt)
{
	paging_confirm(user, doubt);
}

static bool can_switch_on(const struct bts *bts, struct error *error)
{
	char key = bts->cell.name - 'A' + 'a';
	if (bts->arfcn == CONFIG_NO_ARFCN)
		return error_set(error, "the device file names no ARFCN for it (link.arfcn_%c)", key);
	for (const struct bts *other = bts->bss->cells; other < bts->bss->cells + GSM_CELL_COUNT; other++)
		if (other != bts && other->cell.on && other->arfcn == bts->arfcn)
			return error_set(error, "cell %c is already on ARFCN %d", other->cell.name, bts->arfcn);
	return true;
}

static void command_cell(struct bss *bss, const struct command *command)
{
	const struct cell *cell = &command->cell;
	if (cell->name < 'A' || cell->name >= 'A' + GSM_CELL_COUNT) {
		network_fail(command->ticket, "on GSM the cells are A to %c", 'A' + GSM_CELL_COUNT - 1);
		return;
	}
	struct bts *bts = &bss->cells[cell->name - 'A'];
	bool was_on = bts->cell.on;
	if (!cell->on || (was_on && bss->on_air)) {
		set_cell(bts, cell);
		if (was_on && !cell->on)
			tune(bss, NULL);
		if (!any_cell_on(bss))
			end_cell_commands(bss, "it was switched off again");
		cell_done(bts, command->ticket);
		return;
	}
	struct error error;
	if (!can_switch_on(bts, &error)) {
		network_fail(command->ticket, "cell %c is not on the air: %s", cell->name, error.text);
		return;
	}
	set_cell(bts, cell);
	struct cell_command *waiting = talloc(bss, struct cell_command);
	OSMO_ASSERT(waiting);
	*waiting = (struct cell_command){ .ticket = command->ticket, .bts = bts, .was_on = was_on };
	llist_add_tail(&waiting->entry, &bss->cell_commands);
	if (!osmo_timer_pending(&bss->cell_timer))
		clock_schedule(&bss->cell_timer,
			       bss->config->link.type == LINK_TRX ? TRX_START_TIMEOUT : START_TIMEOUT);
	if (!tune(bss, &error))
		end_cell_command(waiting, error.text);
}

static void command_connection(struct bss *bss, const struct command *command)
{
	for (struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (sdcch_execute(bts, command))
			return;
	if (!links_execute(bss, command))
		network_fail(command->ticket, "there is no such RR connection or GPRS link");
}

static void execute(struct network *network, const struct command *command)
{
	struct bss *bss = container_of(network, struct bss, network);
	um_wake(bss->radio);
	if (command->kind == COMMAND_CELL)
		command_cell(bss, command);
	else if (command->kind != COMMAND_PAGE && command->kind != COMMAND_SEND && command->kind != COMMAND_RELEASE)
		network_fail(command->ticket, "Um has no '%s' command", get_value_string(command_names, command->kind));
	else if (!any_cell_on(bss))
		network_fail(command->ticket, "no cell is on");
	else if (!bss->on_air)
		network_fail(command->ticket, "the radio is not on the air");
	else if (command->kind == COMMAND_PAGE)
		paging_start(bss, command);
	else
		command_connection(bss, command);
}

static bool has_arfcn(const struct bss *bss, int arfcn)
{
	for (const struct bts *bts = bss->cells; bts < bss->cells + GSM_CELL_COUNT; bts++)
		if (bts->arfcn == arfcn)
			return true;
	return false;
}

/* A free ARFCN near cell A's, on the side that keeps it in the band. */
static int nearby_arfcn(const struct bss *bss)
{
	static const int band_starts[] = { 0, 128, 259, 306, 512, 955 };
	int first = bss->cells[0].arfcn, step = -ARFCN_SPACING;
	for (size_t i = 0; i < ARRAY_SIZE(band_starts); i++)
		if (first >= band_starts[i] && first <= band_starts[i] + ARFCN_SPACING * GSM_CELL_COUNT)
			step = ARFCN_SPACING;
	int arfcn = first + step;
	while (has_arfcn(bss, arfcn))
		arfcn += step;
	return arfcn;
}

static int close_bss(struct bss *bss)
{
	osmo_timer_del(&bss->cell_timer);
	return 0;
}

struct network *bss_create(void *context, const struct config *config, struct um_radio *radio, enum link_type type)
{
	static const struct um_radio_user user = {
		.frame = on_frame, .receive = on_block, .status = on_status, .confirm = on_confirm
	};
	struct bss *bss = talloc_zero(context, struct bss);
	OSMO_ASSERT(bss);
	bss->network.execute = execute;
	bss->config = config;
	bss->radio = talloc_steal(bss, radio);
	radio->up = &user;
	radio->user = bss;
	um_may_doze(radio, is_idle);
	bss->uplink_timeout = BLOCK_FRAMES + (type != LINK_BUILTIN ? OUTSIDE_DELAY_FRAMES : 0) +
			      (type == LINK_TRX ? config->link.frame_advance : 0);
	bss->outside_devices = type != LINK_BUILTIN;
	bss->late_release = config->link.osmocombb && type == LINK_VIRTUAL_UM;
	bss->sparse_uplink = config->link.osmocombb && type == LINK_TRX;
	bss->t3192 = MILLISECONDS(bss->late_release ? 80 : 500);
	ccch_encode(bss->empty_page, &(struct ccch_message){ .kind = CCCH_PAGE });
	INIT_LLIST_HEAD(&bss->cell_commands);
	INIT_LLIST_HEAD(&bss->pages);
	INIT_LLIST_HEAD(&bss->links);
	osmo_timer_setup(&bss->cell_timer, on_cell_timeout, bss);
	talloc_set_destructor(bss, close_bss);

	for (int i = 0; i < GSM_CELL_COUNT; i++)
		bss->cells[i] = (struct bts){ .bss = bss, .cell.name = 'A' + i, .arfcn = config->link.arfcn[i] };
	/* A real transmitter gets no ARFCN that its operator did not choose. */
	for (int i = 0; i < GSM_CELL_COUNT && type != LINK_TRX; i++)
		if (bss->cells[i].arfcn == CONFIG_NO_ARFCN)
			bss->cells[i].arfcn = i ? nearby_arfcn(bss) : DEFAULT_ARFCN;
	return &bss->network;
}
