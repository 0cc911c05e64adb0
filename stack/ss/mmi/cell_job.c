#include "stack/ss/mmi/cell_job.h"

#include "stack/codec/nas/names.h"
#include "stack/core/rat.h"
#include "stack/core/spelling.h"
#include "stack/ss/mmi/mmi.h"

#include <osmocom/core/talloc.h>
#include <stdio.h>

#define MINUTES_PER_DECIHOUR 6

const struct value_string cell_job_keys[] = {
	{ JOB_OFF, "off" }, { JOB_ON, "on" }, { JOB_LEVEL, "level" }, { 0, NULL }
};

const char *cell_job_command(const struct carrier *carrier, enum cell_job job)
{
	const struct bench_cell *config = carrier->config;
	const char *const commands[] = { [JOB_OFF] = config->off, [JOB_ON] = config->on, [JOB_LEVEL] = config->level };
	return *commands[job] && !text_same_word(commands[job], MMI_BY_OPERATOR) ? commands[job] : NULL;
}

char *cell_job_script(const struct carrier *carrier, enum cell_job job, enum rat rat)
{
	if (job == JOB_OFF)
		return talloc_strdup(NULL, cell_job_command(carrier, job));
	const struct cell *cell = &carrier->broadcast;
	const struct osmo_plmn_id *plmn = &cell->area.plmn;
	char area[32];
	char *script = talloc_asprintf(
		NULL, "export SSCON_AREA=%s SSCON_MCC=%s SSCON_MNC=%s SSCON_CODE=%u SSCON_RAC=%u SSCON_WEAKER=%u",
		area_text(area, sizeof(area), area_type(rat), &cell->area), osmo_mcc_name(plmn->mcc),
		osmo_mnc_name(plmn->mnc, plmn->mnc_3_digits), cell->area.code, cell->area.rac, carrier->asked.weaker);
	if (rat_of(rat)->has_gmm)
		script = talloc_asprintf_append(script, " SSCON_GPRS=%s SSCON_NMO=%u SSCON_ATT=%s SSCON_T3212=%u",
						cell->gprs ? "yes" : "no", cell->nmo, cell->att ? "yes" : "no",
						cell->t3212);
	return talloc_asprintf_append(script, "; %s", cell_job_command(carrier, job));
}

/* Each value that the device file leaves open, followed by a comma. */
static char *append_settings(char *text, const struct carrier *carrier, const char *area)
{
	const struct bench_cell *config = carrier->config;
	const struct cell *cell = &carrier->broadcast;
	if (carrier->takes_any_area)
		text = talloc_asprintf_append(text, " area %s,", area);
	if (config->gprs == CONFIG_ANY)
		text = talloc_asprintf_append(text, " packet service %s,", cell->gprs ? "on" : "off");
	if (config->nmo == CONFIG_ANY)
		text = talloc_asprintf_append(text, " network operation mode %.*s,", cell->nmo, "III");
	if (config->att == CONFIG_ANY)
		text = talloc_asprintf_append(text, " ATT %s,", cell->att ? "on" : "off");
	if (config->t3212 == CONFIG_ANY && cell->t3212)
		text = talloc_asprintf_append(text, " T3212 %u min,", cell->t3212 * MINUTES_PER_DECIHOUR);
	else if (config->t3212 == CONFIG_ANY)
		text = talloc_strdup_append(text, " T3212 off,");
	return text;
}

char *cell_job_prompt(const struct carrier *carrier, enum cell_job job, enum rat rat)
{
	bool has_settings = job == JOB_ON && (carrier->takes_any_area || carrier_freedom(carrier));
	char area[32], name[64];
	area_text(area, sizeof(area), area_type(rat), &carrier->broadcast.area);
	if (!carrier->is_declared)
		snprintf(name, sizeof(name), "the cell of the %s", rat_of(rat)->station_name);
	else if (carrier->takes_any_area && has_settings)
		snprintf(name, sizeof(name), "cell %d", carrier->number);
	else
		snprintf(name, sizeof(name), "cell %d (%s)", carrier->number,
			 carrier->takes_any_area ? "any area" : area);

	if (job == JOB_LEVEL && carrier->asked.weaker)
		return talloc_asprintf(NULL, "Set %s %u dB below the level of a serving cell.", name,
				       carrier->asked.weaker);
	if (job == JOB_LEVEL)
		return talloc_asprintf(NULL, "Set %s to the level of a serving cell.", name);
	if (!has_settings)
		return talloc_asprintf(NULL, job == JOB_ON ? "Put %s on the air." : "Take %s off the air.", name);
	return talloc_strdup_append(append_settings(talloc_asprintf(NULL, "Set %s to", name), carrier, area),
				    " and put it on the air.");
}
