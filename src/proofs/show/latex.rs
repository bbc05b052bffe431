//! Writes a document as LaTeX that needs no package beyond the base distribution.
//!
//! Invariant: the output is ASCII, a few accented letters aside, and no character of a user's name
//! reaches TeX as a command.

use super::document::{Document, Piece};

const PREAMBLE: &str = r"% Written by unravel, format version 1.
\documentclass{article}
\usepackage[utf8]{inputenc}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{color}
\newcommand{\struck}[1]{{\color{red}\ooalign{\hfil$/$\hfil\cr\hfil$#1$\hfil\cr}}}
\newcommand{\step}[3]{\par\leftskip=\dimexpr #1em+5em\relax\noindent\hskip-2em\llap{#2\ }#3\par}
\begin{document}
\raggedright
";

const SYMBOLS: &str = "∀forall ∃exists →to ⊢vdash ≥geq ≤leq ≠neq ∧land ∨lor ¬neg ⊥bot ⊤top ×times \
    ←gets …ldots \\backslash ~sim ^wedge αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta \
    ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma \
    ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";

/// A whole document around the sections that [`Document::latex`] gives.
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
        ',' => ",\\allowbreak ".to_owned(),
        '.' => ".\\,\\allowbreak ".to_owned(),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => format!("\\mbox{{\\itshape {c}}}"),
        _ => match SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(c)) {
            Some(command) => format!("\\{command} "),
            None if c.is_ascii_graphic() => c.to_string(),
            None => format!("\\langle\\mathrm{{{:04X}}}\\rangle ", c as u32),
        },
    }
}

fn math(text: &str) -> Vec<String> {
    let (mut out, mut rest) = (Vec::new(), text);
    while let Some(c) = rest.chars().next() {
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let (token, after) = rest.split_at(word.max(c.len_utf8()));
        out.push(match c {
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
        _ => format!("\\({}\\)", symbol(c)),
    };
    text.chars().map(one).collect()
}

fn write(pieces: &[Piece], out: &mut String) {
    const LONGEST_LINE: usize = 200;
    let mut line = 0;
    for piece in pieces {
        let (open, tokens, close) = match piece {
            Piece::Words(words) => ("", vec![words.clone()], ""),
            Piece::Math(text) => ("\\(", math(text), "\\)"),
            Piece::Struck(names) => {
                let struck = |name: &String| format!("\\struck{{{}}}", math(name).concat());
                ("", names.iter().map(struck).collect(), "")
            }
            Piece::Code(text) => ("\\texttt{", code(text), "}"),
        };
        *out += open;
        for token in tokens {
            // TeX reads a line into a buffer of fixed size.
            if line > LONGEST_LINE && token != " " {
                *out += "%\n";
                line = 0;
            }
            line += token.len();
            *out += &token;
        }
        *out += close;
    }
}

impl Document {
    pub(super) fn latex(&self) -> String {
        let mut out = "\\par\\leftskip=0pt\\bigskip\\noindent{\\large ".to_owned();
        write(&self.title, &mut out);
        out += "\\par}\\nopagebreak\\smallskip\n";
        for line in &self.lines {
            let number = line.number.map(|number| format!("{number}.")).unwrap_or_default();
            out += &format!("\\step{{{}}}{{{number}}}{{", line.indent());
            write(&line.pieces, &mut out);
            out += "}\n";
        }
        out + "\\leftskip=0pt\\smallskip\\noindent "
            + &self.summary.replace("C_ind", "\\(\\mathcal{C}_\\mathsf{ind}\\)")
            + "\\par\n"
    }
}
