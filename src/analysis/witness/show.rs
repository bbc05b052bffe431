//! Writes inputs and calls in the syntax of the language.

use hashbrown::HashMap;
use num_traits::{One, Zero};
use unravel_lang::program::{ConId, Operator, Phrase, Program, Relation};
use unravel_lang::text::without_middle;

use super::inputs::Input;
use super::number::{Number, Unknown};
use super::run::{Repeat, Run};
use super::term::{OpenHead, OpenTerm};

const MOST_CALLS: usize = 8;
/// How many parts of a call are written before the rest becomes `…`.
const MOST_PARTS: usize = 80;

/// The input as an expression, unless it has a constructor whose name the file has taken.
pub fn expression(program: &Program, input: &Input, run: &Run) -> Option<String> {
    let mut writer = WitnessWriter::new(program, run);
    let written = writer.node(OpenHead::Function(input.function), &input.args);
    writer.in_scope.then_some(written.into())
}

pub fn repeats(program: &Program, run: &Run, repeat: &Repeat) -> Vec<String> {
    let mut writer = WitnessWriter::new(program, run);
    writer.name_unknowns(repeat.calls[0].0, &repeat.calls[0].1);
    let last = repeat.calls.len() - 1;
    let named = |(at, (head, _)): &(usize, &(OpenHead, _))| {
        matches!(head, OpenHead::Function(_)) || [0, last].contains(at)
    };
    let calls: Vec<_> = repeat.calls.iter().enumerate().filter(named).collect();
    without_middle(&calls, MOST_CALLS, |(_, (head, args))| {
        writer.room = MOST_PARTS;
        writer.node(*head, args).into()
    })
}

struct WitnessWriter<'a> {
    program: &'a Program,
    run: &'a Run<'a>,
    names: HashMap<Unknown, String>,
    room: usize,
    in_scope: bool,
}

impl<'a> WitnessWriter<'a> {
    fn new(program: &'a Program, run: &'a Run<'a>) -> WitnessWriter<'a> {
        WitnessWriter { program, run, names: HashMap::new(), room: usize::MAX, in_scope: true }
    }

    /// An unknown that is alone in an argument takes the parameter's name, and the rest letters.
    fn name_unknowns(&mut self, head: OpenHead, args: &[OpenTerm]) {
        let mut all = Vec::new();
        for (position, arg) in args.iter().enumerate() {
            let before = all.len();
            list_unknowns(arg, &mut all);
            if let (OpenHead::Function(id), &[only]) = (head, &all[before..])
                && position < self.program[id].arity()
                && !matches!(arg, OpenTerm::Node(..))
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

    fn term(&mut self, term: &OpenTerm) -> Phrase {
        let Some(room) = self.room.checked_sub(1) else { return Phrase::atom("…") };
        self.room = room;
        match term {
            OpenTerm::Number(number) => self.number(number),
            OpenTerm::Node(head, parts) => self.node(*head, parts),
            OpenTerm::Unknown(unknown) => {
                match (self.names.get(unknown), self.run.origin(*unknown)) {
                    (Some(name), _) => Phrase::atom(name),
                    (None, Some(origin)) => self.term(origin),
                    (None, None) => Phrase::atom("_"),
                }
            }
        }
    }

    fn terms(&mut self, terms: &[OpenTerm]) -> Vec<Phrase> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn number(&mut self, number: &Number) -> Phrase {
        let constant = Phrase::atom(&number.constant);
        let multiples = number.terms.iter().map(|(unknown, times)| {
            let part = self.term(&OpenTerm::Unknown(*unknown));
            if times.is_one() {
                part
            } else {
                Phrase::atom(times).operation(Operator::Multiply, part)
            }
        });
        match multiples.reduce(|sum, part| sum.operation(Operator::Add, part)) {
            Some(sum) if number.constant.is_zero() => sum,
            Some(sum) => sum.operation(Operator::Add, constant),
            None => constant,
        }
    }

    fn node(&mut self, head: OpenHead, parts: &[OpenTerm]) -> Phrase {
        let program = self.program;
        match head {
            OpenHead::Constructor(ConId::NIL) => Phrase::list([]),
            OpenHead::Constructor(ConId::CONS) => self.list(parts),
            OpenHead::Constructor(id) => {
                let hidden = program.scope.constructors.get(&program[id].name) != Some(&id);
                let compared =
                    |relation: Relation| Phrase::atom(0).operation(relation, Phrase::atom(0));
                match id {
                    ConId::TRUE if hidden => compared(Relation::Equal),
                    ConId::FALSE if hidden => compared(Relation::Unequal),
                    _ => {
                        self.in_scope &= !hidden;
                        Phrase::atom(program.show_constructor(id)).applied(self.terms(parts))
                    }
                }
            }
            OpenHead::Tuple => Phrase::tuple(self.terms(parts)),
            OpenHead::Function(id) => {
                let written = parts.get(program[id].hidden_params()..).unwrap_or_default();
                Phrase::atom(program.show_function(id)).applied(self.terms(written))
            }
            OpenHead::Lambda(index) => {
                Phrase::atom("<function>").applied(self.terms(&parts[self.run.captured(index)..]))
            }
            OpenHead::Constant => Phrase::lambda("_", self.term(&parts[0])),
            OpenHead::Identity => Phrase::lambda("x", Phrase::atom("x")),
            OpenHead::Applied => self.term(&parts[0]).applied(self.terms(&parts[1..])),
            OpenHead::Operator(prim) => self.term(&parts[0]).operation(prim, self.term(&parts[1])),
        }
    }

    fn list(&mut self, fields: &[OpenTerm]) -> Phrase {
        let mut elements = vec![self.term(&fields[0])];
        let mut rest = fields[1].clone();
        while let OpenTerm::Node(OpenHead::Constructor(ConId::CONS), fields) = &rest
            && self.room > 0
        {
            elements.push(self.term(&fields[0]));
            rest = fields[1].clone();
        }
        match rest {
            OpenTerm::Node(OpenHead::Constructor(ConId::NIL), _) => Phrase::list(elements),
            _ => elements.into_iter().rfold(self.term(&rest), |rest, first| first.cons(rest)),
        }
    }
}

/// The term has been walked in full by the test for an instance, so it is not too large.
fn list_unknowns(term: &OpenTerm, found: &mut Vec<Unknown>) {
    match term {
        OpenTerm::Unknown(unknown) => found.push(*unknown),
        OpenTerm::Number(number) => found.extend(number.terms.iter().map(|&(unknown, _)| unknown)),
        OpenTerm::Node(_, parts) => {
            for part in parts.iter() {
                list_unknowns(part, found);
            }
        }
    }
}
