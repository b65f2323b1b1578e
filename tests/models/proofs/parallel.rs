use super::{broke, clean};
use crate::models::dcs::{Chip, Dcs};
use crate::models::glass::Glass;
use crate::models::panel::{Bus, Panel};
use crate::models::parallel::{ParallelPanel, Pins};

/// A software reset on the bus, with WR still low.
const STROBING: Pins = Pins {
    data: Some(0x01),
    rs: false,
    wr: false,
    rd: true,
    cs: false,
};

fn strobing() -> ParallelPanel<Dcs> {
    let chip = Chip::named("st7789").unwrap();
    let mut bus = ParallelPanel::new(Box::new(Dcs::new(chip, Bus::Parallel8, Glass::plain(1, 1))));
    bus.drive(STROBING);
    bus
}

fn changed(change: fn(&mut Pins)) -> Pins {
    let mut pins = STROBING;
    change(&mut pins);
    pins
}

#[test]
fn a_word_is_latched_when_wr_rises_and_only_if_the_chip_is_selected() {
    let mut bus = strobing();
    bus.drive(changed(|p| p.cs = true));
    bus.drive(changed(|p| (p.cs, p.wr) = (true, true)));
    bus.drive(STROBING);
    assert!(!bus.chip.monitor().is_busy());
    bus.drive(changed(|p| p.wr = true));
    assert!(bus.chip.monitor().is_busy());
    assert_eq!(bus.cycles, 1);
    clean(bus.chip.monitor());
}

#[test]
fn nothing_else_may_change_with_the_rising_edge() {
    for pins in [
        changed(|p| (p.wr, p.data) = (true, Some(2))),
        changed(|p| (p.wr, p.rs) = (true, true)),
        changed(|p| (p.wr, p.cs) = (true, true)),
    ] {
        let mut bus = strobing();
        bus.drive(pins);
        broke(bus.chip.monitor(), "rising edge");
    }
}

#[test]
fn a_read_needs_the_bus_to_itself() {
    let mut bus = strobing();
    bus.drive(changed(|p| p.rd = false));
    broke(bus.chip.monitor(), "low together");

    let mut bus = strobing();
    bus.drive(changed(|p| (p.wr, p.rd) = (true, false)));
    broke(bus.chip.monitor(), "contention");

    let mut bus = strobing();
    bus.sample();
    broke(bus.chip.monitor(), "nothing drives");
}
