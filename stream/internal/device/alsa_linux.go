//go:build cgo

package device

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>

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

// resamples returns 1 if the device opens with ALSA's resampler off, and then lacks the rate.
static int resamples(const char *name, int capture, unsigned rate) {
	enum { nonblock = 0x1, no_auto_resample = 0x10000 };
	int (*pcm_open)(void **, const char *, int, int) = dlsym(RTLD_DEFAULT, "snd_pcm_open");
	int (*pcm_close)(void *) = dlsym(RTLD_DEFAULT, "snd_pcm_close");
	size_t (*size)(void) = dlsym(RTLD_DEFAULT, "snd_pcm_hw_params_sizeof");
	int (*any)(void *, void *) = dlsym(RTLD_DEFAULT, "snd_pcm_hw_params_any");
	int (*test)(void *, void *, unsigned, int) = dlsym(RTLD_DEFAULT, "snd_pcm_hw_params_test_rate");
	void *pcm;
	if (!pcm_open || !pcm_close || !size || !any || !test ||
pcm_open(&pcm, name, capture, nonblock | no_auto_resample) < 0) return 0;
	void *params = calloc(1, size());
	int lacks = params && any(pcm, params) >= 0 && test(pcm, params, rate, 0) < 0;
	free(params);
	pcm_close(pcm);
	return lacks;
}
*/
import "C"

import "unsafe"

// alsaResamples reports whether the named device has a rate only through ALSA's
// own resampler. A sound server has every rate. It needs the library's turn.
func alsaResamples(name string, dir direction, rate float64) bool {
	cName, capture := C.CString(name), C.int(0)
	defer C.free(unsafe.Pointer(cName))
	if dir == input {
		capture = 1
	}
	return C.resamples(cName, capture, C.uint(rate)) != 0
}

// unloadPlugins has ALSA let go of the plug-ins that no open device uses.
// PortAudio's search for devices loads them all, and one brings in the whole of
// FFmpeg. It needs the library's turn.
func unloadPlugins() { C.unload_plugins() }

// hideEncoder hides ALSA's "a52" plug-in, which loads all of FFmpeg, until the next unloadPlugins.
// That can change indices and break an output that uses it, so it suits only a search for an input by name.
// It needs the library's turn.
func hideEncoder() { C.forget_encoder() }
