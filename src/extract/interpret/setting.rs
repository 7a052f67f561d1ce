//! What one execution takes for granted.

use crate::calculus::Inputs;
use crate::extract::domains::values::Pricing;

/// How one execution treats the entry's lists.
#[derive(Clone, Copy)]
pub struct Setting {
    /// With `None`, nothing is known of their elements.
    pub keys: Option<Inputs>,
    /// Whether a call that returns nothing of note is taken to end, and so to tell nothing of its keys.
    pub trusts_ending: bool,
    /// Whether keys are the elements that an assumed order meets. `keys` is then `None`.
    pub assumes_orders: bool,
    /// If set, structures are lazy and `keys` is `None`. A guess might tell of them, so the first one ends the attempt.
    pub laziness: Option<Laziness>,
    /// If set, closures that nest are known by such prices.
    pub pricing: Option<Pricing>,
    /// Whether the first guess ends the attempt, because another pricing may need none.
    pub shuns_guesses: bool,
}

impl Setting {
    pub const PLAIN: Setting = Setting {
        keys: None,
        trusts_ending: true,
        assumes_orders: false,
        laziness: None,
        pricing: None,
        shuns_guesses: false,
    };

    pub fn lazy(laziness: Laziness) -> Setting {
        Setting { laziness: Some(laziness), ..Setting::PLAIN }
    }
}

/// Which values are lazy, beside the trees that the program builds.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Laziness {
    pub builds_lists: bool,
    /// Whether `uniform` gives a key, and whether the entry's lists hold keys in random order.
    pub draws_keys: bool,
    pub shuffles_inputs: bool,
    /// Whether ordered structures start with their largest key.
    pub is_descending: bool,
}
