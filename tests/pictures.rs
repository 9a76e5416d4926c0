//! Diagrams, flowcharts, listings and the page.

use rstest::{Context, rstest};

use crate::support::lisp704;

const SHARED: &str = "-e 'λ[[x]; list[x; cdr[x]; x]][((A · B), C)]'";
const CHART: &str = "--flowchart atoms_first corpus/lisp/flowchart.lisp";

#[rstest]
#[case::nested("draw -e '(A, (B, C), D)'")]
#[case::ascii("draw --ascii -d memo8 -e '(A,(,B))'")]
#[case::shared(&format!("draw {SHARED}"))]
#[case::shared_svg(&format!("draw --format svg {SHARED}"))]
#[case::shared_dot(&format!("draw --format dot {SHARED}"))]
#[case::wrapped("draw -d linear -e '\"a long string\"'")]
#[case::flowchart(&format!("draw {CHART}"))]
#[case::flowchart_svg(&format!("draw --format svg {CHART}"))]
#[case::flowchart_dot(&format!("draw --format dot {CHART}"))]
#[case::registers("memory -e 'cons[A; 12]'")]
#[case::properties("memory --symbol FIDO -e 'put[FIDO; KIND; DOG]'")]
fn snapshots(#[case] arguments: &str, #[context] context: Context) {
    insta::assert_snapshot!(context.description.unwrap(), lisp704(arguments).ok());
}

#[rstest]
#[case("(PLUS, X, Y)", "(PLUS, X, Y)")]
#[case("(1, 2)", "(1, 2)")]
#[case("((A, B), C)", "((A, B), C)")]
#[case("(CDR, (QUOTE, (A, B)))", "(B)")]
fn a_list_alone_is_drawn_unless_it_is_a_program(#[case] item: &str, #[case] drawn: &str) {
    assert_eq!(lisp704(&format!("draw -e '{item}'")).ok().lines().next(), Some(drawn));
}

#[test]
fn a_print_name_is_in_the_704s_characters() {
    let out = lisp704("memory --symbol DIFFERENTIATE").ok();
    assert!(["243126262551", "254563312163", "257777777777"].iter().all(|word| out.contains(word)), "{out}");
}

#[test]
fn each_reclamation_has_its_figures() {
    let out = lisp704("memory -e 'f[n] = [n = 0 → A; T → f[n − 1]]' -e 'f[10000]'").ok();
    assert!(out.contains("2 reclamations\nreclamation 1, after 15000 words: "), "{out}");
}

#[rstest]
fn an_atom_stays_text(#[values("draw --format svg", "explore")] command: &str) {
    let out = lisp704(&format!("{command} -e 'cons[|</script><!--<b>&|; NIL]'")).ok();
    assert!(
        out.contains("&lt;/script&gt;&lt;!--&lt;b&gt;&amp;") && !out.contains("<b>") && !out.contains("<!--"),
        "{out}"
    );
}

#[test]
fn a_value_too_long_to_print_can_be_drawn() {
    let out = lisp704("draw -e 'f[n; x] = [n = 0 → x; T → f[n − 1; cons[x; x]]]' -e 'f[60; A]'").ok();
    assert_eq!(out.matches("┬───┐").count(), 60);
}

#[test]
fn the_page_says_when_its_recording_stops() {
    let run =
        lisp704("explore --record 20 -e 'loop[x] = loop[x]' -e 'loop[A]'").fails(0, "limit of 20 steps");
    assert!(run.out.contains(r#""limit":20"#));
}

#[test]
fn too_few_free_registers_still_give_a_page() {
    let run = lisp704("explore --free 2 -e 'append[(A, B, C, D); (E)]'").fails(3, "give `--free` more");
    assert!(run.out.contains(r#""phase":"sweep""#) && run.out.ends_with("</html>\n"));
}
