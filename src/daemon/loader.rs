//! Which project runs, or why none does.

use tracing::{error, info, warn};

use super::log_limiter::LIST;
use super::peripherals::Peripherals;
use crate::assets::{Environment, Source};
use crate::bundle::installed::Installed;
use crate::config::Config;
use crate::control::{Handle, LoadResult, Start};
use crate::engine::Engine;
use crate::gfx::Size;
use crate::project::{Loaded, check_fit};
use crate::text_file::fault::Report;

/// The size of the error page while no display is open.
const ERROR_PAGE_SIZE: Size = Size::new(800, 480);

/// Gives the engine its project, or the error page in place of one.
pub struct ProjectLoader {
    pub source: Source,
    pub environment: Environment,
    installed: Installed,
    handle: Handle,
    pub last_load: Option<LoadResult>,
    /// How often `last_load` has been set.
    pub loads: u32,
}

impl ProjectLoader {
    pub fn new(config: &Config, handle: Handle) -> Self {
        Self {
            source: config.source(),
            environment: config.environment(),
            installed: config.installed(),
            handle,
            last_load: None,
            loads: 0,
        }
    }

    /// Switches to a project that was just read. One that fails never replaces one that works.
    pub fn switch(
        &mut self,
        loaded: Result<Loaded, Report>,
        start: Start,
        engine: &mut Engine,
        peripherals: &Peripherals,
    ) -> Result<(), Report> {
        let (source, display) = (&self.source, peripherals.display.size());
        let fit = |new: Loaded| check_fit(source, new.project.screen.size, display).map(|()| new);
        let new = match loaded.and_then(fit) {
            Ok(new) => new,
            Err(report) => {
                let is_installed = *source == self.installed.source();
                let absence = self.installed.absence().filter(|_| is_installed);
                let report = absence.unwrap_or(report);
                self.fail(
                    report.clone(),
                    (!engine.has_project()).then_some(engine),
                    display,
                );
                return Err(report);
            }
        };
        let is_running = engine.has_project() && engine.project().identity == new.project.identity;
        if start == Start::InPlace && is_running {
            // The file that was saved is none of the project's, or a mistake was undone.
            if matches!(self.last_load, Some(Err(_))) {
                info!("project {source}: as it was before the mistake");
            }
        } else {
            for line in new.warnings.lines() {
                warn!(target: LIST, "{line}");
            }
            if let (Some(error), Some(cache)) = (new.library.disk_error(), &self.environment.cache)
            {
                warn!(
                    "cannot keep converted pictures in {cache:?}: {error}; pages may be slow, so give --cache-dir a writable folder"
                );
            }
            let (size, records) = (new.project.screen.size, new.project.directory.len());
            info!("project {source}: {size}, {records} records");
            match start {
                Start::Cold => engine.load(new.project, new.library),
                Start::InPlace => engine.load_in_place(new.project, new.library),
            }
            let keys = &peripherals.keys;
            keys.warn_of_unknown_names(|name| engine.has_control(name));
        }
        self.set_last_load(Ok(new.warnings));
        Ok(())
    }

    /// A display that comes or changes may make the project fit, or not fit.
    pub fn display_changed(&mut self, engine: &mut Engine, display: Option<Size>) {
        if !engine.has_project() && display.is_some() {
            // The project may fit now; if not, its error page takes the new size.
            self.handle.start_reload();
        } else if let Err(report) = check_fit(&self.source, engine.size(), display) {
            self.fail(report, Some(engine), display);
        }
    }

    /// Why no project runs, with one fault on each line. Empty while one runs.
    pub fn describe_failure(&self, engine: &Engine) -> String {
        match &self.last_load {
            Some(Err(report)) if !engine.has_project() => Vec::from_iter(report.lines()).join("\n"),
            _ => String::new(),
        }
    }

    /// Logs the faults. Given an engine, it also replaces that one's project with the error page.
    fn fail(&mut self, report: Report, engine: Option<&mut Engine>, display: Option<Size>) {
        for line in report.lines() {
            error!(target: LIST, "{line}");
        }
        if let Some(engine) = engine {
            let size = display.unwrap_or(ERROR_PAGE_SIZE);
            engine.fail(size, "The project cannot run", report.lines());
        }
        self.set_last_load(Err(report));
    }

    fn set_last_load(&mut self, result: LoadResult) {
        self.last_load = Some(result);
        self.loads = self.loads.wrapping_add(1);
    }
}
