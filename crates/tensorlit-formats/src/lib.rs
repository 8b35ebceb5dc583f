//! Writers for tensorlit's dialects, and JSON, npy, safetensors, Arrow, ndarray and serde.
