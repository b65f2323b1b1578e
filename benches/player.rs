//! Plays the scenes of `scripts/bench`.

fn main() -> anyhow::Result<()> {
    paneld::harness::play_scene()
}
