//! Core programs that no text reads as. The kernel must refuse them all the same, since `compile`
//! gives it a tree.

use unravel_lang::text::Source;

use crate::ind::read;
use crate::ind::tree::*;
use crate::kernel::{Rule, check, check_ahead};

const TEXT: &str = "core 1
data Box = Box Nat
step : (k : (y : Nat) -> Nat) -> Nat
step = \\k -> k 0
ind @(a : Nat) with h of
  first : Nat
  first = 0
  second : Nat
  second = 0
  third : Nat
  third = 0
last : (x : Nat) -> (y : Nat) -> Nat {r -> 0 <= r}
last = \\x y -> 0";

const STEP: usize = 0;
const FIRST: usize = 1;
const LAST: usize = 4;

fn set_body(program: &mut Program, index: usize, body: ExprKind) {
    program.definitions[index].body.kind = body;
}

fn zero() -> Expr {
    ExprKind::Literal(0u32.into()).at((0, 0))
}

fn hypothesis(position: usize, definition: usize) -> ExprKind {
    ExprKind::Call(Callee::Hypothesis { position, definition: DefId::new(definition) }, Vec::new())
}

fn continuation(program: &mut Program) -> &mut Contract {
    let Sort::Continuation(inner) = &mut program.definitions[STEP].contract.params[0].1 else {
        panic!("`step` takes a continuation")
    };
    inner
}

#[test]
fn a_tree_that_makes_no_sense_is_refused() {
    let malformed: [fn(&mut Program); 18] = [
        |it| it.constructors[SUC.index()].fields.clear(),
        |it| it.constructors.last_mut().unwrap().data = BOOL,
        |it| it.constructors.last_mut().unwrap().data = DataId::new(9),
        |it| it.definitions[FIRST + 1].groups[0] = GroupId(7),
        |it| it.definitions[LAST].groups.push(GroupId(7)),
        |it| it.definitions[LAST].contract.ensures[0].variables.clear(),
        |it| it.definitions[LAST].contract.ensures[0].variables.push(Local::new(9)),
        |it| it.definitions[LAST].contract.ensures[0].facts[0].0 = Size::Of(Local::new(9)),
        |it| {
            set_body(it, STEP, zero().kind);
            continuation(it).params.clear();
        },
        |it| {
            set_body(it, STEP, zero().kind);
            let params = &mut continuation(it).params;
            params.push(params[0].clone());
        },
        |it| set_body(it, LAST, ExprKind::Local(Local::new(9))),
        |it| set_body(it, LAST, ExprKind::Build(Tag::Con(ConId::new(99)), Vec::new())),
        |it| set_body(it, LAST, ExprKind::Build(Tag::Tuple(2), Vec::new())),
        |it| set_body(it, LAST, ExprKind::Call(Callee::Continuation(Local::new(0)), Vec::new())),
        |it| {
            let hides_x = vec![(Pattern::Var(Local::new(0)), zero())];
            set_body(it, LAST, ExprKind::Case(Box::new(zero()), hides_x));
        },
        |it| {
            let args = vec![Argument::Value(zero())];
            set_body(it, FIRST + 1, ExprKind::Call(Callee::Definition(DefId::new(FIRST)), args));
        },
        |it| {
            let proved = ExprKind::By(Box::new(zero()), Vec::new()).at((0, 0));
            set_body(it, LAST, ExprKind::By(Box::new(proved), Vec::new()));
        },
        |it| it.definitions[LAST].contract.result = Type::Var(0),
    ];
    let out_of_order: [fn(&mut Program); 3] = [
        |it| set_body(it, LAST, hypothesis(0, LAST)),
        |it| set_body(it, FIRST, hypothesis(0, 99)),
        |it| {
            it.definitions[LAST].inductions.push(2);
            set_body(it, LAST, hypothesis(2, LAST));
        },
    ];
    let program = read(&Source::new("test.ind", TEXT)).unwrap();
    assert!(check(program.clone()).is_ok());
    for (rule, damages) in [(Rule::Malformed, &malformed[..]), (Rule::Order, &out_of_order)] {
        for (number, damage) in damages.iter().enumerate() {
            let mut damaged = program.clone();
            damage(&mut damaged);
            assert_eq!(check(damaged).err().map(|it| it.rule), Some(rule), "number {number}");
        }
    }
}

#[test]
fn a_wrong_definition_is_refused_whichever_were_checked_ahead() {
    let mut program = read(&Source::new("test.ind", TEXT)).unwrap();
    set_body(&mut program, LAST, hypothesis(0, LAST));
    for ahead in [&[][..], &[STEP, FIRST], &[LAST], &[LAST, LAST, STEP]] {
        let verdict = check_ahead(program.clone(), |check_one| {
            for &index in ahead {
                check_one(DefId::new(index));
            }
        });
        assert_eq!(verdict.err().map(|it| it.rule), Some(Rule::Order), "{ahead:?}");
    }
}
