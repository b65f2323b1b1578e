// Times one of FFmpeg's decoders from a file to interleaved 16-bit stereo. scripts/bench-arm9
// builds and runs it. It prints the nanoseconds, the number of samples and the sum of their
// magnitudes.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswresample/swresample.h>

enum { BLOCK_FRAMES = 4096 };

static void require(int holds, const char *step) {
    if (holds) return;
    fprintf(stderr, "cannot %s\n", step);
    exit(1);
}

static long long nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

int main(int argc, char **argv) {
    require(argc == 3, "run without a decoder's name and a file");
    av_log_set_level(AV_LOG_ERROR);
    AVFormatContext *file = NULL;
    require(avformat_open_input(&file, argv[2], NULL, NULL) == 0, "open the file");
    require(avformat_find_stream_info(file, NULL) >= 0 && file->nb_streams == 1, "find one stream");
    const AVCodec *codec = avcodec_find_decoder_by_name(argv[1]);
    require(codec != NULL, "find the decoder");
    AVCodecContext *decoder = avcodec_alloc_context3(codec);
    AVPacket *packet = av_packet_alloc();
    AVFrame *frame = av_frame_alloc();
    require(decoder && packet && frame, "allocate");
    require(avcodec_parameters_to_context(decoder, file->streams[0]->codecpar) >= 0, "set the decoder up");
    require(avcodec_open2(decoder, codec, NULL) == 0, "open the decoder");

    SwrContext *converter = NULL;
    AVChannelLayout stereo = AV_CHANNEL_LAYOUT_STEREO;
    swr_alloc_set_opts2(&converter, &stereo, AV_SAMPLE_FMT_S16, decoder->sample_rate, &decoder->ch_layout,
                        decoder->sample_fmt, decoder->sample_rate, 0, NULL);
    require(converter && swr_init(converter) >= 0, "set the converter up");

    static int16_t block[BLOCK_FRAMES * 2];
    uint8_t *planes[] = {(uint8_t *)block};
    long long samples = 0, magnitude = 0, start = nanoseconds();
    while (av_read_frame(file, packet) == 0) {
        require(avcodec_send_packet(decoder, packet) == 0, "decode");
        av_packet_unref(packet);
        while (avcodec_receive_frame(decoder, frame) == 0) {
            int frames = swr_convert(converter, planes, BLOCK_FRAMES, (const uint8_t **)frame->extended_data,
                                     frame->nb_samples);
            require(frames >= 0, "convert");
            samples += frames * 2;
            for (int i = 0; i < frames * 2; i++) magnitude += abs(block[i]);
        }
    }
    printf("%lld %lld %lld\n", nanoseconds() - start, samples, magnitude);
    return 0;
}
