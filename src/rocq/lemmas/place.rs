//! Writes the terms and the statement of a lemma, with the names that are in scope at one place.

use unravel_lang::matching;
use unravel_lang::program::{ConId, Prim, Relation};

use crate::analysis::lemmas::{self, Head, Lemma, Literal};
use crate::rocq::context::Context;
use crate::rocq::print::{COMPARISON, Scope, follow};
use crate::rocq::terms::{Call, Callee, Term, Var};

/// A lemma's variables, with the names that some of them have at one place of its proof.
#[derive(Clone)]
pub struct Place<'a> {
    pub context: &'a Context<'a>,
    pub scope: Scope<'a>,
    pub variables: &'a [Var],
    /// The equations that say what the variables that were split are made of.
    pub shapes: Vec<String>,
}

pub fn variables(lemma: &Lemma) -> Vec<Var> {
    lemma.variables.iter().map(|it| Var::new(it.name.clone(), it.ty.clone())).collect()
}

impl<'a> Place<'a> {
    pub fn new(context: &'a Context<'a>, scope: Scope<'a>, variables: &'a [Var]) -> Place<'a> {
        Place { context, scope, variables, shapes: Vec::new() }
    }

    fn term(&self, term: &lemmas::Term) -> Term {
        let mut args: Vec<Term> = term.args.iter().map(|arg| self.term(arg)).collect();
        match &term.head {
            Head::Variable(index, _) => self.variables[*index].term(),
            Head::Number(number) => Term::Nat((*number).into()),
            Head::Con(id, ty) => Term::Built(matching::Head::Con(*id), ty.clone(), args),
            Head::Tuple => Term::Built(matching::Head::Tuple(args.len()), term.ty.clone(), args),
            Head::Prim(prim) => Term::Prim(*prim, Box::new([args.remove(0), args.remove(0)])),
            Head::Function(id, types) => {
                Term::Call(Call::new(Callee::Function(*id), types.clone(), args))
            }
            Head::Apply => Term::Apply(Box::new(args.remove(0)), args),
            Head::Same => unreachable!("it is only ever the whole of a literal"),
        }
    }

    pub fn text(&self, term: &lemmas::Term, level: u32) -> String {
        self.scope.inferable(&self.term(term)).at(level)
    }

    pub fn relation(&self, a: &lemmas::Term, symbol: &str, b: &lemmas::Term) -> String {
        follow(
            &format!("{} {symbol}", self.text(a, COMPARISON - 1)),
            &self.text(b, COMPARISON - 1),
            2,
        )
    }

    pub fn literal(&self, (term, holds): &Literal) -> String {
        match term.head {
            Head::Same => {
                self.relation(&term.args[0], if *holds { "=" } else { "<>" }, &term.args[1])
            }
            _ => format!(
                "{} = {}",
                self.text(term, COMPARISON - 1),
                self.scope.names.constructor(ConId::truth(*holds))
            ),
        }
    }

    /// The same with a comparison as a proposition.
    pub fn proposition(&self, literal @ (term, holds): &Literal) -> String {
        let Head::Prim(Prim::Compare(relation)) = term.head else { return self.literal(literal) };
        let (symbol, is_flipped) = match if *holds { relation } else { relation.negation() } {
            Relation::Equal => ("=", false),
            Relation::Unequal => ("<>", false),
            Relation::Less => ("<", false),
            Relation::LessEqual => ("<=", false),
            Relation::Greater => ("<", true),
            Relation::GreaterEqual => ("<=", true),
        };
        self.relation(
            &term.args[usize::from(is_flipped)],
            symbol,
            &term.args[usize::from(!is_flipped)],
        )
    }

    pub fn statement(&self, lemma: &Lemma, show: impl Fn(&Self, &Literal) -> String) -> String {
        lemma.statement.literals().map(|it| show(self, it)).collect::<Vec<_>>().join(" ->\n")
    }
}
