//! Keeps a guess from spoiling the values that it cannot tell of.
//!
//! A domain leaves random choices open, its *secrets*, and draws them later as if nothing were known of them. That is
//! wrong after a guess that depends on them. So when `h mod 2` turns a key into an untracked number, the secrets of
//! `h` have *leaked*, for as long as an untracked value from there is in use. A guess exposes the keys that have leaked,
//! and rejects the description of any other such value. It leaves the rest alone.

use super::keys::Bags;
use super::values::{Rest, Val};
use super::{DOMAINS, Knowledge};
use crate::extract::interpret::{Executor, Path};
use crate::extract::precision::Origins;

#[derive(Clone, Default)]
pub struct Secrets {
    /// Among the bags of keys that the procedure was given.
    pub bags: Bags,
    pub origins: Origins,
}

/// What a value holds that is not tracked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blur {
    None,
    /// Only which keys stand where. The keys' own domain accounts for what that tells of other keys.
    Arrangement,
    Data,
}

impl Knowledge {
    pub fn leak(&mut self, secrets: &Secrets, blur: Blur) {
        if blur == Blur::Data {
            self.keys.leaked |= secrets.bags;
        }
        if blur != Blur::None {
            self.leaked.extend(&secrets.origins);
        }
    }

    /// Takes back what leaked in a computation, as far as its result cannot carry it.
    pub fn contain(&mut self, before: &Knowledge, result: Blur) {
        if result != Blur::Data {
            self.keys.leaked = before.keys.leaked;
        }
        // What has been learnt of the keys stays on the path, and may depend on how they were arranged.
        if result == Blur::None && self.keys == before.keys {
            self.leaked.clone_from(&before.leaked);
        }
    }
}

impl Executor<'_> {
    pub fn secrets<'v>(&mut self, values: impl IntoIterator<Item = &'v Val>, path: &Path) -> Secrets {
        let mut secrets = Secrets::default();
        if self.precision.is_refined() {
            for value in values {
                value.visit(&mut |part| DOMAINS.iter().for_each(|own| own.secrets(self, part, path, &mut secrets)));
            }
        }
        secrets
    }

    /// An untracked value or a guess is made from these.
    pub fn leak<'v>(&mut self, values: impl IntoIterator<Item = &'v Val>, path: &mut Path) {
        let secrets = self.secrets(values, path);
        path.known.leak(&secrets, Blur::Data);
    }

    pub fn blur<'v>(&self, values: impl IntoIterator<Item = &'v Val>, path: &Path) -> Blur {
        let mut blur = Blur::None;
        let mut look = |part: &Val| {
            blur = match part {
                Val::Top | Val::Sized(..) => Blur::Data,
                Val::List(list) if matches!(&list.rest, Rest::Parts(parts) if parts.len() > 1) => Blur::Data,
                _ => DOMAINS.iter().map(|domain| domain.blur(self, part, path)).fold(blur, Blur::max),
            };
        };
        if self.precision.is_refined() {
            values.into_iter().for_each(|value| value.visit(&mut look));
        }
        blur
    }

    /// Notes a guess that can look at so much of the untracked values.
    pub fn note_guess(&mut self, path: &mut Path, blur: Blur) {
        self.frame.premises.has_guessed = true;
        if blur == Blur::Data {
            path.known.keys.expose_leaked(&mut self.frame.notes.effects);
        }
        if blur != Blur::None {
            self.suspect(&path.known.leaked, |description| description.shuns_guesses());
        }
    }
}
