//! The 8080 bus on GPIO lines, 8 or 16 bits wide.
//!
//! A word takes two calls: its data and the fall of WR in one, then the rise of WR, on
//! which the chip latches. One would not do, as the lines of a call need not change at
//! the same instant. D/C has its own call for that reason: it must be steady before WR falls.

use std::sync::Arc;

use super::{Bus, DataOrCommand, output};
use crate::hardware::{Board, Outputs, Pin, Result};

/// The lines of the bus.
pub struct ParallelPins {
    /// 8 or 16 lines of one GPIO chip, lowest bit first.
    pub data: Vec<Pin>,
    pub dc: Pin,
    pub wr: Pin,
    pub rd: Option<Pin>,
    pub cs: Option<Pin>,
}

/// An open bus. The chip stays selected until the bus is dropped.
pub struct ParallelBus {
    board: Arc<dyn Board>,
    /// The data lines, followed by WR unless that has its own handle in `wr`.
    pins: Vec<Pin>,
    /// The handle of `pins`. `None` after a read has released them.
    lines: Option<Box<dyn Outputs>>,
    width: usize,
    /// WR, if it is on another GPIO chip or must stay high while the data lines change direction.
    wr: Option<Box<dyn Outputs>>,
    /// The word on the data lines, if it is known. Used only with a separate `wr`.
    driven: Option<u16>,
    dc: DataOrCommand,
    rd: Option<Box<dyn Outputs>>,
    cs: Option<Box<dyn Outputs>>,
}

impl ParallelBus {
    /// Takes the lines. [`ParallelBus::read`] is safe only if it `will_read`.
    pub fn open(board: &Arc<dyn Board>, wiring: &ParallelPins, will_read: bool) -> Result<Self> {
        let idle = |pin: Option<&Pin>| pin.map(|pin| output(&**board, pin, true)).transpose();
        let (mut pins, width) = (wiring.data.clone(), wiring.data.len());
        let is_apart = will_read || pins.iter().any(|pin| pin.chip != wiring.wr.chip);
        pins.extend((!is_apart).then(|| wiring.wr.clone()));
        // The chip is selected last, so that it does not see the strobes go high.
        let mut bus = Self {
            cs: idle(wiring.cs.as_ref())?,
            rd: idle(wiring.rd.as_ref())?,
            wr: idle(is_apart.then_some(&wiring.wr))?,
            lines: Some(board.outputs(&pins, u64::from(!is_apart) << width)?),
            dc: DataOrCommand::open(&**board, &wiring.dc)?,
            board: Arc::clone(board),
            driven: None,
            pins,
            width,
        };
        if let Some(cs) = &mut bus.cs {
            cs.set(0)?;
        }
        Ok(bus)
    }

    /// Reads a word of data, or gives `None` without an RD line.
    ///
    /// It is slow: the data lines are given back to the kernel and taken again as inputs.
    pub fn read(&mut self) -> Result<Option<u16>> {
        let Some(rd) = &mut self.rd else {
            return Ok(None);
        };
        self.dc.set(true)?;
        (self.lines, self.driven) = (None, None);
        let mut inputs = self.board.inputs(&self.pins)?;
        rd.set(0)?;
        let word = inputs.get();
        rd.set(1)?;
        Ok(Some(word? as u16))
    }

    fn write(&mut self, is_data: bool, words: impl IntoIterator<Item = u16>) -> Result<()> {
        self.dc.set(is_data)?;
        let lines = match &mut self.lines {
            Some(lines) => lines,
            none => none.insert(self.board.outputs(&self.pins, 0)?),
        };
        let Some(wr) = &mut self.wr else {
            let wr_high = 1 << self.width;
            return words.into_iter().try_for_each(|word| {
                lines.set(word.into())?;
                lines.set(u64::from(word) | wr_high)
            });
        };
        words.into_iter().try_for_each(|word| {
            if self.driven.take() != Some(word) {
                lines.set(word.into())?;
            }
            self.driven = Some(word);
            wr.set(0)?;
            wr.set(1)
        })
    }

    fn write_wide(&mut self, is_data: bool, words: &[u16]) -> Result<()> {
        if self.width == 16 {
            return self.write(is_data, words.iter().copied());
        }
        let halves = words.iter().flat_map(|word| [word >> 8, word & 0xFF]);
        self.write(is_data, halves)
    }
}

impl Bus for ParallelBus {
    fn command(&mut self, code: u8, parameters: &[u8]) -> Result<()> {
        self.write(false, [code.into()])?;
        self.bytes(parameters)
    }

    fn select(&mut self, index: u8) -> Result<()> {
        self.write_wide(false, &[index.into()])
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.write(true, bytes.iter().map(|&byte| byte.into()))
    }

    fn words(&mut self, words: &[u16]) -> Result<()> {
        self.write_wide(true, words)
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Drop for ParallelBus {
    fn drop(&mut self) {
        // The strobes are about to float. If this fails there is nothing more to try.
        if let Some(cs) = &mut self.cs {
            let _ = cs.set(1);
        }
    }
}
