/* Made by `panelctl header`. Make it again when panel.toml changes. */
#ifndef UI_names_h
#define UI_names_h

#include "paneld.h"

#define UI_SCREEN_WIDTH    480 /* the screen's width */
#define UI_SCREEN_HEIGHT   272 /* the screen's height */
#define UI_SCREEN_ENCODING "UTF-8" /* the screen's encoding */
#define UI_HOME            PANELD_RECORD(0x80, 0) /* picture "home" */
#define UI_POWER_ON        PANELD_RECORD(0x9A, 0) /* macro "power_on" */
#define UI_START           PANELD_RECORD(0xA0, 0) /* button "start" */
#define UI_POWER           PANELD_RECORD(0xB0, 0) /* bar "power" */
#define UI_TEMPERATURE     PANELD_RECORD(0xC0, 0) /* text "temperature" */
#define UI_STATUS          PANELD_RECORD(0xC0, 1) /* text "status" */

#endif
