//! Reading parameters and bodies.
