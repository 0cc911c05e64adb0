/* Commands from a standard input that is no terminal. A line waits until the one before has run its course. */
#pragma once

/* Returns when the session is over, which the end of the script brings about. */
void script_follow(void (*execute)(const char *line));
/* Of the last line taken, from 1. */
unsigned script_line_number(void);
/* Ends the session, as there are no more lines. */
void script_end(void);
