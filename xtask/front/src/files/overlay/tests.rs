use super::samples::{A, B, SAMPLES};
use super::*;

/// The curves of `text` in the words of [`SAMPLES`], and the notes; or else the error.
fn read(text: &str, wanted: &Wanted) -> Parsed<(String, String)> {
    let point = |point: &Point| {
        let ends = point.ends.map(|ends| format!(" {ends:?}")).unwrap_or_default();
        format!("{} {}{ends}", point.x, point.y)
    };
    let curve = |curve: &Overlay| {
        let points = Vec::from_iter(curve.points.iter().map(point)).join(", ");
        format!("{}: {}", curve.label, points.replace(A, "A").replace(B, "B"))
    };
    let mut notes = Vec::new();
    let curves = parse(text, "f", wanted, &mut notes)?;
    let curves = Vec::from_iter(curves.iter().map(curve));
    Ok((curves.join("; "), notes.join("\n")))
}

#[test]
fn every_layout_gives_its_curves_and_a_note_only_where_one_is_due() {
    let is_wrong = |&&(text, curves, note): &&(&str, &str, &str)| {
        let Ok((found, notes)) = read(text, &Wanted::default()) else { return true };
        found != curves || !notes.contains(note) || note.is_empty() != notes.is_empty()
    };
    let wrong = SAMPLES.iter().filter(is_wrong);
    let wrong = Vec::from_iter(wrong.map(|sample| (sample, read(sample.0, &Wanted::default()))));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn what_is_ambiguous_or_damaged_is_refused_with_its_line() {
    let deep = "[".repeat(50) + &"1]".repeat(50);
    let (many, wide) = ("1,0.1\n2,0.1\n\n".repeat(101), format!("1{}\n", ",1".repeat(1000)));
    let cases = [
        ("1 0.1 0.2\n2 0.01 0.02\n", "line 1: expected the 2 cells x and y but found 3"),
        ("snr,ber\n1,0.1\n2,0,01\n", "line 3: expected the 2 cells x and y but found 3"),
        ("0.07,1\n9e-4,3\n", "say --columns 2,1 if that is so, or else --columns 1,2"),
        ("snr,ber\n1,0.9\n0,7\n", "line 3: 7 is no error rate: if it is in per cent say --columns"),
        (
            "snr,errors,bits,frames\n1,70,1000,9\n",
            "(the columns are 1 snr, 2 errors, 3 bits, 4 frames)",
        ),
        ("snr,errors,bits\n1,70,10\n", "line 2: there cannot be 70 errors in 10 trials"),
        ("SNR (linear),BER\n0,0.5\n", "line 2: x is said to be linear, but 0 has no value in dB"),
        ("snr = [1 2 3]\nber = [0.1 0.01]\n", "line 2: 'ber' has 2 numbers, but 'snr' has 3"),
        ("snr = np.arange(0, 10, 2)\nber = [0.1, 0.01, 0.001]\n", "line 1: 'snr' is a formula"),
        ("snr = [1 2]\nber = [7 1] / 100\n", "line 2: 'ber' is a formula"),
        ("snr = [1 2]\nber = [0.1 0.01; 0.2 0.02]\n", "line 2: 'ber' is square"),
        ("ber_a = [0.1 0.01]\nber_b = [0.2 0.02]\n", "all columns are results"),
        ("[(1, 0.1), (2, 0.01, 5)]", "have 2 and 3 numbers"),
        ("ber = [0.1 0.2 0.3 0.4\nsnr = [1 2 3 4]", "is part of a list"),
        (&deep, "the limit is 32 brackets"),
        ("snr a b\n1 0.1 0.2\n2 0.01\n", "line 3: expected the 3 cells"),
        ("x,a,b\n1,0.1,0.2\n2,0.01,O.02\n", "line 3: 'O.02' is not a finite number"),
        ("x,a,b\n1,0.1,0.2\nz,0.01,0.02\n3,0.001,0.002\n", "line 3: 'z'"),
        ("l,0.1,0.2\n2,0.01,0.02\n", "line 1: expected the 2 cells"),
        ("x,a,b\nl,0.1,0.2\n2,0.01,0.02\n", "line 2: 'l'"),
        ("NaN,2,3,4\n0.1,0.01,0.001,0.0001\n", "no header row"),
        (",snr,ber\n0,1,\n1,2,\n", "no line holds two numbers"),
        ("x,y\n1,0.1\n,0.01\n", "line 3: '' is not a finite number"),
        ("x,y\n1,0.1\n2,inf\n", "line 3: 'inf'"),
        ("x,y\n1,(0.1)\n", "line 2: '(0.1)'"),
        ("x,y,low,high\n1,0.1,0.01,0.02\n", "line 2: 0.1 is outside its interval"),
        (&many, "line 301: the limit is 100 curves"),
        (&wide, "line 1: the limit is 1000 columns"),
    ];
    let outcomes = cases.map(|(text, message)| (text, message, read(text, &Wanted::default())));
    let wrong =
        outcomes.iter().filter(|it| !it.2.as_ref().is_err_and(|error| error.contains(it.1)));
    assert_eq!(Vec::from_iter(wrong), [] as [&_; 0]);
}

#[test]
fn columns_are_picked_by_name_or_by_number() {
    let text = "Es/N0 (dB),Eb/N0 (dB),4,BER,FER,p,p\n-2,1,0.3,0.07,0.2,7,0.01\n";
    let pick = |list| read(text, &Wanted { columns: Some(list), ..Wanted::default() });
    for (list, curves) in [
        ("1,5", "f: -2 0.2"),
        ("esn0, fer", "f: -2 0.2"),
        ("EbNo,BER,4", "BER: 1 0.07; 4: 1 0.3"),
        ("2,4", "f: 1 0.07"),
        ("2,6%", "p: 1 0.07"),
        ("2,7/5", "f: 1 0.049999999999999996"),
        ("2,4:7:5", "f: 1 0.07 [0.01, 0.2]"),
    ] {
        assert_eq!(pick(list).unwrap().0, curves, "{list}");
    }
    for (list, message) in [
        ("2", "give x and y"),
        ("2,2", "both x and y"),
        ("0,1", "there is no column '0'"),
        ("ebn0,ser", "there is no column 'ser': the columns are 1 Es/N0 (dB), 2 Eb/N0 (dB)"),
        ("ebn0,p", "'p' names several"),
    ] {
        assert!(pick(list).unwrap_err().contains(message), "{list}");
    }
}

#[test]
fn the_columns_suit_the_metric_and_the_results_beside_them() {
    let text = "Es/N0,Eb/N0,BER,block error rate\n-2,1,0.07,0.2\n";
    let fer = Wanted { metric: Some(Metric::Fer), ..Wanted::default() };
    assert_eq!(read(text, &fer).unwrap().0, "f: 1 0.2");
    let beside = Wanted { x_names: &["esn0".into()], metrics: &[Metric::Fer], ..Wanted::default() };
    assert_eq!(read(text, &beside).unwrap().0, "f: -2 0.2");
    let ser = Wanted { metric: Some(Metric::Ser), ..Wanted::default() };
    assert!(read(text, &ser).unwrap_err().contains("no column holds ser"));
    assert!(read("snr,ber\n1,0.1\n", &ser).unwrap().1.contains("shows ber, though"));
}
