//! The semantics layer.
