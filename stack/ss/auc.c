#include "stack/ss/auc.h"
#include "stack/core/rat.h"

#include "stack/codec/nas/auth.h"
#include "stack/core/random.h"

#include <osmocom/core/talloc.h>

struct auc {
	struct network network;
	const struct sim_config *sim;
	struct random random;
	uint64_t sqn;
	uint8_t rand[16]; /* of the last vector, which an AUTS answers */
};

static bool compute(struct auc *auc, const struct command *command, struct auth_vector *vector, struct error *error)
{
	bool eps = rat_of(command->rat)->has_emm && command->flaw != CHALLENGE_WRONG_AMF;
	if (command->flaw != CHALLENGE_WRONG_SQN &&
	    !auth_make_vector(auc->sim, auc->rand, &auc->sqn, eps, vector, error))
		return false;
	if (command->flaw == CHALLENGE_WRONG_SQN)
		auth_make_stale_vector(auc->sim, auc->rand, eps, vector);
	if (command->flaw == CHALLENGE_WRONG_MAC)
		auth_spoil_mac(vector);
	return !command->flaw || vector->res_length ||
	       error_set(error, "only a USIM checks a challenge: set sim.algorithm to xor or milenage");
}

static void make_vector(struct network *network, const struct command *command)
{
	struct auc *auc = (struct auc *)network;
	struct bytes auts = command->message;
	if (auts.length &&
	    (auts.length != AUTS_LENGTH || !auth_resynchronise(auc->sim, auc->rand, auts.data, &auc->sqn))) {
		network_fail(command->ticket, "its AUTS does not verify");
		return;
	}

	struct auth_vector vector = { 0 };
	struct error error;
	random_fill(&auc->random, auc->rand, sizeof(auc->rand));
	if (!compute(auc, command, &vector, &error)) {
		network_fail(command->ticket, "%s", error.text);
		return;
	}
	network_report(&(struct event){
		.kind = EV_VECTOR,
		.ticket = command->ticket,
		.wire = { (const uint8_t *)&vector, sizeof(vector) },
	});
	network_succeed(command->ticket);
}

struct network *auc_open(void *context, const struct config *config)
{
	struct auc *auc = talloc_zero(context, struct auc);
	OSMO_ASSERT(auc);
	auc->network.execute = make_vector;
	auc->sim = &config->sim;
	random_init(&auc->random, config->seed, "auc");
	return &auc->network;
}
