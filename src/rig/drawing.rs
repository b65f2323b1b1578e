//! Whatever is drawn reaches the glass, and little else crosses the bus.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::each;
use super::models::glass::Glass;
use super::models::panel::Bus::{self, Parallel8, Parallel16, Spi};
use super::picture::{FX, Module, ROTATIONS, TestDisplay};
use crate::gfx::{Point, Rect, Size};

/// The MIPI controllers, and the glass that each usually has.
const MIPI: [(&str, [usize; 2]); 10] = [
    ("st7735", [128, 160]),
    ("st7789", [240, 320]),
    ("st7796", [320, 480]),
    ("ili9341", [240, 320]),
    ("ili9342", [320, 240]),
    ("ili9486", [320, 480]),
    ("ili9488", [320, 480]),
    ("gc9a01", [240, 240]),
    ("gc9107", [128, 128]),
    ("rm67162", [240, 536]),
];

/// A controller of each family, and the bytes or cycles that a pixel takes.
pub fn families() -> [(Module, usize); 8] {
    [
        (Module::new("st7789", Spi, [135, 240]), 2),
        (Module::new("ili9488", Spi, [100, 120]), 3),
        (Module::new("ili9341", Parallel8, [100, 120]), 2),
        (Module::new("ili9225", Spi, [176, 220]), 2),
        (Module::new("ili9325", Parallel16, [240, 320]), 1),
        (Module::new("ssd1963", Parallel16, [480, 272]), 1),
        (Module::new("ra8875", Spi, [480, 272]), 2),
        (Module::new(FX, Parallel8, [480, 272]), 1),
    ]
}

/// A colour that differs from its neighbours', even in RGB332.
pub fn noise(x: i32, y: i32) -> u16 {
    (x * 0x2949 + y * 0x6B1D) as u16
}

/// Fills, two-colour patterns and noise, in areas that often touch an edge.
fn draw_at_random(module: Module) {
    let mut seed = [0x5A; 32];
    seed[0] = module.rotation as u8;
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let mut show = TestDisplay::start(module);
    let Size { width, height } = module.size();
    for _ in 0..3 {
        for _ in 0..6 {
            let at = [width, height].map(|side| rng.random_range(-30..side));
            let size = Size::new(rng.random_range(31..80), rng.random_range(31..50));
            let area = Rect::new(Point::new(at[0], at[1]), size).intersect(module.size().rect());
            let (kind, colors) = (rng.random_range(0..3), rng.random::<[u16; 2]>());
            show.paint(area, |_, _| match kind {
                0 => colors[0],
                1 => colors[rng.random_range(0..2)],
                _ => rng.random(),
            });
        }
        let corner = Point::new(width - 1, height - 1);
        show.paint(Rect::new(corner, Size::new(1, 1)), |_, _| rng.random());
        show.present();
    }
}

fn in_every_rotation(module: Module) {
    each(ROTATIONS, |rotation| {
        draw_at_random(Module { rotation, ..module })
    });
}

/// A small glass away from the middle of the RAM, where any wrong offset shows.
fn off_centre(controller: &'static str, bus: Bus) -> Module {
    let mut module = Module::new(controller, bus, [61, 47]);
    module.glass.offset = [3, 10];
    module
}

#[test]
fn mipi_controllers_show_the_canvas_on_every_bus_in_every_rotation() {
    for (controller, _) in MIPI {
        let is_narrow = matches!(controller, "gc9107" | "rm67162");
        let buses = &[Spi, Parallel8, Parallel16][..if is_narrow { 2 } else { 3 }];
        each(buses, |&bus| in_every_rotation(off_centre(controller, bus)));
    }
}

#[test]
fn mipi_controllers_fill_their_usual_glass_without_a_reset_pin() {
    each(MIPI, |(controller, size)| {
        draw_at_random(Module {
            rotation: 270,
            has_optional_pins: false,
            ..Module::new(controller, Spi, size)
        });
    });
}

#[test]
fn a_hat_with_a_16_bit_converter_shows_the_canvas_in_every_rotation() {
    for controller in ["ili9486", "ili9488", "st7796"] {
        in_every_rotation(Module {
            is_hat: true,
            ..off_centre(controller, Spi)
        });
    }
}

#[test]
fn windows_that_share_their_rows_or_their_columns_reach_every_mipi_glass() {
    each(MIPI, |(controller, _)| {
        let mut show = TestDisplay::start(off_centre(controller, Spi));
        show.present();
        for corner in [[1, 1], [30, 1], [30, 20], [30, 20]] {
            let area = Rect::new(Point::new(corner[0], corner[1]), Size::new(9, 9));
            let shade = show.canvas.get(area.origin()).unwrap().0;
            show.paint(area, |x, y| !shade ^ noise(x - corner[0], y - corner[1]));
            show.present();
        }
    });
}

#[test]
fn the_common_chips_get_their_power_vcom_and_gamma_and_only_pixels_go_fast() {
    let common = [
        "st7735", "st7789", "st7796", "ili9341", "ili9342", "ili9486", "ili9488",
    ];
    each(common, |controller| {
        let module = off_centre(controller, Spi);
        let table = format!("{}\nspi_hz = 62500000", module.table());
        let mut show = TestDisplay::start_with(module, &table, |_| {});
        // The model objects to a command above 10 MHz.
        show.present();
        let mut world = show.rig.world();
        let unset = world.panel().unwrap().unset_analog();
        assert_eq!(unset, [""; 0], "{controller}");
        assert_eq!(world.fastest_hz, 62_500_000, "{controller}");
    });
}

#[test]
fn the_ili9225_shows_the_canvas_on_every_bus_in_every_rotation() {
    for bus in [Spi, Parallel8, Parallel16] {
        in_every_rotation(Module::new("ili9225", bus, [176, 220]));
    }
}

#[test]
fn the_ili9320_and_ili9325_show_the_canvas_on_both_widths_in_every_rotation() {
    for controller in ["ili9320", "ili9325"] {
        in_every_rotation(off_centre(controller, Parallel8));
        in_every_rotation(Module::new(controller, Parallel16, [240, 320]));
    }
}

#[test]
fn the_ssd1963_shows_the_canvas_on_both_widths_in_every_rotation() {
    for bus in [Parallel8, Parallel16] {
        in_every_rotation(Module::new("ssd1963", bus, [480, 272]));
    }
    draw_at_random(Module::new("ssd1963", Parallel16, [800, 480]));
}

#[test]
fn the_ra8875_shows_the_canvas_in_every_rotation() {
    in_every_rotation(Module::new("ra8875", Spi, [480, 272]));
    draw_at_random(Module::new("ra8875", Spi, [800, 480]));
}

#[test]
fn the_fx_board_shows_the_canvas_in_every_rotation() {
    in_every_rotation(Module::new(FX, Parallel8, [480, 272]));
}

#[test]
fn every_family_works_without_its_optional_pins() {
    each(families(), |(module, _)| {
        draw_at_random(Module {
            has_optional_pins: false,
            ..module
        });
    });
}

#[test]
fn the_config_undoes_the_wiring_of_the_glass() {
    let small = [
        off_centre("st7735", Spi),
        off_centre("ili9225", Spi),
        off_centre("ili9320", Parallel16),
        off_centre("ili9325", Parallel16),
    ];
    let large = families().map(|(module, _)| module);
    // Each odd wiring is tried alone or with one other, and each mirror upright and on its side.
    let cases = [(0, 0b0101), (90, 0b0110), (180, 0b1000), (270, 0b1001)];
    for module in small.iter().chain(&large[5..]) {
        each(cases, |(rotation, odd)| {
            let glass = Glass {
                bgr: odd & 1 != 0,
                inverted: odd & 2 != 0,
                mirror_x: odd & 4 != 0,
                mirror_y: odd & 8 != 0,
                ..module.glass
            };
            draw_at_random(Module {
                glass,
                rotation,
                ..*module
            });
        });
    }
}

#[test]
fn a_config_that_does_not_suit_the_glass_gives_a_wrong_picture() {
    let module = off_centre("st7789", Spi);
    for (right, wrong) in [
        ("[3, 10]", "[4, 10]"),
        ("rotation = 0", "rotation = 180"),
        ("'rgb'", "'bgr'"),
        ("invert = false", "invert = true"),
        ("mirror_y = false", "mirror_y = true"),
    ] {
        let mut show =
            TestDisplay::start_with(module, &module.table().replace(right, wrong), |_| {});
        show.paint(module.size().rect(), noise);
        assert!(show.try_present());
        assert!(show.compare().is_err(), "{wrong}");
    }
}

#[test]
fn only_damaged_regions_cross_the_bus() {
    each(families(), |(module, per_pixel)| {
        let mut show = TestDisplay::start(Module {
            rotation: 90,
            ..module
        });
        show.present();
        assert_eq!(show.present(), 0, "{module:?}");
        let written = |show: &TestDisplay| show.rig.world().panel().unwrap().pixels_written();
        let before = written(&show);
        show.paint(Rect::from_edges(2, 3, 22, 23), noise);
        show.paint(Rect::from_edges(70, 60, 90, 80), noise);
        let traffic = show.present();
        assert!(written(&show) - before <= 800, "{module:?}");
        // The FX board has no window, so each of the 40 rows needs its address.
        let overhead = if module.controller == FX { 40 * 6 } else { 120 };
        let limit = 800 * per_pixel + overhead;
        assert!(traffic <= limit, "{module:?}: {traffic}");
    });
}

#[test]
fn the_fx_boards_modes_save_bus_cycles() {
    let mut show = TestDisplay::start(Module::new(FX, Parallel8, [480, 272]));
    show.present();
    let block = Rect::from_edges(40, 20, 440, 120);
    let mut cycles = |area, color: fn(i32, i32) -> u16| {
        show.paint(area, color);
        show.present()
    };
    let photo = cycles(block, noise);
    let text = cycles(block, |x, y| [0, 0xFFFF][usize::from(noise(x, y) >> 15)]);
    let fill = cycles(block, |_, _| 0xF800);
    let clear = cycles(Size::new(480, 272).rect(), |_, _| 0x001F);
    assert!((40_000..41_000).contains(&photo), "{photo}");
    assert!(text < photo / 6, "{text}");
    assert!(fill < photo / 30, "{fill}");
    // Runs alone would take 510 cycles.
    assert!(clear < 100, "{clear}");
}
