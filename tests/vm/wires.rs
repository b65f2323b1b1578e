//! The test's end of `guest/wires.c`: chip models on the guest's SPI, I2C and GPIO.

use std::io::{self, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use crate::guest::Guest;
use crate::models::panel::Controller;
use crate::models::spi::SpiPanel;
use crate::models::touch::TouchChip;
use crate::support::Screen;

/// The lines of `gpiochip0`.
pub const PANEL_DC: u8 = 25;
pub const PANEL_RESET: u8 = 24;
pub const TOUCH_INTERRUPT: u8 = 17;
pub const TOUCH_RESET: u8 = 27;

/// What is soldered to the board.
pub struct Chips {
    pub panel: SpiPanel<dyn Controller>,
    pub touch: Box<dyn TouchChip>,
    /// The speed of the latest SPI message.
    pub spi_hz: u32,
    /// The length of the longest.
    pub longest_message: usize,
    /// Bytes on the SPI bus so far.
    pub spi_bytes: usize,
    edges_sent: usize,
    guest_time: Duration,
    port: UnixStream,
}

/// The board. A thread feeds the chips until the guest has gone.
pub struct Wires(Arc<Mutex<Chips>>);

impl Wires {
    /// Gives the guest `/dev/spidev9.0`, `/dev/i2c-9`, `/dev/gpiochip0` and a multitouch screen.
    pub fn connect(guest: &Guest, panel: Box<dyn Controller>, touch: Box<dyn TouchChip>) -> Self {
        let port = guest.wires_port();
        let mut reports = BufReader::new(port.try_clone().unwrap());
        let chips = Arc::new(Mutex::new(Chips {
            panel: SpiPanel::new(panel),
            touch,
            spi_hz: 0,
            longest_message: 0,
            spi_bytes: 0,
            edges_sent: 0,
            guest_time: Duration::ZERO,
            port,
        }));
        let wires = Self(chips.clone());
        thread::spawn(move || {
            while let Ok(report) = Report::read(&mut reports) {
                chips.lock().unwrap().follow(&report);
            }
        });
        guest.run("insmod /wires.ko && modprobe -a spidev i2c-dev evdev");
        // A virtio port can be opened only once.
        guest.run("exec 4<>$(port wires); cat /dev/wires >&4 & cat <&4 >/dev/wires &");
        wires
    }

    /// The chips, which see no traffic meanwhile.
    pub fn chips(&self) -> MutexGuard<'_, Chips> {
        self.0.lock().unwrap()
    }

    /// What the panel's glass shows: a single pixel while it is off or shows noise.
    pub fn glass(&self) -> Screen {
        let Ok(picture) = self.chips().panel.chip.picture() else {
            return Screen::filled([1, 1], 0);
        };
        let size = [picture.width as u32, picture.height as u32];
        Screen::from_fn(size, |x, y| picture.pixels[(y * size[0] + x) as usize])
    }

    /// The touch chip finds these fingers.
    pub fn touch(&self, fingers: &[[u16; 2]]) {
        let mut chips = self.chips();
        chips.touch.touch(fingers);
        chips.drive_interrupt();
    }

    /// The multitouch screen reports these absolute axes and values, as one event.
    pub fn report_axes(&self, axes: &[(u16, i32)]) {
        const EV_SYN: u8 = 0;
        const EV_ABS: u8 = 3;
        let chips = self.chips();
        for (axis, value) in axes {
            chips.order(b'E', EV_ABS, *axis, *value, &[]);
        }
        chips.order(b'E', EV_SYN, 0, 0, &[]);
    }

    /// Expects that no rule of either chip has been broken.
    #[track_caller]
    pub fn assert_no_violations(&self) {
        let mut chips = self.chips();
        let mut violations = chips.panel.chip.monitor().violations().to_vec();
        violations.extend_from_slice(chips.touch.monitor().violations());
        assert!(violations.is_empty(), "{violations:#?}");
    }
}

/// `struct report`, and the bytes after it.
struct Report {
    kind: u8,
    unit: u8,
    value: u32,
    time: Duration,
    bytes: Vec<u8>,
}

impl Report {
    fn read(from: &mut impl Read) -> io::Result<Self> {
        let mut head = [0; 16];
        from.read_exact(&mut head)?;
        let [kind, unit, low, high, a, b, c, d, time @ ..] = head;
        let mut bytes = vec![0; u16::from_le_bytes([low, high]).into()];
        from.read_exact(&mut bytes)?;
        Ok(Self {
            kind,
            unit,
            value: u32::from_le_bytes([a, b, c, d]),
            time: Duration::from_micros(u64::from_le_bytes(time)),
            bytes,
        })
    }
}

impl Chips {
    fn follow(&mut self, report: &Report) {
        // The chips live on the guest's clock, so a delay on the way here changes nothing.
        let elapsed = report.time - self.guest_time;
        self.guest_time = report.time;
        self.panel.chip.monitor().elapse(elapsed);
        self.touch.monitor().elapse(elapsed);

        let is_high = report.value != 0;
        match (report.kind, report.unit) {
            (b'S', mode) => {
                self.panel.port.mode = mode;
                self.panel.message(&report.bytes);
                self.spi_hz = report.value;
                self.spi_bytes += report.bytes.len();
                self.longest_message = self.longest_message.max(report.bytes.len());
            }
            (b'I', address) => {
                let mut read = vec![0; report.value as usize];
                let answers = self.touch.exchange(address, &report.bytes, &mut read);
                self.order(b'A', 0, 0, answers.into(), &read);
                self.drive_interrupt();
            }
            (b'O', PANEL_DC) => self.panel.set_dc(is_high),
            (b'O', PANEL_RESET) => self.panel.chip.set_reset(is_high),
            (b'O', TOUCH_RESET) => self.touch.set_reset(is_high),
            (b'O', TOUCH_INTERRUPT) => self.touch.drive_irq(Some(is_high)),
            (b'R', TOUCH_INTERRUPT) => self.touch.drive_irq(None),
            (kind, line) => panic!("line {line} got an unexpected {:?}", kind as char),
        }
    }

    /// Passes on the edges that the touch chip has made since the last call.
    fn drive_interrupt(&mut self) {
        while self.edges_sent < self.touch.irq().edges {
            self.edges_sent += 1;
            let is_high = self.edges_sent.is_multiple_of(2);
            self.order(b'L', TOUCH_INTERRUPT, 0, is_high.into(), &[]);
        }
    }

    /// Sends a `struct order`.
    fn order(&self, kind: u8, unit: u8, code: u16, value: i32, bytes: &[u8]) {
        let (code, value) = (code.to_le_bytes(), value.to_le_bytes());
        let mut order = [&[kind, unit][..], &code, &value, bytes].concat();
        order.resize(256, 0);
        // Once the guest has gone, nobody waits for it.
        let _ = (&self.port).write_all(&order);
    }
}
