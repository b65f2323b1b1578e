//! Which project runs, or why none does.

use tracing::{error, info, warn};

use super::Panel;
use crate::daemon::floodgate::LIST;
use crate::display::DisplayEvent;
use crate::gfx::Size;
use crate::os;
use crate::project::{Environment, Loaded, Project, Report, Source, check_fit};

/// The size of the error page while no display is open.
const NOTICE_SIZE: Size = Size::new(800, 480);

/// How a project that was read again begins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    Cold,
    /// On the page that is showing, with its values.
    InPlace,
}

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
        self.adopt_as(loaded, Start::Cold)
    }

    /// As [`Panel::adopt`], with a choice of how it begins.
    pub fn adopt_as(&mut self, loaded: Result<Loaded, Report>, start: Start) -> Result<(), Report> {
        let outcome = match loaded
            .and_then(|loaded| self.check_fit(loaded.project.screen.size).map(|()| loaded))
        {
            // The file that was saved is none of the project's, or a mistake was undone.
            Ok(loaded) if start == Start::InPlace && self.runs(&loaded.project) => {
                if self.verdict().is_some_and(Result::is_err) {
                    info!("project {}: as it was before the mistake", self.source);
                }
                self.mirror.note_load(Ok(loaded.warnings));
                Ok(())
            }
            Ok(Loaded {
                project,
                library,
                warnings,
            }) => {
                warnings
                    .lines()
                    .for_each(|line| warn!(target: LIST, "{line}"));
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
                self.mirror.note_load(Ok(warnings));
                match start {
                    Start::Cold => self.engine.load(project, library),
                    Start::InPlace => self.engine.load_in_place(project, library),
                }
                self.keys
                    .warn_of_strays(|name| self.engine.has_control(name));
                Ok(())
            }
            Err(report) => {
                let is_installed = self.source == self.installed.source();
                let absence = self.installed.absence().filter(|_| is_installed);
                let report = absence.unwrap_or(report);
                log(&report);
                if self.engine.has_project() {
                    self.mirror.note_load(Err(report.clone()));
                } else {
                    self.show_failure(report.clone());
                }
                Err(report)
            }
        };
        self.survey();
        os::trim_heap();
        outcome
    }

    fn runs(&self, project: &Project) -> bool {
        self.engine.has_project() && self.engine.project().identity == project.identity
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
        self.mirror.note_load(Err(report.clone()));
        self.failure = Some(report);
    }
}

fn log(report: &Report) {
    report
        .lines()
        .for_each(|line| error!(target: LIST, "{line}"));
}
