#include "stack/core/stall.h"

#include "stack/core/clock_drive.h"
#include "stack/core/event.h"

/* After this long without running, the cell was off the air and arrival times are wrong. */
#define STALL MILLISECONDS(1000)
/* With an outside device the loop wakes this often, to notice a stall even while no timer is due. */
#define HEARTBEAT MILLISECONDS(200)

usec_t stall_watch_until(usec_t due)
{
	return clock_mode() == TIME_WALL ? OSMO_MIN(due, clock_now() + HEARTBEAT) : due;
}

void stall_catch_up(usec_t due)
{
	usec_t goal = clock_target();
	if (clock_mode() == TIME_VIRTUAL || due == NEVER || goal - due < STALL) {
		clock_advance_to(goal);
	} else if (clock_mode() == TIME_WALL) {
		event_bench(false, "stall", "sscon did not run for %.1f s", (double)(goal - due) / SECONDS(1));
		clock_advance_to(goal);
	} else {
		clock_advance_to(due + STALL); /* suspended, or the speed is more than the machine can do */
		clock_set_mode(clock_mode());  /* follows the wall from here */
	}
}
