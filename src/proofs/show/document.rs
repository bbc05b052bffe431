//! Indented lines of words and mathematics, to be written as text or as LaTeX.

/// Deeper lines are indented no further, so that a deep tree stays linear in size.
const DEEPEST: usize = 20;

pub enum Piece {
    /// Our own words, in ASCII letters, digits and plain punctuation.
    Words(String),
    Math(String),
    /// Names that a reset removed.
    Struck(Vec<String>),
    /// Something as the user wrote it.
    Code(String),
}

pub struct Line {
    pub depth: usize,
    /// The node that starts on this line. A line without one goes on about the last.
    pub number: Option<usize>,
    pub pieces: Vec<Piece>,
}

pub struct Document {
    pub title: Vec<Piece>,
    pub lines: Vec<Line>,
    pub summary: String,
}

impl Line {
    pub fn indent(&self) -> usize {
        self.depth.min(DEEPEST)
    }
}

fn write(pieces: &[Piece], out: &mut String) {
    for piece in pieces {
        match piece {
            Piece::Words(text) | Piece::Math(text) | Piece::Code(text) => *out += text,
            Piece::Struck(names) => *out += &format!("[{}]", names.concat()),
        }
    }
    out.push('\n');
}

impl Document {
    pub fn text(&self) -> String {
        let (mut out, mut label) = (String::new(), 0);
        write(&self.title, &mut out);
        for line in &self.lines {
            out += &"  ".repeat(line.indent() + 1);
            match line.number.map(|number| format!("{number}. ")) {
                Some(number) => (label, out) = (number.len(), out + &number),
                None => out += &" ".repeat(label),
            }
            write(&line.pieces, &mut out);
        }
        out + &self.summary + "\n"
    }
}
