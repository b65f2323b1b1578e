// A host for the project that `panelctl new oven` makes: Start switches the heater on and off.
// ui.h comes from `panelctl header oven`.
#include <paneld.h>

#include "ui.h"

// The UART that is wired to the panel. A board with only one, such as the Uno, has `Serial`.
#define PANEL_SERIAL Serial1

static paneld panel;
static uint8_t buffer[64];
static bool heating;
static int32_t tenths = 215;  // of a degree
static uint32_t measured_at;

static bool write_bytes(void *, const uint8_t *bytes, size_t count) {
  return PANEL_SERIAL.write(bytes, count) == count;
}

static void draw() {
  paneld_text(&panel, UI_STATUS, heating ? "Heating" : "Standing by");
  paneld_bar(&panel, UI_POWER, heating ? 100 : 0);
  paneld_number(&panel, UI_TEMPERATURE, tenths, 1, "°");
}

static void on_message(void *, const paneld_message *message) {
  if (message->kind == PANELD_RELEASED && message->record == UI_START) {
    heating = !heating;
    draw();
  } else if (message->kind == PANELD_STARTED) {
    draw();
  }
}

void setup() {
  PANEL_SERIAL.begin(115200);
  paneld_init(&panel, write_bytes, on_message, NULL, buffer, sizeof buffer);
  draw();  // If the panel is still booting, this is lost and PANELD_STARTED follows.
}

void loop() {
  while (PANEL_SERIAL.available() > 0) paneld_feed(&panel, (uint8_t)PANEL_SERIAL.read());
  if (millis() - measured_at >= 500) {
    measured_at = (uint32_t)millis();
    // Read your sensor here.
    if (heating && tenths < 1800) tenths += 5;
    if (!heating && tenths > 215) tenths -= 1;
    paneld_number(&panel, UI_TEMPERATURE, tenths, 1, "°");
  }
}
