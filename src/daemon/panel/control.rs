//! Serves the calls of D-Bus, the web server and updates.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;

use super::Panel;
use crate::control::{
    Listeners, LoadResult, Origin, PanelControl, Scene, Start, State, TouchOrigin, ViewerId,
};
use crate::engine::{Answer, Engine, Touch, UpdateNews};
use crate::gfx::{Canvas, Rect, Size};
use crate::project::{Environment, Loaded, Report, Source};

impl PanelControl for Panel {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn listeners(&self) -> &Listeners {
        &self.listeners
    }

    fn state(&mut self) -> State {
        self.describe_devices();
        self.current_state()
    }

    fn execute(&mut self, body: &[u8], origin: Origin) -> Answer {
        self.run_command(body, origin)
    }

    fn touch(&mut self, origin: TouchOrigin, touch: Touch) {
        self.touch_owner.touch(&mut self.engine, origin, touch);
    }

    fn send_to_host(&mut self, body: &[u8]) {
        self.listeners.forwarded(body);
        self.host.link.event(body);
    }

    fn show_test_pattern(&mut self, time: Duration) {
        match time {
            Duration::ZERO => self.engine.end_test_pattern(),
            _ => self.engine.show_test_pattern(self.display_size(), time),
        }
    }

    fn show_update(&mut self, news: UpdateNews) {
        self.engine.show_update(news);
    }

    fn add_viewer(&mut self, changed: Arc<Notify>, limit: usize) -> Option<ViewerId> {
        self.describe_devices();
        self.mirror.add(changed, limit, self.engine.view_size())
    }

    fn remove_viewer(&mut self, id: ViewerId) {
        self.touch(TouchOrigin::Viewer(id), Touch::Cancel);
        self.mirror.remove(id);
    }

    fn catch_up(&mut self, id: ViewerId, send: &mut dyn FnMut(Rect, &Canvas)) -> Scene {
        let (state, loads) = (self.current_state(), self.loader.loads);
        self.mirror.update(&mut self.engine, &state, loads);
        self.mirror.catch_up(id, &self.engine, send)
    }

    fn project_source(&self) -> (Source, Environment) {
        (self.loader.source.clone(), self.loader.environment.clone())
    }

    fn display_size(&self) -> Option<Size> {
        self.peripherals.display.size()
    }

    fn start_project(
        &mut self,
        loaded: Result<Loaded, Report>,
        start: Start,
    ) -> Result<(), Report> {
        self.switch_project(loaded, start)
    }

    fn last_load(&self) -> Option<&LoadResult> {
        self.loader.last_load.as_ref()
    }
}
