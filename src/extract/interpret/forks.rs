//! Writes the nodes of the size program, and gives the paths that go on from them.

use super::{Executor, Path};
use crate::algebra::{Cond, Expr, PathCondition, Sort, Var};
use crate::base::diagnostic::Span;
use crate::extract::domains::{Blur, Knowledge};
use crate::extract::tree::{Draw, Law, Node, NodeId};

impl Executor<'_> {
    pub fn start(&mut self, facts: PathCondition, known: Knowledge) -> Path {
        Path { node: self.blank(), facts, known, spent: Expr::zero(), copies: 1, further_slots: Vec::new() }
    }

    pub fn blank(&mut self) -> NodeId {
        self.frame.nodes.push(Node::End);
        self.frame.nodes.len() - 1
    }

    /// Writes a node with one successor, and moves the path on to it.
    pub fn step(&mut self, path: &mut Path, node: impl FnOnce(NodeId) -> Node) {
        let next = self.blank();
        self.frame.nodes[std::mem::replace(&mut path.node, next)] = node(next);
    }

    fn fork(&mut self, path: Path, node: impl FnOnce(NodeId, NodeId) -> Node) -> (Path, Path) {
        let (first, second) = (self.blank(), self.blank());
        self.frame.nodes[path.node] = node(first, second);
        (Path { node: first, ..path.clone() }, Path { node: second, ..path })
    }

    /// The paths on which the condition holds and fails, where they exist.
    pub fn branch(&mut self, path: Path, cond: &Cond) -> [Option<Path>; 2] {
        match path.facts.simplify_cond(cond) {
            Cond::Const(true) => [Some(path), None],
            Cond::Const(false) => [None, Some(path)],
            cond => {
                let (mut yes, mut no) = self.fork(path, |yes, no| Node::Branch(cond.clone(), yes, no));
                (yes.facts, no.facts) = (yes.facts.and(&cond), no.facts.and(&cond.negated()));
                [Some(yes), Some(no)]
            }
        }
    }

    pub fn fail(&mut self, path: Path, reason: &str) {
        self.frame.nodes[path.node] = Node::Fail(self.remark(reason));
    }

    /// The path on which the condition holds. The other ends in a run-time error.
    pub fn require(&mut self, path: Path, cond: &Cond, reason: &str) -> Option<Path> {
        let [holds, fails] = self.branch(path, cond);
        if let Some(fails) = fails {
            self.fail(fails, reason);
        }
        holds
    }

    pub fn choice(&mut self, path: Path, chance: Expr) -> (Path, Path) {
        let span = self.span;
        self.fork(path, |yes, no| Node::Choice(chance, yes, no, span))
    }

    pub fn pay(&mut self, path: &mut Path, amount: Expr) {
        if !self.frame.is_free {
            let span = self.span;
            path.spent = &path.spent + &amount;
            self.step(path, |next| Node::Charge(amount, next, span));
        }
    }

    /// A guess at which key or element stands where.
    pub fn either(&mut self, mut path: Path, reason: &str) -> (Path, Path) {
        self.note_guess(&mut path, Blur::Arrangement);
        let remark = self.remark(reason);
        self.fork(path, |first, second| Node::Nondeterministic(remark, first, second))
    }

    /// As [`Executor::either`], on data that is not tracked.
    pub fn guess(&mut self, mut path: Path, reason: &str) -> (Path, Path) {
        self.note_guess(&mut path, Blur::Data);
        self.either(path, reason)
    }

    pub fn draw(&mut self, path: &mut Path, var: &Var, low: Expr, high: Expr, law: Law) {
        let (facts, span) = (path.facts.clone(), self.span);
        path.facts = facts.within(var, &low, &high);
        self.step(path, |next| {
            Node::Draw(Box::new(Draw { var: var.clone(), low, high, law, facts, next, span, is_rank: false }))
        });
    }

    /// Draws the rank of a key, from 0 to `high`. That is put down to the place that chose the key, if one is known.
    pub fn draw_rank(&mut self, path: &mut Path, var: &Var, high: Expr, weight: Expr, place: Option<Span>) {
        let node = path.node;
        self.draw(path, var, Expr::zero(), high, Law::Weight(weight));
        if let Node::Draw(draw) = &mut self.frame.nodes[node] {
            (draw.is_rank, draw.span) = (true, place.or(draw.span));
        }
    }

    /// Some number from `low` to `high`.
    pub fn guess_number(&mut self, path: &mut Path, sort: Sort, [low, high]: [Expr; 2], reason: &str) -> Expr {
        self.note_guess(path, Blur::Data);
        let var = Var::fresh("i", sort);
        self.draw(path, &var, low, high, Law::Unknown(self.remark(reason)));
        Expr::var(&var)
    }

    /// One of several classes that have these counts, of which at least one is not 0. It is drawn in proportion to
    /// its count, unless there is a reason why that is not known.
    pub fn pick(&mut self, path: Path, counts: &[Expr], unknown: Option<&str>) -> Vec<(Path, usize)> {
        let mut picked = Vec::new();
        let mut pending = vec![(path, 0)];
        while let Some((mut path, at)) = pending.pop() {
            let Some(count) = counts.get(at) else { continue };
            let later: Expr = counts[at + 1..].iter().cloned().sum();
            if later.is_zero() {
                path.facts = path.facts.and(&count.at_least(&Expr::one()));
                picked.push((path, at));
                continue;
            }
            let [some, none] = self.branch(path, &count.at_least(&Expr::one()));
            pending.extend(none.map(|path| (path, at + 1)));
            let [shared, alone] = some.map_or([None, None], |path| self.branch(path, &later.at_least(&Expr::one())));
            picked.extend(alone.map(|path| (path, at)));
            if let Some(path) = shared {
                let (this, other) = match unknown {
                    Some(reason) => self.either(path, reason),
                    None => self.choice(path, count / (count + &later)),
                };
                picked.push((this, at));
                pending.push((other, at + 1));
            }
        }
        picked
    }
}
