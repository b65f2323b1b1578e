//! Touch, keys and backlight through the display's own controller.

use futures_util::FutureExt;

use super::drawing::noise;
use super::models::panel::Bus::{Parallel8, Parallel16, Spi};
use super::picture::{FX, Module, TestDisplay};
use super::{World, block_on, each};
use crate::display::Backlight;
use crate::gfx::{Point, Rotation};
use crate::input::{Contact, KeyState, Keys, Touchscreen};
use crate::text_file::settings;

fn ra8875() -> Module {
    Module::new("ra8875", Spi, [480, 272])
}

/// The RA8875's touch screen with these keys, once it is being read.
fn touch_of(show: &TestDisplay, keys: &str) -> Touchscreen {
    let config = settings::from_str(&format!("device = 'display'\n{keys}")).unwrap();
    let rotation = Rotation::try_from(i64::from(show.module.rotation)).unwrap();
    let controller = show.presenter.controller();
    let touch = Touchscreen::start(&config, rotation, show.rig.board(), controller);
    let is_open = |_: &mut _| touch.describe() == "display (ra8875)";
    show.rig.until("touch is read", is_open);
    touch
}

#[test]
fn the_ra8875s_touch_follows_the_rotation_and_leaves_pictures_whole() {
    let seen = [
        (0, [120, 34]),
        (90, [34, 359]),
        (180, [359, 237]),
        (270, [237, 120]),
    ];
    each(seen, |(rotation, [x, y])| {
        let module = Module {
            rotation,
            ..ra8875()
        };
        let mut show = TestDisplay::start(module);
        show.present();
        let mut touch = touch_of(&show, "swap_xy = true");
        show.rig.change(|w| w.ra8875().finger = Some([129, 257]));
        show.paint(module.size().rect(), noise);
        show.present();
        let mut next = || block_on(touch.next()).map(|at| at.to_pixels(module.size()));
        assert_eq!(next(), Contact::Down(Point::new(x, y)));
        show.rig.change(|world| world.ra8875().finger = None);
        assert_eq!(next(), Contact::Up);
        show.rig.assert_clean("touch");
    });
}

#[test]
fn an_ra8875_unplugged_under_a_still_picture_presses_nothing_and_is_set_up_anew() {
    each([0xFF, 0x00], unplug_an_ra8875);
}

fn unplug_an_ra8875(idle_miso: u8) {
    let mut show = TestDisplay::start(ra8875());
    show.present();
    let mut touch = touch_of(&show, "");
    let unplug = |world: &mut World| (world.screen, world.idle_miso) = (None, idle_miso);
    show.rig.change(unplug);
    block_on(async {
        tokio::select! {
            contact = touch.next() => panic!("nobody made {contact:?}"),
            _ = show.presenter.next() => assert!(show.presenter.wants_repaint()),
        }
    });
    assert!(!show.try_present());
    show.until_closed("no RA8875 answers");
    show.rig.change(|world| world.calls_left = Some(0));
    show.power_cycle();
    show.recovers();
    assert_eq!(touch.next().now_or_never(), None);
}

#[test]
fn a_controller_that_fails_to_take_a_level_is_set_up_anew_with_no_new_picture() {
    let mut show = TestDisplay::start(Module::new("rm67162", Spi, [100, 120]));
    show.present();
    show.rig.change(|world| world.calls_left = Some(0));
    assert!(show.presenter.controller().set_backlight(0).is_err());
    assert!(show.presenter.next().now_or_never().is_some());
    assert!(show.presenter.wants_repaint() && !show.try_present());
    show.power_cycle();
    show.recovers();
    assert_eq!(show.rig.world().panel().unwrap().backlight(), Some(0));
}

/// Keys that press `start` and `stop`, once they are being read.
fn keys_of(show: &TestDisplay) -> Keys {
    let table = "device = 'display'\n[buttons]\nR0C1 = 'start'\nR3C4 = 'stop'";
    let config = settings::from_str(table).unwrap();
    let keys = Keys::start(&config, show.presenter.controller());
    let is_open = |_: &mut _| keys.describe() == "display (ra8875)";
    show.rig.until("the keys are read", is_open);
    keys
}

#[test]
fn a_key_held_from_the_start_presses_nothing_and_an_unplugged_one_is_lost() {
    let mut show = TestDisplay::start(ra8875());
    show.present();
    show.rig.change(|world| world.ra8875().keys = vec![[0, 1]]);
    let mut keys = keys_of(&show);
    show.rig.change(|world| world.ra8875().keys.push([3, 4]));
    let mut next = || {
        let stroke = block_on(keys.next());
        (stroke.control, stroke.state)
    };
    assert_eq!(next(), ("stop".into(), KeyState::Down));
    show.rig.change(|world| world.calls_left = Some(0));
    let lost = ["start", "stop"].map(|name| (name.to_owned(), KeyState::Lost));
    assert_eq!([next(), next()], lost);
}

#[test]
fn the_ra8875s_keys_press_the_buttons_that_the_config_names() {
    let mut show = TestDisplay::start(ra8875());
    show.present();
    let mut keys = keys_of(&show);
    for (held, control, state) in [
        (&[[0, 1]][..], "start", KeyState::Down),
        (&[[0, 1], [1, 0], [3, 4]], "stop", KeyState::Down),
        (&[[3, 4]], "start", KeyState::Up),
        (&[], "stop", KeyState::Up),
    ] {
        show.rig.change(|world| world.ra8875().keys = held.to_vec());
        let stroke = block_on(keys.next());
        assert_eq!((stroke.control.as_str(), stroke.state), (control, state));
    }
    show.rig.assert_clean("keys");
}

#[test]
fn a_controllers_backlight_follows_the_level_and_is_restored_after_a_power_cut() {
    let modules = [
        ra8875(),
        Module::new("rm67162", Spi, [100, 120]),
        Module::new("ssd1963", Parallel16, [480, 272]),
        Module::new(FX, Parallel8, [480, 272]),
    ];
    each(modules, |module| {
        let mut show = TestDisplay::start(module);
        show.present();
        let config = settings::from_str("device = 'display'").unwrap();
        let mut lamp = Backlight::start(&config, show.rig.board(), show.presenter.controller());
        let reaches = |show: &TestDisplay, duties: std::ops::RangeInclusive<u8>| {
            show.rig.until(module.controller, |world| {
                duties.contains(&world.panel().unwrap().backlight().unwrap())
            });
        };
        for (level, duties) in [(0, 0..=0), (15, 255..=255), (8, 30..=160)] {
            lamp.set(level);
            reaches(&show, duties);
        }
        show.rig.change(|world| world.calls_left = Some(0));
        show.paint(module.size().rect(), |_, _| 0xFFFF);
        assert!(!show.try_present());
        show.power_cycle();
        show.recovers();
        reaches(&show, 30..=160);
    });
}
