//! Overlord's packets, and errors in reading.

use rstest::rstest;

use super::deck;

const DEFINITION: &str = "DEFINE (((G (LAMBDA NIL 1))))";

#[rstest]
#[case("TEST", "", "undefined")]
#[case("DEBUG", "", "undefined")]
#[case("SET", "", "1")]
#[case("SET", "ERRORSET ((ERROR 1) 9 NIL NIL)", "1")]
#[case("SET", "NOSUCH NIL", "undefined")]
#[case("SET", ")", "undefined")]
#[case("SETSET", "NOSUCH NIL", "1")]
#[case("SETSET", ")", "1")]
fn the_direction_says_what_lasts(#[case] direction: &str, #[case] more: &str, #[case] answer: &str) {
    let text = format!("       {direction}\n{DEFINITION}\n{more}\nSTOP)))\n       TEST\nG NIL\nSTOP)))");
    assert_eq!(deck("run", &text).out.lines().last(), Some(answer));
}

#[rstest]
fn a_test_packet_leaves_no_mark(#[values("", "--gc-stress", "--gc-stress --memory 704")] way: &str) {
    let look =
        "       TEST  LOOK\n(LAMBDA NIL (LIST L (V 1) (GENSYM) (CDR (QUOTE P)) (CAR L))) NIL\nSTOP)))\n";
    let text = format!(
        "       SET   BASE\nCSET (L (1.5 (B)))\nARRAY (((V (2) LIST)))\nV (SET OLD 1)\nSTOP)))\n{look}\
         \x20      TEST  DAMAGE\n(LAMBDA NIL (RPLACA L 0)) NIL\nV (SET NEW 1)\nGENSYM NIL\nFLAG ((P) X)\n\
         REMOB (L)\nREMPROP (CAR SUBR)\nRECLAIM NIL\nCOUNT (1)\nSTOP)))\n{look}"
    );
    let out = deck(&format!("run {way}"), &text).ok();
    let seen = "((1.5 (B)) OLD G00001 (PNAME (P)) 1.5)";
    assert_eq!([out.lines().nth(3), out.lines().last()], [Some(seen); 2]);
}

#[test]
fn a_lost_definition_is_explained() {
    deck("run", &format!("       TEST\n{DEFINITION}\nSTOP)))\n       TEST\nG NIL"))
        .fails(1, "what a SET packet defines lasts");
}

#[rstest]
#[case(")", "this `)` closes nothing (R 1)")]
#[case("CONS (A . B C)", "only one expression may follow a dot (R 2)")]
#[case("CONS (. A)", "a dot stands once")]
#[case("CONS (A .)", "missing between the dot and this `)`")]
#[case("CONS (A [B])", "`[` cannot stand in a list (R 3)")]
#[case("CAR ('A)", "no quotation mark")]
#[case("CAR ((ABCDEFGHIJKLMNOPQRSTUVWXYZ12345))", "(R 5)")]
#[case("CAR ((1.0E999))", "(R 6)")]
#[case("CONS (A B", "this `(` is never closed: the STOP card comes first")]
#[case("CONS ((((((((A B", "this `(` is never closed (R 4)")]
#[case("DEFINE (((G (LAMBDA (X) X)\n(H (LAMBDA (X) X))))", "G has not ended where that of H starts")]
#[case("DEFINE (((G (LAMBDA (X) X)))\n(H (LAMBDA (X) X))))", "ends after that of G")]
fn an_error_in_reading_ends_only_its_packet(#[case] card: &str, #[case] cause: &str) {
    let text = format!("       TEST\nCAR ((A))\n{card}\nCAR ((B))\nSTOP)))\n       TEST\nCAR ((C))\nSTOP)))");
    assert_eq!(deck("run", &text).fails(1, cause).out, "A\nC\n");
}

#[test]
fn a_deck_with_nothing_to_run_cannot_be_read() {
    deck("run", "CONS (A B").fails(2, "never closed");
    deck("run", "CONS").fails(2, "CONS is not followed by a list of arguments");
}

#[rstest]
#[case::stop_after_a_doublet("CAR ((A)) STOP)))\n(DATA)\n       TEST\nREAD NIL STOP\n(B)", "A\n(B)\n")]
#[case::a_label_called_stop("PROG (NIL (GO STOP) (RETURN 1)\nSTOP)\nCAR ((A))", "NIL\nA\n")]
#[case::functions_named_as_cards(
    "DEFINE (((TEST LIST2) (SIZE LIST2) (FIN LIST2) (*G LIST2)\n(LIST2 (LAMBDA NIL 0))))\nTEST NIL\nSIZE NIL\nFIN NIL\n*G NIL\nTEST\n()",
    "0\n0\n0\n0\n0\n"
)]
#[case::nothing_after_fin("CAR ((A))\n       FIN\n)))", "A\n")]
#[case::comments("# one\nCONS (A ; two\n B)", "(A . B)\n")]
fn cards_are_told_from_doublets(#[case] text: &str, #[case] answers: &str) {
    assert_eq!(deck("run", text).ok(), answers);
}

#[test]
fn data_cards_come_before_standard_input() {
    let reads = |text: &str| crate::support::piped(&format!("run -d evalquote -e '{text}'"), "TYPED").ok();
    assert_eq!([reads("READ NIL\nSTOP\nPUNCHED"), reads("READ NIL\nSTOP")], ["PUNCHED\n", "TYPED\n"]);
}

#[rstest]
#[case::after_stop("CAR ((A))\nSTOP)))\nCAR ((B))".to_owned(), "stands after a STOP")]
#[case::in_the_margin(format!("{:72}(B)", "CAR ((A))"), "in columns 73 to 80")]
fn program_that_is_not_read_has_a_warning(#[case] text: String, #[case] message: &str) {
    assert_eq!(deck("run", &text).fails(0, message).out, "A\n");
}
