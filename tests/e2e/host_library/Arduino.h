// Just enough of Arduino to run a sketch on a PC. Its UART is standard input and output.
#include <stdint.h>
#include <stdio.h>

struct StandInSerial {
  int next = EOF;
  void begin(unsigned long) {}
  int available() { return next != EOF || (next = getchar()) != EOF; }
  int read() {
    int byte = next;
    next = EOF;
    return byte;
  }
  size_t write(const uint8_t *bytes, size_t count) { return fwrite(bytes, 1, count, stdout); }
};

static StandInSerial Serial1;

// Half a second passes between `setup` and the only `loop`.
static unsigned long millis() { return 500; }

void setup();
void loop();

int main() {
  setup();
  loop();
}
