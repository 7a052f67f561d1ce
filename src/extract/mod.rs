//! The extract layer.
