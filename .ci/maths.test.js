// The check of the formulas must be able to fail: `node --test .ci/maths.test.js`.

import assert from "node:assert/strict";
import { test } from "node:test";
import { check } from "./maths.js";

/** @param {string} tex */
const fence = (tex) => `\`\`\`math\n${tex}\n\`\`\`\n`;

test("sound formulas are counted, and code is left alone", () => {
  const page = [
    "Both $x_k$ and ($`\\{a\\}_1 \\, b^* + c^*`$) cost \\$5, unlike `$HOME` and `$PWD`.",
    "| $a$ | $`\\lvert h \\rvert`$ |\n|---|---|\n| **$b$** | [text](page.md) |",
    "- In a list, $y$.",
    fence("\\mathbf{w}_k + \\mathbf{h}_{k}"),
    "```sh\necho $$ $x\n```",
  ];
  assert.deepEqual(check(page.join("\n\n")), { formulas: 7, problems: [] });
});

/** @type {[string, RegExp][]} */
const faults = [
  [fence("\\frac{1}{"), /KaTeX parse error/],
  ["With $\\nonsense$.", /Undefined control sequence/],
  ["- With $`x_1_2`$.", /Double subscript/],
  ["$$\nx\n$$", /use a math fence/],
  ["Both $\\mathbf{w}_k$ and $h_{k}$.", /breaks this formula/],
  ["Both $h^*$ and $g^*$.", /breaks this formula/],
  ["The set $\\{a\\}$.", /breaks this formula/],
  ["A $[a+b](c)$.", /breaks this formula/],
  ["Over $a +\nb$ lines.", /breaks this formula/],
  ["| a | b |\n|---|---|\n| $`|h|`$ | c |", /breaks this formula/],
  ["The $k$th.", /no letter after/],
  ["Rate-$R$.", /space or \( before/],
  ["[See $x$](page.md)", /in a link/],
  ["- Item\n\n  ```math\n  x\n  ```", /in a list/],
  ["If $`a<b`$.", /HTML/],
  [fence("\\operatorname{diag} x"), /operatorname/],
];
for (const [page, reason] of faults) {
  test(`refuses ${JSON.stringify(page)}`, () => {
    assert.match(check(page).problems[0]?.reason ?? "nothing", reason);
  });
}
