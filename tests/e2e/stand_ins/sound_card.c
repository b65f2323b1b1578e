/* An ALSA plugin that is a card with a plug: a socket, whose path is in CARD_SOCKET.
 *
 * It opens only while somebody listens there, and sends its samples there at once. When the other end
 * closes, it acts as a kernel's card that was unplugged: writes fail with ENODEV, and poll() reports
 * it whatever was asked for. */
#define PIC
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <sys/socket.h>
#include <sys/un.h>

struct card {
    snd_pcm_ioplug_t io;
    snd_pcm_uframes_t sent;
};

static int succeed(snd_pcm_ioplug_t *io) { return 0; }

static int prepare(snd_pcm_ioplug_t *io)
{
    ((struct card *)io)->sent = 0;
    return 0;
}

static snd_pcm_sframes_t position(snd_pcm_ioplug_t *io) { return ((struct card *)io)->sent; }

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *io, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t count)
{
    if (send(io->poll_fd, (char *)areas->addr + 4 * offset, 4 * count, MSG_NOSIGNAL) < 0) return -ENODEV;
    ((struct card *)io)->sent += count;
    return count;
}

static int release(snd_pcm_ioplug_t *io)
{
    close(io->poll_fd);
    free(io);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .start = succeed, .stop = succeed, .prepare = prepare,
    .pointer = position, .transfer = transfer, .close = release,
};

SND_PCM_PLUGIN_DEFINE_FUNC(pluggable)
{
    struct sockaddr_un address = {AF_UNIX};
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    strncpy(address.sun_path, getenv("CARD_SOCKET"), sizeof address.sun_path - 1);
    if (connect(fd, (struct sockaddr *)&address, sizeof address) != 0) {
        close(fd);
        return -ENOENT;
    }
    struct card *card = calloc(1, sizeof *card);
    card->io = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION, .name = "pluggable", .callback = &callbacks,
        .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA, .poll_fd = fd, .poll_events = POLLOUT,
    };
    int status = snd_pcm_ioplug_create(&card->io, name, stream, mode);
    if (status == 0) *pcmp = card->io.pcm;
    return status;
}

SND_PCM_PLUGIN_SYMBOL(pluggable)
