#include <stdint.h>

typedef struct port port;

enum { port_ok, port_no_library, port_no_server, port_refused };

// port_open returns NULL, and sets failure, if it cannot.
port *port_open(int *failure);
const char *port_name(port *p);
// port_play sets what is to sound, and returns 0 if the server has gone. A velocity of 0 is silence.
int port_play(port *p, int key, int velocity, int bend, int strike);
// port_finish ends any note, and centres the pitch wheel.
void port_finish(port *p);
// port_cycles counts the server's cycles, or is -1 once it has gone.
int64_t port_cycles(port *p);
void port_close(port *p);
