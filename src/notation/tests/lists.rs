use crate::notation::list::{check, equations, lines};

fn read(text: &str) -> Vec<String> {
    check("l", "t", text).unwrap_or_else(|error| panic!("{text}: {error}"));
    lines(text)
        .map(|line| equations(line.text).unwrap().to_string())
        .collect()
}

fn remarks(text: &str) -> String {
    check("l", "t", text).unwrap().remarks.join("\n")
}

#[test]
fn lines_keep_their_numbers_and_each_form_is_read() {
    let text = "# table\ndisc:cond:[r,q]\n\n3993:3993:[x^7+x,x^4+1] # first\n\"[x^7+x, x^4+1]\",\n// note\ny^2+(x^4+1)y=x^7+x\n";
    assert_eq!(
        lines(text).map(|line| line.number).collect::<Vec<_>>(),
        [4, 5, 7]
    );
    assert_eq!(read(text), ["y^2 + (x^4 + 1)*y = x^7 + x"; 3]);
    assert_eq!(
        remarks(text),
        "l:2: skipped as a header: \"disc:cond:[r,q]\""
    );
}

#[test]
fn comments_are_told_from_mathematics() {
    for line in [
        "x^7 + 1//2*x",
        r"x^7 + x/2 \\right one",
        "x^7 + x/2//1st",
        "[x^7 + x // 2, 0] // 3",
        "x^7 + x//2 // the 2nd curve",
        "x^7 + x/2 // 2nd curve",
        r"x^7 + x/2 \\ from PARI",
        r"x^7 + \\frac{1}{2} \\, x # LaTeX",
        "%3 = x^7 + x/2",
        "[x^7+x/2\t0]",
        "[x^7+x/2\";\"0] // note",
    ] {
        assert_eq!(read(line), ["y^2 = x^7 + 1/2*x"], "{line}");
        assert_eq!(remarks(line), "", "{line}");
    }
}

#[test]
fn whatever_is_passed_over_is_reported() {
    assert!(remarks("x^7 + x + 1 // 2").contains("l:1: \"// 2\" is read as a comment"));
    assert!(
        remarks("1:[x^7+1,0]:more\n2:[x^7+2,0]:more")
            .contains("not used; likewise on 1 later line")
    );
    assert!(remarks("y^2 = x^8\n+ x^7 + 1").contains("l:2: it starts with a sign"));
    assert!(remarks("y^2 = x^8\n  - x^7 + 1").contains("l:2: it starts with a sign"));
    assert!(remarks("R.<x> = QQ[]\nx^7 + 1").contains("l:1: skipped"));
    assert!(
        remarks("disc:[f(x),h(x)] (disc <= 10^7)\n\\\\big examples\nx^7 + 1").contains("header")
    );
    for comment in [
        "// 2^16",
        "// 11^2*33",
        r"\\ -776887",
        "// 2 // nice",
        r"\\ ----",
    ] {
        let line = format!("x^7 - x + 1 {comment}");
        assert_eq!(read(&line), ["y^2 = x^7 - x + 1"]);
        assert!(remarks(&line).contains("is read as a comment"), "{line}");
    }
    assert_eq!(read("x^7 + 1 // 2*x"), ["y^2 = x^7 + 1/2*x"]);
    assert!(remarks("x^7 + 1 // 2*x").contains("is read as part of the curve"));
    assert!(remarks("y^2 + h(x)*y = f(x)\n[x^7+1,0]").contains("header"));
}

#[test]
fn a_line_that_cannot_be_read_is_named_even_if_it_is_the_first() {
    for (text, cause) in [
        ("x^7 - x\n + 1", "line above"),
        ("y^2 = x^7 -\n x + 1", "next line"),
        ("[x^7 + x,\n x^4 + 1]", "next line"),
        ("[x^7+x x^4+1]", "comma"),
        ("[x^7+x+1 -x]", "comma"),
        ("3\tx^7+x+1", "no columns"),
        ("x^7+x+1\t-776887", "no columns"),
        ("x^7+x+1,3993", "no columns"),
        ("x⁷ + t\nx^7 + 1", "l:1: curve \"t:1\""),
        ("f(x) = x^7 + t\nx^7 + 1", "unknown name"),
        ("x^7 + 7//2*x^3 +\nx^7 + 1", "missing"),
        ("HyperellipticCurve(R![1,1,0,,0,0,0,1])\nx^7 + 1", "missing"),
    ] {
        let message = check("l", "t", text).err().expect(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
