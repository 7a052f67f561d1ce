//! The recurrence layer.
