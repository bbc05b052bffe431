//! For each rule and axiom, a use that the checker accepts and wrong ones that it must refuse.
//!
//! An inference is written `PREMISE; PREMISE / CONCLUSION`. Expressions are in prefix form, one
//! character a node: `0 s + *` and `x y z` for terms, `a` and `b` for the bound variables 0 and 1,
//! and `= F T | & > E A` for formulas. `P`, `Q` and `R` are three closed formulas.
//! `f` is a function, and `p` and `q` predicates, of one argument; a list of those is `:` or `.`.

use super::check;
use super::expressions::Expressions;
use super::proof::Inference::{self, *};
use super::proof::{Axiom as Name, Expr, HaStep, Proof, Symbol, Theorem};
use super::refusal::Reason::{self, *};

/// The rows of `x`, `y`, `0` and `a`.
const X: u32 = 0;
const Y: u32 = 1;
const ZERO: u32 = 2;
const BOUND: u32 = 3;

fn expr(rows: &mut Vec<Expr>, text: &mut dyn Iterator<Item = char>) -> u32 {
    let head = text.next().unwrap();
    let mut part = || expr(rows, text);
    let found = match head {
        'P' => return expr(rows, &mut "=zz".chars()),
        'Q' => return expr(rows, &mut "=zsz".chars()),
        'R' => return expr(rows, &mut "=szz".chars()),
        'x' | 'y' | 'z' => Expr::Free(head as u32 - 'x' as u32),
        'a' | 'b' => Expr::Bound(head as u32 - 'a' as u32),
        '0' => Expr::Zero,
        's' => Expr::Suc(part()),
        '+' => Expr::Add(part(), part()),
        '*' => Expr::Mul(part(), part()),
        '=' => Expr::Equal(part(), part()),
        'F' => Expr::False,
        'T' => Expr::True,
        '|' => Expr::Or(part(), part()),
        '&' => Expr::And(part(), part()),
        '>' => Expr::Implies(part(), part()),
        'E' => Expr::Exists(part()),
        'A' => Expr::Forall(part()),
        'f' => Expr::Function(0, part()),
        'p' => Expr::Predicate(1, part()),
        'q' => Expr::Predicate(2, part()),
        ':' => Expr::Arguments(part(), part()),
        '.' => Expr::NoArguments,
        _ => panic!("no expression starts with {head}"),
    };
    rows.iter().position(|other| *other == found).unwrap_or_else(|| {
        rows.push(found);
        rows.len() - 1
    }) as u32
}

/// The premises and then the conclusion, as steps that all claim to follow `by` this rule.
fn proof(by: Inference, text: &str) -> Proof {
    let mut rows = vec![Expr::Free(0), Expr::Free(1), Expr::Zero, Expr::Bound(0)];
    let steps = text.split([';', '/']).map(|sequent| {
        let formulas = sequent.split([',', '⊢']).map(str::trim).filter(|text| !text.is_empty());
        let mut context: Vec<u32> =
            formulas.map(|text| expr(&mut rows, &mut text.chars().filter(|&c| c != ' '))).collect();
        HaStep { goal: context.pop().unwrap(), context, by, from: Vec::new() }
    });
    let steps = steps.collect();
    let variables = ["x", "y", "z"].map(String::from).into();
    let symbol = |name: &str| Symbol { name: name.to_owned(), arity: 1, is_predicate: name != "f" };
    Proof {
        steps,
        variables,
        symbols: ["f", "p", "q"].map(symbol).into(),
        expressions: rows,
        ..Proof::default()
    }
}

/// The first inference is right, and each other is wrong for its reason.
#[track_caller]
fn rule(by: Inference, right: &str, wrong: &[(Reason, &str)]) {
    assert_eq!(outcome(by, right), Ok(()), "{right}");
    for &(reason, text) in wrong {
        assert_eq!(outcome(by, text), Err(reason), "{text}");
    }
}

fn outcome(by: Inference, text: &str) -> Result<(), Reason> {
    let proof = proof(by, text);
    let (step, premises) = proof.steps.split_last().unwrap();
    let premises: Vec<_> = premises.iter().map(|step| (&step.context[..], step.goal)).collect();
    super::check::inference(&mut Expressions::new(&proof).unwrap(), step, &premises)
}

#[track_caller]
fn shape(by: Inference, right: &str, wrong: &[&str]) {
    rule(by, right, &wrong.iter().map(|&text| (WrongShape, text)).collect::<Vec<_>>());
}

#[test]
fn the_structural_rules() {
    shape(Identity, "P ⊢ P", &["P ⊢ Q", "⊢ P", "Q, P ⊢ P"]);
    shape(
        Exchange(1),
        "R, P, Q ⊢ F / R, Q, P ⊢ F",
        &[
            "R, P, Q ⊢ F / R, Q, Q ⊢ F",
            "R, P, Q ⊢ F / T, Q, P ⊢ F",
            "R, P, Q, F ⊢ F / R, Q, P ⊢ F",
            "R, P, Q ⊢ T / R, Q, P ⊢ F",
            "P, Q ⊢ F / Q, P ⊢ F",
        ],
    );
    shape(
        Contraction,
        "P, P ⊢ Q / P ⊢ Q",
        &["P, Q ⊢ Q / P ⊢ Q", "P, P ⊢ P / P ⊢ Q", "P ⊢ P / ⊢ P"],
    );
    shape(
        Weakening,
        "P ⊢ Q / P, R ⊢ Q",
        &["P, R ⊢ Q / P ⊢ Q", "P ⊢ Q / R, R ⊢ Q", "P ⊢ P / P, R ⊢ Q"],
    );
    shape(
        Cut,
        "R ⊢ P; R, P ⊢ Q / R ⊢ Q",
        &[
            "R ⊢ R; R, Q ⊢ Q / R ⊢ Q",
            "P ⊢ P; R, P ⊢ Q / R ⊢ Q",
            "R ⊢ P; Q, P ⊢ Q / R ⊢ Q",
            "R ⊢ P; R, P ⊢ P / R ⊢ Q",
        ],
    );
}

#[test]
fn equality_swaps_its_two_sides_and_nothing_else() {
    shape(EqRight, "P ⊢ = sx sx", &["⊢ =xy", "⊢ > P P"]);
    rule(
        EqLeft,
        "=x0 ⊢ A = +ay x / =y0, =xy ⊢ A = +ax x",
        &[
            (NotAnInstance, "⊢ =xx / =xy ⊢ =xz"),
            (NotAnInstance, "=x0 ⊢ P / =z0, =xy ⊢ P"),
            (NotAnInstance, "⊢ A =aa / =xy ⊢ A =ay"),
            (NotAnInstance, "⊢ E =ax / =xy ⊢ A =ay"),
            (WrongShape, "P, F ⊢ F / P, =xy ⊢ F"),
            (WrongShape, "⊢ P / > P Q ⊢ Q"),
        ],
    );
}

#[test]
fn the_connectives() {
    shape(FalseLeft, "P, F ⊢ Q", &["P ⊢ Q", "⊢ F"]);
    shape(TrueRight, "P ⊢ T", &["T ⊢ P"]);
    shape(
        OrLeft,
        "P ⊢ R; Q ⊢ R / |PQ ⊢ R",
        &["P ⊢ P; P ⊢ P / |PQ ⊢ P", "P ⊢ P; Q ⊢ Q / |PQ ⊢ Q", "P ⊢ P / |PQ ⊢ P"],
    );
    shape(OrRight0, "⊢ P / ⊢ |PQ", &["⊢ Q / ⊢ |PQ", "P ⊢ P / ⊢ |PQ", "⊢ P / ⊢ &PQ"]);
    shape(OrRight1, "⊢ Q / ⊢ |PQ", &["⊢ P / ⊢ |PQ"]);
    shape(AndLeft, "P, Q ⊢ R / &PQ ⊢ R", &["P, Q ⊢ R / |PQ ⊢ R", "R, P, Q ⊢ R / &PQ ⊢ R"]);
    shape(
        AndRight,
        "⊢ P; ⊢ Q / ⊢ &PQ",
        &["⊢ P; ⊢ Q / ⊢ |PQ", "⊢ P; ⊢ P / ⊢ &PQ", "⊢ Q; ⊢ Q / ⊢ &PQ"],
    );
    shape(
        ImpliesLeft,
        "⊢ P; Q ⊢ R / >PQ ⊢ R",
        &["⊢ Q; P ⊢ R / >PQ ⊢ R", "P ⊢ P; Q ⊢ R / >PQ ⊢ R", "⊢ P; R ⊢ R / >PQ ⊢ R"],
    );
    shape(ImpliesRight, "P ⊢ Q / ⊢ >PQ", &["Q ⊢ P / ⊢ >PQ", "Q, P ⊢ Q / ⊢ >PQ"]);
}

#[test]
fn an_eigenvariable_is_not_free_in_the_conclusion() {
    rule(
        ForallRight(X),
        "P ⊢ =xy / P ⊢ A =ay",
        &[
            (NotFresh, "=x0 ⊢ =x0 / =x0 ⊢ A =a0"),
            (NotFresh, "⊢ =xx / ⊢ A =ax"),
            (NotAnInstance, "⊢ =yy / ⊢ A =ay"),
            (WrongShape, "P ⊢ =xy / ⊢ A =ay"),
        ],
    );
    rule(
        ExistsLeft(X),
        "=xy ⊢ P / E =ay ⊢ P",
        &[
            (NotFresh, "=x0 ⊢ =x0 / E =a0 ⊢ =x0"),
            (NotFresh, "= x s0, =x0 ⊢ F / = x s0, E =a0 ⊢ F"),
            (NotFresh, "= x sx ⊢ F / E = a sx ⊢ F"),
            (WrongShape, "=xy ⊢ P / E =ay ⊢ F"),
        ],
    );
    assert_eq!(outcome(ForallRight(ZERO), "⊢ =00 / ⊢ A =a0"), Err(NotFresh));
}

#[test]
fn an_instance_captures_nothing() {
    rule(
        ForallLeft(Y),
        "E = a sy ⊢ F / A E = a sb ⊢ F",
        &[
            (NotAnInstance, "E = a sa ⊢ F / A E = a sb ⊢ F"),
            (NotAnInstance, "=y0 ⊢ F / A =aa ⊢ F"),
            (WrongShape, "=y0 ⊢ F / E =a0 ⊢ F"),
        ],
    );
    rule(ExistsRight(Y), "⊢ A =ay / ⊢ E A =ab", &[(NotAnInstance, "⊢ A =aa / ⊢ E A =ab")]);
    assert_eq!(outcome(ExistsRight(BOUND), "⊢ A =aa / ⊢ E A =ab"), Err(LooseVariable));
}

#[test]
fn the_axioms() {
    shape(Axiom(Name::ZeroAdd), "⊢ = +0sx sx", &["⊢ = +x0 x", "⊢ = +0x y", "⊢ = +xy y"]);
    shape(Axiom(Name::SucAdd), "⊢ = +sxy s+xy", &["⊢ = +sxy s+yx", "⊢ = +xy s+xy"]);
    shape(Axiom(Name::ZeroMul), "⊢ = *0x 0", &["⊢ = *x0 0", "⊢ = *0x x"]);
    shape(Axiom(Name::SucMul), "⊢ = *sxy +*xy y", &["⊢ = *sxy +*xy x", "⊢ = *sxy +*yy y"]);
    shape(Axiom(Name::ZeroNotSuc), "⊢ > =0sx F", &["⊢ > =0x F", "⊢ > =ysx F"]);
    shape(Axiom(Name::SucInjective), "⊢ > =sxsy =xy", &["⊢ > =sxsy =xz", "⊢ > =sxy =xy"]);
}

#[test]
fn the_induction_scheme() {
    rule(
        Axiom(Name::Induction),
        "⊢ > & E=a0 A>E=ab E=asb A E=ab",
        &[
            (NotAnInstance, "⊢ > & =00 A>=a0 =a0 A =a0"),
            (NotAnInstance, "⊢ > & =s0x A>=ax =sax A =ax"),
            (NotAnInstance, "⊢ > & E=a0 A>E=ab E=asa A E=ab"),
            (NotAnInstance, "⊢ > & =0x A>=ax =ssax A =ax"),
            (WrongShape, "⊢ > & =00 A>F =sa0 A =a0"),
            (WrongShape, "⊢ > & =00 E>=a0 =sa0 A =a0"),
        ],
    );
}

#[test]
fn the_rules_reach_inside_a_symbol_and_never_change_it() {
    rule(
        ForallLeft(X),
        "p:f:x.. ⊢ F / A p:f:a.. ⊢ F",
        &[
            (NotAnInstance, "q:f:x.. ⊢ F / A p:f:a.. ⊢ F"),
            (NotAnInstance, "p:x. ⊢ F / A p:f:a.. ⊢ F"),
        ],
    );
    rule(EqLeft, "⊢ p:x. / =xy ⊢ p:y.", &[(NotAnInstance, "⊢ p:x. / =xy ⊢ q:y.")]);
    rule(
        ForallRight(X),
        "p:y. ⊢ p:x. / p:y. ⊢ A p:a.",
        &[(NotFresh, "p:x. ⊢ p:x. / p:x. ⊢ A p:a.")],
    );
}

#[test]
fn the_tables_hold_no_cycle_and_nothing_ill_formed() {
    let broken = |text, change: fn(&mut Proof)| {
        let mut proof = proof(Identity, text);
        change(&mut proof);
        check(&proof).map_err(|refusal| refusal.reason)
    };
    assert_eq!(broken("P ⊢ P", |_| {}), Ok(()));
    assert_eq!(
        broken("P, P ⊢ F", |p| (p.steps[0].by, p.steps[0].from) = (Exchange(0), vec![0])),
        Err(OutOfRange)
    );
    assert_eq!(broken("P ⊢ P", |p| p.expressions[3] = Expr::Suc(3)), Err(OutOfRange));
    assert_eq!(broken("P ⊢ P", |p| p.variables.truncate(1)), Err(OutOfRange));
    assert_eq!(
        broken("P ⊢ P", |p| p.theorems.push(Theorem { name: String::new(), step: 1 })),
        Err(OutOfRange)
    );
    assert_eq!(broken("P ⊢ P", |p| p.variables[0] = "y".to_owned()), Err(BadName));
    assert_eq!(broken("P ⊢ P", |p| p.variables[0] = "1".to_owned()), Err(BadName));
    assert_eq!(broken("=a0 ⊢ =a0", |_| {}), Err(LooseVariable));
    assert_eq!(broken("x ⊢ x", |_| {}), Err(WrongKind));
    assert_eq!(broken("=PP ⊢ =PP", |_| {}), Err(WrongKind));
    assert_eq!(broken("p:x. ⊢ p:x.", |_| {}), Ok(()));
    assert_eq!(broken("p:x. ⊢ p:x.", |p| p.symbols[1].is_predicate = false), Err(WrongKind));
    assert_eq!(broken("p:x. ⊢ p:x.", |p| p.symbols.truncate(1)), Err(OutOfRange));
    assert_eq!(broken("p:x. ⊢ p:x.", |p| p.symbols[1].name = "x".to_owned()), Err(BadName));
    assert_eq!(broken("p:x:y. ⊢ p:x:y.", |_| {}), Err(WrongArity));
    for ill_formed in ["px ⊢ px", "p:P. ⊢ p:P.", "p:xx ⊢ p:xx", ". ⊢ .", "=.. ⊢ =.."] {
        assert_eq!(broken(ill_formed, |_| {}), Err(WrongKind), "{ill_formed}");
    }
}
