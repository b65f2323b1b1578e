//! Displays that are awkward, late, busy or unplugged.

use super::drawing::{families, noise};
use super::models::panel::Bus::Spi;
use super::picture::{Module, ROTATIONS, TestDisplay};
use super::world::DC;
use super::{Screen, each};

#[test]
fn a_whole_picture_fits_through_any_spidev_buffer() {
    let modules = [
        Module::new("ili9341", Spi, [240, 320]),
        Module::new("ili9488", Spi, [320, 480]),
        Module::new("ra8875", Spi, [480, 272]),
        Module {
            is_hat: true,
            ..Module::new("ili9486", Spi, [320, 480])
        },
    ];
    for module in modules {
        each([64, 4096, 65536], |bufsiz| {
            let mut show = TestDisplay::start_with(module, &module.table(), |w| w.bufsiz = bufsiz);
            show.paint(module.size().rect(), noise);
            show.present();
        });
    }
}

#[test]
fn a_border_stays_on_the_edge_of_a_glass_smaller_than_the_ram() {
    for (size, offset) in [
        ([240, 240], [0, 0]),
        ([135, 240], [52, 40]),
        ([170, 320], [35, 0]),
    ] {
        each(ROTATIONS, |rotation| {
            let mut module = Module::new("st7789", Spi, size);
            (module.rotation, module.glass.offset) = (rotation, offset);
            let (mut show, all) = (TestDisplay::start(module), module.size().rect());
            show.paint(all, |_, _| 0xFFFF);
            show.paint(all.grow(-1), |_, _| 0x001F);
            show.present();
        });
    }
}

#[test]
fn a_module_with_no_chip_select_works_on_a_board_whose_clock_rises_at_the_first_message() {
    let module = Module::new("st7789", Spi, [240, 240]);
    let table = format!("{}\nspi_mode = 3", module.table());
    let mut show = TestDisplay::start_with(module, &table, |world| {
        let Some(Screen::Spi(bus)) = &mut world.screen else {
            panic!("it is on SPI");
        };
        bus.tie_cs_low();
    });
    show.paint(module.size().rect(), noise);
    show.present();
}

#[test]
fn a_late_display_is_waited_for() {
    each(families(), |(module, _)| {
        let mut show = TestDisplay::start_with(module, &module.table(), |w| w.calls_left = Some(0));
        show.until_closed("/dev/");
        show.rig.change(|world| world.calls_left = None);
        show.recovers();
    });
}

#[test]
fn a_busy_line_is_named_and_taken_once_it_is_free() {
    let module = Module::new("st7789", Spi, [135, 240]);
    let mut show = TestDisplay::start_with(module, &module.table(), |w| w.claimed = 1 << DC);
    show.until_closed(&format!("line {DC}"));
    show.rig.change(|world| world.release(1 << DC));
    show.recovers();
}

#[test]
fn a_display_unplugged_in_mid_picture_is_set_up_anew_and_repainted() {
    each(families(), |(module, _)| {
        let mut show = TestDisplay::start(module);
        show.present();
        show.rig.change(|world| world.calls_left = Some(9));
        show.paint(module.size().rect(), noise);
        assert!(!show.try_present());
        show.until_closed("/dev/");
        show.power_cycle();
        show.recovers();
    });
}

#[test]
fn a_controller_that_kept_its_state_through_a_bus_fault_is_set_up_anew() {
    each(families(), |(module, _)| {
        let mut show = TestDisplay::start(Module {
            has_optional_pins: false,
            ..module
        });
        show.present();
        show.rig.change(|world| world.calls_left = Some(0));
        show.paint(module.size().rect(), noise);
        assert!(!show.try_present());
        show.rig.change(|world| world.calls_left = None);
        show.recovers();
    });
}
