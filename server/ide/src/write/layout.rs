//! Lines and indentation, as a file has them.

#[derive(Clone, Copy)]
pub struct Layout<'t>(pub &'t str);

impl<'t> Layout<'t> {
    pub fn line_end(self) -> &'static str {
        match self.0.find(['\r', '\n']).map_or("", |at| &self.0[at..]) {
            rest if rest.starts_with("\r\n") => "\r\n",
            rest if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    pub fn before(self, offset: u32) -> &'t str {
        self.0.get(..offset as usize).unwrap_or_default()
    }

    pub fn after(self, offset: u32) -> &'t str {
        self.0.get(offset as usize..).unwrap_or_default()
    }

    pub fn start_of_line(self, offset: u32) -> u32 {
        self.before(offset).rfind(['\r', '\n']).map_or(0, |at| at as u32 + 1)
    }

    pub fn rest_of_line(self, offset: u32) -> &'t str {
        self.after(offset).split(['\r', '\n']).next().unwrap_or_default()
    }

    pub fn indentation(self, offset: u32) -> &'t str {
        let line = self.after(self.start_of_line(offset));
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    pub fn starts_line(self, offset: u32) -> bool {
        self.before(offset).trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|it| "\r\n".contains(it))
    }

    /// What goes between the code at the offset and a sibling: a new line like its own, or a space if it shares one.
    pub fn separator(self, offset: u32) -> String {
        if self.starts_line(offset) { [self.line_end(), self.indentation(offset)].concat() } else { " ".into() }
    }
}
