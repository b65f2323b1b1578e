use std::fs;

use super::*;
use crate::display::format::PixelFormat;
use crate::display::framebuffer::mock::*;

#[test]
fn a_regular_file_takes_its_geometry_from_the_config() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, [UNTOUCHED; 8]).unwrap();
    let mut config = config("size = [1, 2]\nstride = 4");
    config.pixel_format = Some(PixelFormat::Bgr888);
    let mut display = open(file.path(), &config).unwrap();
    show(&mut *display, &canvas(1, &[0xF800, 0x001F])).unwrap();
    assert_eq!(display.describe(), "1x2, BGR888 at 24 bpp");
    let expected = [255, 0, 0, UNTOUCHED, 0, 0, 255, UNTOUCHED];
    assert_eq!(fs::read(&file).unwrap(), expected);
}

#[test]
fn a_file_that_is_short_or_shrinks_or_vanishes_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let sized = config("size = [3, 1]");
    assert!(refusal(open(file.path(), &config(""))).contains("set `size"));
    assert!(refusal(open(file.path(), &sized)).contains("holds 0 bytes"));

    file.as_file().set_len(6).unwrap();
    let mut display = open(file.path(), &sized).unwrap();
    file.as_file().set_len(5).unwrap();
    assert!(refusal(show(&mut *display, &bars())).contains("holds 5 bytes"));
    drop(file);
    assert!(refusal(show(&mut *display, &bars())).contains("check the path"));
}

#[test]
fn a_node_of_another_kind_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    rustix::fs::mkfifoat(rustix::fs::CWD, &pipe, rustix::fs::Mode::RWXU).unwrap();
    assert!(refusal(open(&pipe, &config(""))).contains("name a framebuffer"));
}
