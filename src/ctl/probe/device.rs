//! One entry of the list that `probe` prints.

/// Something that paneld could use.
pub struct Device {
    /// Its node or folder, as the board names it.
    pub path: String,
    /// What the kernel says of it.
    pub about: Vec<String>,
    /// Each config table that can use it, with the line to write there.
    pub uses: Vec<(&'static str, String)>,
    /// Each reason why paneld could not use it, with the cure.
    pub problems: Vec<String>,
}

impl Device {
    pub fn new(path: String, about: impl IntoIterator<Item = Option<String>>) -> Self {
        Self {
            path,
            about: about.into_iter().flatten().collect(),
            uses: Vec::new(),
            problems: Vec::new(),
        }
    }

    /// Adds a table whose `device` key can take `value`.
    pub fn used_as(mut self, table: &'static str, value: &str) -> Self {
        self.uses.push((table, format!("device = {value:?}")));
        self
    }

    pub fn with_problem(mut self, problem: Option<String>) -> Self {
        self.problems.extend(problem);
        self
    }
}
