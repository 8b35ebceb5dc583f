//! Calls, and the two functions that open scopes.

use std::ops::RangeInclusive;

use tensorlit_ast::rexl::{Argument, Call};
use tensorlit_base::{Code, Error, Result, Span, internal::quote};
use tensorlit_kind::Type;

use super::{Binder, Bound};
use crate::rexl::{
    functions::{FUNCTIONS, Function, MANY},
    literal,
    plan::{ForEach, Node},
    types,
};

#[derive(Clone, Copy)]
enum Callee {
    If,
    With,
    ForEach,
    Plain(&'static Function),
}

fn callees() -> impl Iterator<Item = (&'static str, Callee)> {
    let plain = FUNCTIONS.iter().map(|function| (function.name, Callee::Plain(function)));
    plain.chain([("If", Callee::If), ("With", Callee::With), ("ForEach", Callee::ForEach)])
}

impl<'s> Binder<'s, '_, '_> {
    pub(super) fn call(&mut self, call: &Call<'s>, span: Span) -> Result<Bound> {
        match callee(call, span)? {
            Callee::If => self.call_if(&call.arguments, span),
            Callee::With => self.with(&call.arguments),
            Callee::ForEach => self.for_each(&call.arguments, span),
            Callee::Plain(function) => {
                let operands =
                    self.bind_all(call.arguments.iter().map(|argument| &argument.value))?;
                self.operate(operands, 0, span, function.extends, &function.resolve)
            }
        }
    }

    fn with(&mut self, arguments: &[Argument<'s>]) -> Result<Bound> {
        let count = arguments.len() - 1;
        let mut values = Vec::with_capacity(count);
        for argument in &arguments[..count] {
            let bound = self.bind_unwalked(&argument.value)?;
            self.scopes.open(argument.name, bound.ty);
            values.push(bound.node);
        }
        let body = self.bind(&arguments[count].value)?;
        self.scopes.close(count);
        Ok(Bound { node: Node::With(values, Box::new(body.node)), ..body })
    }

    fn for_each(&mut self, arguments: &[Argument<'s>], span: Span) -> Result<Bound> {
        let count = arguments.len() - 1;
        let sources = self.bind_all(arguments[..count].iter().map(|argument| &argument.value))?;
        let sequences = self.open_items(sources, arguments)?;
        let Bound { node: body, ty: item_type, .. } = self.bind(&arguments[count].value)?;
        self.scopes.close(count);
        let ty = Type::sequence(item_type.clone());
        let node = Node::ForEach(Box::new(ForEach { sequences, body, item_type, span }));
        Ok(Bound { node, ty, span })
    }

    /// Opens a scope for the items of each source.
    fn open_items(&mut self, sources: Vec<Bound>, arguments: &[Argument<'s>]) -> Result<Vec<Node>> {
        let open = |(source, argument): (Bound, &Argument<'s>)| {
            let item = types::item_of(&source.ty, source.span)?;
            self.scopes.open(argument.name, item.clone());
            self.convert(source, &Type::sequence(item))
        };
        sources.into_iter().zip(arguments).map(open).collect()
    }
}

/// The function, if it takes this many arguments and these names.
fn callee(call: &Call<'_>, span: Span) -> Result<Callee> {
    let is_called =
        |name: &str| name.split('.').eq(call.path.iter().map(|part| literal::name(*part)));
    let (name, callee) =
        callees().find(|(name, _)| is_called(name)).ok_or_else(|| unknown(call))?;
    let count = call.arguments.len();
    let (arity, most_named) = match callee {
        Callee::Plain(function) => (function.arity.clone(), 0),
        Callee::If => (2..=MANY, 0),
        Callee::With | Callee::ForEach => (2..=MANY, count.saturating_sub(1)),
    };
    if !arity.contains(&count) {
        let message = format!("`{name}` takes {}, not {count}", describe(arity));
        return Err(Error::new(Code::Arity, message).at(span));
    }
    match call.arguments[most_named..].iter().find_map(|argument| argument.name) {
        Some(label) => {
            let message = format!("this argument of `{name}` cannot have a name");
            Err(Error::new(Code::Syntax, message).at(label.span()))
        }
        None => Ok(callee),
    }
}

fn describe(arity: RangeInclusive<usize>) -> String {
    match arity.into_inner() {
        (least, MANY) => format!("{least} or more arguments"),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}

#[cold]
fn unknown(call: &Call<'_>) -> Error {
    let name = call.path.iter().map(|part| part.text()).collect::<Vec<_>>().join(".");
    let mut known: Vec<_> = callees().map(|(name, _)| name).collect();
    known.sort_unstable();
    let help = match known.iter().find(|known| known.eq_ignore_ascii_case(&name)) {
        Some(known) => format!("write `{known}`"),
        None => format!("the functions are {}", known.join(", ")),
    };
    let span = call.path.iter().map(|part| part.span()).reduce(Span::to).unwrap_or_default();
    Error::new(Code::Unsupported, format!("the function {} is not supported", quote(&name)))
        .at(span)
        .with_help(help)
}
