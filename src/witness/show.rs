//! Writes inputs and calls in the syntax of the language.

use hashbrown::HashMap;
use num_traits::{One, Zero};
use unravel_lang::program::{ConId, Prim, Program};

use super::inputs::Input;
use super::linear::{Linear, Unknown};
use super::run::{Repeat, Run};
use super::term::{Head, Term};

const MOST_CALLS: usize = 8;
/// How many parts of a call are written before the rest becomes `…`.
const MOST_PARTS: usize = 80;

/// The input as an expression, unless it has a constructor whose name the file has taken.
pub fn expression(program: &Program, input: &Input, run: &Run) -> Option<String> {
    let mut writer = Writer::new(program, run);
    let written = writer.node(Head::Function(input.function), &input.args);
    writer.in_scope.then_some(written.text)
}

pub fn repeats(program: &Program, run: &Run, repeat: &Repeat) -> Vec<String> {
    let mut writer = Writer::new(program, run);
    writer.name_unknowns(repeat.calls[0].0, &repeat.calls[0].1);
    let last = repeat.calls.len() - 1;
    let named = |(at, (head, _)): &(usize, &(Head, _))| {
        matches!(head, Head::Function(_)) || [0, last].contains(at)
    };
    let mut calls: Vec<_> = repeat.calls.iter().enumerate().filter(named).map(Some).collect();
    if calls.len() > MOST_CALLS {
        calls.splice(MOST_CALLS / 2..=calls.len() - MOST_CALLS / 2, [None]);
    }
    let written = calls.into_iter().map(|call| {
        writer.room = MOST_PARTS;
        call.map_or("…".to_owned(), |(_, (head, args))| writer.node(*head, args).text)
    });
    written.collect()
}

struct Text {
    text: String,
    tightness: Tightness,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Operator,
    Product,
    Application,
    Atom,
}

impl Tightness {
    fn of(self, text: impl Into<String>) -> Text {
        Text { text: text.into(), tightness: self }
    }
}

impl Text {
    fn at_least(self, tightness: Tightness) -> String {
        if self.tightness < tightness { format!("({})", self.text) } else { self.text }
    }
}

struct Writer<'a> {
    program: &'a Program,
    run: &'a Run<'a>,
    names: HashMap<Unknown, String>,
    room: usize,
    in_scope: bool,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, run: &'a Run<'a>) -> Writer<'a> {
        Writer { program, run, names: HashMap::new(), room: usize::MAX, in_scope: true }
    }

    /// An unknown that is alone in an argument takes the parameter's name, and the rest letters.
    fn name_unknowns(&mut self, head: Head, args: &[Term]) {
        let mut all = Vec::new();
        for (position, arg) in args.iter().enumerate() {
            let before = all.len();
            list_unknowns(arg, &mut all);
            if let (Head::Function(id), &[only]) = (head, &all[before..])
                && position < self.program[id].arity()
                && !matches!(arg, Term::Node(..))
            {
                self.names.entry(only).or_insert(self.program[id].param_name(position).to_string());
            }
        }
        let taken: Vec<String> = self.names.values().cloned().collect();
        let letters = ["x", "y", "z"].map(String::from).into_iter();
        let mut letters = (letters.chain((1..).map(|number| format!("x{number}"))))
            .filter(|name| !taken.contains(name))
            .filter(|name| !self.program.scope.functions.contains_key(name.as_str()));
        for unknown in all {
            self.names.entry(unknown).or_insert_with(|| letters.next().unwrap_or_default());
        }
    }

    fn term(&mut self, term: &Term) -> Text {
        let Some(room) = self.room.checked_sub(1) else { return Tightness::Atom.of("…") };
        self.room = room;
        match term {
            Term::Number(number) => self.number(number),
            Term::Node(head, parts) => self.node(*head, parts),
            Term::Unknown(unknown) => match (self.names.get(unknown), self.run.origin(*unknown)) {
                (Some(name), _) => Tightness::Atom.of(name),
                (None, Some(origin)) => self.term(origin),
                (None, None) => Tightness::Atom.of("_"),
            },
        }
    }

    fn number(&mut self, number: &Linear) -> Text {
        let mut parts = Vec::new();
        for (unknown, times) in &number.terms {
            let part = self.term(&Term::Unknown(*unknown));
            parts.push(if times.is_one() {
                part
            } else {
                Tightness::Product.of(format!("{times} * {}", part.at_least(Tightness::Product)))
            });
        }
        if parts.is_empty() || !number.constant.is_zero() {
            parts.push(Tightness::Atom.of(number.constant.to_string()));
        }
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let parts: Vec<_> = parts.into_iter().map(|it| it.at_least(Tightness::Product)).collect();
        Tightness::Operator.of(parts.join(" + "))
    }

    fn node(&mut self, head: Head, parts: &[Term]) -> Text {
        let program = self.program;
        match head {
            Head::Constructor(ConId::NIL) => Tightness::Atom.of("[]"),
            Head::Constructor(ConId::CONS) => self.list(parts),
            Head::Constructor(id) => {
                let hidden = program.scope.constructors.get(&program[id].name) != Some(&id);
                match id {
                    ConId::TRUE if hidden => Tightness::Operator.of("0 == 0"),
                    ConId::FALSE if hidden => Tightness::Operator.of("0 /= 0"),
                    _ => {
                        self.in_scope &= !hidden;
                        self.applied(&program.show_constructor(id), parts)
                    }
                }
            }
            Head::Tuple => {
                let parts: Vec<_> = parts.iter().map(|part| self.term(part).text).collect();
                Tightness::Atom.of(format!("({})", parts.join(", ")))
            }
            Head::Function(id) => self.applied(&program.show_function(id), parts),
            Head::Lambda(index) => self.applied("<function>", &parts[self.run.captured(index)..]),
            Head::Constant => {
                Tightness::Operator.of(format!("\\_ -> {}", self.term(&parts[0]).text))
            }
            Head::Identity => Tightness::Operator.of("\\x -> x"),
            Head::Applied => {
                let function = self.term(&parts[0]).at_least(Tightness::Application);
                self.applied(&function, &parts[1..])
            }
            Head::Operator(prim) => {
                let [left, right] =
                    [0, 1].map(|at| self.term(&parts[at]).at_least(Tightness::Product));
                let tightness =
                    if prim == Prim::Multiply { Tightness::Product } else { Tightness::Operator };
                tightness.of(format!("{left} {} {right}", prim.symbol()))
            }
        }
    }

    fn applied(&mut self, head: &str, args: &[Term]) -> Text {
        let written =
            args.iter().map(|arg| format!(" {}", self.term(arg).at_least(Tightness::Atom)));
        let tightness = if args.is_empty() { Tightness::Atom } else { Tightness::Application };
        tightness.of(head.to_owned() + &written.collect::<String>())
    }

    fn list(&mut self, fields: &[Term]) -> Text {
        let (mut elements, mut rest) = (vec![self.term(&fields[0])], fields[1].clone());
        while let Term::Node(Head::Constructor(ConId::CONS), fields) = &rest
            && self.room > 0
        {
            elements.push(self.term(&fields[0]));
            rest = fields[1].clone();
        }
        let (elements, rest) = (elements.into_iter(), self.term(&rest));
        if rest.text == "[]" {
            let elements: Vec<_> = elements.map(|element| element.text).collect();
            return Tightness::Atom.of(format!("[{}]", elements.join(", ")));
        }
        let parts: Vec<_> =
            elements.chain([rest]).map(|it| it.at_least(Tightness::Product)).collect();
        Tightness::Operator.of(parts.join(" :: "))
    }
}

/// The term has been walked in full by the test for an instance, so it is not too large.
fn list_unknowns(term: &Term, found: &mut Vec<Unknown>) {
    match term {
        Term::Unknown(unknown) => found.push(*unknown),
        Term::Number(number) => found.extend(number.terms.iter().map(|&(unknown, _)| unknown)),
        Term::Node(_, parts) => parts.iter().for_each(|part| list_unknowns(part, found)),
    }
}
