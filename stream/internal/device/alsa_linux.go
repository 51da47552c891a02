//go:build cgo

package device

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

// PortAudio may have been built without ALSA, so the function is looked up.
static void unload_plugins(void) {
	int (*release)(void) = dlsym(RTLD_DEFAULT, "snd_config_update_free_global");
	if (release) release();
}

static void forget_encoder(void) {
	void **config = dlsym(RTLD_DEFAULT, "snd_config"), *node;
	int (*update)(void) = dlsym(RTLD_DEFAULT, "snd_config_update");
	int (*search)(void *, const char *, void **) = dlsym(RTLD_DEFAULT, "snd_config_search");
	int (*delete)(void *) = dlsym(RTLD_DEFAULT, "snd_config_delete");
	if (!config || !update || !search || !delete || update() < 0) return;
	if (*config && search(*config, "pcm.a52", &node) == 0) delete(node);
}
*/
import "C"

// unloadPlugins has ALSA let go of the plug-ins that no open device uses.
// PortAudio's search for devices loads them all, and one brings in the whole of
// FFmpeg. It needs the library's turn.
func unloadPlugins() { C.unload_plugins() }

// hideEncoder keeps a search for devices from the plug-in that brings in FFmpeg,
// until the next unloadPlugins. It is "a52", which only plays. Hiding it can
// change indices, and break an output that goes through it, so this suits only
// a search for an input by name. It needs the library's turn.
func hideEncoder() { C.forget_encoder() }
