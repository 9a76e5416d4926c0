//! Opening a session, with the compiler where there is one.

use lisp704_core::inner::SessionInner;
use lisp704_core::{Dialect, Host, Limit, Options, Session};

use crate::DialectName;

/// A session in any dialect, with the compiler if this build has it.
pub fn session(
    dialect: &'static dyn Dialect,
    options: Options,
    host: Box<dyn Host>,
) -> Result<Session, Limit> {
    #[cfg_attr(not(feature = "compiler"), expect(unused_mut))]
    let mut session = Session::new(dialect, options, host)?;
    #[cfg(feature = "compiler")]
    session.set_backend(Box::new(lisp704_compiler::Jit::default()));
    Ok(session)
}

/// Takes once, for many items, the stack that compiled code runs on.
pub fn with_stack_for_compiling<T>(work: impl FnOnce() -> T) -> T {
    if cfg!(feature = "compiler") { lisp704_core::with_large_stack(work) } else { work() }
}

/// A session in one of lisp704's own dialects, whose hints draw on the others.
pub fn own_session(dialect: DialectName, options: Options, host: Box<dyn Host>) -> Result<Session, Limit> {
    let mut session = session(dialect.dialect(), options, host)?;
    session.consult(move |name| dialect.typed_hint_for_name(name));
    Ok(session)
}
