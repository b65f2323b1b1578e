use super::*;
use crate::text_file::settings;

/// An 8-bit bus, without a controller.
pub const PARALLEL: &str =
    "device = 'parallel'\ndata_pins = [0, 1, 2, 3, 4, 5, 6, 7]\nwr_pin = 8\ndc_pin = 9\n";
const SPI: &str = "device = 'spi:/dev/spidev0.0'\n";

/// The setup that a `[display]` table gives.
pub(in crate::display) fn setup(table: &str) -> Result<Setup, String> {
    Setup::new(&settings::from_str(table).unwrap())
}

#[track_caller]
fn assert_refused(bus: &str, cases: &[(&str, &str)]) {
    for (keys, words) in cases {
        let table = format!("{bus}{}", keys.replace("; ", "\n"));
        let config: DisplayConfig = settings::from_str(&table).unwrap();
        let error = crate::display::check_config(&config).expect_err(keys);
        assert!(error.contains(words), "{keys}: {error}");
    }
}

#[test]
fn three_keys_are_enough_and_each_default_can_be_overruled() {
    let table = format!("{SPI}controller = 'ili9341'\ndc_pin = 25\n");
    let glass = setup(&table).unwrap().glass;
    assert!(glass.size == Size::new(240, 320) && glass.is_bgr && glass.mirror_x);
    let table = format!("{table}color_order = 'rgb'\nmirror_x = false\ninvert = true");
    let glass = setup(&table).unwrap().glass;
    assert!(!glass.is_bgr && !glass.mirror_x && glass.is_inverted);
}

#[test]
#[rustfmt::skip]
fn a_wrong_spi_panel_is_refused_by_key() {
    assert_refused(SPI, &[
        ("dc_pin = 1", "`controller`"),
        ("controller = 'st7789'", "`dc_pin`"),
        ("controller = 'mipi'; dc_pin = 1", "needs the `size`"),
        ("controller = 'ili9225'; dc_pin = 1; init = ['11']", "`init` is only for"),
        ("controller = 'ili9225'; dc_pin = 1; spi_bits = 16", "no `spi_bits` of 16"),
        ("module = 'waveshare-3.5a'; controller = 'st7789'", "has the ILI9486, not the ST7789"),
        ("module = 'waveshare-3.5a'; dc_pin = 25", "`dc_pin` and again in `reset_pin`"),
        ("controller = 'ssd1963'; dc_pin = 1", "not driven over SPI"),
        ("controller = 'ra8875'; dc_pin = 1", "`dc_pin` is only for"),
        ("controller = 'ra8875'; spi_hz = 32000000", "1 to 20000000"),
        ("controller = 'ra8875'; timings.h_front = 12", "multiples of 8"),
        ("controller = 'ra8875'; timings.crystal_hz = 0", "`crystal_hz` is 0"),
        ("controller = 'ra8875'; offset = [1, 0]", "`offset` is only for"),
    ]);
    assert_refused(&format!("{SPI}controller = 'st7789'\ndc_pin = 1\n"), &[
        ("size = [320, 240]", "before rotation"),
        ("size = [0, 240]", "does not fit"),
        ("size = [240, 240]; offset = [0, 81]", "ST7789's 240x320"),
        ("reset_pin = 'gpiochip0:1'", "`dc_pin` and again in `reset_pin`"),
        ("spi_mode = 4", "0 to 3"),
        ("spi_bits = 9", "8 or 16"),
        ("init = ['wait 4900', '11']", "waits 5020 ms in all"),
        ("spi_hz = 32", "in hertz"),
        ("wr_pin = 2", "`wr_pin` is only for"),
        ("stride = 2", "`stride` is only for"),
        ("timings.h_back = 2", "`timings` is only for"),
        ("busy_mask = 1", "`busy_mask` is only for"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_wrong_parallel_panel_is_refused_by_key() {
    assert_refused(PARALLEL, &[
        ("controller = 'ra8875'", "not driven over the parallel bus"),
        ("controller = 'fx-t4827c256d'", "`rd_pin`"),
        ("module = 'waveshare-3.5a'", "is for SPI"),
        ("controller = 'ili9486'; spi_bits = 16", "`spi_bits` is only for"),
        ("controller = 'ili9325'; cs_pin = 3", "`data_pins` and again in `cs_pin`"),
        ("controller = 'ili9325'; spi_hz = 1000000", "`spi_hz` is only for"),
        ("controller = 'ssd1963'; size = [640, 480]", "needs `pixel_clock_hz`"),
        ("controller = 'ssd1963'; timings.v_pulse = 0", "`v_pulse` is 0"),
        ("controller = 'ssd1963'; timings.h_back = 65535", "1 to 2048"),
        ("controller = 'ssd1963'; timings.color_bits = 16", "18 or 24"),
    ]);
    assert_refused("device = 'parallel'\ncontroller = 'ili9341'\ndc_pin = 9\n", &[
        ("wr_pin = 8", "8 or 16 `data_pins`"),
        ("data_pins = [0, 1, 2, 3, 4, 5, 6, 7]", "`wr_pin`"),
        ("data_pins = [0, 1, 2, 3, 4, 5, 6, 'gpiochip1:0']", "one GPIO chip"),
    ]);
}

#[test]
fn a_framebuffer_refuses_the_keys_of_a_bus() {
    assert_refused(
        "device = 'fb:/dev/fb0'\n",
        &[
            ("controller = 'st7789'", "`controller` is only for"),
            ("mirror_x = true", "`mirror_x` is only for"),
            ("dc_pin = 1", "`dc_pin` is only for"),
            ("module = 'waveshare-3.5a'", "`module` is only for"),
            ("connector = 'DSI-1'", "`connector` is only for"),
        ],
    );
}
