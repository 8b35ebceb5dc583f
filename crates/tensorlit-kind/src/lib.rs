//! Tensor kinds with named dimensions, and a matcher that binds them.
