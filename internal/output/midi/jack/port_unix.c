//go:build cgo && unix

// The server's thread never enters Go. It reads one word that says what is to
// sound, and sends whatever differs from what it has sent. So no queue can
// overflow and lose a note-off.

#include "port.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdlib.h>

// These are as in JACK's headers, which a build need not have.
enum { no_start_server = 1, port_is_output = 2, port_is_terminal = 16 };
static struct {
	void *(*client_open)(const char *, int, int *, ...);
	int (*client_close)(void *);
	int (*activate)(void *);
	int (*set_process_callback)(void *, int (*)(uint32_t, void *), void *);
	int (*set_xrun_callback)(void *, int (*)(void *), void *);
	void (*on_shutdown)(void *, void (*)(void *), void *);
	void (*set_error_function)(void (*)(const char *));
	void (*set_info_function)(void (*)(const char *));
	uint32_t (*get_sample_rate)(void *);
	void *(*port_register)(void *, const char *, const char *, unsigned long, unsigned long);
	const char *(*port_name)(void *);
	void *(*port_get_buffer)(void *, uint32_t);
	void (*midi_clear_buffer)(void *);
	int (*midi_event_write)(void *, uint32_t, const unsigned char *, size_t);
} jack;

typedef struct {
	uint8_t key, velocity, strike;
	uint16_t bend;
	uint16_t count; // of plays, so that one that stops coming shows
} sound;

typedef union {
	sound sound;
	uint64_t word;
} packed;

struct port {
	void *client, *out;
	_Atomic uint64_t wanted;
	_Atomic int64_t cycles;
	atomic_int gone, overran, finishing;
	uint16_t count;
	// These belong to the server's thread.
	sound sent;
	int bent; // a wheel has been sent since it was last centred
	uint32_t released; // the last four keys, a byte each, with its top bit set
	uint32_t idle, patience; // frames
};

static void send(void *buffer, int status, int a, int b) {
	const unsigned char message[] = {status, a, b};
	jack.midi_event_write(buffer, 0, message, sizeof message);
}

static int process(uint32_t frames, void *arg) {
	enum { note_off = 0x80, note_on = 0x90, wheel = 0xe0 };
	port *p = arg;
	void *buffer = jack.port_get_buffer(p->out, frames);
	jack.midi_clear_buffer(buffer);
	sound now = (packed){.word = atomic_load(&p->wanted)}.sound, was = p->sent;
	if (now.count != was.count) {
		p->idle = 0;
	} else if (p->idle < p->patience) {
		p->idle += frames;
	} else { // the input has stalled
		now.velocity = 0;
	}
	int held = was.velocity && now.velocity && was.strike == now.strike;
	if (atomic_exchange(&p->overran, 0)) { // a reader may have missed a cycle, and a note-off in it
		for (uint32_t keys = p->released; keys; keys >>= 8) {
			if (!was.velocity || (keys & 0x7f) != was.key) send(buffer, note_off, keys & 0x7f, 0);
		}
	}
	if (was.velocity && !held) {
		send(buffer, note_off, was.key, 0);
		p->released = p->released << 8 | 0x80 | was.key;
	}
	if (now.velocity && (!held || now.bend != was.bend)) {
		send(buffer, wheel, now.bend & 0x7f, now.bend >> 7);
		p->bent = 1;
	} else if (!now.velocity && p->bent && atomic_load(&p->finishing)) { // sooner, it would bend a note's release
		send(buffer, wheel, 0, 0x40);
		p->bent = 0;
	}
	if (now.velocity && !held) send(buffer, note_on, now.key, now.velocity);
	p->sent = now;
	atomic_fetch_add(&p->cycles, 1);
	return 0;
}

static int overrun(void *arg) {
	atomic_store(&((port *)arg)->overran, 1);
	return 0;
}

static void shut_down(void *arg) { atomic_store(&((port *)arg)->gone, 1); }

static void ignore(const char *message) { (void)message; }

static int load(void) {
	static const char *const names[] = {"libjack.so.0", "libjack.0.dylib", "/usr/local/lib/libjack.0.dylib", "/opt/homebrew/lib/libjack.0.dylib"};
	void *library = NULL;
	for (size_t i = 0; !library && i < sizeof names / sizeof *names; i++) library = dlopen(names[i], RTLD_NOW);
#define LOAD(name) (*(void **)&jack.name = dlsym(library, "jack_" #name))
	return library && LOAD(client_open) && LOAD(client_close) && LOAD(activate) && LOAD(set_process_callback) && LOAD(on_shutdown) &&
	       LOAD(set_xrun_callback) && LOAD(set_error_function) && LOAD(set_info_function) && LOAD(get_sample_rate) && LOAD(port_register) && LOAD(port_name) &&
	       LOAD(port_get_buffer) && LOAD(midi_clear_buffer) && LOAD(midi_event_write);
}

port *port_open(int *failure) {
	if (!load()) {
		*failure = port_no_library;
		return NULL;
	}
	jack.set_error_function(ignore);
	jack.set_info_function(ignore);
	int status;
	void *client = jack.client_open("nift", no_start_server, &status);
	if (!client) {
		*failure = port_no_server;
		return NULL;
	}
	port *p = calloc(1, sizeof *p);
	if (p) {
		p->client = client;
		p->patience = jack.get_sample_rate(client) / 2;
		p->out = jack.port_register(client, "midi_out", "8 bit raw midi", port_is_output | port_is_terminal, 0);
		jack.on_shutdown(client, shut_down, p);
		jack.set_xrun_callback(client, overrun, p);
		if (p->out && jack.set_process_callback(client, process, p) == 0 && jack.activate(client) == 0) return p;
	}
	jack.client_close(client);
	free(p);
	*failure = port_refused;
	return NULL;
}

const char *port_name(port *p) { return jack.port_name(p->out); }

int port_play(port *p, int key, int velocity, int bend, int strike) {
	packed next = {.word = 0};
	next.sound = (sound){key, velocity, strike, bend, ++p->count};
	atomic_store(&p->wanted, next.word);
	return !atomic_load(&p->gone);
}

void port_finish(port *p) {
	port_play(p, 0, 0, 0, 0);
	atomic_store(&p->finishing, 1);
}

int64_t port_cycles(port *p) { return atomic_load(&p->gone) ? -1 : atomic_load(&p->cycles); }

void port_close(port *p) {
	jack.client_close(p->client);
	free(p);
}
