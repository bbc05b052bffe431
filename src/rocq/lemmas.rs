//! Translates the record of a lemma: each step is a tactic that names all that it needs.
//!
//! Nothing is ever rewritten in place. A split or an unfolding only adds an equation, and `congruence`
//! and `lia` close each branch, as the kernel's classes and sums do.

use unravel_lang::matching;
use unravel_lang::program::{ConId, FunId, Prim, Relation, Type};

use super::context::Context;
use super::ends::Principle;
use super::obstacle::{Exported, Obstacle};
use super::print::{
    ATOM, COMPARISON, Scope, Text, braced, conjoin, conjunction, follow, forall, hang, project,
    spaced,
};
use super::promises::Subjects;
use super::terms::{Call, Callee, Term, Var};
use crate::analysis::calls::Recursion;
use crate::analysis::lemmas::{self, Deduction, Head, Lemma, Literal, Proof};
use crate::plan::{Method, plan};

/// A lemma's variables, with the names that some of them have at one place of its proof.
#[derive(Clone)]
struct Place<'a> {
    context: &'a Context<'a>,
    scope: Scope<'a>,
    variables: &'a [Var],
    /// The equations that say what the variables that were split are made of.
    shapes: Vec<String>,
}

/// How each back-link is proved: its site, the hypothesis for that, and how many measures this has.
type Hypotheses = Vec<(u32, String, usize)>;

fn variables(lemma: &Lemma) -> Vec<Var> {
    lemma.variables.iter().map(|it| Var::new(it.name.clone(), it.ty.clone())).collect()
}

impl<'a> Place<'a> {
    fn new(context: &'a Context<'a>, scope: Scope<'a>, variables: &'a [Var]) -> Place<'a> {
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

    fn text(&self, term: &lemmas::Term, level: u32) -> String {
        self.scope.inferable(&self.term(term)).at(level)
    }

    fn relation(&self, a: &lemmas::Term, symbol: &str, b: &lemmas::Term) -> String {
        follow(
            &format!("{} {symbol}", self.text(a, COMPARISON - 1)),
            &self.text(b, COMPARISON - 1),
            2,
        )
    }

    fn literal(&self, (term, holds): &Literal) -> String {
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
    fn proposition(&self, literal @ (term, holds): &Literal) -> String {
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

    fn statement(&self, lemma: &Lemma, show: impl Fn(&Self, &Literal) -> String) -> String {
        lemma.statement.literals().map(|it| show(self, it)).collect::<Vec<_>>().join(" ->\n")
    }

    /// Asserts what follows from the equations, and gives its name.
    fn known(&mut self, statement: &str, script: &mut String) -> String {
        let name = self.scope.fresh("known");
        *script += &format!("assert ({name} : {}) by Steps.equate.\n", hang(statement, 2));
        name
    }

    fn proof(mut self, proof: &Proof, lambdas: &str, hypotheses: &Hypotheses) -> Exported<String> {
        self.context.budget.spend(20)?;
        Ok(match proof {
            Proof::Clash => "Steps.equate.".into(),
            Proof::Promised(call) => {
                let Head::Function(id, _) = call.head else {
                    unreachable!("only a function promises")
                };
                format!(
                    "apply {}.",
                    self.context.lemmas[&id].keeps.as_ref().expect("it is exported first")
                )
            }
            Proof::Arithmetic { tests, equations, .. } => {
                let mut script = String::new();
                let mut names = Vec::new();
                for (a, b) in equations {
                    names.push(self.known(&self.relation(a, "=", b), &mut script));
                }
                for test in tests {
                    let name = self.known(&self.literal(test), &mut script);
                    script += &format!("Steps.read_test {name}.\n");
                    names.push(name);
                }
                format!("{script}exfalso. {}. arithmetic.", clear_but(&names))
            }
            Proof::Step(step, rest) => {
                self.step(step, lambdas, hypotheses)
                    + "\n"
                    + &self.proof(rest, lambdas, hypotheses)?
            }
            Proof::Split(term, cases) => {
                let equation = self.scope.fresh("shape");
                let mut cases: Vec<_> = cases.iter().collect();
                // Rocq has `Some` first.
                cases.sort_by_key(|(built, _)| !matches!(built.head, Head::Con(ConId::JUST, _)));
                let mut patterns = Vec::new();
                let mut scripts = Vec::new();
                for (built, case) in cases {
                    let mut inner = self.clone();
                    inner.shapes.extend(term.as_variable().map(|_| equation.clone()));
                    let fields = built.args.iter().filter_map(lemmas::Term::as_variable);
                    let names = fields.map(|index| inner.scope.bind(&self.variables[index]));
                    patterns.push(match built.head {
                        Head::Tuple => names
                            .reduce(|all, last| format!("[{all} {last}]"))
                            .unwrap_or("[]".into()),
                        _ => names.collect::<Vec<_>>().join(" "),
                    });
                    scripts.push(inner.proof(case, lambdas, hypotheses)?);
                }
                let pattern = if let Type::Tuple(_) = term.ty {
                    patterns.remove(0)
                } else {
                    format!("[{}]", patterns.join(" | ").trim())
                };
                let last = scripts.pop().unwrap_or_default();
                let others: String = scripts.iter().map(|it| format!("\n{}", braced(it))).collect();
                let naming = self.scope.names.library("naming");
                format!(
                    "refine ({naming} {} _); intros {pattern} {equation}.{others}\n{last}",
                    self.text(term, ATOM)
                )
            }
        })
    }

    fn step(&mut self, step: &Deduction, lambdas: &str, hypotheses: &Hypotheses) -> String {
        let name = self.scope.fresh("step");
        let (statement, proof) = match step {
            Deduction::Unfold { call, result, .. } if call.head == Head::Apply => {
                (self.relation(call, "=", result), "Steps.equate.".into())
            }
            Deduction::Unfold { call, decided, result } => {
                let mut inner = self.clone();
                let mut script = String::new();
                let names: Vec<String> = decided
                    .iter()
                    .map(|(a, b)| inner.known(&self.relation(a, "=", b), &mut script))
                    .collect();
                script += &format!("{}. {}. ", clear_but(&names), self.opening(call));
                if !names.is_empty() {
                    script += &format!("revert{}. ", spaced(&names));
                }
                (
                    self.relation(call, "=", result),
                    format!("{script}{lambdas}Steps.decide_matches."),
                )
            }
            Deduction::Use { link, types, args, conclusion } => {
                let args = spaced(args.iter().map(|arg| self.text(arg, ATOM)));
                let proof = match hypotheses.iter().find(|(site, ..)| *site == link.site) {
                    None => {
                        let types = spaced(self.scope.scoped_type_args(types));
                        let lemma =
                            &self.context.proved[&self.context.hinted.lemmas[link.lemma].function];
                        format!("apply (@{lemma}{types}{args}); Steps.equate.")
                    }
                    Some((_, hypothesis, measures)) => {
                        let mut script = String::new();
                        let mut kept = self.shapes.clone();
                        if let Some(test) = &link.smaller {
                            kept = vec![
                                self.clone()
                                    .known(&self.literal(&(test.clone(), true)), &mut script),
                            ];
                            script += &format!("Steps.read_test {}.\n", kept[0]);
                        }
                        let same = spaced(vec![self.scope.names.library("eq_refl"); *measures]);
                        format!(
                            "{script}unshelve eapply (fun smaller => {hypothesis}{} smaller{args}{same});\n[{}; subst; arithmetic | Steps.equate ..].",
                            " _".repeat(*measures),
                            clear_but(&kept)
                        )
                    }
                };
                (self.literal(conclusion), proof)
            }
        };
        format!("assert ({name} : {}).\n{}", hang(&statement, 2), braced(&proof))
    }

    /// The tactic that puts the body of a call for the left side of an equation.
    fn opening(&self, call: &lemmas::Term) -> String {
        let Head::Function(id, types) = &call.head else { unreachable!("only a function unfolds") };
        let Some(lemma) = &self.context.lemmas[id].unfolding else {
            return "Steps.open_call".into();
        };
        let args = self
            .scope
            .scoped_type_args(types)
            .into_iter()
            .chain(call.args.iter().map(|it| self.text(it, ATOM)));
        format!("Steps.open_by {}", Text::apply(format!("@{lemma}"), args).at(ATOM))
    }

    /// The proof of the statement, once its variables are in scope.
    fn body(mut self, lemma: &Lemma, hypotheses: &Hypotheses) -> Exported<String> {
        let is_lambda = |id: &&FunId| self.context.program[**id].name.ends_with(".lambda");
        let lambdas = spaced(
            lemma.functions().iter().filter(is_lambda).map(|&id| self.context.names.function(id)),
        );
        let lambdas =
            if lambdas.is_empty() { lambdas } else { format!("cbv delta [{}]. ", lambdas.trim()) };
        let mut given: Vec<String> =
            lemma.statement.hypotheses.iter().map(|_| self.scope.fresh("given")).collect();
        let (conclusion, holds) = &lemma.statement.conclusion;
        let mut script = String::new();
        if conclusion.head == Head::Same {
            given.extend((!holds).then(|| self.scope.fresh("given")));
        } else if !matches!(lemma.proof, Proof::Promised(_)) {
            let (naming, denied) = (self.scope.names.library("naming"), self.scope.fresh("denied"));
            let cases = if *holds {
                format!("[exact {denied} | exfalso]")
            } else {
                format!("[exfalso | exact {denied}]")
            };
            script = format!(
                "refine ({naming} {} _); intros [|] {denied}; {cases}.\n",
                self.text(conclusion, ATOM)
            );
        }
        let intros =
            if given.is_empty() { String::new() } else { format!("intros{}.\n", spaced(&given)) };
        Ok(intros + &script + &self.proof(&lemma.proof, &lambdas, hypotheses)?)
    }
}

fn clear_but(names: &[String]) -> String {
    if names.is_empty() { "clear".into() } else { format!("clear -{}", spaced(names)) }
}

/// A lemma's statement, with its variables in scope.
struct Opened<'a> {
    place: Place<'a>,
    params: &'a [Var],
    binders: String,
    statement: String,
}

impl<'a> Opened<'a> {
    fn new(
        context: &'a Context<'a>,
        scope: Scope<'a>,
        lemma: &Lemma,
        variables: &'a [Var],
    ) -> Opened<'a> {
        let params = &variables[..lemma.statement.variables.len()];
        let mut place = Place::new(context, scope, variables);
        let binders = place.scope.binders(params);
        let statement = place.statement(lemma, Place::literal);
        Opened { place, params, binders, statement }
    }

    fn names(&self) -> String {
        spaced(self.params.iter().map(|param| self.place.scope.name(param)))
    }
}

fn paragraph(heading: &str, statement: &str, proof: &str) -> String {
    format!(
        "{}.\nProof.\n  {}\nQed.",
        follow(&format!("Lemma {heading} :"), statement, 2),
        hang(proof, 2)
    )
}

/// The paragraphs that prove some lemmas under these names. Their back-links make the `recursion`.
pub fn lemmas(
    context: &Context,
    named: &[(FunId, String)],
    recursion: Option<&Recursion>,
    (method, budget): (Method, u64),
) -> Exported<Vec<String>> {
    let lemmas: Vec<&Lemma> =
        named.iter().filter_map(|(id, _)| context.hinted.lemma_of(*id)).collect();
    let all: Vec<Vec<Var>> = lemmas.iter().map(|it| variables(it)).collect();
    let mut scope = context.scope(lemmas[0].statement.type_variables.len());
    let (name, types) = (&named[0].1, scope.type_binders("{}"));
    let Some(recursion) = recursion else {
        let Opened { place, binders, statement, .. } =
            Opened::new(context, scope, lemmas[0], &all[0]);
        let proof = place.body(lemmas[0], &Vec::new())?;
        return Ok(vec![paragraph(&format!("{name}{types}{binders}"), &statement, &proof)]);
    };

    let plan = plan(&recursion.system, method, budget).map_err(|_| Obstacle::TooLarge)?;
    let principle = Principle::new(&recursion.system, &plan);
    context.budget.spend(principle.size())?;
    let induction = context.names.global(&format!("{name}_induction"));
    let by_plan = scope.fresh("by_plan");
    let mut predicates = String::new();
    let mut steps = String::new();
    let mut statements = Vec::new();
    let mut conclusions = Vec::new();
    for (at, lemma) in lemmas.iter().enumerate() {
        let mut opened = Opened::new(context, scope.clone(), lemma, &all[at]);
        let (predicate, step) = inductive_step(&mut opened, lemma, at, recursion, &principle)?;
        predicates += &format!("\n  ({})", hang(&predicate, 3));
        steps += &format!("\n{}", braced(&step));
        statements.push(forall(&opened.binders, &opened.statement));
        let (count, names) = (principle.positions[at].len(), opened.names());
        let same = spaced(vec![context.names.library("eq_refl"); count]);
        let part = project(&scope, &by_plan, at, lemmas.len());
        conclusions.push(format!("(fun{names} => {part}{}{names}{same})", " _".repeat(count)));
    }
    let proof = format!(
        "unshelve epose proof ({induction}{predicates}{}) as {by_plan}.{steps}\n{}.",
        " _".repeat(lemmas.len()),
        follow("exact", &conjoin(&scope, conclusions), 2)
    );
    let whole = if lemmas.len() == 1 {
        name.clone()
    } else {
        context.names.global(&format!("{name}_together"))
    };
    let mut paragraphs = vec![
        principle.lemma(&induction, context.scope(0)),
        paragraph(&format!("{whole}{types}"), &conjunction(statements), &proof),
    ];
    for (at, (_, name)) in named.iter().enumerate().filter(|_| lemmas.len() > 1) {
        let part =
            project(&scope, &format!("(@{whole}{})", spaced(&scope.types)), at, lemmas.len());
        paragraphs.push(format!("Definition {name}{types} := {part}."));
    }
    Ok(paragraphs)
}

/// What the principle is to show of one lemma's measures, and the proof of that from the hypotheses.
fn inductive_step(
    opened: &mut Opened,
    lemma: &Lemma,
    index: usize,
    recursion: &Recursion,
    principle: &Principle,
) -> Exported<(String, String)> {
    let names = opened.names();
    let Opened { place, params, binders, statement } = opened;
    let positions = &principle.positions[index];
    let measures: Vec<String> = positions.iter().map(|_| place.scope.fresh("measure")).collect();
    let graphs: Vec<String> =
        principle.graphs[index].iter().map(|_| place.scope.fresh("IH")).collect();
    let sizes = vec!["(fun _ => 0)".to_owned(); place.scope.types.len()];
    let subjects = Subjects { scope: &place.scope, sizes: &sizes, params };
    let equation = |(name, &at): (&String, &usize)| {
        format!(
            "{name} = {} ->\n",
            place.context.measure(&recursion.measure(index, at), &subjects).0
        )
    };
    let equations: String = measures.iter().zip(positions).map(equation).collect();
    let mut predicate = forall(binders, &(equations + statement));
    if !measures.is_empty() {
        predicate = format!("fun{} => {predicate}", spaced(&measures));
    }
    let mut hypotheses = Vec::new();
    for (at, call) in
        recursion.system.calls().iter().enumerate().filter(|(_, it)| it.source == index)
    {
        let name = graphs[principle.graph_of[at]].clone();
        hypotheses.push((recursion.sites[at].site, name, principle.positions[call.target].len()));
    }
    let step = format!(
        "intros{}{}{names}{}.\n{}",
        spaced(&measures),
        spaced(&graphs),
        " ->".repeat(measures.len()),
        place.clone().body(lemma, &hypotheses)?
    );
    Ok((predicate, step))
}

/// A lemma of the user's, as the conjunction of these parts, with each comparison as a proposition.
pub fn theorem(context: &Context, id: FunId, name: &str, parts: &[usize]) -> String {
    let scope = context.scope(context.program[id].signature.variables.len());
    let mut statements = Vec::new();
    let mut proofs = Vec::new();
    for &part in parts {
        let lemma = &context.hinted.lemmas[part];
        let all = variables(lemma);
        let params = &all[..lemma.statement.variables.len()];
        let mut place = Place::new(context, scope.clone(), &all);
        let binders = place.scope.binders(params);
        let names = spaced(params.iter().map(|param| place.scope.name(param)));
        statements.push(forall(&binders, &place.statement(lemma, Place::proposition)));
        let intros = if names.is_empty() { String::new() } else { format!("intros{names}. ") };
        let instance =
            format!("@{}{}{names}", context.proved[&lemma.function], spaced(&scope.types));
        proofs.push(braced(&format!(
            "{intros}generalize ({instance}). Steps.state_tests. exact (fun shown => shown)."
        )));
    }
    let holes = vec!["_".to_owned(); parts.len()];
    let (statement, opening) = match parts.len() {
        0 => (context.names.library("True"), format!("exact {}.", context.names.library("I"))),
        _ => (conjunction(statements), format!("refine {}.", conjoin(&scope, holes))),
    };
    let heading = follow(&format!("Theorem {name}{} :", scope.type_binders("{}")), &statement, 2);
    format!("{heading}.\nProof.\n  {}\nQed.", hang(&[vec![opening], proofs].concat().join("\n"), 2))
}
