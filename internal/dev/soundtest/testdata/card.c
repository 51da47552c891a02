// An ALSA plug-in that is a sound card with one rate, format and number of
// channels. Input channel k, from 1, carries a sine of exactly k·440 Hz. What is
// played is appended to a file. It runs by the clock, but waits for a slow program.
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <sys/timerfd.h>

enum { tick_ns = 2000000, base_hz = 440 };

struct card {
	snd_pcm_ioplug_t io;
	long width;     // bytes in a sample
	uint64_t ticks; // since the start
	uint64_t done;  // frames made or played
	FILE *played;
};

static int set_timer(snd_pcm_ioplug_t *io, long ns) {
	struct itimerspec every = {.it_interval.tv_nsec = ns, .it_value.tv_nsec = ns};
	return timerfd_settime(io->poll_fd, 0, &every, NULL);
}

static int on_start(snd_pcm_ioplug_t *io) { return set_timer(io, tick_ns); }
static int on_stop(snd_pcm_ioplug_t *io) { return set_timer(io, 0); }

static int on_prepare(snd_pcm_ioplug_t *io) {
	struct card *card = io->private_data;
	card->ticks = card->done = 0;
	return 0;
}

static void move_frame(struct card *card) {
	snd_pcm_ioplug_t *io = &card->io;
	const snd_pcm_channel_area_t *areas = snd_pcm_ioplug_mmap_areas(io);
	for (unsigned k = 0; k < io->channels; k++) {
		unsigned char *at = (unsigned char *)areas[k].addr + (areas[k].first + card->done % io->buffer_size * areas[k].step) / 8;
		if (card->played) {
			fwrite(at, card->width, 1, card->played);
			continue;
		}
		double turns = (double)(card->done * base_hz * (k + 1) % io->rate) / io->rate;
		long sample = lround(ldexp(sin(2 * M_PI * turns), 8 * card->width - 3));
		for (int byte = 0; byte < card->width; byte++) at[byte] = sample >> 8 * byte;
	}
	card->done++;
}

static snd_pcm_sframes_t on_pointer(snd_pcm_ioplug_t *io) {
	struct card *card = io->private_data;
	uint64_t ticks;
	if (read(io->poll_fd, &ticks, sizeof ticks) == sizeof ticks) card->ticks += ticks;
	uint64_t due = card->ticks * tick_ns * io->rate / 1000000000, room = io->appl_ptr;
	if (!card->played) room += io->buffer_size;
	while (card->done < due && card->done + 1 < room) move_frame(card);
	return card->done % io->buffer_size;
}

static int on_poll(snd_pcm_ioplug_t *io, struct pollfd *fds, unsigned count, unsigned short *events) {
	struct card *card = io->private_data;
	int ready = snd_pcm_avail_update(io->pcm) >= (snd_pcm_sframes_t)io->period_size;
	*events = !ready ? 0 : card->played ? POLLOUT : POLLIN;
	return 0;
}

static int on_drain(snd_pcm_ioplug_t *io) { return 0; }

static int on_close(snd_pcm_ioplug_t *io) {
	struct card *card = io->private_data;
	if (card->played) fclose(card->played);
	close(io->poll_fd);
	free(card);
	return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
	.start = on_start, .stop = on_stop, .prepare = on_prepare, .pointer = on_pointer,
	.poll_revents = on_poll, .drain = on_drain, .close = on_close,
};

static long setting(snd_config_t *conf, const char *name) {
	snd_config_t *node;
	long value = 0;
	if (snd_config_search(conf, name, &node) == 0) snd_config_get_integer(node, &value);
	return value;
}

static void allow(struct card *card, int what, unsigned least, unsigned most) {
	snd_pcm_ioplug_set_param_minmax(&card->io, what, least, most);
}

SND_PCM_PLUGIN_DEFINE_FUNC(pretend) {
	assert(!setting(conf, "faulty"));
	if (setting(conf, "busy")) return -EBUSY;
	struct card *card = calloc(1, sizeof *card);
	card->width = setting(conf, "width");
	card->io = (snd_pcm_ioplug_t){
		.version = SND_PCM_IOPLUG_VERSION, .name = "pretend", .callback = &callbacks, .private_data = card,
		.mmap_rw = 1, .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK), .poll_events = POLLIN,
	};
	if (stream == SND_PCM_STREAM_PLAYBACK) card->played = fopen(getenv("PRETEND_PLAYED"), "a");
	int err = snd_pcm_ioplug_create(&card->io, name, stream, mode);
	if (err < 0) return err;

	static const unsigned access[] = {SND_PCM_ACCESS_MMAP_INTERLEAVED, SND_PCM_ACCESS_RW_INTERLEAVED};
	static const unsigned formats[] = {[2] = SND_PCM_FORMAT_S16_LE, SND_PCM_FORMAT_S24_3LE, SND_PCM_FORMAT_S32_LE};
	unsigned rate = setting(conf, "rate"), channels = setting(conf, "channels"), frame = channels * card->width;
	snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_ACCESS, 2, access);
	snd_pcm_ioplug_set_param_list(&card->io, SND_PCM_IOPLUG_HW_FORMAT, 1, &formats[card->width]);
	allow(card, SND_PCM_IOPLUG_HW_RATE, rate, rate);
	allow(card, SND_PCM_IOPLUG_HW_CHANNELS, channels, channels);
	allow(card, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 32 * frame, 16384 * frame);
	allow(card, SND_PCM_IOPLUG_HW_PERIODS, 2, 256);
	*pcmp = card->io.pcm;
	return 0;
}

SND_PCM_PLUGIN_SYMBOL(pretend);
