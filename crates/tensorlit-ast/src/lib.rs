//! Spanned syntax trees and parsers for Jazz, Vespa, Rexl, Rel and DATALOG-TEXT.
