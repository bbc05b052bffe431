//! The numbers of a program's types, constructors and functions, and those that the prelude fixes.

pub type Name = smol_str::SmolStr;

macro_rules! id {
    ($id:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(DataId);
id!(ConId);
id!(FunId);

impl DataId {
    pub const NAT: DataId = DataId(0);
    pub const BOOL: DataId = DataId(1);
    pub const LIST: DataId = DataId(2);
    pub const MAYBE: DataId = DataId(3);

    pub fn in_prelude(self) -> bool {
        self <= DataId::MAYBE
    }
}

impl ConId {
    /// Never in an expression or a pattern, where it is the literal 0.
    pub const ZERO: ConId = ConId(0);
    pub const SUC: ConId = ConId(1);
    pub const FALSE: ConId = ConId(2);
    pub const TRUE: ConId = ConId(3);
    pub const NIL: ConId = ConId(4);
    pub const CONS: ConId = ConId(5);
    pub const NOTHING: ConId = ConId(6);
    pub const JUST: ConId = ConId(7);

    pub fn truth(holds: bool) -> ConId {
        if holds { ConId::TRUE } else { ConId::FALSE }
    }
}

/// The functions of the prelude that some syntax stands for.
impl FunId {
    /// The operator `++`.
    pub const APPEND: FunId = FunId(0);
    pub const NOT: FunId = FunId(1);
    pub(crate) const MAP: FunId = FunId(8);
    pub(crate) const FILTER: FunId = FunId(9);
    pub(crate) const DIV: FunId = FunId(17);
    pub(crate) const MOD: FunId = FunId(18);
    pub(crate) const OTHERWISE: FunId = FunId(19);
    /// `==` on numbers, as it is passed to a function that has `Eq a =>`.
    pub const EQUAL_NAT: FunId = FunId(20);
    pub(crate) const RANGE: FunId = FunId(21);
    pub(crate) const CONCAT_MAP: FunId = FunId(22);
}

/// Until its definition is lowered, a local function has a number from the other end.
impl FunId {
    pub(crate) fn local(index: usize) -> FunId {
        FunId(u32::MAX - index as u32)
    }

    pub(crate) fn as_local(self) -> Option<usize> {
        (self.0 > u32::MAX / 2).then(|| (u32::MAX - self.0) as usize)
    }
}
