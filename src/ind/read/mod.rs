//! Reads a core file. This file has the declarations.
//!
//! Reading only resolves names. Whether a call is allowed is the kernel's to say, so a use of a
//! later definition reads without complaint.

mod contract;
mod expr;
mod grammar;

use chumsky::Parser;
use hashbrown::HashMap;
use unravel_lang::text::{
    Diagnostic, Lexer, Source, Span, Token, lay_out, syntax_error, token_input,
};

use super::VERSION;
use super::tree::*;
use grammar::{Binder, Item, Kind, Term};

/// Elaboration nests more deeply than its source does.
const MAX_DEPTH: usize = 70_000;
/// Each definition repeats the bounds of the groups that it is in.
const MAX_GROUP_DEPTH: usize = 1_000;

type Read<T> = Result<T, Diagnostic>;

/// A definition's text, with the groups around it.
struct Written<'a, 's> {
    name: &'a Term<'s>,
    contract: &'a Term<'s>,
    binders: &'a [Binder<'s>],
    body: &'a Term<'s>,
    groups: Vec<(usize, &'a Binder<'s>)>,
}

/// What a lower-case name stands for inside a definition.
#[derive(Clone, Copy)]
enum Bound {
    Variable(Local),
    Continuation(Local, usize),
    Hypothesis(usize),
}

#[derive(Default)]
struct Reader<'s> {
    types: HashMap<String, DataId>,
    constructors: HashMap<String, ConId>,
    definitions: HashMap<String, DefId>,
    current: DefId,
    locals: Vec<Name>,
    scope: HashMap<&'s str, Bound>,
    /// Each binding in `scope`, with the one that it hides.
    bindings: Vec<(&'s str, Option<Bound>)>,
}

pub fn read(source: &Source) -> Read<Program> {
    let layout = lay_out(Lexer::new(source.text()), MAX_DEPTH)?;
    let mut declarations = layout.declarations.iter().map(|range| &layout.tokens[range.clone()]);
    check_version(declarations.next().unwrap_or_default())?;
    let parser = grammar::item();
    let parse = |tokens| {
        parser
            .parse(token_input(tokens))
            .into_result()
            .map_err(|errors| syntax_error(&errors[0], "declaration"))
    };
    let items: Vec<Item> = declarations.map(parse).collect::<Read<_>>()?;

    let (mut program, mut reader) = (Program::new(), Reader::default());
    reader.data_types(&mut program, &items)?;
    let mut written = Vec::new();
    gather(&items, &mut Vec::new(), &mut 0, &mut written)?;
    for (id, each) in written.iter().enumerate() {
        declare(&mut reader.definitions, each.name, id)?;
    }
    // A body needs the number of parameters of each definition that it calls.
    let mut scopes = Vec::new();
    for each in &written {
        let (definition, scope) = reader.header(each)?;
        program.definitions.push(definition);
        scopes.push(scope);
    }
    for (id, (each, scope)) in written.iter().zip(scopes).enumerate() {
        (reader.current, reader.scope) = (id, scope);
        reader.locals = std::mem::take(&mut program.definitions[id].locals);
        program.definitions[id].body = reader.expr(&program, each.body)?;
        program.definitions[id].locals = std::mem::take(&mut reader.locals);
    }
    Ok(program)
}

fn check_version(first: &[(Token, Span)]) -> Read<()> {
    match first {
        [(Token::Lower("core"), _), (Token::Number(VERSION), _)] => Ok(()),
        [(Token::Lower("core"), _), (Token::Number(other), span)] => {
            let title = format!(
                "this file has core format {other}, and this unravel reads format {VERSION}"
            );
            Err(Diagnostic::new("E100", title).at(*span, "the format").hint("use a newer unravel"))
        }
        _ => Err(Diagnostic::new("E100", "this is not a core file")
            .at(
                first.first().map_or(Span::default(), |token| token.1),
                format!("expected `core {VERSION}`"),
            )
            .hint("`unravel compile FILE.rec -o FILE.ind` writes one")),
    }
}

fn expected(what: &str, term: &Term) -> Diagnostic {
    Diagnostic::new("E101", format!("expected {what}")).at(term.span, "here")
}

fn unknown(name: &str, term: &Term) -> Diagnostic {
    Diagnostic::new("E102", format!("there is no `{name}` here")).at(term.span, "not in scope")
}

fn place(term: &Term) -> Place {
    (term.span.start, term.span.end)
}

impl<'s> Term<'s> {
    /// The head and the arguments; a term that is not an application has none.
    fn applied(&self) -> (&Term<'s>, &[Term<'s>]) {
        match &self.kind {
            Kind::Apply(parts) => (&parts[0], &parts[1..]),
            _ => (self, &[]),
        }
    }

    fn dotted(&self) -> Option<String> {
        if let Kind::Name(parts) = &self.kind { Some(parts.join(".")) } else { None }
    }

    fn variable(&self) -> Option<&'s str> {
        match &self.kind {
            Kind::Name(parts) if parts.len() == 1 && !parts[0].starts_with(char::is_uppercase) => {
                Some(parts[0])
            }
            _ => None,
        }
    }

    fn binary(&self, wanted: Token) -> Option<&[Term<'s>; 2]> {
        match &self.kind {
            Kind::Binary(operator, operands) if *operator == wanted => Some(operands),
            _ => None,
        }
    }

    /// The term without its `@`, and whether it had one.
    fn unmarked(&self) -> (&Term<'s>, bool) {
        if let Kind::Marked(inner) = &self.kind { (inner, true) } else { (self, false) }
    }
}

fn declare(table: &mut HashMap<String, usize>, name: &Term, id: usize) -> Read<Name> {
    let text = name.dotted().ok_or_else(|| expected("a name", name))?;
    match table.insert(text.clone(), id) {
        None => Ok(text.into()),
        Some(_) => Err(Diagnostic::new("E103", format!("`{text}` is declared twice"))
            .at(name.span, "again here")),
    }
}

fn gather<'a, 's>(
    items: &'a [Item<'s>],
    groups: &mut Vec<(usize, &'a Binder<'s>)>,
    count: &mut usize,
    written: &mut Vec<Written<'a, 's>>,
) -> Read<()> {
    let mut items = items.iter();
    while let Some(item) = items.next() {
        match item {
            Item::Data(..) => {}
            Item::Definition(name, ..) => {
                return Err(expected("a signature before this definition", name));
            }
            Item::Signature(name, contract) => match items.next() {
                Some(Item::Definition(same, binders, body)) if same.dotted() == name.dotted() => {
                    written.push(Written { name, contract, binders, body, groups: groups.clone() });
                }
                _ => return Err(expected("a definition after this signature", name)),
            },
            Item::Group(binder, _) if groups.len() == MAX_GROUP_DEPTH => {
                let title = format!("the limit of {MAX_GROUP_DEPTH} nested inductions was reached");
                return Err(
                    Diagnostic::new("L100", title).at(binder.param.span, "this is one too many")
                );
            }
            Item::Group(binder, inside) => {
                *count += 1;
                groups.push((*count, binder));
                gather(inside, groups, count, written)?;
                groups.pop();
            }
        }
    }
    Ok(())
}

impl<'s> Reader<'s> {
    fn data_types(&mut self, program: &mut Program, items: &[Item<'s>]) -> Read<()> {
        let declared = || {
            items.iter().filter_map(|item| {
                if let Item::Data(head, all) = item { Some((head, all)) } else { None }
            })
        };
        for (head, _) in declared() {
            let (name, params) = head.applied();
            let param = |param: &Term| {
                param.variable().map(Name::from).ok_or_else(|| expected("a type variable", param))
            };
            let params = params.iter().map(param).collect::<Read<_>>()?;
            program.data.push(DataType {
                name: declare(&mut self.types, name, program.data.len())?,
                params,
            });
        }
        let built_in = program.constructors.len();
        add_built_in(&mut self.types, program.data[..BUILT_IN_TYPES].iter().map(|data| &data.name));
        for (data, (_, constructors)) in (BUILT_IN_TYPES..).zip(declared()) {
            for constructor in constructors {
                let (name, fields) = constructor.applied();
                // A variable that is not a parameter gets an index that the kernel refuses.
                let mut variables = program.data[data].params.clone();
                let fields = fields
                    .iter()
                    .map(|field| self.ty(field, &mut variables))
                    .collect::<Read<_>>()?;
                let name = declare(&mut self.constructors, name, program.constructors.len())?;
                program.constructors.push(Constructor {
                    name,
                    data,
                    fields,
                    place: place(constructor),
                });
            }
        }
        add_built_in(
            &mut self.constructors,
            program.constructors[..built_in].iter().map(|each| &each.name),
        );
        Ok(())
    }

    fn bind(&mut self, name: &'s str, meaning: Bound) {
        if name != "_" {
            self.bindings.push((name, self.scope.insert(name, meaning)));
        }
    }

    fn release(&mut self, mark: usize) {
        for (name, hidden) in self.bindings.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.scope.insert(name, meaning),
                None => self.scope.remove(name),
            };
        }
    }

    fn fresh(&mut self, name: &str) -> Local {
        self.locals.push(name.into());
        self.locals.len() - 1
    }

    fn new_variable(&mut self, term: &Term<'s>) -> Read<Local> {
        let name = term.variable().ok_or_else(|| expected("a variable", term))?;
        let local = self.fresh(name);
        self.bind(name, Bound::Variable(local));
        Ok(local)
    }
}

fn add_built_in<'a>(table: &mut HashMap<String, usize>, names: impl Iterator<Item = &'a Name>) {
    for (id, name) in names.enumerate() {
        table.entry(name.to_string()).or_insert(id);
        table.insert(format!("Prelude.{name}"), id);
    }
}
