//! The camera, on the kernel's vivid driver.

use crate::daemon::*;
use crate::guest::{Guest, built};
use crate::support::*;

/// vivid's first test pattern: colour bars at 75%.
pub const BARS: [Color; 8] = [
    0xBFBFBF, 0xBFBF00, 0x00BFBF, 0x00BF00, 0xBF00BF, 0xBF0000, 0x0000BF, BLACK,
];

/// Waits for the bars. vivid writes text in the upper part.
#[track_caller]
fn wait_for_bars(daemon: &Daemon<'_>, bars: [Color; 8]) -> Screen {
    let mut screen = daemon.draw(&[]);
    let seen = |screen: &Screen| [0, 1, 2, 3, 4, 5, 6, 7].map(|bar| screen.at(12 + 25 * bar, 145));
    let came = eventually(|| {
        screen = daemon.draw(&[]);
        (seen(&screen).iter().zip(bars)).all(|(seen, bar)| distance(*seen, bar) <= 14)
    });
    assert!(came, "{:06X?}\n{}", seen(&screen), daemon.log());
    screen
}

#[test]
fn a_late_vivid_camera_shows_its_bars_in_yuyv_and_nv12_and_mirrored() {
    let share = format!(
        "local,path={},mount_tag=decoder,security_model=none,readonly=on",
        built("decoder").display()
    );
    let guest = Guest::pc(&format!("-vga none -virtfs {share}"), "");
    guest.run("mkdir /opt; mount -t 9p -o trans=virtio,cache=loose,msize=262144 decoder /opt");
    guest.run("export LD_LIBRARY_PATH=$(find /opt -name '*.so*' | sed 's,/[^/]*$,:,' | sort -u | tr -d '\\n')/lib");
    // This fills the page cache. Loading the libraries can take an emulator longer than paneld waits.
    guest.run("ln -s /opt/bin/paneld-video /bin; paneld-video --version");
    for format in ["yuyv", "nv12"] {
        let config = format!(
            "display.device = 'none'\ncamera = {{ size = [640, 360], format = '{format}' }}"
        );
        let daemon = Daemon::start(&guest, &config);
        let page = daemon.draw(&["80 00"]);
        guest.host.send(&["AE 00"]);
        if format == "yuyv" {
            daemon.wait_for("check `device` under [camera]");
            guest.run("modprobe vivid n_devs=1 node_types=0x1");
        }
        keep(&format!("camera-{format}"), &wait_for_bars(&daemon, BARS));

        let mut mirrored = BARS;
        mirrored.reverse();
        guest.host.send(&["AE 01"]);
        wait_for_bars(&daemon, mirrored);
        daemon.draw(&["AF 01"]).assert_is(&page);
        daemon.stop();
    }
}
