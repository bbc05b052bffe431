//! Writes proof trees as LaTeX that needs no package beyond the base distribution.
//!
//! Invariant: the output is ASCII, a few accented letters aside, and no character of a user's name
//! reaches TeX as a command.

use super::diagram::Diagram;
use super::layout::{Paper, lay_out};
use super::picture::{Mark, Picture, Piece, Point, Role, Shape, Stroke};

/// `\word` sets a line of a picture, and squeezes it if it is wider than we took it for.
const PREAMBLE: &str = r"% Written by unravel, format version 2.
\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage[a4paper,landscape,margin=15mm]{geometry}
\usepackage{color,graphicx}
\pagestyle{empty}
\frenchspacing
\unitlength=1bp
\ifdefined\pdfliteral\let\ink\pdfliteral
\else\ifdefined\pdfextension\def\ink{\pdfextension literal}
\else\def\ink#1{\special{pdf:content #1}}\fi\fi
\newcommand{\struck}[1]{{\color{red}\ooalign{\hfil$/$\hfil\cr\hfil$#1$\hfil\cr}}}
\newcommand{\word}[6]{\put(#1,#2){\sbox0{\scalebox{#4}{\color[rgb]{#5}#6}}%
  \makebox[0pt]{\ifdim\wd0>#3bp\resizebox{#3bp}{\height}{\usebox0}\else\usebox0\fi}}}
\newcommand{\tree}[4]{\leavevmode\vbox{\halign{\hfil##\hfil\cr\picture(#1,#2)#4\endpicture\cr
  \noalign{\smallskip}\small\itshape\strut#3\cr\noalign{\bigskip}}}\hskip 2em plus 1fil}
\begin{document}
\raggedright
";

/// What a landscape sheet of A4 leaves for one tree, under a title and over a caption.
const PAGE: Point = (750.0, 440.0);
/// The largest type of a tree, as a share of the text's.
const SCALE: f64 = 0.9;
/// TeX reads a line into a buffer of fixed size.
const LONGEST_LINE: usize = 200;

const SYMBOLS: &str = "∀forall ∃exists →to ⊢vdash ≥geq ≤leq ≠neq ∧land ∨lor ¬neg ⊥bot ⊤top ×times \
    ←gets …ldots \\backslash ~sim ^wedge αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta \
    ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma \
    ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";

/// A whole document around the sections that [`section`] gives.
pub fn latex_document(sections: &str) -> String {
    format!("{PREAMBLE}{sections}\\mbox{{}}\n\\end{{document}}\n")
}

/// One character in math mode. What the standard fonts lack is shown by its code point.
fn symbol(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\'' | '’' | '′' => "{}'".to_owned(),
        '₀'..='₉' => format!("{{}}_{}", c as u32 - '₀' as u32),
        '↓' => "{\\downarrow}".to_owned(),
        '-' => "\\mbox{-}".to_owned(),
        ':' => "{:}\\,".to_owned(),
        ',' => ",\\allowbreak ".to_owned(),
        '.' => ".\\,\\allowbreak ".to_owned(),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => format!("\\mbox{{\\itshape {c}}}"),
        _ => match SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(c)) {
            Some(command) => format!("\\{command} "),
            None if c.is_ascii_graphic() => c.to_string(),
            None => format!("\\langle\\mathrm{{{:04X}}}\\rangle\\allowbreak ", c as u32),
        },
    }
}

fn math(text: &str) -> Vec<String> {
    let mut out = Vec::new();
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let length = if rest.starts_with(":=") { 2 } else { word.max(c.len_utf8()) };
        let (token, after) = rest.split_at(length);
        out.push(match c {
            _ if token == ":=" => token.to_owned(),
            _ if token == "suc" => "\\mathsf{suc}".to_owned(),
            _ if c.is_ascii_alphabetic() && word > 1 => format!("\\mathit{{{token}}}"),
            _ if word > 0 => token.to_owned(),
            // TeX spaces operators itself, but would join two names.
            ' ' => {
                let before = text[..text.len() - rest.len()]
                    .ends_with(|c: char| c.is_alphanumeric() || c == '\'');
                if before && after.starts_with(char::is_alphanumeric) { "\\ " } else { " " }
                    .to_owned()
            }
            _ => symbol(c),
        });
        rest = after;
    }
    out
}

fn code(text: &str) -> Vec<String> {
    let one = |c: char| match c {
        _ if c.is_ascii_alphanumeric() || c == ' ' => c.to_string(),
        _ if c.is_ascii_graphic() => format!("{{\\char{}}}", c as u32),
        _ => format!("\\({}\\)\\allowbreak{{}}", symbol(c)),
    };
    text.chars().map(one).collect()
}

/// About the width of a piece in Computer Modern, with the space that TeX puts round an operator.
fn measure(piece: &Piece) -> f64 {
    let width = |c: char| match (piece, c) {
        (_, c) if !c.is_ascii() && symbol(c).starts_with("\\langle") => 28.0,
        (Piece::Code(_), c) => {
            if c.is_ascii() {
                5.25
            } else {
                9.0
            }
        }
        (Piece::Words(_), ' ' | '[' | ']' | '.' | 'i') => 3.3,
        (_, ' ') => 0.0,
        (_, '=' | '<' | '>' | '≤' | '≥' | '≠') => 13.4,
        (_, '→' | '←') => 15.6,
        (_, '+' | '×' | '∧' | '∨' | '⊢' | '…') => 12.0,
        (_, ',' | '.' | ':' | '₀'..='₉') => 4.5,
        (_, '(' | ')' | 'i' | 'j' | 'l' | 't' | '_' | '-') => 3.9,
        (_, '\'' | '’' | '′') => 2.9,
        (_, 'm' | 'M' | 'W') => 8.9,
        (_, 'w' | 'A'..='Z' | '⊤' | '⊥') => 7.9,
        (_, 'b' | 'c' | 'e' | 'o' | 'r' | 's') => 4.7,
        _ => 5.6,
    };
    piece.text().chars().map(width).sum()
}

fn write(pieces: &[Piece], out: &mut String) {
    // Formulas that touch are one formula, so that TeX spaces the operator between them.
    let is_math = |piece: &Piece| matches!(piece, Piece::Math(_));
    let mut tokens = Vec::new();
    for group in pieces.chunk_by(|a, b| is_math(a) && is_math(b)) {
        let text = group[0].text();
        let (open, inside, close) = match group[0] {
            Piece::Words(_) => ("", vec![text.replace("  ", "\\ \\ ")], ""),
            Piece::Math(_) => {
                ("\\(", group.iter().flat_map(|piece| math(piece.text())).collect(), "\\)")
            }
            Piece::Struck(_) => ("\\struck{", math(text), "}"),
            Piece::Code(_) => ("\\texttt{", code(text), "}"),
        };
        tokens.extend([vec![open.to_owned()], inside, vec![close.to_owned()]].concat());
    }
    let mut line = 0;
    for token in tokens {
        if line > LONGEST_LINE && token != " " {
            *out += "%\n";
            line = 0;
        }
        line += token.len();
        *out += &token;
    }
}

fn colour(role: Role) -> [f64; 3] {
    match role {
        Role::Sequent | Role::Rule | Role::Level => [0.0; 3],
        Role::Tag => [0.45; 3],
        Role::Strict => [0.0, 0.65, 0.0],
        Role::Link | Role::LinkEnd => [0.0, 0.0, 0.9],
    }
}

/// A picture, at the scale at which it fits the page.
fn tree(picture: &Picture, caption: &str, out: &mut String) {
    let scale = SCALE.min(PAGE.0 / picture.width).min(PAGE.1 / picture.height);
    let point = |(x, y): Point| format!("{:.1} {:.1}", scale * x, scale * y);
    let (width, height) = (scale * picture.width, scale * picture.height);
    *out += &format!("\\tree{{{width:.1}}}{{{height:.1}}}{{{caption}}}{{%\n");
    for Mark { role, shape, .. } in &picture.marks {
        let [red, green, blue] = colour(*role);
        match shape {
            Shape::Text { at: (x, y), width, size, pieces } => {
                let [x, y, width, size] = [x, y, width, size].map(|length| scale * length);
                // A zero would make TeX divide by it.
                let width = width.max(0.1);
                let size = size.max(0.01);
                *out += &format!(
                    "\\word{{{x:.1}}}{{{y:.1}}}{{{width:.1}}}{{{size:.2}}}{{{red},{green},{blue}}}{{"
                );
                write(pieces, out);
                *out += "}%\n";
            }
            Shape::Path(strokes) => {
                let dashes = if *role == Role::Link { "2.5 2" } else { "" };
                let weight = if *role == Role::Strict { 0.7 } else { 0.4 };
                *out += &format!(
                    "\\put(0,0){{\\ink{{q {red} {green} {blue} RG {weight} w [{dashes}] 0 d"
                );
                for stroke in strokes {
                    *out += &match *stroke {
                        Stroke::Move(to) => format!(" {} m", point(to)),
                        Stroke::Line(to) => format!(" {} l", point(to)),
                        Stroke::Curve(a, b, to) => {
                            format!(" {} {} {} c", point(a), point(b), point(to))
                        }
                    };
                }
                *out += " S Q}}%\n";
            }
            Shape::Frame(..) => {}
        }
    }
    *out += "}%\n";
}

/// One proof: its name, what it is and what it concludes; its trees, side by side where they fit;
/// and a last line.
pub fn section(
    (name, what, conclusion): (&str, &str, &str),
    diagrams: &[Diagram],
    summary: &str,
) -> String {
    let paper = Paper { width: PAGE.0 / SCALE, height: PAGE.1 / SCALE, line_width: 200.0, measure };
    let mut out = "\\par\\bigskip\\noindent{\\large ".to_owned();
    let what = Piece::Words(format!(": {what} of "));
    write(&[Piece::Code(name.to_owned()), what, Piece::Math(conclusion.to_owned())], &mut out);
    out += "\\par}\\nopagebreak\\medskip\\noindent\n";
    for diagram in diagrams {
        let parts = lay_out(diagram, &paper);
        for (number, part) in (1..).zip(&parts) {
            let caption = match number {
                _ if parts.len() == 1 => diagram.title.to_owned(),
                1 => format!("{}: part 1 of {}", diagram.title, parts.len()),
                _ => format!("Part {number}"),
            };
            tree(part, &caption, &mut out);
            // TeX holds a whole paragraph in memory.
            if number % 50 == 0 {
                out += "\\par\\noindent\n";
            }
        }
        for definition in &diagram.legend {
            out += "\\par\\noindent\\hangindent=2em ";
            write(&[Piece::Math(definition.clone())], &mut out);
            out += "\n";
        }
    }
    let key = diagrams.iter().find_map(Diagram::key).unwrap_or_default();
    let summary = summary.replace("C_ind", "\\(\\mathcal{C}_\\mathsf{ind}\\)");
    out + &format!("\\par\\nopagebreak\\smallskip\\noindent {summary} {key}\\par\n")
}
