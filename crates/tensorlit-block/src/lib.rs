//! Jazz's binary blocks: an encoder and a validating zero-copy view.
