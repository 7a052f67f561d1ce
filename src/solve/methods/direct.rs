//! An equation without recursion is its own solution, once its sums are closed: `T(n) = Σ 2i` up to `n` is `n(n + 1)`.

use crate::solve::search::{Answer, Search};

pub const NAME: &str = "substitution";

pub fn solve(search: &mut Search) -> Option<Answer> {
    let (_, equation) = search.single().filter(|(_, equation)| !equation.body.contents().calls)?;
    search.offer(std::slice::from_ref(&equation.body), NAME)
}
