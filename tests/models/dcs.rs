//! Controllers that speak the MIPI Display Command Set.
//!
//! Of the makers' own commands, those for power, VCOM and gamma have their parameters counted,
//! and those for the scan direction and colour order take effect. The rest are taken unchecked.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::analog::Settings;
pub use super::dcs_chip::Chip;
use super::dcs_chip::ScanControl;
use super::glass::{Glass, Picture, Ram, Scan, from_rgb565};
use super::monitor::{Monitor, ResetTimes, ms, us};
use super::panel::{Bus, Controller, Panel};

const NOP: u8 = 0x00;
const SWRESET: u8 = 0x01;
const SLPIN: u8 = 0x10;
const SLPOUT: u8 = 0x11;
const PTLON: u8 = 0x12;
const NORON: u8 = 0x13;
const INVOFF: u8 = 0x20;
const INVON: u8 = 0x21;
const DISPOFF: u8 = 0x28;
const DISPON: u8 = 0x29;
const CASET: u8 = 0x2A;
const RASET: u8 = 0x2B;
const RAMWR: u8 = 0x2C;
const MADCTL: u8 = 0x36;
const IDMOFF: u8 = 0x38;
const IDMON: u8 = 0x39;
const COLMOD: u8 = 0x3A;
const RAMWRC: u8 = 0x3C;
const WRDISBV: u8 = 0x51;
const DISCTRL: u8 = 0xB6;
const LCMCTRL: u8 = 0xC0;
const SETPANEL: u8 = 0xCC;
const CMD_PAGE: u8 = 0xFE;

const MY: u8 = 0x80;
const MX: u8 = 0x40;
const MV: u8 = 0x20;
const BGR: u8 = 0x08;

const RESET: ResetTimes = ResetTimes {
    low: us(10),
    recovery: ms(5),
};
/// From a reset or a change of sleep mode to the next change of sleep mode.
const SLEEP_SETTLES: Duration = ms(120);
/// The clock that these chips are rated for. A bad bit in a pixel does no lasting harm.
const MOST_COMMAND_HZ: u32 = 10_000_000;
/// Linux slows down only for messages up to this long.
const LONGEST_SLOW_MESSAGE: usize = 64;

/// Everything that a reset clears.
#[derive(Default)]
struct State {
    /// None until the first reset: an earlier program may have left any setting behind.
    sleep_may_change_at: Option<Duration>,
    awake: bool,
    on: bool,
    idle: bool,
    partial: bool,
    page: u8,
    madctl: u8,
    colmod: Option<u8>,
    brightness: Option<u8>,
    scan: Scan,
    /// A command of the maker's has reversed the meaning of MADCTL's BGR.
    bgr_reversed: bool,
    analog: Settings,
    /// The commands before the first pixel.
    setup: Vec<(u8, Vec<u8>)>,
    /// First and last column, then first and last row.
    window: [[usize; 2]; 2],
    /// Whether CASET and RASET have come since the last RAMWR.
    axes_given: [bool; 2],
    cursor: [usize; 2],
    command: Option<u8>,
    /// The command's parameters so far, or the start of a pixel.
    bytes: Vec<u8>,
}

/// A DCS controller and its glass.
pub struct Dcs {
    chip: Chip,
    bus: Bus,
    glass: Glass,
    monitor: Monitor,
    ram: Ram,
    state: State,
    /// The clock of the SPI message under way, or 0.
    hz: u32,
    message_length: usize,
}

impl Dcs {
    /// A chip that has power and has not been reset.
    pub fn new(chip: Chip, bus: Bus, glass: Glass) -> Self {
        Self {
            chip,
            bus,
            glass,
            monitor: Monitor::default(),
            ram: Ram::new(chip.ram),
            state: State {
                analog: Settings::new(chip.analog, chip.lock),
                ..State::default()
            },
            hz: 0,
            message_length: 0,
        }
    }

    fn reset(&mut self) {
        self.ram = Ram::new(self.chip.ram);
        self.state = State {
            sleep_may_change_at: Some(self.monitor.now() + SLEEP_SETTLES),
            window: self.chip.ram.map(|length| [0, length - 1]),
            analog: Settings::new(self.chip.analog, self.chip.lock),
            ..State::default()
        };
    }

    fn has_been_reset(&self) -> bool {
        self.state.sleep_may_change_at.is_some()
    }

    fn software_reset(&mut self) {
        // A chip that is known to be asleep has nothing more to power down.
        let settled_at = (self.state.sleep_may_change_at).filter(|_| !self.state.awake);
        self.reset();
        self.state.sleep_may_change_at = settled_at.or(self.state.sleep_may_change_at);
        self.monitor.occupy(RESET.recovery, "a software reset");
    }

    fn check_clock(&mut self, what: &str) {
        if self.hz > MOST_COMMAND_HZ {
            (self.monitor).violate(format!("{what} at {} Hz, which is over 10 MHz", self.hz));
        }
    }

    /// How many parameters `command` takes, if that is known and the chip now obeys it.
    fn parameter_count(&self, command: u8) -> Option<RangeInclusive<usize>> {
        match command {
            _ if self.state.page != 0 || self.state.analog.lock_on(command).is_some() => None,
            NOP | SWRESET | SLPIN | SLPOUT | PTLON | NORON | INVOFF | INVON | DISPOFF | DISPON
            | IDMOFF | IDMON => Some(0..=0),
            MADCTL | COLMOD => Some(1..=1),
            CASET | RASET => Some(4..=4),
            _ => self.state.analog.parameter_count(command),
        }
    }

    fn end_command(&mut self) {
        let given = self.state.bytes.len();
        self.state.bytes.clear();
        let Some(command) = self.state.command.filter(|_| self.state.page == 0) else {
            return;
        };
        if (self.parameter_count(command)).is_some_and(|count| given < *count.start()) {
            self.monitor
                .violate(format!("command {command:02X} lacks parameters"));
        }
        if matches!(command, RAMWR | RAMWRC) && given > 0 {
            self.monitor.violate("pixel data ends inside a pixel");
        }
    }

    fn change_sleep(&mut self, awake: bool) {
        let now = self.monitor.now();
        match self.state.sleep_may_change_at {
            None => self.monitor.violate("sleep mode changed without a reset"),
            Some(_) if awake && self.state.awake => {}
            Some(at) if now < at && awake != self.state.awake => self
                .monitor
                .violate("sleep mode changed within 120 ms of a reset or of the last change"),
            Some(_) => {
                self.state.awake = awake;
                self.state.sleep_may_change_at = Some(now + SLEEP_SETTLES);
                self.monitor.occupy(ms(5), "a change of sleep mode");
            }
        }
    }

    fn parameter(&mut self, command: u8, byte: u8) {
        if self.message_length <= LONGEST_SLOW_MESSAGE {
            self.check_clock("a parameter");
        }
        let most = self.parameter_count(command).map(|count| *count.end());
        let state = &mut self.state;
        if let Some((_, parameters)) = state.setup.last_mut().filter(|_| self.ram.writes == 0) {
            parameters.push(byte);
        }
        if state.analog.lock_on(command).is_some() {
            return;
        }
        state.bytes.push(byte);
        state.analog.parameter(command, state.bytes.len(), byte);
        let control = self.chip.scan_control;
        match (command, state.bytes.as_slice()) {
            (CMD_PAGE, &[page]) if self.chip.pages => state.page = page,
            _ if state.page != 0 => {}
            (MADCTL, &[bits]) => {
                state.madctl = bits;
                if control == ScanControl::MadctlFlips {
                    state.scan.flip_x = bits & 0x02 != 0;
                    state.scan.flip_y = bits & 0x01 != 0;
                }
            }
            (COLMOD, &[format]) => state.colmod = Some(format & 7),
            (WRDISBV, &[level]) => state.brightness = Some(level),
            (CASET | RASET, &[a, b, c, d]) => {
                let axis = usize::from(command - CASET);
                state.window[axis] = [[a, b], [c, d]].map(|pair| u16::from_be_bytes(pair).into());
                state.axes_given[axis] = true;
            }
            (DISCTRL, &[_, bits]) if control == ScanControl::DisplayFunction => {
                state.scan.flip_y = bits & 0x40 != 0;
                state.scan.flip_x = bits & 0x20 != 0;
            }
            (SETPANEL, &[bits]) if control == ScanControl::SetPanel => {
                state.scan.flip_x = bits & 0x08 != 0;
                state.scan.flip_y = bits & 0x04 != 0;
                state.bgr_reversed = bits & 0x01 != 0;
            }
            // A reset leaves this bit set.
            (LCMCTRL, &[bits]) if control == ScanControl::LcmControl => {
                state.bgr_reversed = bits & 0x20 == 0;
            }
            (_, given) if most.is_some_and(|most| given.len() > most) => {
                self.monitor
                    .violate(format!("command {command:02X} has too many parameters"));
            }
            _ => {}
        }
    }

    /// Checks that pixels can be taken, which spares checking each of them.
    fn start_pixels(&mut self) -> Result<(), String> {
        let state = &self.state;
        if !state.awake {
            return Err("pixels written while asleep".into());
        }
        match state.colmod {
            Some(5) if self.bus == Bus::Spi && !self.chip.rgb565_on_spi => {
                return Err("this chip takes no RGB565 over SPI".into());
            }
            Some(5 | 6) => {}
            other => return Err(format!("pixels written with COLMOD {other:?}")),
        }
        if self.chip.scan_control == ScanControl::MadctlFlips && state.madctl & (MX | MY) != 0 {
            return Err("this chip is mirrored by MADCTL's bits 0 and 1, not MX and MY".into());
        }
        let mut limits = self.chip.ram;
        if state.madctl & MV != 0 {
            limits.reverse();
        }
        let fits = |([first, last], limit): ([usize; 2], usize)| first <= last && last < limit;
        if !state.window.into_iter().zip(limits).all(fits) {
            return Err(format!("window {:?} is out of range", state.window));
        }
        if self.chip.whole_windows && state.axes_given[0] != state.axes_given[1] {
            return Err("this chip needs both CASET and RASET for a new window".into());
        }
        let is_even = |[first, last]: [usize; 2]| first.is_multiple_of(2) && last % 2 == 1;
        if self.chip.even_windows && !state.window.into_iter().all(is_even) {
            return Err(format!(
                "window {:?} has an odd start or size",
                state.window
            ));
        }
        Ok(())
    }

    fn pixel_byte(&mut self, byte: u8) {
        let state = &mut self.state;
        state.bytes.push(byte);
        let color = match (state.colmod, state.bytes.as_slice()) {
            (Some(5), &[high, low]) => from_rgb565(u16::from_be_bytes([high, low])),
            (Some(6), &[r, g, b]) => {
                let six_bits = u32::from_be_bytes([0, r, g, b]) & 0xFC_FCFC;
                six_bits | six_bits >> 6 & 0x03_0303
            }
            _ => return,
        };
        state.bytes.clear();
        let [column, row] = state.cursor;
        let [[left, right], [_, bottom]] = state.window;
        if row > bottom {
            return self.monitor.violate("more pixels than the window holds");
        }
        state.cursor = if column < right {
            [column + 1, row]
        } else {
            [left, row + 1]
        };
        // MX and MY mirror the RAM's own axes, whichever address MV sends along them.
        let (mut x, mut y) = match state.madctl & MV {
            0 => (column, row),
            _ => (row, column),
        };
        if state.madctl & MX != 0 {
            x = self.chip.ram[0] - 1 - x;
        }
        if state.madctl & MY != 0 {
            y = self.chip.ram[1] - 1 - y;
        }
        self.ram.set(x, y, color);
    }
}

impl Controller for Dcs {
    fn command(&mut self, word: u16) {
        self.end_command();
        self.state.command = None;
        if !self.monitor.admit() {
            return;
        }
        self.check_clock("a command");
        let command = word as u8;
        self.state.command = Some(command);
        if (self.state.analog.lock_on(command)).is_some_and(|lock| lock.strict) {
            (self.monitor).violate(format!(
                "command {command:02X} is ignored until it is unlocked"
            ));
        }
        match command {
            _ if self.state.page != 0 => {}
            SWRESET => self.software_reset(),
            SLPIN | SLPOUT => self.change_sleep(command == SLPOUT),
            PTLON | NORON => self.state.partial = command == PTLON,
            INVOFF | INVON => self.state.scan.invert = command == INVON,
            DISPOFF | DISPON => self.state.on = command == DISPON,
            IDMOFF | IDMON => self.state.idle = command == IDMON,
            // Linux's DRM drivers send a picture before they reset the chip, which then forgets it.
            RAMWR | RAMWRC if !self.has_been_reset() => {}
            RAMWR | RAMWRC => {
                if let Err(why) = self.start_pixels() {
                    self.monitor.violate(why);
                    self.state.command = None;
                } else if command == RAMWR {
                    self.state.cursor = self.state.window.map(|[first, _]| first);
                    self.state.axes_given = [false; 2];
                }
            }
            _ => {}
        }
        if self.ram.writes == 0 {
            self.state.setup.push((command, Vec::new()));
        }
    }

    fn data(&mut self, word: u16) {
        if !self.monitor.admit() {
            return;
        }
        match self.state.command {
            None => self.monitor.violate("data without a command"),
            Some(RAMWR | RAMWRC) if !self.has_been_reset() => {}
            Some(RAMWR | RAMWRC) if self.state.page == 0 => {
                if self.bus == Bus::Parallel16 {
                    self.pixel_byte((word >> 8) as u8);
                }
                self.pixel_byte(word as u8);
            }
            // Only pixels use the upper half of a 16-bit bus.
            Some(command) => self.parameter(command, word as u8),
        }
    }

    fn begin_message(&mut self, hz: u32, length: usize) {
        (self.hz, self.message_length) = (hz, length);
    }
}

impl Panel for Dcs {
    fn monitor(&mut self) -> &mut Monitor {
        &mut self.monitor
    }

    fn set_reset(&mut self, high: bool) {
        if self.monitor.reset_line(high, RESET) {
            self.reset();
        }
    }

    fn picture(&self) -> Result<Picture, String> {
        match self.state {
            State { awake: false, .. } => Err("the controller is asleep".into()),
            State { on: false, .. } => Err("the display is off".into()),
            State { idle: true, .. } => Err("idle mode shows eight colours".into()),
            State { partial: true, .. } => Err("partial mode hides rows".into()),
            State { scan, .. } => {
                let bgr = (self.state.madctl & BGR != 0) != self.state.bgr_reversed;
                self.glass.show(&self.ram, Scan { bgr, ..scan })
            }
        }
    }

    fn pixels_written(&self) -> usize {
        self.ram.writes
    }

    fn backlight(&self) -> Option<u8> {
        self.state.brightness
    }

    fn unset_analog(&self) -> Vec<&'static str> {
        self.state.analog.unset()
    }

    fn setup_commands(&self) -> &[(u8, Vec<u8>)] {
        &self.state.setup
    }
}
