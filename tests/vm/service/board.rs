//! A guest with Debian, systemd and a disk that outlives it.

use std::fs;
use std::ops::Deref;
use std::path::Path;

use tempfile::TempDir;

use crate::daemon::{Glass, SIZE, assert_comes};
use crate::guest::{Guest, built};
use crate::support::*;

const RECORDS: &str = "
    picture = [
        { id = 0, items = [{ file = 'page.png', at = [0, 0] }] },
        { id = 1, items = [{ file = 'red.png', at = [30, 100] }] },
        { id = 2, items = [{ file = 'red.png', at = [60, 100] }] },
        { id = 3, items = [{ file = 'red.png', at = [90, 100] }] },
        { id = 4, items = [{ file = 'red.png', at = [120, 100] }] },
    ]
    sound = [{ id = 0, file = 'a.wav' }]
    camera = [{ id = 0, fit = 'stretch' }]
    button = [{ id = 0, file = 'red.png', at = [30, 15] }]";

/// Picture 0 of [`project`].
pub fn page(edition: u32) -> Screen {
    Screen::pattern(SIZE, edition)
}

/// Where picture `id`, from 1 to 4, is red.
pub fn patch(id: u32) -> [u32; 4] {
    [30 * id, 100, 20, 20]
}

/// A project whose page, sound and `panel.toml` differ with the edition.
pub fn project(edition: u32) -> Project {
    let [width, height] = SIZE;
    let screen = format!("width = {width}\nheight = {height}\n# Edition {edition}");
    Project::with_screen(&screen, RECORDS)
        .solid("red.png", [20, 20], RED)
        .picture("page.png", &page(edition))
        .sound("a.wav", &tone(100 * edition, 0.5), 8000, 2.0, "")
}

/// It has the methods of its [`Guest`] too.
pub struct Board {
    guest: Guest,
    disk: TempDir,
}

impl Board {
    /// Boots a new disk, installs the base package and starts it with [`Board::configure`].
    pub fn with_package(config: &str) -> Self {
        let disk = TempDir::new().unwrap();
        run(command("cp").arg(built("disk")).arg(disk.path())).success();
        let board = Self::boot(disk);
        board.copy_in(&built("packages"), "packages");
        board.run("dpkg -i /share/packages/paneld_*.deb");
        board.run("systemctl is-enabled paneld && systemctl is-active paneld");
        board.configure(config);
        board
    }

    fn boot(disk: TempDir) -> Self {
        let devices = format!(
            "-vga std -device virtio-tablet-pci -device qemu-xhci \
             -audiodev none,id=air -device ES1370,audiodev=air \
             -drive file={}/disk,format=raw,if=virtio,cache=unsafe",
            disk.path().display()
        );
        // Without that, udev would swap the firmware's framebuffer for a DRM driver.
        let kernel = "root=/dev/vda rw vga=0x311 modprobe.blacklist=bochs";
        let guest = Guest::pc(&devices, kernel);
        // A test that fails prints this file.
        guest.run("journalctl --boot --follow --no-tail -u paneld >/share/log 2>&1 &");
        Self { guest, disk }
    }

    /// Ends QEMU at once, so that all that the guest had yet to write is lost, and boots again.
    pub fn cut_power(self) -> Self {
        let Self { guest, disk } = self;
        drop(guest);
        let board = Self::boot(disk);
        board.wait_until("systemctl is-active paneld && panelctl status");
        board.host.unread();
        board
    }

    /// Makes a cold start on the UART, with these further keys.
    pub fn configure(&self, config: &str) {
        let config = format!("serial.device = '/dev/ttyS1'\n{config}");
        fs::write(self.shared("paneld.toml"), config).unwrap();
        self.run("systemctl stop paneld; cat /share/paneld.toml >/etc/paneld/paneld.toml");
        self.run("systemctl start paneld");
        self.wait_until("panelctl status | grep 'ttyS1' | grep -v waiting");
        self.host.unread();
    }

    /// Copies a folder of this machine to `/share/NAME`.
    pub fn copy_in(&self, folder: &Path, name: &str) {
        run(command("cp").arg("-r").arg(folder).arg(self.shared(name))).success();
    }

    /// Runs a line until it succeeds.
    #[track_caller]
    pub fn wait_until(&self, line: &str) {
        if !eventually(|| self.try_run(line).0) {
            self.run(line);
        }
    }

    /// Waits until the emulated monitor shows `screen`.
    #[track_caller]
    pub fn assert_shows(&self, screen: &Screen) {
        assert_comes(&Glass([640, 480], 0).showing(screen), || self.screendump());
    }

    /// Asks for the page over the UART, and expects that of `edition`.
    #[track_caller]
    pub fn assert_page(&self, edition: u32) {
        self.host.send(&["80 00"]);
        self.assert_shows(&page(edition));
    }
}

impl Deref for Board {
    type Target = Guest;

    fn deref(&self) -> &Guest {
        &self.guest
    }
}
