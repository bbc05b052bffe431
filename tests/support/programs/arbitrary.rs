//! Random programs that are well typed and exhaustive, and may or may not terminate.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Ty {
    Nat,
    Bool,
    List,
    Pair,
    Shape,
    Function,
}

const TYPES: [Ty; 8] =
    [Ty::Nat, Ty::Nat, Ty::Nat, Ty::Bool, Ty::List, Ty::Pair, Ty::Shape, Ty::Function];

const SHAPE: &str = "data Shape = A | B | C Nat | D Shape Shape | E Bool Nat Shape | F\n";

impl Ty {
    fn text(self) -> &'static str {
        match self {
            Ty::Nat => "Nat",
            Ty::Bool => "Bool",
            Ty::List => "List Nat",
            Ty::Pair => "(Nat, Bool)",
            Ty::Shape => "Shape",
            Ty::Function => "(Nat -> Nat)",
        }
    }

    /// Each way to build a value, with `#` for each part. They serve as patterns too.
    fn forms(self) -> &'static [(&'static str, &'static [Ty])] {
        use Ty::*;
        match self {
            Nat => &[("0", &[]), ("1", &[]), ("3", &[]), ("(Suc #)", &[Nat])],
            Bool => &[("True", &[]), ("False", &[])],
            List => &[("[]", &[]), ("(# :: #)", &[Nat, List]), ("[#, #]", &[Nat, Nat])],
            Pair => &[("(#, #)", &[Nat, Bool])],
            Shape => &[
                ("A", &[]),
                ("B", &[]),
                ("F", &[]),
                ("(C #)", &[Nat]),
                ("(D # #)", &[Shape, Shape]),
                ("(E # # #)", &[Bool, Nat, Shape]),
            ],
            Function => &[],
        }
    }

    fn operations(self) -> &'static [(&'static str, &'static [Ty])] {
        use Ty::*;
        match self {
            Nat => &[
                ("(# + #)", &[Nat, Nat]),
                ("(# - #)", &[Nat, Nat]),
                ("(# * #)", &[Nat, Nat]),
                ("(# `div` #)", &[Nat, Nat]),
                ("(# `mod` #)", &[Nat, Nat]),
                ("(# - 9223372036854775806 + 9223372036854775806)", &[Nat]),
                ("(# #)", &[Function, Nat]),
                ("(fst (#, #) #)", &[Function, Shape, Nat]),
            ],
            Bool => &[
                ("(# == #)", &[Nat, Nat]),
                ("(# /= #)", &[Nat, Nat]),
                ("(# < #)", &[Nat, Nat]),
                ("(# <= #)", &[Nat, Nat]),
                ("(# > #)", &[Nat, Nat]),
                ("(# >= #)", &[Nat, Nat]),
                ("(# == #)", &[Shape, Shape]),
                ("(# && #)", &[Bool, Bool]),
                ("(# || #)", &[Bool, Bool]),
            ],
            List => &[("(map # #)", &[Function, List]), ("(# ++ #)", &[List, List])],
            Function => &[("((-) #)", &[Nat]), ("(max #)", &[Nat]), ("Suc", &[])],
            Pair | Shape => self.forms(),
        }
    }
}

pub struct Generator {
    random: Rng,
    /// The parameters and the result of `f0`, `f1` and so on.
    functions: Vec<(Vec<Ty>, Ty)>,
    /// The types of `x0`, `x1` and so on.
    variables: Vec<Ty>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { random: Rng::with_seed(seed), functions: Vec::new(), variables: Vec::new() }
    }

    pub fn ty(&mut self) -> Ty {
        TYPES[self.random.usize(..TYPES.len())]
    }

    pub fn program(&mut self) -> String {
        let count = self.random.usize(1..4);
        let signature = |_| ((0..self.random.u8(..5)).map(|_| self.ty()).collect(), self.ty());
        self.functions = (0..count).map(signature).collect();
        let mut text = SHAPE.to_owned();
        for (index, (params, result)) in self.functions.clone().into_iter().enumerate() {
            let types: Vec<_> = params.iter().chain([&result]).map(|ty| ty.text()).collect();
            text += &format!("f{index} : {}\n", types.join(" -> "));
            for later in (0..self.random.usize(1..4)).rev() {
                let patterns: Vec<_> = params.iter().map(|&ty| self.pattern(ty, later)).collect();
                text += &format!("f{index} {} = {}\n", patterns.join(" "), self.expr(result, 3));
                self.variables.clear();
            }
        }
        text
    }

    fn bind(&mut self, ty: Ty) -> String {
        self.variables.push(ty);
        format!("x{}", self.variables.len() - 1)
    }

    fn fill(
        &mut self,
        forms: &[(&str, &[Ty])],
        mut part: impl FnMut(&mut Self, Ty) -> String,
    ) -> String {
        let (text, parts) = forms[self.random.usize(..forms.len())];
        parts.iter().fold(text.to_owned(), |text, &ty| text.replacen('#', &part(self, ty), 1))
    }

    /// At depth 0, a pattern that cannot fail.
    fn pattern(&mut self, ty: Ty, depth: usize) -> String {
        if depth == 0 || ty == Ty::Function || self.random.u8(..4) == 0 {
            return self.bind(ty);
        }
        let alias = if self.random.u8(..4) == 0 { self.bind(ty) + "@" } else { String::new() };
        alias + &self.fill(ty.forms(), |this, ty| this.pattern(ty, depth - 1))
    }

    pub fn expr(&mut self, ty: Ty, depth: usize) -> String {
        let outer = self.variables.len();
        let part = |this: &mut Self, ty| this.expr(ty, depth.saturating_sub(1));
        let text = match if depth == 0 { 0 } else { self.random.u8(..10) } {
            0 | 1 => {
                let fitting: Vec<_> = (0..outer).filter(|&at| self.variables[at] == ty).collect();
                match self.random.choice(fitting) {
                    Some(index) => format!("x{index}"),
                    None if ty == Ty::Function => "pred".to_owned(),
                    None => self.fill(ty.forms(), part),
                }
            }
            2 if ty == Ty::Function => {
                format!("(\\{} -> {})", self.bind(Ty::Nat), part(self, Ty::Nat))
            }
            2 => self.fill(ty.forms(), part),
            3 | 4 => self.fill(ty.operations(), part),
            5 => self.fill(&[("(if # then # else #)", &[Ty::Bool, ty, ty])], part),
            6 => {
                let matched = self.ty();
                let scrutinee = part(self, matched);
                let alternatives = (0..self.random.usize(1..9)).rev().map(|later| {
                    self.variables.truncate(outer);
                    format!("{} -> {}", self.pattern(matched, later.min(2)), part(self, ty))
                });
                format!(
                    "(case {scrutinee} of {{ {} }})",
                    alternatives.collect::<Vec<_>>().join("; ")
                )
            }
            _ => {
                let index = self.random.usize(..self.functions.len());
                let (params, result) = self.functions[index].clone();
                let args: Vec<_> = params.into_iter().map(|ty| part(self, ty)).collect();
                let call = format!("(f{index} {})", args.join(" "));
                if result == ty {
                    call
                } else {
                    format!("(let {} = {call} in {})", self.bind(result), part(self, ty))
                }
            }
        };
        self.variables.truncate(outer);
        text
    }
}
