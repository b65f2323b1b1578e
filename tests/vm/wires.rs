//! The test's end of `guest/wires.c`: chip models on the guest's SPI, I2C and GPIO.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use crate::guest::Guest;
use crate::models::touch::TouchChip;
use crate::panels::SpiDisplay;
use crate::support::{Screen, eventually};

/// The lines of `gpiochip0`. The first three are those of a Waveshare HAT.
pub const PANEL_DC: u8 = 24;
pub const PANEL_RESET: u8 = 25;
pub const TOUCH_INTERRUPT: u8 = 17;
pub const TOUCH_RESET: u8 = 27;

/// One transfer on the SPI bus.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub hz: u32,
    pub mode: u8,
    /// The size of a word.
    pub bits: u8,
    /// In bytes.
    pub length: usize,
}

/// The resistor that the GPIO chip was told to put on a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bias {
    PullUp,
    PullDown,
    None,
}

/// What is soldered to the board.
pub struct Chips {
    pub panel: Box<dyn SpiDisplay>,
    pub touch: Box<dyn TouchChip>,
    /// All that the panel has been sent.
    pub transfers: Vec<Transfer>,
    /// By line, for those that were given one.
    pub biases: BTreeMap<u8, Bias>,
    /// The transfers since a chip was selected, and their bytes in the order of the wire.
    message: (Vec<Transfer>, Vec<u8>),
    edges_sent: usize,
    marks: usize,
    guest_time: Duration,
    port: UnixStream,
}

/// The board. A thread feeds the chips until the guest has gone.
pub struct Wires(Arc<Mutex<Chips>>);

impl Wires {
    /// Gives the guest `/dev/spidev9.0` for the panel, `/dev/spidev9.1` and `/dev/i2c-9` for the
    /// touch chip, `/dev/gpiochip0` and a multitouch screen.
    pub fn connect(guest: &Guest, panel: Box<dyn SpiDisplay>, touch: Box<dyn TouchChip>) -> Self {
        let port = guest.wires_port();
        let mut reports = BufReader::new(port.try_clone().unwrap());
        let chips = Arc::new(Mutex::new(Chips {
            panel,
            touch,
            transfers: Vec::new(),
            biases: BTreeMap::new(),
            message: Default::default(),
            edges_sent: 0,
            marks: 0,
            guest_time: Duration::ZERO,
            port,
        }));
        let wires = Self(chips.clone());
        thread::spawn(move || {
            while let Ok(report) = Report::read(&mut reports) {
                chips.lock().unwrap().follow(&report);
            }
        });
        guest.run("modprobe -a wires spidev i2c-dev evdev");
        // A virtio port can be opened only once.
        guest.run("exec 4<>$(port wires); cat /dev/wires >&4 & cat <&4 >/dev/wires &");
        wires
    }

    /// Waits until the chips have seen all that the guest has sent so far.
    pub fn catch_up(&self, guest: &Guest) {
        let marks = self.chips().marks;
        guest.run("echo >/sys/module/wires/parameters/mark");
        assert!(eventually(|| self.chips().marks > marks));
    }

    /// Puts new chips in the place of the old, which nothing in the guest may still be using.
    pub fn replace(&self, guest: &Guest, panel: Box<dyn SpiDisplay>, touch: Box<dyn TouchChip>) {
        self.catch_up(guest);
        let mut chips = self.chips();
        (chips.panel, chips.touch, chips.edges_sent) = (panel, touch, 0);
        chips.transfers.clear();
        chips.biases.clear();
        chips.order(b'L', TOUCH_INTERRUPT, 0, 1, &[]);
    }

    /// The chips, which see no traffic meanwhile.
    pub fn chips(&self) -> MutexGuard<'_, Chips> {
        self.0.lock().unwrap()
    }

    /// What the panel's glass shows: a single pixel while it is off or shows noise.
    pub fn glass(&self) -> Screen {
        let Ok(picture) = self.chips().panel.chip().picture() else {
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

    /// The rules of either chip that have been broken.
    pub fn violations(&self) -> Vec<String> {
        let mut chips = self.chips();
        let mut violations = chips.panel.chip().monitor().violations().to_vec();
        violations.extend_from_slice(chips.touch.monitor().violations());
        violations
    }

    /// Expects that there are none.
    #[track_caller]
    pub fn assert_no_violations(&self, guest: &Guest) {
        self.catch_up(guest);
        let violations = self.violations();
        assert!(violations.is_empty(), "{violations:#?}");
    }
}

impl Drop for Wires {
    fn drop(&mut self) {
        if thread::panicking() && !self.0.is_poisoned() {
            let no_picture = self.chips().panel.chip().picture().err();
            eprintln!("--- chips\n{no_picture:?}\n{:#?}", self.violations());
        }
    }
}

/// `struct report`, and the bytes after it.
struct Report {
    kind: u8,
    unit: u8,
    value: u32,
    spi_mode: u8,
    spi_bits: u8,
    time: Duration,
    bytes: Vec<u8>,
}

impl Report {
    fn read(from: &mut impl Read) -> io::Result<Self> {
        let mut head = [0; 18];
        from.read_exact(&mut head)?;
        let [
            kind,
            unit,
            low,
            high,
            a,
            b,
            c,
            d,
            spi_mode,
            spi_bits,
            time @ ..,
        ] = head;
        let mut bytes = vec![0; u16::from_le_bytes([low, high]).into()];
        from.read_exact(&mut bytes)?;
        Ok(Self {
            kind,
            unit,
            value: u32::from_le_bytes([a, b, c, d]),
            spi_mode,
            spi_bits,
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
        self.panel.chip().monitor().elapse(elapsed);
        self.touch.monitor().elapse(elapsed);

        let is_high = report.value != 0;
        match (report.kind, report.unit) {
            (b'S', _) => self.gather(report),
            (b'D', select) => {
                let read = self.deselect(select);
                if is_high {
                    self.answer(true, &read);
                }
            }
            (b'I', address) => {
                let mut read = vec![0; report.value as usize];
                let answers = self.touch.exchange(address, &report.bytes, &mut read);
                self.answer(answers, &read);
            }
            (b'O', PANEL_DC) => self.panel.set_dc(is_high),
            (b'O', PANEL_RESET) => self.panel.chip().set_reset(is_high),
            (b'O', TOUCH_RESET) => self.touch.set_reset(is_high),
            (b'O', TOUCH_INTERRUPT) => self.touch.drive_irq(Some(is_high)),
            (b'R', TOUCH_INTERRUPT) => self.touch.drive_irq(None),
            // Touch modules pull their reset line up.
            (b'R', TOUCH_RESET) => self.touch.set_reset(true),
            (b'B', line) => {
                let bias = match report.value as u8 {
                    b'U' => Bias::PullUp,
                    b'D' => Bias::PullDown,
                    _ => Bias::None,
                };
                self.biases.insert(line, bias);
            }
            (b'M', _) => self.marks += 1,
            (kind, line) => panic!("line {line} got an unexpected {:?}", kind as char),
        }
    }

    /// Adds a transfer to the message. A word is little-endian in memory, and goes high bit first.
    fn gather(&mut self, report: &Report) {
        let (transfers, bytes) = &mut self.message;
        transfers.push(Transfer {
            hz: report.value,
            mode: report.spi_mode,
            bits: report.spi_bits,
            length: report.bytes.len(),
        });
        let words = report.bytes.chunks(usize::from(report.spi_bits / 8));
        bytes.extend(words.flat_map(|word| word.iter().rev()));
    }

    /// Hands the message to the chip on this select, and gives the bytes that it sent back.
    fn deselect(&mut self, select: u8) -> Vec<u8> {
        let (transfers, mut bytes) = std::mem::take(&mut self.message);
        let Transfer { hz, mode, .. } = *transfers.iter().max_by_key(|one| one.hz).unwrap();
        // The panel's selects are the even ones in wires.h.
        if select.is_multiple_of(2) {
            self.panel.exchange(mode, hz, &mut bytes);
            self.transfers.extend(transfers);
        } else {
            self.touch.transfer(mode, hz, &mut bytes);
        }
        bytes
    }

    /// Ends a transfer that waits. The edges that it caused come first, as on a real bus.
    fn answer(&mut self, is_acknowledged: bool, read: &[u8]) {
        self.drive_interrupt();
        self.order(b'A', 0, 0, is_acknowledged.into(), read);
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
