//! Which project runs, or why none does.

use tracing::{error, info, warn};

use super::Panel;
use crate::display::DisplayEvent;
use crate::gfx::Size;
use crate::project::{Environment, Loaded, Report, Source, check_fit};

/// The size of the error page while no display is open.
const NOTICE_SIZE: Size = Size::new(800, 480);

impl Panel {
    /// A display that comes or changes may make the project fit, or not fit.
    pub(super) fn on_display(&mut self, event: DisplayEvent) {
        if event == DisplayEvent::Ready {
            return;
        }
        if self.failure.is_some() && self.presenter.size().is_some() {
            // The project may fit now; if not, its error page takes the new size.
            self.handle.start_reload();
        } else if let Err(report) = self.check_fit(self.engine.size()) {
            log(&report);
            self.show_failure(report);
        }
        self.survey();
    }

    /// What [`crate::project::load`] needs to read the project again.
    pub fn whereabouts(&self) -> (Source, Environment) {
        (self.source.clone(), self.environment.clone())
    }

    /// Switches to a project that was just read. One that fails never replaces one that works.
    pub fn adopt(&mut self, loaded: Result<Loaded, Report>) -> Result<(), Report> {
        let outcome = match loaded
            .and_then(|loaded| self.check_fit(loaded.project.screen.size).map(|()| loaded))
        {
            Ok(Loaded {
                project,
                library,
                warnings,
            }) => {
                warnings.lines().for_each(|line| warn!("{line}"));
                if let (Some(error), Some(cache)) = (library.disk_error(), &self.environment.cache)
                {
                    warn!(
                        "cannot keep converted pictures in {cache:?}: {error}; pages may be slow, so give --cache-dir a writable folder"
                    );
                }
                info!(
                    "project {}: {}, {} records",
                    self.source,
                    project.screen.size,
                    project.directory.len()
                );
                self.failure = None;
                self.engine.load(project, library);
                self.keys
                    .warn_of_strays(|name| self.engine.has_control(name));
                Ok(())
            }
            Err(report) => {
                let is_installed = self.source == self.installed.source();
                let absence = self.installed.absence().filter(|_| is_installed);
                let report = absence.unwrap_or(report);
                log(&report);
                if !self.engine.has_project() {
                    self.show_failure(report.clone());
                }
                Err(report)
            }
        };
        self.survey();
        outcome
    }

    fn check_fit(&self, project: Size) -> Result<(), Report> {
        check_fit(&self.source, project, self.display_size())
    }

    /// The display's size, if one is open.
    pub fn display_size(&self) -> Option<Size> {
        self.presenter.size()
    }

    fn show_failure(&mut self, report: Report) {
        let size = self.presenter.size().unwrap_or(NOTICE_SIZE);
        self.engine
            .fail(size, "The project cannot run", report.lines());
        self.failure = Some(report);
    }
}

fn log(report: &Report) {
    report.lines().for_each(|line| error!("{line}"));
}
