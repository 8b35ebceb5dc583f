//! The definitions of a program: what each name means, and an order to evaluate them in.

use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use smallvec::SmallVec;
use tensorlit_ast::{
    Lexeme,
    rel::{Bindings, Expr, ExprKind, Piece, Program},
};
use tensorlit_base::{Code, Error, Result, Span, internal::quote};

use super::scope::Scope;

pub(super) const CHAR: &str = "char";
pub(super) const NUM_CHARS: &str = "num_chars";
/// The name that a lone expression goes by, which no source can spell.
const UNNAMED: &str = "";

/// The definitions of one name count as one, and each has a number.
pub(super) struct Definitions<'t, 's> {
    bodies: IndexMap<&'s str, SmallVec<[&'t Expr<'s>; 1]>, RandomState>,
    /// Those that the result needs, each after all that it uses; so the result is the last.
    pub(super) needed: Vec<usize>,
    pub(super) unneeded: Vec<usize>,
    /// How often the needed definitions name each one.
    pub(super) use_counts: Vec<usize>,
}

impl<'t, 's> Definitions<'t, 's> {
    pub(super) fn new(program: &'t Program<'s>) -> Result<Self> {
        let mut bodies = IndexMap::<_, SmallVec<_>, _>::default();
        match program {
            Program::Expression(expr) => bodies.entry(UNNAMED).or_default().push(expr),
            Program::Definitions(definitions) => definitions.iter().for_each(|definition| {
                bodies.entry(definition.name.text()).or_default().push(&definition.body);
            }),
        }
        let count = bodies.len();
        let mut this =
            Self { bodies, needed: vec![], unneeded: vec![], use_counts: vec![0; count] };
        let mut graph = Graph::of(&this)?;
        if let Some(result) = this.number(UNNAMED).or(this.number("output")) {
            graph.visit(result, &mut this.needed)?;
        }
        (0..count).try_for_each(|number| graph.visit(number, &mut this.unneeded))?;
        for &number in &this.needed {
            graph.uses[graph.ranges[number].clone()]
                .iter()
                .for_each(|&(used, _)| this.use_counts[used] += 1);
        }
        Ok(this)
    }

    pub(super) fn number(&self, name: &str) -> Option<usize> {
        self.bodies.get_index_of(name)
    }

    pub(super) fn bodies(&self, number: usize) -> &[&'t Expr<'s>] {
        &self.bodies[number]
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Which definitions each one names.
struct Graph<'s> {
    uses: Vec<(usize, Lexeme<'s>)>,
    /// Each definition's part of `uses`.
    ranges: Vec<Range<usize>>,
    marks: Vec<Mark>,
}

impl<'s> Graph<'s> {
    fn of(definitions: &Definitions<'_, 's>) -> Result<Self> {
        let mut resolver = Resolver { definitions, scope: Scope::default(), uses: Vec::new() };
        let mut ranges = Vec::new();
        for bodies in definitions.bodies.values() {
            let start = resolver.uses.len();
            bodies.iter().try_for_each(|body| resolver.expr(body))?;
            ranges.push(start..resolver.uses.len());
        }
        Ok(Self { uses: resolver.uses, marks: vec![Mark::New; ranges.len()], ranges })
    }

    /// Appends all that `root` needs and no earlier visit has, without recursion.
    fn visit(&mut self, root: usize, order: &mut Vec<usize>) -> Result<()> {
        if self.marks[root] == Mark::Done {
            return Ok(());
        }
        self.marks[root] = Mark::Open;
        let mut path = vec![(root, self.ranges[root].clone())];
        while let Some((number, uses)) = path.last_mut() {
            let Some((used, name)) = uses.next().map(|position| self.uses[position]) else {
                self.marks[*number] = Mark::Done;
                order.push(*number);
                path.pop();
                continue;
            };
            match self.marks[used] {
                Mark::Done => {}
                Mark::Open => {
                    let fault = "depends on itself, and recursion is outside the part of Rel that \
                                 tensorlit reads";
                    return Err(about(Code::Cycle, name, fault));
                }
                Mark::New => {
                    self.marks[used] = Mark::Open;
                    path.push((used, self.ranges[used].clone()));
                }
            }
        }
        Ok(())
    }
}

struct Resolver<'d, 't, 's> {
    definitions: &'d Definitions<'t, 's>,
    /// Each variable with the first name of its list, which tells a repeat from one that hides.
    scope: Scope<'s, Span>,
    uses: Vec<(usize, Lexeme<'s>)>,
}

impl<'s> Resolver<'_, '_, 's> {
    fn expr(&mut self, expr: &Expr<'s>) -> Result<()> {
        let mut children = SmallVec::<[&Expr<'s>; 2]>::new();
        let mut list: &[Expr<'s>] = &[];
        let depth = self.scope.depth();
        match &expr.kind {
            ExprKind::Name(name) => return self.name(*name),
            ExprKind::Union(parts)
            | ExprKind::Product(parts)
            | ExprKind::And(parts)
            | ExprKind::Equal(parts) => list = parts,
            ExprKind::String(pieces) | ExprKind::TripleString(pieces) => {
                children.extend(pieces.iter().filter_map(insertion));
            }
            ExprKind::Arithmetic(first, rest) => {
                children.push(first);
                children.extend(rest.iter().map(|(_, operand)| operand));
            }
            ExprKind::Negation(operand) => children.push(operand),
            ExprKind::Application(target, lists) => {
                children.push(target);
                children.extend(lists.iter().flat_map(|arguments| &arguments.values));
            }
            ExprKind::Abstraction(bindings, body) => {
                self.bind(std::slice::from_ref(bindings))?;
                children.push(body);
            }
            ExprKind::From(body, bindings) => {
                self.bind(bindings)?;
                children.push(body);
            }
            _ => return Ok(()),
        }
        for child in list.iter().chain(children) {
            self.expr(child)?;
        }
        self.scope.leave_to(depth);
        Ok(())
    }

    fn bind(&mut self, lists: &[Bindings<'s>]) -> Result<()> {
        for bindings in lists.iter().rev() {
            for &variable in &bindings.variables {
                let list = bindings.variables[0].span();
                if self.scope.get(variable) == Some(list) {
                    return Err(about(
                        Code::Duplicate,
                        variable,
                        "stands twice among these variables",
                    ));
                }
                self.scope.enter(variable, list);
            }
            if let Some(condition) = &bindings.condition {
                self.expr(condition)?;
            }
        }
        Ok(())
    }

    fn name(&mut self, name: Lexeme<'s>) -> Result<()> {
        if self.scope.get(name).is_some() {
            return Ok(());
        }
        match self.definitions.number(name.text()) {
            Some(number) => self.uses.push((number, name)),
            None if matches!(name.text(), CHAR | NUM_CHARS) => {}
            None => {
                let help = "a variable is introduced by `x : …` or `… from x`, and of Rel's \
                            library there are only `char` and `num_chars`";
                return Err(about(Code::UnknownName, name, "is not defined").with_help(help));
            }
        }
        Ok(())
    }
}

fn insertion<'t, 's>(piece: &'t Piece<'s>) -> Option<&'t Expr<'s>> {
    if let Piece::Insertion(expr) = piece { Some(expr) } else { None }
}

/// An error that starts with a name, and lies at it.
#[cold]
pub(super) fn about(code: Code, name: Lexeme<'_>, fault: &str) -> Error {
    Error::new(code, format!("{} {fault}", quote(name.text()))).at(name.span())
}
