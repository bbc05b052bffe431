//! Rocq names for the program's own, and for what the export adds.
//!
//! A name is kept unless Rocq would refuse it. Then a character that it does not know is written
//! as its code point, and `_` is added until the name is free. Types choose first, then
//! constructors, then functions. A library name that the program takes is written in full.

use std::cell::RefCell;

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{ConId, DataId, FunId, FunctionKind, Program};

use crate::rocq::words::{KEYWORDS, is_tactic_word, spell};

/// A size function and a case of an induction are named when they are first needed, which may be
/// inside the scope of any variable. So no variable starts as they do.
pub const SIZE_PREFIX: &str = "size_of_";
pub const CASE_PREFIX: &str = "case_";

/// What a variable may not be called: the library's constructors, which a pattern would read as such.
const NOT_VARIABLES: &str = "nil cons pair left right inl inr inleft inright exist exist2 existT \
    existT2 or_introl or_intror ex_intro ex_intro2 le_n le_S inhabits identity_refl \
    refl_equal refl_id eq_true_intro is_eq_true";

/// The library names that generated text uses, by their modules. It can use no others.
const LIBRARY: [(&str, &str); 6] = [
    ("Datatypes", "nat bool list option unit S Some None true false tt negb app"),
    ("Logic", "True False I conj proj1 proj2 eq_refl eq_trans"),
    ("Lambdas", "with_lambdas"),
    ("Instances", "sound sound_by needs whole applied_to solution_with Source"),
    ("Wf_nat", "lt_wf_ind"),
    (
        "Unravel",
        "call_tree Ret Call Bind Fun inlined Enter agrees call_ends ends_ret ends_call ends_after \
         ends_inline ends_bind ends_known ends_calculated ends_plain ends_unfold ends_fun \
         ends_curried promised solve solve_gives solve_promised solution equation no_lambdas \
         no_calls eqb_fact neqb_fact ltb_fact leb_fact run_tree each_call by_calls given_call \
         given_known given_bind given_fun naming power_lt power_le joined \
         ends_joined",
    ),
];

pub struct Names {
    data: HashMap<DataId, String>,
    constructors: HashMap<ConId, String>,
    functions: RefCell<HashMap<FunId, String>>,
    /// The keywords, and all that the file declares.
    taken: RefCell<HashSet<String>>,
    modules: HashMap<&'static str, &'static str>,
}

impl Names {
    /// Names the user's types and these functions.
    pub fn new(program: &Program, functions: &[FunId]) -> Names {
        let module =
            |(module, names): (_, &'static str)| names.split(' ').map(move |it| (it, module));
        let mut names = Names {
            data: HashMap::new(),
            constructors: HashMap::new(),
            functions: RefCell::default(),
            taken: RefCell::new(KEYWORDS.split(' ').map(str::to_owned).collect()),
            modules: LIBRARY.into_iter().flat_map(module).collect(),
        };
        let types: Vec<DataId> =
            (0..program.data.len() as u32).map(DataId).filter(|data| !data.in_prelude()).collect();
        // Rocq declares these with each type.
        let schemes = |id: &DataId| {
            ["rect", "ind", "rec", "sind"].map(|it| format!("{}_{it}", program[*id].name))
        };
        names.taken.get_mut().extend(types.iter().flat_map(schemes));
        let constructors: Vec<ConId> =
            types.iter().flat_map(|&data| program[data].constructors.iter().copied()).collect();
        let (prelude, mut own): (Vec<FunId>, Vec<FunId>) =
            functions.iter().partition(|&&id| program.in_prelude(id));
        own.sort_by_key(|&id| program[id].kind != FunctionKind::Declared);
        let own_names: Vec<String> = own.iter().map(|&id| own_name(program, id)).collect();
        let wanted = (types.iter().map(|&id| program[id].name.as_str()))
            .chain(constructors.iter().map(|&id| program[id].name.as_str()))
            .chain(own_names.iter().map(String::as_str))
            .chain(prelude.iter().map(|&id| program.bare_name(id)));
        // Names that can stay go first, so that a changed name never displaces one of them.
        let kept: Vec<(&str, bool)> = wanted
            .map(|name| (name, spell(name) == name && names.taken.get_mut().insert(name.into())))
            .collect();
        let given: Vec<String> = kept
            .into_iter()
            .map(|(name, kept)| if kept { name.to_owned() } else { names.global(name) })
            .collect();
        let mut given = given.into_iter();
        names.data.extend(types.into_iter().zip(&mut given));
        names.constructors.extend(constructors.into_iter().zip(&mut given));
        names.functions.get_mut().extend(own.into_iter().chain(prelude).zip(given));
        names
    }

    /// Names a function that the export turns out to need.
    pub fn add_function(&self, id: FunId, wanted: &str) {
        self.functions.borrow_mut().insert(id, self.global(wanted));
    }

    /// Takes a name for a new declaration.
    pub fn global(&self, wanted: &str) -> String {
        let name = self.unused(wanted);
        self.taken.borrow_mut().insert(name.clone());
        name
    }

    /// A name that nothing has so far.
    pub fn unused(&self, wanted: &str) -> String {
        let mut name = spell(wanted);
        while self.taken.borrow().contains(&name) {
            name.push('_');
        }
        name
    }

    /// Whether a variable may have this name, which is spelled as Rocq can read it.
    pub fn suits_variable(&self, name: &str) -> bool {
        !self.taken.borrow().contains(name)
            && !self.modules.contains_key(name)
            && !is_tactic_word(name)
            && !NOT_VARIABLES.split(' ').any(|word| word == name)
    }

    pub fn library(&self, name: &str) -> String {
        let module = self.modules[name];
        if self.taken.borrow().contains(name) { format!("{module}.{name}") } else { name.into() }
    }

    pub fn data(&self, data: DataId) -> String {
        match data {
            DataId::NAT => self.library("nat"),
            DataId::BOOL => self.library("bool"),
            DataId::LIST => self.library("list"),
            DataId::MAYBE => self.library("option"),
            _ => self.data[&data].clone(),
        }
    }

    /// Numbers and lists have notations instead.
    pub fn constructor(&self, id: ConId) -> String {
        match id {
            ConId::SUC => self.library("S"),
            ConId::TRUE => self.library("true"),
            ConId::FALSE => self.library("false"),
            ConId::JUST => self.library("Some"),
            ConId::NOTHING => self.library("None"),
            _ => self.constructors[&id].clone(),
        }
    }

    /// `++` is Rocq's own.
    pub fn function(&self, id: FunId) -> String {
        if id == FunId::APPEND { self.library("app") } else { self.stem(id) }
    }

    /// What the names of a function's lemmas start with.
    pub fn stem(&self, id: FunId) -> String {
        self.functions.borrow()[&id].clone()
    }
}

/// `go` in `digits` is `digits_go`, and `==` on lists `List_equal`.
fn own_name(program: &Program, id: FunId) -> String {
    match program[id].kind {
        FunctionKind::Local { parent, .. } => {
            format!("{}_{}", program[parent].name, program[id].name)
        }
        _ => program[id].name.replace('.', "_"),
    }
}
