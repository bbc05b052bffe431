//! Runs a core program with nothing erased, and checks as it goes all that the kernel claims of it.
//!
//! So a run need not loop to show a fault: it is enough that one hypothesis gets an argument that is
//! not smaller, that one promise is broken, or that one value is used at the wrong type. A type
//! variable counts as a new type at each call of its continuation.

use std::rc::Rc;

use crate::syntax::*;

pub const MOST_STEPS: usize = 200_000;
/// No call here is a jump, so a loop is calls that nest for ever.
const MOST_NESTED: usize = 5_000;

#[derive(Debug, PartialEq)]
pub enum Failure {
    WrongType,
    NoMatch,
    BoundAsValue,
    NotSmaller,
    Precondition,
    Promise,
    Loop,
    /// Not a fault: a few nested calls can take very many steps, or pass a machine word.
    TooLarge,
}

type Run<T> = Result<T, Failure>;
type Env<'p> = Vec<(Name, Value<'p>)>;

#[derive(Clone)]
pub enum Value<'p> {
    Number(u64),
    Built(Name, Rc<[Value<'p>]>),
    Bound(Rc<Value<'p>>),
    /// A value of a continuation's type variable, as the continuation sees it: it can only be given
    /// back, and only to the call that it came from (Morris, *Types are not Sets*, 1973).
    Sealed(Seal, Rc<Value<'p>>),
    /// A function, and the arguments that it has so far.
    Function(Rc<Function<'p>>, Vec<Value<'p>>),
}

pub enum Function<'p> {
    Lambda(&'p [Name], &'p Expr, Env<'p>, Frame<'p>),
    /// As a hypothesis, with the position that must get smaller and the size that it had.
    Definition(usize, Option<(usize, u64)>),
    /// A lambda under its contract, with the parameters that the facts of that may mention.
    Continuation(&'p Contract, Env<'p>, Value<'p>),
}

/// A type variable, and the step at which its continuation was called.
type Seal = (Name, usize);

/// The arguments of the definition that is running.
type Frame<'p> = Rc<[Value<'p>]>;

fn function<'p>(function: Function<'p>, given: &[Value<'p>]) -> Value<'p> {
    Value::Function(Rc::new(function), given.to_vec())
}

impl Value<'_> {
    fn number(&self) -> Run<u64> {
        if let Value::Number(number) = self { Ok(*number) } else { Err(Failure::WrongType) }
    }

    /// The value as `unravel run` prints it, if it has the type.
    pub fn show(&self, ty: &Type) -> Run<String> {
        let (head, fields) = match self {
            Value::Number(number) if *ty == NAT => return Ok(number.to_string()),
            Value::Function(..) if ty.as_arrow().is_some() => return Ok("<function>".into()),
            Value::Built(head, fields) => (*head, fields),
            _ => return Err(Failure::WrongType),
        };
        let found = ty.constructors().into_iter().find(|(own, _)| *own == head);
        let (_, types) = found.ok_or(Failure::WrongType)?;
        let parts = fields.iter().zip(&types).map(|(field, ty)| field.show(ty));
        let parts: Vec<String> = parts.collect::<Run<_>>()?;
        Ok(match head {
            "Nil" => "[]".into(),
            "Cons" if parts[1] == "[]" => format!("[{}]", parts[0]),
            "Cons" => format!("[{}, {}", parts[0], &parts[1][1..]),
            "," => format!("({})", parts.join(", ")),
            _ => parts.iter().fold(head.to_owned(), |text, part| {
                let bracketed = part.contains(' ') && part.starts_with(char::is_uppercase);
                if bracketed { format!("{text} ({part})") } else { format!("{text} {part}") }
            }),
        })
    }
}

fn lookup<'p>(env: &Env<'p>, name: Name) -> Value<'p> {
    env.iter().rfind(|(own, _)| *own == name).expect("programs are well scoped").1.clone()
}

/// Whether a contract has the variable inside a list, a function or the like, where no seal is put.
fn is_inside_a_type(name: Name, contract: &Contract) -> bool {
    fn mentions(ty: &Type, name: Name) -> bool {
        match ty {
            Type::Variable(own) => *own == name,
            Type::Applied(_, args) => args.iter().any(|arg| mentions(arg, name)),
        }
    }
    let is_around = |ty: &Type| matches!(ty, Type::Applied(..)) && mentions(ty, name);
    is_around(&contract.result)
        || contract.params.iter().any(|(_, sort)| matches!(sort, Sort::Value(ty) if is_around(ty)))
}

fn operate<'p>(operator: Name, a: u64, b: u64) -> Run<Value<'p>> {
    let number = |result: Option<u64>| result.map(Value::Number).ok_or(Failure::TooLarge);
    let holds = match operator {
        "+" => return number(a.checked_add(b)),
        "-" => return number(Some(a.saturating_sub(b))),
        "*" => return number(a.checked_mul(b)),
        "`div`" => return number(Some(a.checked_div(b).unwrap_or(0))),
        "`mod`" => return number(Some(a.checked_rem(b).unwrap_or(a))),
        "<" => a < b,
        "<=" => a <= b,
        "==" => a == b,
        "/=" => a != b,
        ">=" => a >= b,
        ">" => a > b,
        _ => unreachable!("there is no `{operator}`"),
    };
    Ok(Value::Built(if holds { "True" } else { "False" }, Rc::new([])))
}

fn matches<'p>(pattern: &Pattern, value: &Value<'p>, env: &mut Env<'p>) -> Run<bool> {
    const FAMILIES: [[Name; 2]; 4] =
        [["False", "True"], ["Nil", "Cons"], ["Nothing", "Just"], ["Leaf", "Node"]];
    if let Pattern::Variable(name) | Pattern::As(name, _) = pattern {
        env.push((name, value.clone()));
    }
    match (pattern, value) {
        (Pattern::Variable(_), _) => Ok(true),
        (Pattern::As(_, inner), _) => matches(inner, value, env),
        (Pattern::Literal(number), _) => Ok(value.number()? == *number),
        (Pattern::Build("Suc", inner), _) => match value.number()?.checked_sub(1) {
            Some(less) => matches(&inner[0], &Value::Number(less), env),
            None => Ok(false),
        },
        (Pattern::Build(head, parts), Value::Built(own, fields)) if head == own => {
            for (part, field) in parts.iter().zip(&**fields) {
                if !matches(part, field, env)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        (Pattern::Build(head, _), Value::Built(own, _))
            if FAMILIES.iter().any(|family| family.contains(head) && family.contains(own)) =>
        {
            Ok(false)
        }
        (Pattern::Build(..), _) => Err(Failure::WrongType),
    }
}

pub struct Interpreter<'p> {
    definitions: &'p [Definition],
    steps: usize,
    nested: usize,
}

impl<'p> Interpreter<'p> {
    /// The value of a definition with no parameters.
    pub fn constant(definitions: &'p [Definition], id: usize) -> Run<Value<'p>> {
        let mut interpreter = Interpreter { definitions, steps: 0, nested: 0 };
        interpreter.apply(function(Function::Definition(id, None), &[]), Vec::new())
    }

    fn step(&mut self) -> Run<()> {
        self.steps += 1;
        if self.steps < MOST_STEPS { Ok(()) } else { Err(Failure::TooLarge) }
    }

    fn size_of(&mut self, value: &Value) -> Run<u64> {
        self.step()?;
        match value {
            Value::Number(number) => Ok(*number),
            Value::Bound(inner) | Value::Sealed(_, inner) => self.size_of(inner),
            Value::Function(..) => Ok(0),
            Value::Built(_, fields) => {
                let mut size = u64::from(!fields.is_empty());
                for field in &**fields {
                    size = size.checked_add(self.size_of(field)?).ok_or(Failure::TooLarge)?;
                }
                Ok(size)
            }
        }
    }

    /// The value that a fact or a bound speaks of.
    fn measure(&mut self, size: &Size, env: &Env<'p>) -> Run<Value<'p>> {
        match size {
            Size::Of(name) => Ok(match lookup(env, name) {
                Value::Bound(inner) => (*inner).clone(),
                value => value,
            }),
            Size::Literal(number) => Ok(Value::Number(*number)),
            Size::Arithmetic(operator, sides) => self.on_sizes(&sides[0], operator, &sides[1], env),
            Size::Norm(id, name) => {
                let argument = self.measure(&Size::Of(name), env)?;
                self.apply(function(Function::Definition(*id, None), &[]), vec![argument])
            }
        }
    }

    fn on_sizes(&mut self, a: &Size, operator: Name, b: &Size, env: &Env<'p>) -> Run<Value<'p>> {
        let (a, b) = (self.measure(a, env)?, self.measure(b, env)?);
        operate(operator, self.size_of(&a)?, self.size_of(&b)?)
    }

    fn require(&mut self, Fact(a, relation, b): &Fact, env: &Env<'p>, failure: Failure) -> Run<()> {
        let holds = matches!(self.on_sizes(a, relation, b, env)?, Value::Built("True", _));
        if holds { Ok(()) } else { Err(failure) }
    }

    /// Runs `body` between the checks of its contract. `env` gets the parameters.
    fn under(
        &mut self,
        contract: &'p Contract,
        mut env: Env<'p>,
        args: &[Value<'p>],
        body: impl FnOnce(&mut Self, &Env<'p>) -> Run<Value<'p>>,
    ) -> Run<Value<'p>> {
        for ((name, sort), arg) in contract.params.iter().zip(args) {
            let value = match (sort, arg) {
                (Sort::Bound(None), _) => Value::Bound(Rc::new(Value::Number(self.size_of(arg)?))),
                (Sort::Continuation(inner), _) => {
                    function(Function::Continuation(inner, env.clone(), arg.clone()), &[])
                }
                _ => arg.clone(),
            };
            env.push((name, value));
        }
        for fact in &contract.requires {
            self.require(fact, &env, Failure::Precondition)?;
        }
        let result = body(self, &env)?;
        for (pattern, fact) in &contract.ensures {
            let mut env = env.clone();
            if matches(pattern, &result, &mut env)? {
                self.require(fact, &env, Failure::Promise)?;
            }
        }
        Ok(result)
    }

    fn apply(&mut self, head: Value<'p>, more: Vec<Value<'p>>) -> Run<Value<'p>> {
        let Value::Function(function, mut args) = head else { return Err(Failure::WrongType) };
        args.extend(more);
        let arity = match &*function {
            Function::Lambda(params, ..) => params.len(),
            Function::Definition(id, _) => self.definitions[*id].contract.params.len(),
            Function::Continuation(contract, ..) => contract.params.len(),
        };
        if args.len() < arity {
            return Ok(Value::Function(function, args));
        }
        self.nested += 1;
        let result = if self.nested < MOST_NESTED {
            self.enter(&function, args)
        } else {
            Err(Failure::Loop)
        };
        self.nested -= 1;
        result
    }

    fn enter(&mut self, function: &Function<'p>, args: Vec<Value<'p>>) -> Run<Value<'p>> {
        match function {
            Function::Lambda(params, body, env, frame) => {
                let mut env = env.clone();
                env.extend(params.iter().copied().zip(args));
                self.eval(body, &env, frame)
            }
            Function::Definition(id, limit) => {
                if let Some((position, old)) = *limit
                    && self.size_of(&args[position])? >= old
                {
                    return Err(Failure::NotSmaller);
                }
                let Definition { contract, body, .. } = &self.definitions[*id];
                let frame = Frame::from(args);
                self.under(contract, Env::new(), &frame, |this, env| this.eval(body, env, &frame))
            }
            Function::Continuation(contract, env, lambda) => {
                self.under(contract, env.clone(), &args, |this, _| {
                    this.call_sealed(contract, lambda, &args)
                })
            }
        }
    }

    fn call_sealed(
        &mut self,
        contract: &Contract,
        lambda: &Value<'p>,
        args: &[Value<'p>],
    ) -> Run<Value<'p>> {
        self.step()?;
        let call = self.steps;
        let seal = |ty: &Type| match ty {
            Type::Variable(name) if !is_inside_a_type(name, contract) => Some((*name, call)),
            _ => None,
        };
        let mut sealed = Vec::new();
        for ((_, sort), arg) in contract.params.iter().zip(args) {
            let Sort::Value(ty) = sort else { return Err(Failure::WrongType) };
            sealed.push(match seal(ty) {
                Some(seal) => Value::Sealed(seal, Rc::new(arg.clone())),
                None => arg.clone(),
            });
        }
        match (seal(&contract.result), self.apply(lambda.clone(), sealed)?) {
            (None, result) => Ok(result),
            (Some(ours), Value::Sealed(seal, inner)) if seal == ours => Ok((*inner).clone()),
            (Some(_), _) => Err(Failure::WrongType),
        }
    }

    fn eval(&mut self, expr: &'p Expr, env: &Env<'p>, frame: &Frame<'p>) -> Run<Value<'p>> {
        self.step()?;
        let mut all = |exprs: &'p [Expr]| -> Run<Vec<Value<'p>>> {
            exprs.iter().map(|expr| self.eval(expr, env, frame)).collect()
        };
        match expr {
            Expr::Variable(name) => match lookup(env, name) {
                Value::Bound(_) => Err(Failure::BoundAsValue),
                value => Ok(value),
            },
            Expr::Literal(number) => Ok(Value::Number(*number)),
            Expr::Build("Suc", less) => operate("+", all(less)?[0].number()?, 1),
            Expr::Build(head, fields) => Ok(Value::Built(head, all(fields)?.into())),
            Expr::Operation(operator, sides) => {
                let sides = all(&**sides)?;
                operate(operator, sides[0].number()?, sides[1].number()?)
            }
            Expr::Call(callee, args) => {
                let args = all(args)?;
                let head = match *callee {
                    Callee::Definition { id, shared } => {
                        function(Function::Definition(id, None), &frame[..shared])
                    }
                    Callee::Hypothesis { id, position, .. } => {
                        let limit = Some((position, self.size_of(&frame[position])?));
                        function(Function::Definition(id, limit), &frame[..position])
                    }
                    Callee::Continuation(name) => lookup(env, name),
                };
                self.apply(head, args)
            }
            Expr::Bound(size) => Ok(Value::Bound(Rc::new(self.measure(size, env)?))),
            Expr::Apply(head, arg) => {
                let (head, arg) = (self.eval(head, env, frame)?, self.eval(arg, env, frame)?);
                self.apply(head, vec![arg])
            }
            Expr::Lambda(params, body) => {
                Ok(function(Function::Lambda(params, body, env.clone(), frame.clone()), &[]))
            }
            Expr::Case(scrutinee, alternatives) => {
                let value = self.eval(scrutinee, env, frame)?;
                for (pattern, body) in alternatives {
                    let mut env = env.clone();
                    if matches(pattern, &value, &mut env)? {
                        return self.eval(body, &env, frame);
                    }
                }
                Err(Failure::NoMatch)
            }
            Expr::By(inner, _) => self.eval(inner, env, frame),
        }
    }
}
