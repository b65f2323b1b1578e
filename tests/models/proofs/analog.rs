use super::dcs::started;
use super::{broke, clean, pulse_reset, send};
use crate::models::dcs::Dcs;
use crate::models::glass::Glass;
use crate::models::panel::{Controller, Panel};

/// The chip, a library, its table of the maker's commands, and what that leaves unset.
/// `E0*15` stands for command E0 with 15 parameters, and `F0=C3` for F0 with the byte C3.
#[rustfmt::skip]
const TABLES: &[(&str, &str, &str, &[&str])] = &[
    ("ili9341", "Linux", "CF*3 ED*4 E8*3 CB*5 F7*1 EA*2 C0*1 C1*1 C5*2 C7*1 B1*2 F2*1 26*1 E0*15 E1*15 B7*1 B6*4", &[]),
    ("ili9341", "TFT_eSPI", "EF*3 CF*3 ED*4 E8*3 CB*5 F7*1 EA*2 C0*1 C1*1 C5*2 C7*1 B1*2 B6*3 F2*1 26*1 E0*15 E1*15", &[]),
    ("ili9341", "LovyanGFX", "EF*3 CF*3 ED*4 E8*3 CB*5 F7*1 EA*2 C0*1 C1*1 C5*2 C7*1 B1*2 F2*1 26*1 E0*15 E1*15 B6*3", &[]),
    ("ili9341", "Adafruit", "EF*3 CF*3 ED*4 E8*3 CB*5 F7*1 EA*2 C0*1 C1*1 C5*2 C7*1 37*1 B1*2 B6*3 F2*1 26*1 E0*15 E1*15", &[]),
    ("ili9342", "TFT_eSPI", "EF*3 CF*3 ED*4 E8*3 CB*5 F7*1 EA*2 C0*1 C1*1 C5*2 C7*1 B1*2 B6*3 F2*1 26*1 E0*15 E1*15", &ALL),
    ("ili9342", "LovyanGFX", "C8=FF,93,42 C0*2 C1*1 C5*1 B0*1 F6*3 E0*15 E1*15 B6*4", &[]),
    ("ili9481", "Linux, TFT_eSPI, LovyanGFX", "D0*3 D1*3 D2*2 C0*5 C5*1 C8*12", &[]),
    ("ili9486", "Linux", "B0*0 C2*1 C5*4 E0*15 E1*15 E2*15", &[]),
    ("ili9486", "TFT_eSPI", "C2*1 C5*4 E0*15 E1*15", &[]),
    ("ili9486", "LovyanGFX", "C0*2 C1*1 C5*3 B1*1 B4*1 B6*3 B7*1 F7*4 E0*15 E1*15", &[]),
    ("ili9486", "the waveshare35b overlay", "B0*1 C0*2 C1*2 C5*2 E0*15 E1*15", &[]),
    ("ili9488", "TFT_eSPI", "E0*15 E1*15 C0*2 C1*1 C5*3 B0*1 B1*1 B4*1 B6*3 B7*1 F7*4", &[]),
    ("ili9488", "LovyanGFX", "C0*2 C1*1 C5*3 B1*1 B4*1 B6*3 B7*1 F7*4", &["gamma"]),
    ("ili9163", "Linux", "26*1 F2*1 B1*2 C0*2 C1*1 C5*2 C7*1", &["gamma"]),
    ("ili9163", "TFT_eSPI", "26*1 F2*1 E0*15 E1*15 B1*2 B4*1 C0*2 C1*1 C5*2 C7*1", &[]),
    ("st7735", "all four, for the R", "B1*3 B2*3 B3*6 B4*1 C0*3 C1*1 C2*2 C3*2 C4*2 C5*1 E0*16 E1*16", &[]),
    ("st7735", "TFT_eSPI, LovyanGFX, for the B", "B1*3 B6*2 B4*1 C0*2 C1*1 C2*2 C5*2 FC*2 E0*16 E1*16", &[]),
    ("st7789", "Linux", "B2*5 B7*1 C2*2 C3*1 C4*1 BB*1 C5*1 D0*2 E0*14 E1*14", &[]),
    ("st7789", "TFT_eSPI, LovyanGFX", "B6*2 B2*5 B7*1 BB*1 C0=0C C2*2 C3*1 C4*1 C6*1 D0*2 E0*14 E1*14", &[]),
    ("st7789", "Adafruit", "", &ALL),
    ("st7796", "TFT_eSPI, LovyanGFX", "F0=C3 F0=96 B4*1 B6*3 E8*8 C1*1 C2*1 C5*1 E0*14 E1*14 F0=3C F0=69", &[]),
    ("hx8357d", "Linux", "B9=FF,83,57 B3*4 B6*1 B0*1 CC*1 B1*6 C0*6 B3*7 E0*34 35*1 44*2", &[]),
    ("hx8357d", "the other three", "B9=FF,83,57 B3*4 B6*1 B0*1 CC*1 B1*6 C0*6 B4*7 E0*34 35*1 44*2", &[]),
];
const ALL: [&str; 3] = ["power", "VCOM", "gamma"];

fn play(chip: &mut Dcs, table: &str) {
    let hex = |text: &str| u16::from_str_radix(text, 16).unwrap();
    for entry in table.split_whitespace() {
        let parameters: Vec<u16> = match &entry[2..3] {
            "*" => vec![0; entry[3..].parse().unwrap()],
            _ => entry[3..].split(',').map(hex).collect(),
        };
        send(chip, hex(&entry[..2]), &parameters);
    }
    chip.command(0x00);
}

fn given(name: &str, table: &str) -> Dcs {
    let mut chip = started(name, Glass::plain(1, 1));
    play(&mut chip, table);
    chip
}

#[test]
fn the_tables_of_well_known_libraries_are_accepted() {
    for &(name, library, table, unset) in TABLES {
        let mut chip = given(name, table);
        assert_eq!(chip.monitor().violations(), [""; 0], "{name}, {library}");
        assert_eq!(chip.unset_analog(), unset, "{name}, {library}");
        pulse_reset(&mut chip);
        assert_eq!(chip.unset_analog(), ALL, "{name}, {library}");
    }
}

#[test]
fn a_wrong_number_of_parameters_is_a_violation() {
    for (name, key, command, [too_few, too_many]) in [
        ("ili9341", "", "C5", [1, 3]),
        ("ili9342", "C8=FF,93,42", "C0", [1, 3]),
        ("ili9481", "", "C8", [11, 13]),
        ("ili9486", "", "C5", [1, 5]),
        ("ili9488", "", "E0", [14, 16]),
        ("ili9163", "", "C0", [1, 3]),
        ("st7735", "", "E1", [15, 17]),
        ("st7789", "", "E0", [13, 15]),
        ("st7796", "F0=C3 F0=96", "C5", [0, 2]),
        ("hx8357d", "B9=FF,83,57", "E0", [33, 35]),
    ] {
        let mut chip = given(name, &format!("{key} {command}*{too_few}"));
        broke(chip.monitor(), &format!("{command} lacks parameters"));
        assert_eq!(chip.unset_analog(), ALL);
        let mut chip = given(name, &format!("{key} {command}*{too_many}"));
        broke(chip.monitor(), &format!("{command} has too many"));
    }
}

#[test]
fn power_vcom_and_gamma_are_told_apart_and_gamma_needs_both_tables() {
    for (table, unset) in [
        ("C0*1", &["VCOM", "gamma"][..]),
        ("C5*2", &["power", "gamma"]),
        ("E0*15 E1*15", &["power", "VCOM"]),
        ("E0*15 26*1 CB*5", &ALL),
    ] {
        assert_eq!(given("ili9341", table).unset_analog(), unset);
    }
}

#[test]
fn the_makers_commands_are_ignored_without_their_key() {
    for (name, table) in [
        ("st7796", "C5*1"),
        ("st7796", "F0=C3 C5*1"),
        ("st7796", "F0=C3 F0=96 F0=3C F0=69 C5*1"),
        ("hx8357d", "B6*1"),
        ("hx8357d", "B9=FF,83,47 B6*1"),
    ] {
        let mut chip = given(name, table);
        broke(chip.monitor(), "until it is unlocked");
        assert_eq!(chip.unset_analog(), ALL);
    }
}

#[test]
fn the_commands_from_the_last_reset_to_the_first_pixel_are_kept() {
    let mut chip = given("st7789", "BB=28 D0=A4,A1 2C=F8,00 BB=20");
    let kept = [
        (0x01, vec![]),
        (0x11, vec![]),
        (0x3A, vec![0x55]),
        (0x29, vec![]),
        (0xBB, vec![0x28]),
        (0xD0, vec![0xA4, 0xA1]),
        (0x2C, vec![]),
    ];
    assert_eq!(chip.setup_commands(), kept);
    pulse_reset(&mut chip);
    assert_eq!(chip.setup_commands(), []);
}

/// The colour at the top left of a mirrored BGR glass, after red went to the first address.
fn corner(name: &str, table: &str, red: &str) -> Result<u32, String> {
    let glass = Glass {
        offset: [319, 0],
        bgr: true,
        ..Glass::plain(1, 1)
    };
    let mut chip = started(name, glass);
    play(&mut chip, &format!("{table} 2C={red}"));
    clean(chip.monitor());
    chip.picture().map(|picture| picture.pixels[0])
}

#[test]
fn adafruits_and_lovyangfxs_ways_to_set_the_hx8357ds_scan_give_one_picture() {
    let with = |table| corner("hx8357d", &format!("B9=FF,83,57 {table}"), "F8,00");
    assert_eq!(with("CC=05 36=C0"), Ok(0xFF0000));
    assert_eq!(with("CC=08 36=08"), Ok(0xFF0000));
    assert_eq!(with("CC=08 36=00"), Ok(0x0000FF));
    assert!(with("CC=05 36=40").is_err());
}

#[test]
fn the_ili9481_is_mirrored_by_the_low_bits_of_madctl_and_takes_three_byte_pixels() {
    let with = |table| corner("ili9481", &format!("3A=66 {table}"), "FC,00,00");
    assert_eq!(with("36=0A"), Ok(0xFF0000));
    assert_eq!(with("36=0B 2B=01,DF,01,DF"), Ok(0xFF0000));
    assert!(with("36=08").is_err());
    broke(
        given("ili9481", "3A=66 36=48 2C*3").monitor(),
        "not MX and MY",
    );
    broke(given("ili9481", "2C*2").monitor(), "no RGB565");
}

#[test]
fn clearing_a_bit_of_the_st7789s_lcm_control_exchanges_red_and_blue() {
    for (table, seen) in [
        ("C0=2C", 0xFF0000),
        ("C0=0C", 0x0000FF),
        ("C0=0C 36=08", 0xFF0000),
    ] {
        let chip = given("st7789", &format!("{table} 2C=F8,00"));
        assert_eq!(chip.picture().unwrap().pixels, [seen]);
    }
}
