//go:build cgo

package stream

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>

// PortAudio may have been built without ALSA, so the function is looked up.
static void unload_plugins(void) {
	int (*release)(void) = dlsym(RTLD_DEFAULT, "snd_config_update_free_global");
	if (release) release();
}
*/
import "C"

// unloadPlugins has ALSA let go of the plug-ins that no open device uses.
// PortAudio's search for devices loads them all, and one brings in the whole of
// FFmpeg. It needs the library's turn.
func unloadPlugins() { C.unload_plugins() }
