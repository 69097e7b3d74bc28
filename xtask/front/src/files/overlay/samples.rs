//! Small curve files for the tests, which the fuzzer starts from too.

/// The points that most of the samples hold, and those of a second curve.
pub(super) const A: &str = "1 0.07, 2 0.011, 3 0.0009";
pub(super) const B: &str = "1 0.2, 2 0.05, 3 0.004";

/// Tables in the layouts of other tools, with what they hold and a word of their note.
/// `A` and `B` stand for the points above, and `f` is the name of the file.
pub(crate) const SAMPLES: &[(&str, &str, &str)] = &[
    // Two columns.
    ("1,0.07\n2,0.011\n3,9e-4\n", "f: A", ""),
    ("x,Curve1\n1,0.07\n2,0.011\n3,9e-4\n", "f: A", ""),
    ("1,0 0,07\n2,0 0,011\n3,0 9e-4\n", "f: A", ""),
    ("SNR\t\tBER\n1\t\t0.07\n\t2\t0.011\n3\t9e-4\n", "f: A", ""),
    ("K 7 rate 2\nN 8 rate 2\n1 0.07 good\n2 0.011\n3 9e-4\n", "f: A", "'K 7 rate 2' in line 1"),
    ("1,0.07,\"\n2,0.011,\"\n3,9e-4,\"a\nb\"\n", "f: A", ""),
    ("1,0.07\n\n2,0.011\n,\n,\n# longer\n3,9e-4\n", "f: A", ""),
    ("snr,ber\n1,0.07\n2,0.011\nsnr,ber\n3,9e-4\n", "f: A", ""),
    ("1 0.07 # 100 errors\n2 0.011 % again 2\n3 9e-4\n", "f: A", "'# 100 errors' in line 1"),
    ("1 dB,0.07 # first\n2 dB,0.011\n3dB,9e-4\n", "f: A", ""),
    ("1,0.07\n2,0.011\n3,9e-4\nFrom page 4\n", "f: A", "'From page 4' in line 4"),
    ("1,0.07\n3,9e-4\n2,0.011\n", "f: 1 0.07, 3 0.0009, 2 0.011", "line 3: x repeats or turns"),
    (
        "snr;errors;bits\n1;70;1\u{a0}000\n2;11;1\u{a0}000\n3;9;10\u{202f}000\n",
        "f: A",
        "errors / bits",
    ),
    // Swapped columns, and per cent.
    ("P_b;$E_b/N_0$ [dB]\n0,07;1\n0,011;2\n9e-4;3\n", "f: A", "took P_b over"),
    ("# FER gamma\nfer gamma\n0.07 1\n0.011 2\n9e-4 3\n", "f: A", "took fer over gamma"),
    ("mmse,SNR\n0.07,1\n0.011,2\n9e-4,3\n", "f: A", "took mmse over SNR"),
    ("snr,BER in %\n1,7\n2,1.1\n3,0.09\n", "f: A", "per cent"),
    ("snr,ber\ndB,%\n1,7\n2,1.1\n3,0.09\n", "f: A", "per cent"),
    ("# Eb/N0 (dB) BER (%)\n1 7\n2 1.1\n3 0.09\n", "f: A", "per cent"),
    ("1,7%\n2,1.1 %\n3,0.09%\n", "f: A", "per cent"),
    ("1 7 %\n2 1.1 %\n3 0.09 %\n", "f: A", "per cent"),
    ("snr,BER at 10 % load\n1,0.07\n2,0.011\n3,9e-4\n", "f: A", ""),
    ("1,7\n2,1.1\n", "f: 1 7, 2 1.1", "--columns 1,2%"),
    // AFF3CT, today and in its first releases, and with an erasure channel.
    (
        "[metadata]\ncommand=aff3ct -R \"1:1:3,4\" -K 8\ntitle=Toy (16,8)\n\n[trace]\n\
         # ** Seed = 0\n# -----||-----\n#  Signal Noise Ratio || Bit Error Rate (BER) || Time\n\
         # --|--||--|--|--||--\n# Es/N0 | Eb/N0 || FRA | BER | FER || ET/RT\n\
         #  (dB) |  (dB) ||     |     |     || (hhmmss)\n# --|--||--|--|--||--\n\
         -2 | 1 || 500 | 7e-2 | 0.2 || 00h00'00\n-1 | 2 || 2000 | 1.1e-2 | 0.05 || 00h00'01\n\
         0 | 3 || 1.2e+08 | 9e-4 | 4e-3 || 00h02'00  x\n# End of the simulation.\n",
        "Toy (16,8): A",
        "took BER over Eb/N0 (dB)",
    ),
    (
        "Run command:\naff3ct -K 8 -N 16\nCurve name:\nToy\n# Eb/N0 | BE | BER\n\
         1 | 90 | 0.07\n2 | 80 | 0.011\n3 | 70 | 9e-4\n",
        "Toy: A",
        "took BER",
    ),
    ("# EP | FRA | BER\n0.4 | 100 | 0.2\n0.3 | 900 | 0.01\n", "f: 0.4 0.2, 0.3 0.01", "over EP"),
    // Engauge.
    ("x,a,b\n1,0.07,0.2\n2,0.011,0.05\n3,9e-4,0.004\n", "a: A; b: B", "2 curves"),
    ("x\ta\tb\n1\t0.07\t\n1.5\t\t0.2\n2\t0.01\t\n", "a: 1 0.07, 2 0.01; b: 1.5 0.2", "2 curves"),
    ("x,a,b\n1,,0.07\n2,,0.011\n3,,9e-4\n", "f: A", "a has no points"),
    ("x,a\n1,0.07\n2,0.011\n3,9e-4\nx,b\n1,0.2\n2,0.05\n3,0.004\n", "a: A; b: B", "2 curves"),
    ("# x, a\n1, 0.07\n2, 0.011\n3, 9e-4\n\n\n# x, b\n4, 1e-5\n", "a: A; b: 4 0.00001", "2 curves"),
    ("x,SIR 0 dB,per carrier\n1,0.2,0.1\n", "SIR 0 dB: 1 0.2; per carrier: 1 0.1", "2 curves"),
    // WebPlotDigitizer.
    ("a,,b,\nX,Y,X,Y\n4,0.1,1,0.07\n,,2,0.011\n,,3,9e-4\n", "a: 4 0.1; b: A", "2 curves"),
    ("4,,16,\nX,Y,X,Y\n1,0.07,4,0.1\n2,0.011,,\n3,9e-4,,\n", "4: A; 16: 4 0.1", "2 curves"),
    ("BER\t\tSNR\n0.07\t1\n0.011\t2\n9e-4\t3\n", "f: A", "took BER over SNR"),
    ("1; 0,07\n2; 0,011\n3; 0,0009\n", "f: A", ""),
    (
        "p 1\t\tp 2\t\nX\tY\tX\tY\n1\t0.1\t2\t0.2\n3\t0.01\t\t\n",
        "p 1: 1 0.1, 3 0.01; p 2: 2 0.2",
        "2 c",
    ),
    // gnuplot.
    (
        "rho 0.5\n1 0.1\n2 0.01\n\nrho 0.9\n1 0.2\n",
        "rho 0.5: 1 0.1, 2 0.01; rho 0.9: 1 0.2",
        "2 curves",
    ),
    (
        "# zf a\n1 0.07\n2 0.011\n3 9e-4\n\n# zf b\n1 0.2\n2 0.05\n3 0.004\n",
        "zf a: A; zf b: B",
        "2 c",
    ),
    ("1 0.07\n2 0.011\n3 9e-4\n\n1 0.2\n2 0.05\n3 0.004\n", "f 1: A; f 2: B", "2 curves"),
    ("1 0.07\n2 0.011\n3 9e-4\n\n\n4 0.2\n5 0.1\n", "f 1: A; f 2: 4 0.2, 5 0.1", "2 curves"),
    (
        "\"pass 1\"\n1 0.07\n2 0.011\n3 9e-4\n\n\n\"pass 2\"\n1 0.2\n",
        "pass 1: A; pass 2: 1 0.2",
        "2 c",
    ),
    ("pass 1\n1 0.07\n2 0.011\n3 9e-4\n\npass 2\n1 0.2\n", "pass 1: A; pass 2: 1 0.2", "2 curves"),
    (
        "snr \"pass 1\" \"pass 2\"\n1 0.1 ?\n2 0.01 0.2\n",
        "pass 1: 1 0.1, 2 0.01; pass 2: 2 0.2",
        "NaN",
    ),
    (
        "# snr frames ber\n# a\n1 9 0.07\n2 9 0.011\n3 9 9e-4\n\n\n# b\n1 9 0.2\n",
        "a: A; b: 1 0.2",
        "took ber",
    ),
    (
        "# Curve 0 of 1, 3 points\n# Curve title: \"a\"\n# x y type\n1 0.07 i\n2 0.011 i\n3 9e-4 i\n",
        "a: A",
        "3 points' in line 1",
    ),
    // MATLAB and pgfplots.
    ("1,2,3\n0.07,0.011,0.0009\n", "f: A", "took row 2 over row 1"),
    ("   1.0e+00   2.0e+00   3.0e+00   4\n   7.0e-02   1.1e-02   9.0e-04   NaN\n", "f: A", "NaN"),
    ("EbNo,1,2,3\na,0.07,0.011,9e-4\nb,0.2,0.05,0.004\n", "a: A; b: B", "2 curves"),
    ("1,0.07\n2,0.011\n2.5,NaN\n3,9e-4\n", "f: A", "line 3: column 2 is NaN"),
    ("EbNoVec,berSim,berTheory\n1,0.1,0.2\n", "berSim: 1 0.1; berTheory: 1 0.2", "2 curves"),
    ("% mine\nsnr ber\n1 0.07\n2 0.011\n%2.5 0.003\n3 9e-4\n", "f: A", "'%2.5 0.003' in line 5"),
    ("1\t0.07\\\\\n2\t0.011 \\\\\n3\t9e-4\\\\\n", "f: A", ""),
    ("SNR & BER \\\\\n\\hline\n1 & 0.07 \\\\\n2 & 0.011 \\\\\n3 & 9e-4 \\\\\n", "f: A", ""),
    ("(1, 0.07)\n(2, 0.011)\n(3, 9e-4)\n", "f: A", ""),
    (
        "\\addplot [red]\n  table[row sep=crcr]{%\n1\t0.07\\\\\n2\t0.011\\\\\n3\t9e-4\\\\\n};\n\
         \\addlegendentry{a}\n\n\\addplot [blue]\n  table[row sep=crcr]{%\n1\t0.2\\\\\n};\n\
         \\addlegendentry{b}\n\\end{axis}\n",
        "a: A; b: 1 0.2",
        "2 curves",
    ),
    // NumPy, pandas and R.
    ("# ebno,bler,ber\n1 0.2 0.07\n2 0.05 0.011\n3 0.004 9e-4\n", "f: A", "took ber over ebno"),
    ("[[1. 0.07]\n [2. 0.011]\n [3. 9e-4]]\n", "f: A", ""),
    (",snr,ber\n0,1,0.07\n1,2,0.011\n2,3,9e-4\n3,4,\n", "f: A", "line 5: ber is NaN or empty"),
    (",gamma,p\n0,1,0.07\n1,2,0.011\n2,3,9e-4\n", "p: A", "took p over gamma"),
    (",a,b\n1,0.07,0.2\n2,0.011,0.05\n3,9e-4,0.004\n", "a: A; b: B", "2 curves"),
    ("snr,4,16\n1,0.07,0.2\n2,0.011,0.05\n3,9e-4,0.004\n", "4: A; 16: B", "2 curves"),
    ("   snr    ber\n0    1   0.07\n1    2  0.011\n2    3   9e-4\n", "f: A", "took ber"),
    (
        "\"\",\"snr\",\"ber\"\n\"1\",1,0.07\n\"2\",2,0.011\n\"3\",3,9e-4\n\"4\",4,NA\n",
        "f: A",
        "NaN",
    ),
    ("| snr | ber |\n|---|---|\n| 1 | 0.07 |\n| 2 | 0.011 |\n| 3 | 9e-4 |\n", "f: A", ""),
    ("ber,snr,\n0.07,1,0\n0.011,2,1\n9e-4,3,2\n", "f: A", "took ber over snr"),
    // A row for each point of each curve.
    ("curve,x,y\na,1,0.07\na,2,0.011\na,3,9e-4\nb,4,0.1\n", "a: A; b: 4 0.1", "2 curves"),
    (
        "snr,rx,ber\n1,a,0.1\n1,b,0.2\n2,a,0.01\n2,b,0.02\n",
        "a: 1 0.1, 2 0.01; b: 1 0.2, 2 0.02",
        "2 c",
    ),
    (
        "L,snr,ber\n4,1,0.1\n4,2,0.01\n8,1,0.2\n8,2,0.02\n",
        "L 4: 1 0.1, 2 0.01; L 8: 1 0.2, 2 0.02",
        "2 c",
    ),
    // Logs.
    (
        "SNR = 1.0 dB, BER = 7e-2, FER = 0.2\nSNR = 2.0 dB, BER = 0.011, FER = 0.05\nSNR = 3 dB, BER = 9e-4, FER = 0.004\n",
        "f: A",
        "took BER over SNR, and left out FER",
    ),
    ("BER=0.07 EbN0dB=1\nBER=0.011 EbN0dB=2\nBER=9e-4 EbN0dB=3\n", "f: A", "took BER"),
    (
        "SNR 1 FER 0.2 BER 0.07\nSNR 2 FER 0.05 BER 0.011\nSNR 3 FER 0.004 BER 9e-4\n",
        "f: A",
        "took BER",
    ),
    (
        "Eb/N0 (dB): 1\nBER: 7 %\n\nEb/N0 (dB): 2\nBER: 1.1 %\n\nEb/N0 (dB): 3\nBER: 0.09 %\n",
        "f: A",
        "per cent",
    ),
    ("SNR = 1,0; BER = 0,07\nSNR = 2,0; BER = 0,011\nSNR = 3,0; BER = 0,0009\n", "f: A", ""),
    (
        "SNR=1,BER=0.07\nSNR=2,BER=0.011\nSNR=3,BER=9e-4\nSNR=4,BER=-nan(ind)\n",
        "f: A",
        "line 4: BER is NaN",
    ),
    (
        "2024-01-02 12:00:01,123 INFO snr=1 ber=0.07\n2024-01-02 12:00:09,500 INFO snr=2 ber=0.011\n",
        "f: 1 0.07, 2 0.011",
        "'2024-01-02 12:00:01,123",
    ),
    (
        "1 dB: BER 0.07 (70 errors)\n2 dB: BER 0.011 (11 errors)\n3 dB: BER 9e-4 (9 errors)\n",
        "f: A",
        "took BER",
    ),
    ("SNR = 1 dB: 0.07\nSNR = 2 dB: 0.011\nSNR = 3 dB: 9e-4\n", "f: A", ""),
    ("1: 0.07\n2: 0.011\n3: 9e-4\n", "f: A", ""),
    (
        "snr=1, 70 errors, 1000 bits\nsnr=2, 11 errors, 1000 bits\n",
        "f: 1 0.07, 2 0.011",
        "took errors / bits",
    ),
    (
        "snr=1 ber=0.07 ± 0.01\nsnr=2 ber=0.011 +/- 0.002\n",
        "f: 1 0.07, 2 0.011",
        "what follows a ± is left out",
    ),
    (
        "L = 4\nsnr=1 ber=0.1\nsnr=2 ber=0.01\nL = 8\nsnr=1 ber=0.2\nsnr=2 ber=0.02\n",
        "L 4: 1 0.1, 2 0.01; L 8: 1 0.2, 2 0.02",
        "2 c",
    ),
    (
        "a: snr=1, ber=0.1\nb: snr=1, ber=0.2\na: snr=2, ber=0.01\nb: snr=2, ber=0.02\n",
        "a: 1 0.1, 2 0.01; b: 1 0.2, 2 0.02",
        "2 c",
    ),
    ("a\nsnr=1 ber=0.1\nsnr=2 ber=0.01\nb\nsnr=1 ber=0.2\n", "a: 1 0.1, 2 0.01; b: 1 0.2", "2 c"),
    (
        "snr=1 ber=[0.1 0.05]\nsnr=2 ber=[0.02 0.01]\n",
        "ber 1: 1 0.1, 2 0.02; ber 2: 1 0.05, 2 0.01",
        "2 c",
    ),
    (
        "snr=1 ber=0.08\nsnr=2 ber=0.02\nsnr ber\n1 0.07\n2 0.011\n3 9e-4\n",
        "f: A",
        "'snr=1 ber=0.08' in line 1",
    ),
    ("snr ber\n1 0.07\n2 0.011\n3 9e-4\n4 1.#QNAN0e+000\n", "f: A", "NaN"),
    (
        "snr ber\n1 0.1\n2 0.01\nThe run met no more errors.\nsnr ber\n1 0.2\n",
        "f 1: 1 0.1, 2 0.01; f 2: 1 0.2",
        "2 c",
    ),
    // Named lists.
    ("EbN0dB = [1 2 3]\nber = [0.07 0.011 9e-4]\n", "f: A", ""),
    ("snr: 1, 2, 3\nber: 0.07, 0.011, 9e-4\n", "f: A", ""),
    ("EbN0 = 1:3;\nber = 1e-2 * [7 1.1 ...\n 0.09];\nK = 7;\n", "f: A", "'K = 7' in line 4"),
    ("snr <- c(1, 2, 3)\nber <- c(0.07, 0.011, 9e-4)\n", "f: A", ""),
    (
        "snr = np.array([1., 2., 3.])\nber = [np.float64(0.07), np.float64(0.011), np.float64(9e-4)]\n",
        "f: A",
        "",
    ),
    ("snr = [1 2 3]\nber = [0.07 0.011 9e-4; 0.2 0.05 0.004]\n", "ber 1: A; ber 2: B", "2 curves"),
    (
        "x1 = [1 2 3]\ny1 = [0.07 0.011 9e-4]\nx2 = [4 5]\ny2 = [0.1 0.01]\n",
        "y1: A; y2: 4 0.1, 5 0.01",
        "2 curves",
    ),
    (
        ">> snr\nsnr =\n\n  1\n  2\n  3\n\nber =\n\n 1.0e-02 *\n\n Columns 1 through 2\n\n 7.0 1.1\n\n Column 3\n\n 0.09\n",
        "f: A",
        "",
    ),
    (
        "# name: snr\n# type: double_range\n# base, limit, increment\n1 3 1\n\n\n# name: ber\n# type: matrix\n# rows: 1\n 0.07 0.011 0.0009\n",
        "f: A",
        "",
    ),
    ("# name: data\n# type: matrix\n 1 0.07\n 2 0.011\n 3 9e-4\n", "f: A", ""),
    ("[(1, 0.07), (2, 0.011), (3, 9e-4)]", "f: A", ""),
    // JSON, and Python's dictionaries.
    (
        "{\n \"ber\": [\n 0.07,\n 0.011,\n 9e-4\n ],\n \"snr\": [\n 1,\n 2,\n 3\n ]\n}",
        "f: A",
        "took ber over snr",
    ),
    (r#"{"1": 0.07, "2": 0.011, "3": 9e-4}"#, "f: A", ""),
    (
        "{'a': {1: 0.07, 2: 0.011, 3: 9e-4}, 'b': {1: 0.2, 2: 0.05, 3: 0.004}}",
        "a: A; b: B",
        "2 curves",
    ),
    (
        r#"{"1": {"ber": 0.07, "fer": 0.2}, "2": {"ber": 0.011, "fer": 0.05}}"#,
        "f: 1 0.07, 2 0.011",
        "took ber",
    ),
    (
        r#"[{"snr": 1, "ber": 0.07}, {"snr": 2, "ber": 0.011}, {"snr": 3, "ber": null}]"#,
        "f: 1 0.07, 2 0.011",
        "NaN",
    ),
    (
        r#"{"snr":{"0":1,"1":2,"2":3},"ber":{"0":0.07,"1":0.011,"2":9e-4}}"#,
        "f: A",
        "left out index",
    ),
    (r#"{"columns":["ber","snr"],"data":[[0.07,1],[0.011,2],[9e-4,3]]}"#, "f: A", "took ber"),
    (
        r#"{"snr": [1, 2, 3], "ber": {"a": [0.07, 0.011, 9e-4], "b": [0.2, 0.05, 0.004]}}"#,
        "a: A; b: B",
        "2 curves",
    ),
    (
        r#"{"a": {"snr": [1, 2, 3], "ber": [0.07, 0.011, 9e-4]}, "b": {"snr": [4, 5], "ber": [0.1, 0.01]}}"#,
        "a: A; b: 4 0.1, 5 0.01",
        "2 curves",
    ),
    (
        r#"[{"name": "a", "x": [1, 2], "y": [0.1, 0.01]}, {"name": "b", "x": [1, 2], "y": [0.2, 0.02]}]"#,
        "a: 1 0.1, 2 0.01; b: 1 0.2, 2 0.02",
        "2 c",
    ),
    (
        r#"{"ber": {"a": [0.1, 0.01], "b": [0.2, 0.02]}, "snr": {"b": [3, 4], "a": [1, 2]}}"#,
        "a: 1 0.1, 2 0.01; b: 3 0.2, 4 0.02",
        "2 c",
    ),
    (
        r#"{"ber_a": [0.1, 0.01], "ber_b": [0.2, 0.02], "snr_a": [1, 2], "snr_b": [3, 4]}"#,
        "ber_a: 1 0.1, 2 0.01; ber_b: 3 0.2, 4 0.02",
        "2 c",
    ),
    (
        r#"[{"L": 4, "points": [{"snr": 1, "ber": 0.1}, {"snr": 2, "ber": 0.01}]},
            {"L": 8, "points": [{"snr": 3, "ber": 0.2}, {"snr": 4, "ber": 0.02}]}]"#,
        "L 4: 1 0.1, 2 0.01; L 8: 3 0.2, 4 0.02",
        "2 c",
    ),
    (
        r#"{"setup": {"snr": [1, 2, 3], "taps": [0.8, 0.6]}, "run": {"ber": [0.07, 0.011, 9e-4]}}"#,
        "f: A",
        "the lists 'setup taps'",
    ),
    (r#"{"a": {"7": "?!", "8": "?!"}, "b": {"1": 0.07, "2": 0.011, "3": 9e-4}}"#, "f: A", "7"),
    (r#"{"columns":["ber"],"index":[1,2,3],"data":[[0.07],[0.011],[9e-4]]}"#, "f: A", ""),
    (r#"{"snr_1": {"ber": 0.07}, "snr_2": {"ber": 0.011}, "snr_3": {"ber": 9e-4}}"#, "f: A", ""),
    ("ber:\n- 0.07\n- 0.011\n- 9e-4\nsnr:\n- 1\n- 2\n- 3\n", "f: A", "took ber"),
    ("snr: 1,2,3\nber: 0.07,0.011,9e-4\n", "f: A", ""),
    (r#"{"snr": [1, 2, 3], "sir_0": [0.07, 0.011, 9e-4], "ber": {}}"#, "f: A", ""),
    (
        r#"{"rho=0.5": [[1, 0.07], [2, 0.011], [3, 9e-4]], "rho=0.9": [[1, 0.2], [2, 0.05], [3, 0.004]]}"#,
        "rho=0.5: A; rho=0.9: B",
        "2 c",
    ),
    ("{\"snr_range\": [0, 4], \"taps\": [0.8, 0.6]}\n1,0.07\n2,0.011\n3,9e-4\n", "f: A", "line 1"),
    ("snr list: [1, 2]\nSNR = 1, BER = 0.1\nSNR = 2, BER = 0.01\n", "f: 1 0.1, 2 0.01", "line 1"),
    ("shape (4, 64)\ngamma=1 BER=0.1\ngamma=2 BER=0.01\n", "f: 1 0.1, 2 0.01", "line 1"),
    ("snr a b\n1 7 % 20 %\n2 1.1 % 5 %\n3 0.09 % 0.4 %\n", "a: A; b: B", "per cent"),
    ("SNR & BER \\\\ % head\n1 & 0.07 \\\\ % first\n2 & 0.011 \\\\[2pt]\n3 & 9e-4\n", "f: A", ""),
    // Decoration.
    ("snr,ber\n1,\"tensor(0.07, device='cuda:0')\"\n2,{\\bf 0.011}\n3,*9·10⁻⁴*\n", "f: A", ""),
    ("|x|y|\n|-|-|\n|1|(7 ± 1)e-2|\n|2|0.011 (0.002)|\n|3|9e-4†|\n|4|—|\n", "f: A", "'(0.002)'"),
    ("snr,ber\n1,7 ± 0.2 × 10⁻²\n2,0.011 ± 2 × 10⁻³\n3,0.9 ± 0.1·10^-3\n", "f: A", "±"),
    ("1 & $(7 \\pm 1)\\times10^{-2}$ \\\\\n2 & 0.011 \\\\\n3 & 9e-4 \\\\\n", "f: A", "±"),
    ("SNR,BER (x1e-3)\n1,70\n2,11\n3,0.9\n", "f: A", "multiplied by 1e-3"),
    ("|SNR|BER (×10⁻²)|\n|-|-|\n|1|7|\n|2|1.1|\n|3|0.09|\n", "f: A", "multiplied by 1e-2"),
    (r#"{"snr": [1, 2, 3], "ber": [0.07, 0.011, 9e-4], "unit": "%"}"#, "f: A", "not applied"),
    // pgfplots.
    (
        "\\addplot[mark size=2] coordinates {(1,0.07) (2,0.011) +- (0,0.001) (3,9e-4)};\n\\addlegendentry{a}\n",
        "a: A",
        "±",
    ),
    (
        "\\addplot coordinates {\n(1,0.1)\n(2,0.01)\n};\n%\\addplot coordinates {(7,0.7)};\n\\addplot+ coordinates {(1,0.2)};\n\\legend{a,{b, c}}\n",
        "a: 1 0.1, 2 0.01; b, c: 1 0.2",
        "2 c",
    ),
    (
        "\\addplot table[x=snr,y=fer] {\nsnr ber fer\n1 0.07 0.2\n};\n\\addplot {exp(-x)};\n",
        "f: 1 0.2",
        "line 5: this plot lists no points",
    ),
    // Other quantities beside the curves.
    (
        "snr,MeasuredBER,theory,NoiseVariance,EVM\n1,0.1,0.2,0.4,0.3\n",
        "MeasuredBER: 1 0.1; theory: 1 0.2",
        "took",
    ),
    ("EbN0,FERsim,BERsim\n1,0.9,0.04\n", "f: 1 0.04", "took BERsim"),
    ("ebn0,fersim,bersim\n1,0.9,0.04\n", "f: 1 0.04", "took bersim"),
    (
        "snr,frame_errors,frames,bit_errors,nBits\n1,5,10,70,1000\n",
        "f: 1 0.07",
        "took bit_errors / nBits",
    ),
    ("snr_lin,ber\n1,0.1\n100,0.01\n", "f: 0 0.1, 20 0.01", "converted to dB"),
    // Spreadsheets.
    (",x,y,x,y\n0,2,0.1,3,0.2\n", "f 1: 2 0.1; f 2: 3 0.2", "2 curves"),
    ("a,snr,b,snr\n0.1,2,0.2,3\n", "a: 2 0.1; b: 3 0.2", "2 curves"),
    ("speed,SNR\n0.5,3\n0.9,4\n", "f: 0.5 3, 0.9 4", "no error rate"),
    ("ebn0,MI,MIN,MAX,BER\n1,0.5,0.4,0.6,0.07\n", "f: 1 0.07", "took BER"),
    (",a,,b,\nSNR,BER,FER,BER,FER\n1,0.1,0.5,0.2,0.6\n", "a: 1 0.1; b: 1 0.2", "2 curves"),
    ("snr_a,ber_a,snr_b,ber_b\n2,0.1,3,0.2\n", "ber_a: 2 0.1; ber_b: 3 0.2", "2 curves"),
    ("snr,errors,bits,ber,ber_std\n1,70,1000,0.07,0.01\n", "f: 1 0.07", "took ber over snr"),
    ("x,value,low,high\n1,0.07,0.06,0.09\n2,0.01,,\n", "f: 1 0.07 [0.06, 0.09], 2 0.01", ""),
    ("snr,ber_lo,ber,ber_hi\n1,0.06,0.07,0.09\n", "f: 1 0.07 [0.06, 0.09]", ""),
    ("x,low speed,high speed\n1,0.1,0.2\n", "low speed: 1 0.1; high speed: 1 0.2", "2 curves"),
];
