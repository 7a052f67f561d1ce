//! The typing layer.
