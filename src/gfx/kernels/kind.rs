//! The interface between the row loops of each processor and the code that calls them.

use super::Source;

/// The row loops for one family of processors.
pub trait KernelKind: Copy {
    /// What the tests call it.
    #[cfg(test)]
    const NAME: &str;

    fn fill(self, row: &mut [u16], color: u16);

    /// Mixes `over` into `row`, by an alpha for each pixel and an opacity for all.
    fn blend(self, row: &mut [u16], over: impl Source<u16>, alphas: impl Source<u8>, opacity: u8);

    /// Does `job` with the instructions of this kind switched on.
    #[inline]
    fn run(self, job: impl Job) {
        job.run(self);
    }
}

/// Work on many rows. `run` is always inlined, so that it is compiled for each kind.
pub trait Job {
    fn run(self, kind: impl KernelKind);
}
