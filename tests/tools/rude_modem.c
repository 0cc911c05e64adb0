/* rude_modem REPLY: prints the name of a pseudo-terminal, and gives that reply to AT+CFUN on it; else OK. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
	int port = posix_openpt(O_RDWR | O_NOCTTY);
	/* With its far end held open, the port does not hang up between users. */
	if (argc != 2 || port < 0 || unlockpt(port) < 0 || open(ptsname(port), O_RDWR | O_NOCTTY) < 0)
		return 2;
	puts(ptsname(port));
	fflush(stdout);

	FILE *commands = fdopen(port, "r");
	char *line = NULL;
	for (size_t size = 0; getdelim(&line, &size, '\r', commands) > 0;)
		dprintf(port, "\r\n%s\r\n", strstr(line, "AT+CFUN") ? argv[1] : "OK");
	free(line);
	return fclose(commands);
}
