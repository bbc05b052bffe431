//! A match whose coverage is exponentially hard to decide.

use crate::text::joined;

/// Says that of `holes + 1` pigeons one has no hole or two share one, which takes long to see.
pub fn pigeons(name: &str, holes: usize) -> String {
    let cells = (holes + 1) * holes;
    let clause = |asks: &dyn Fn(usize) -> bool, truth: &str| {
        format!(
            "{name} {} = 0\n",
            joined(cells, " ", |at| if asks(at) { truth } else { "_" }.into())
        )
    };
    let homeless = joined(holes + 1, "", |pigeon| clause(&|at| at / holes == pigeon, "False"));
    let pairs = (0..cells).flat_map(|a| (a % holes..a).step_by(holes).map(move |b| [a, b]));
    let shared: String = pairs.map(|pair| clause(&|at| pair.contains(&at), "True")).collect();
    format!("{name} : {}Nat\n{homeless}{shared}", "Bool -> ".repeat(cells))
}
