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
    ("K 7 rate 2\nN 8 rate 2\n1 0.07 good\n2 0.011\n3 9e-4\n", "f: A", ""),
    ("1,0.07,\"\n2,0.011,\"\n3,9e-4,\"a\nb\"\n", "f: A", ""),
    ("1,0.07\n\n2,0.011\n,\n,\n# longer\n3,9e-4\n", "f: A", ""),
    ("snr,ber\n1,0.07\n2,0.011\nsnr,ber\n3,9e-4\n", "f: A", ""),
    ("1 0.07 # 100 errors\n2 0.011 % again 2\n3 9e-4\n", "f: A", ""),
    ("1 dB,0.07 # first\n2 dB,0.011\n3dB,9e-4\n", "f: A", ""),
    ("1,0.07\n2,0.011\n3,9e-4\nFrom page four\n", "f: A", "line 4: text below the points"),
    ("1,0.07\n3,9e-4\n2,0.011\n", "f: 1 0.07, 3 0.0009, 2 0.011", "line 3: x repeats or turns"),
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
        "",
    ),
    // MATLAB and pgfplots.
    ("1,2,3\n0.07,0.011,0.0009\n", "f: A", "took row 2 over row 1"),
    ("   1.0e+00   2.0e+00   3.0e+00   4\n   7.0e-02   1.1e-02   9.0e-04   NaN\n", "f: A", "NaN"),
    ("EbNo,1,2,3\na,0.07,0.011,9e-4\nb,0.2,0.05,0.004\n", "a: A; b: B", "2 curves"),
    ("1,0.07\n2,0.011\n2.5,NaN\n3,9e-4\n", "f: A", "line 3: column 2 is NaN"),
    ("EbNoVec,berSim,berTheory\n1,0.1,0.2\n", "berSim: 1 0.1; berTheory: 1 0.2", "2 curves"),
    ("% mine\nsnr ber\n1 0.07\n2 0.011\n%2.5 0.003\n3 9e-4\n", "f: A", ""),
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
