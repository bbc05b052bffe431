//! The functions of the prelude that Rocq's standard library has too.
//!
//! A recursive one is defined as the library's, and its row proves that this equals its body. Any
//! other keeps its own definition, and its row proves that this equals the library's.

use unravel_lang::program::{FunId, Program};

/// The function's name, the library's term, and the proof. `$1` is the first parameter.
const TABLE: &[(&str, &str, &str)] = &[
    ("_append", "$1 ++ $2", "destruct $1; reflexivity"),
    ("not", "Datatypes.negb $1", "reflexivity"),
    ("min", "Nat.min $1 $2", "change ($1 - ($1 - $2) = Nat.min $1 $2); lia"),
    ("max", "Nat.max $1 $2", "change ($1 + ($2 - $1) = Nat.max $1 $2); lia"),
    ("pred", "Nat.pred $1", "exact (Nat.sub_1_r $1)"),
    ("fst", "Datatypes.fst $1", "reflexivity"),
    ("snd", "Datatypes.snd $1", "reflexivity"),
    ("length", "Datatypes.length $1", "destruct $1; reflexivity"),
    ("map", "List.map $1 $2", "destruct $2; reflexivity"),
    ("filter", "List.filter $1 $2", "destruct $2; reflexivity"),
    ("foldr", "List.fold_right $1 $2 $3", "destruct $3; reflexivity"),
    ("foldl", "List.fold_left $1 $3 $2", "destruct $3; reflexivity"),
    ("_reverseOnto", "List.rev_append $1 $2", "destruct $1; reflexivity"),
    ("reverse", "List.rev $1", "symmetry; exact (List.rev_alt $1)"),
    ("take", "List.firstn $1 $2", "destruct $1, $2; reflexivity"),
    ("drop", "List.skipn $1 $2", "destruct $1, $2; reflexivity"),
    ("div", "Nat.div $1 $2", "reflexivity"),
    ("mod", "Nat.modulo $1 $2", "reflexivity"),
    ("concatMap", "List.flat_map $1 $2", "destruct $2; reflexivity"),
    ("concat", "List.concat $1", "destruct $1; reflexivity"),
    ("any", "List.existsb $1 $2", "destruct $2; reflexivity"),
    ("all", "List.forallb $1 $2", "destruct $2; reflexivity"),
    ("zip", "List.combine $1 $2", "destruct $1, $2; reflexivity"),
    ("unzip", "List.split $1", "destruct $1 as [| [] ?]; reflexivity"),
    ("partition", "List.partition $1 $2", "destruct $2; reflexivity"),
    ("replicate", "List.repeat $2 $1", "destruct $1; reflexivity"),
    ("_countUp", "List.seq $2 $1", "destruct $1; reflexivity"),
    ("sum", "List.list_sum $1", "destruct $1; reflexivity"),
];

pub struct Counterpart {
    term: &'static str,
    proof: &'static str,
}

impl Counterpart {
    pub fn of(program: &Program, id: FunId) -> Option<Counterpart> {
        let row = TABLE.iter().find(|row| program.in_prelude(id) && program[id].name == row.0);
        row.map(|&(_, term, proof)| Counterpart { term, proof })
    }

    pub fn term(&self, params: &[String]) -> String {
        fill(self.term, params)
    }

    pub fn proof(&self, params: &[String]) -> String {
        fill(self.proof, params) + "."
    }
}

fn fill(template: &str, params: &[String]) -> String {
    let numbered = (1..).zip(params);
    numbered.fold(template.into(), |text, (number, name)| text.replace(&format!("${number}"), name))
}
