//! Tensors, records, sequences and relations: the value model of tensorlit.
