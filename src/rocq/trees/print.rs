//! Prints a call tree.

use super::tree::{Lambda, Tree};
use crate::rocq::print::{APPLICATION, ATOM, Scope, Text, follow, hang};
use crate::rocq::terms::{Term, Var};

/// How a component's trees speak of it. A tree that makes no recursive call needs neither.
#[derive(Clone, Copy, Default)]
pub struct Own<'a> {
    /// The name for the calls of each unit.
    pub constructors: &'a [String],
    /// A binder for each of its functions.
    pub functions: &'a str,
}

impl Tree {
    pub fn print(&self, scope: &Scope, own: Own) -> Text {
        let name = |name| scope.names.library(name);
        let then = |lead: String, var: &Var, rest: &Tree| {
            let text = match rest {
                Tree::Ret(Term::Var(result)) if result == var => format!("{lead} {}", name("Ret")),
                _ => {
                    let mut inner = scope.clone();
                    let binder = format!("{} : {}", inner.bind(var), scope.ty(var.ty()).0);
                    format!("{lead} (fun {binder} =>\n{})", rest.print(&inner, own).0)
                }
            };
            Text(text, APPLICATION)
        };
        match self {
            Tree::Ret(value) => Text::apply(name("Ret"), [scope.term(value).at(ATOM)]),
            Tree::Call(call, var, rest) => {
                let args = [scope.type_args(&call.types), scope.args(&call.args)].concat();
                let made = Text::apply(own.constructors[call.unit].clone(), args);
                then(Text::apply(name("Call"), [made.at(ATOM)]).0, var, rest)
            }
            Tree::Bind(_, value, var, rest) => {
                then(Text::apply(name("Bind"), [scope.inferable(value).at(ATOM)]).0, var, rest)
            }
            Tree::Fun(Lambda { params, body, .. }, var, rest) => {
                let mut inner = scope.clone();
                for param in params {
                    inner.bind(param);
                }
                let mut text = body.print(&inner, own).0;
                for (at, param) in params.iter().enumerate().rev() {
                    let result = scope.ty(var.ty().after(at + 1)).at(ATOM);
                    let binder = inner.declare(std::slice::from_ref(param));
                    let end = if at > 0 { format!(" {}", name("Ret")) } else { String::new() };
                    let body = hang(&format!("\n{text}"), 2);
                    text = format!(
                        "{} {} {result} (fun{binder} =>{body}){end}",
                        name("Fun"),
                        name("I")
                    );
                }
                then(text, var, rest)
            }
            Tree::Join(Lambda { body, value, .. }, var, rest) => {
                let marked =
                    follow(&format!("(fun{} =>", own.functions), &scope.inferable(value).0, 2)
                        + ")";
                let parts = hang(&format!("\n{marked}\n{}", body.print(scope, own).at(ATOM)), 2);
                then(
                    format!("{} {}{parts}", name("joined"), scope.ty(var.ty()).at(ATOM)),
                    var,
                    rest,
                )
            }
            Tree::Look(.., rest) => rest.print(scope, own),
            Tree::Inlined(call, _, rest) => {
                let call = scope.inferable(&Term::Call(call.clone())).0;
                let marked = follow(&format!("(fun{} =>", own.functions), &call, 2);
                let rest = rest.print(scope, own).0;
                Text(format!("{} {marked}) (\n{rest})", name("inlined")), APPLICATION)
            }
            Tree::Match(it) => scope.choice(it, |scope, body| body.print(scope, own)),
        }
    }
}
