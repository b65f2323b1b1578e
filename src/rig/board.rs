//! The hardware traits over a [`World`], with the kernel's rules.

use std::io;
use std::path::Path;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::world::{Glitch, World};
use crate::hardware::{
    Bias, Board, HardwareError, I2c, Inputs, Interrupt, Outputs, Pin, Result, Spi,
};

pub const SCREEN_SPI: &str = "/dev/spidev0.0";
pub const TOUCH_SPI: &str = "/dev/spidev0.1";
pub const TOUCH_I2C: &str = "/dev/i2c-1";

/// Less than any board takes for a system call, so a driver cannot rely on a slow one.
const CALL_TIME: Duration = Duration::from_nanos(100);

/// The world, as every handle holds it.
#[derive(Clone)]
pub struct SharedWorld(Arc<(Mutex<World>, Condvar)>);

fn error(device: impl ToString, errno: i32) -> HardwareError {
    HardwareError {
        device: device.to_string(),
        cause: io::Error::from_raw_os_error(errno),
        cure: "see to the rig",
    }
}

impl SharedWorld {
    /// Shares `world`.
    pub fn new(world: World) -> Self {
        Self(Arc::new((Mutex::new(world), Condvar::new())))
    }

    /// The world, even after a failed test.
    pub fn lock(&self) -> MutexGuard<'_, World> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Wakes every driver that waits for an edge.
    pub fn wake(&self) {
        self.0.1.notify_all();
    }

    /// Starts a system call on `device`.
    fn call(&self, device: &str) -> Result<MutexGuard<'_, World>> {
        let mut world = self.lock();
        match &mut world.calls_left {
            Some(0) => return Err(error(device, libc::ENODEV)),
            Some(left) => *left -= 1,
            None => {}
        }
        world.elapse(CALL_TIME);
        Ok(world)
    }

    fn node(&self, path: &Path, known: &[&'static str]) -> Result<&'static str> {
        let node = known.iter().find(|&node| path == Path::new(node));
        let node = node.ok_or_else(|| error(path.display(), libc::ENOENT))?;
        self.call(node).map(|_| *node)
    }

    /// Claims lines as outputs at `levels`, or as inputs.
    fn claim(&self, pins: &[Pin], levels: Option<u64>) -> Result<Box<Lines>> {
        let mut world = self.call("/dev/gpiochip0")?;
        let (mut all, mut runs) = (0, Vec::<Run>::new());
        for (bit, pin) in (0..).zip(pins) {
            if pin.chip != Path::new("/dev/gpiochip0") || pin.line >= u32::BITS {
                return Err(error(pin, libc::ENOENT));
            }
            if (world.claimed | all) >> pin.line & 1 != 0 {
                return Err(error(pin, libc::EBUSY));
            }
            all |= 1 << pin.line;
            match runs.last_mut() {
                Some(run) if run.line + (bit - run.bit) == pin.line => run.mask = run.mask << 1 | 1,
                _ => runs.push(Run {
                    bit,
                    line: pin.line,
                    mask: 1,
                }),
            }
        }
        let lines = Lines {
            shared: self.clone(),
            edges_seen: edges(&world),
            all,
            runs,
        };
        world.claimed |= all;
        world.set(all, levels.map(|levels| lines.spread(levels)));
        Ok(Box::new(lines))
    }
}

impl Board for SharedWorld {
    fn spi(&self, device: &Path, mode: u8) -> Result<Box<dyn Spi>> {
        let node = self.node(device, &[SCREEN_SPI, TOUCH_SPI])?;
        let shared = self.clone();
        Ok(Box::new(SpiNode { shared, node, mode }))
    }

    fn i2c(&self, device: &Path) -> Result<Box<dyn I2c>> {
        self.node(device, &[TOUCH_I2C])?;
        Ok(Box::new(self.clone()))
    }

    fn outputs(&self, pins: &[Pin], levels: u64) -> Result<Box<dyn Outputs>> {
        Ok(self.claim(pins, Some(levels))?)
    }

    fn inputs(&self, pins: &[Pin]) -> Result<Box<dyn Inputs>> {
        Ok(self.claim(pins, None)?)
    }

    fn interrupt(&self, pin: &Pin, bias: Bias) -> Result<Box<dyn Interrupt>> {
        self.lock().irq_bias = bias;
        Ok(self.claim(std::slice::from_ref(pin), None)?)
    }

    fn delay(&self, time: Duration) {
        self.lock().elapse(time);
    }
}

impl I2c for SharedWorld {
    fn exchange(&mut self, address: u8, write: &[u8], read: &mut [u8]) -> Result<bool> {
        let mut world = self.call(TOUCH_I2C)?;
        world.polls += 1;
        Ok(match (world.glitches.pop(), &mut world.touch) {
            (None, Some(chip)) => chip.exchange(address, write, read),
            (Some(Glitch::AllOnes), _) => {
                read.fill(0xFF);
                true
            }
            _ => false,
        })
    }
}

struct SpiNode {
    shared: SharedWorld,
    node: &'static str,
    mode: u8,
}

impl Spi for SpiNode {
    fn max_message(&self) -> usize {
        self.shared.lock().bufsiz
    }

    fn write(&mut self, hz: u32, bytes: &[u8]) -> Result<()> {
        self.transfer(hz, &mut bytes.to_vec())
    }

    fn transfer(&mut self, hz: u32, bytes: &mut [u8]) -> Result<()> {
        let mut world = self.shared.call(self.node)?;
        if self.node == SCREEN_SPI {
            world.screen_message(self.mode, hz, bytes);
        } else {
            world.polls += 1;
            match &mut world.touch {
                Some(chip) => chip.transfer(self.mode, hz, bytes),
                None => bytes.fill(world.idle_miso),
            }
        }
        if bytes.len() > world.bufsiz {
            return Err(error(self.node, libc::EMSGSIZE));
        }
        Ok(())
    }
}

/// Neighbouring bits of a handle that are neighbouring lines. Moving them together is quicker.
struct Run {
    bit: u32,
    line: u32,
    mask: u32,
}

struct Lines {
    shared: SharedWorld,
    all: u32,
    runs: Vec<Run>,
    edges_seen: usize,
}

fn edges(world: &World) -> usize {
    world.touch.as_ref().map_or(0, |chip| chip.irq().edges)
}

impl Lines {
    fn spread(&self, bits: u64) -> u32 {
        let mut levels = 0;
        for run in &self.runs {
            levels |= ((bits >> run.bit) as u32 & run.mask) << run.line;
        }
        levels
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        self.shared.lock().release(self.all);
    }
}

impl Outputs for Lines {
    fn set(&mut self, levels: u64) -> Result<()> {
        let mut world = self.shared.call("/dev/gpiochip0")?;
        world.set(self.all, Some(self.spread(levels)));
        Ok(())
    }
}

impl Inputs for Lines {
    fn get(&mut self) -> Result<u64> {
        let levels = self.shared.call("/dev/gpiochip0")?.get(self.all);
        let gather = |run: &Run| u64::from(levels >> run.line & run.mask) << run.bit;
        Ok(self.runs.iter().map(gather).sum())
    }
}

impl Interrupt for Lines {
    fn is_high(&mut self) -> Result<bool> {
        Ok(self.get()? != 0)
    }

    fn wait(&mut self, limit: Option<Duration>) -> Result<bool> {
        let mut world = self.shared.call("/dev/gpiochip0")?;
        let seen = self.edges_seen;
        let is_quiet = |world: &mut World| edges(world) == seen && world.calls_left != Some(0);
        world.is_waiting = limit.is_none();
        let limit = limit.unwrap_or(Duration::MAX);
        let waited = self.shared.0.1.wait_timeout_while(world, limit, is_quiet);
        let (mut world, _) = waited.unwrap_or_else(PoisonError::into_inner);
        world.is_waiting = false;
        self.edges_seen = edges(&world);
        Ok(self.edges_seen != seen)
    }
}
