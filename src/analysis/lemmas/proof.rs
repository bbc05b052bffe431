//! The record of a lemma and its proof, which the core and the Rocq export both translate.

use unravel_lang::program::{FunId, Name, Prim, Program, Relation, Type};
use unravel_lang::text::Span;

use super::term::{Head, Term};

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
    /// Whether it is the `==` of a type variable. A test passes the real one; a proof takes it for
    /// any function.
    pub is_equality: bool,
}

/// A term of type `Bool`, and the value that it is said to have.
pub type Literal = (Term, bool);

/// For all values of the variables, if the hypotheses hold then so does the conclusion.
#[derive(Clone, Debug)]
pub struct Statement {
    pub type_variables: Vec<Name>,
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Literal>,
    pub conclusion: Literal,
    /// Of a bound: the call that it is about, or the hypothesis on that call's shape.
    pub trigger: Option<Term>,
    /// The place in the source that it is for.
    pub span: Span,
}

/// Refutes the hypotheses, with the negation of the conclusion and all that was learned on the way.
#[derive(Debug)]
pub enum Proof {
    /// A case for each constructor of the term, applied to new variables.
    Split(Term, Vec<(Term, Proof)>),
    Step(Deduction, Box<Proof>),
    /// The equations make one value out of two constructors.
    Clash,
    /// The tests cannot all have these answers, given these equations between numbers.
    Arithmetic {
        tests: Vec<Literal>,
        equations: Vec<(Term, Term)>,
        /// The calls that the sums may have to be written with.
        atoms: Vec<Term>,
    },
    /// The conclusion is what this call promises.
    Promised(Term),
}

#[derive(Clone, Debug)]
pub enum Deduction {
    /// The call equals `result`, as each value that its body tests equals the constructor beside it.
    Unfold { call: Term, decided: Vec<(Term, Term)>, result: Term },
    /// The conclusion of a lemma holds of these arguments, as its hypotheses are known to.
    Use { link: Link, types: Vec<Type>, args: Vec<Term>, conclusion: Literal },
}

/// The use of a lemma. It is a back-link if that lemma's proof leads here again.
#[derive(Clone, Debug)]
pub struct Link {
    /// An index into the lemmas.
    pub lemma: usize,
    /// That of the call which it is written as.
    pub site: u32,
    /// Of a back-link by a measure, the test that this is smaller, which is known to give `True`.
    pub smaller: Option<Term>,
}

pub struct Lemma {
    pub statement: Statement,
    pub proof: Proof,
    /// Those of the statement, and then those that the proof's cases bind.
    pub variables: Vec<Variable>,
    /// The function of the variables that its back-links make smaller, unless they go to parts of those.
    pub measure: Option<FunId>,
    /// The statement as a function to `Bool`.
    pub claim: FunId,
    /// The proof as a function, which promises that the claim gives `True`.
    pub function: FunId,
}

fn as_terms(variables: &[Variable]) -> Vec<Term> {
    let term = |(index, variable): (usize, &Variable)| Term::variable(index, variable.ty.clone());
    variables.iter().enumerate().map(term).collect()
}

impl Term {
    /// The function, at its own type variables, applied to each of these variables.
    pub fn generic_call(program: &Program, id: FunId, variables: &[Variable]) -> Term {
        let types = Type::variables(program[id].signature.variables.len());
        Term::new(program, Head::Function(id, types), as_terms(variables))
    }
}

impl Statement {
    /// The statement that the conclusion holds of all values.
    pub fn unconditional(
        type_variables: Vec<Name>,
        variables: Vec<Variable>,
        conclusion: Literal,
        span: Span,
    ) -> Statement {
        Statement {
            type_variables,
            variables,
            hypotheses: Vec::new(),
            conclusion,
            trigger: None,
            span,
        }
    }

    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.hypotheses.iter().chain([&self.conclusion])
    }

    /// Whether it concludes that one number is below another, and computes either.
    pub fn is_inequality(&self) -> bool {
        let (test, _) = &self.conclusion;
        matches!(test.head, Head::Prim(Prim::Compare(it)) if !matches!(it, Relation::Equal | Relation::Unequal))
            && test.args.iter().any(|it| !it.args.is_empty())
    }

    /// Its literals that say what a call gives, of those that a counterexample would make true.
    pub fn shapes(&self) -> impl Iterator<Item = &Term> {
        let (last, holds) = &self.conclusion;
        let assumed =
            self.hypotheses.iter().map(|(term, holds)| (term, *holds)).chain([(last, !holds)]);
        assumed.filter(|(term, holds)| *holds && term.is_shape_of_call()).map(|(term, _)| term)
    }

    pub fn arguments(&self) -> Vec<Term> {
        as_terms(&self.variables)
    }

    /// The same with just the variables that it mentions, numbered in their order.
    pub fn trimmed(mut self) -> Statement {
        let mut used = Vec::new();
        for (term, _) in self.literals() {
            term.variables(&mut used);
        }
        used.sort_unstable();
        let renumber = |term: &Term| {
            let index = used.binary_search(&term.as_variable()?).ok()?;
            Some(Term::variable(index, term.ty.clone()))
        };
        for (term, _) in self.hypotheses.iter_mut().chain([&mut self.conclusion]) {
            *term = term.replaced(&renumber);
        }
        self.variables = used.iter().map(|&index| self.variables[index].clone()).collect();
        self
    }
}

impl Proof {
    /// Calls `visit` on the proof and on all its parts.
    pub fn walk<'p>(&'p self, visit: &mut impl FnMut(&'p Proof)) {
        visit(self);
        match self {
            Proof::Split(_, cases) => {
                for (_, case) in cases {
                    case.walk(visit);
                }
            }
            Proof::Step(_, rest) => rest.walk(visit),
            Proof::Clash | Proof::Arithmetic { .. } | Proof::Promised(_) => {}
        }
    }
}

impl Lemma {
    /// The functions that its terms mention, in increasing order.
    pub fn functions(&self) -> Vec<FunId> {
        let mut terms: Vec<&Term> = self.statement.literals().map(|(term, _)| term).collect();
        self.proof.walk(&mut |part| match part {
            Proof::Split(term, _) | Proof::Promised(term) => terms.push(term),
            Proof::Step(Deduction::Unfold { call, decided, result }, _) => {
                terms.extend(decided.iter().flat_map(|(a, b)| [a, b]).chain([call, result]));
            }
            Proof::Step(Deduction::Use { link, args, conclusion, .. }, _) => {
                terms.extend(args.iter().chain([&conclusion.0]).chain(&link.smaller));
            }
            Proof::Arithmetic { tests, equations, .. } => {
                terms.extend(tests.iter().map(|(test, _)| test));
                terms.extend(equations.iter().flat_map(|(a, b)| [a, b]));
            }
            Proof::Clash => {}
        });
        let mut found: Vec<FunId> = terms.into_iter().flat_map(Term::functions).collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}
