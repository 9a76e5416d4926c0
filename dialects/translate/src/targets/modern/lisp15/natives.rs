//! The functions of Common Lisp, or of the prelude, that stand for `lisp15`'s.

use lisp704_core::Name;

use crate::source::Vocabulary;
use crate::tree::{Global, Operation, Origin};

/// Each name, and what it is there. The rest of the library is translated from its definitions.
const NATIVES: &str = "\
    list:list plus:+ times:* add1:1+ sub1:1- zerop:zerop minusp:minusp length:length reverse:reverse \
    equal:equalp rplaca:rplaca rplacd:rplacd nconc:nconc conc:nconc max:greatest min:least fixp:fixed-p \
    floatp:floating-p logand:word-and logor:word-or logxor:word-xor leftshift:left-shift functionp:function-p \
    gensym:new-symbol error:fail errorset:error-set eval:evaluate apply:apply-value set:assign \
    cset:set-constant get:get-property put:put-property prop:property-tail deflist:define-list \
    remprop:remove-property attrib:add-properties print:print-line punch:print-line prin1:print-names \
    terpri:end-line read:read-value pack:pack-char clearbuff:clear-buffer mknam:make-name numob:make-number \
    unpack:unpack-name intern:intern-name liter:letter-p digit:digit-p opchar:operator-p dash:dash-p \
    takes_one_:takes-one-p flag:set-flags remflag:remove-flags reclaim:do-nothing compile:identity";

pub(super) fn native(name: &str) -> Global {
    Global::new(Origin::Target, name)
}

/// The target's own function for a name of the library's, or why that cannot be translated.
pub(super) fn of(name: &Name, source: &Vocabulary) -> Result<Option<Global>, &'static str> {
    let spelling = name.to_string();
    let mut pairs = NATIVES.split(' ').filter_map(|pair| pair.split_once(':'));
    match pairs.find(|(own, _)| *own == spelling) {
        Some((_, there)) => Ok(Some(native(there))),
        None if source.builtin(name).is_some() && spelling.parse::<Operation>().is_err() => {
            Err("it concerns the 704's memory or its card reader")
        }
        None => Ok(None),
    }
}
