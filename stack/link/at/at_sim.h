/* The SIM through an AT port (27.007 8.18), for both of its ends. */
#pragma once

/* UPDATE BINARY of EF FPLMN (6F7B), with the four entries of three octets that every SIM has. */
#define AT_CLEAR_FORBIDDEN "AT+CRSM=214,28539,0,0,12,\"FFFFFFFFFFFFFFFFFFFFFFFF\""

/* The first status word. */
enum { SIM_STATUS_DONE = 0x90, SIM_STATUS_DONE_WITH_TOOLKIT = 0x91, SIM_STATUS_TOOLKIT_BUSY = 0x93 };
