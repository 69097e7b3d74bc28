// Renders every formula of every Markdown file with KaTeX, and refuses those that GitHub would
// not show as written. `node .ci/maths.js [FILE...]` checks the tracked files unless given others.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import katex from "katex";
import { lexer } from "marked";

/** @typedef {import("marked").MarkedToken} Token */
/** @typedef {{ text: string, reason: string }} Problem `text` is its place in the source. */
/** @typedef {{ formulas: number, problems: Problem[] }} Findings */

/**
 * Checks one document. Markdown is parsed first, as on GitHub, so a formula between plain dollars
 * is whole only if it ends up within one run of text.
 * @param {string} markdown
 * @returns {Findings}
 */
export function check(markdown) {
  /** @type {Findings} */
  const findings = { formulas: 0, problems: [] };
  walk(lexer(markdown), "", findings);
  return findings;
}

/**
 * @param {import("marked").Token[]} siblings
 * @param {string} parent The type of the token that holds them.
 * @param {Findings} findings
 */
function walk(siblings, parent, findings) {
  const tokens = /** @type {Token[]} */ (siblings);
  for (const token of tokens) {
    if (token.type === "code" && token.lang === "math") {
      if (parent === "list_item")
        refuse(token.text, "a math fence in a list is not shown", findings);
      render(token.text, true, findings);
    } else if (token.type === "list") {
      walk(token.items, token.type, findings);
    } else if (token.type === "table") {
      for (const cell of [token.header, ...token.rows].flat()) walk(cell.tokens, "cell", findings);
    } else if ("tokens" in token && token.tokens) {
      walk(token.tokens, parent === "link" ? parent : token.type, findings);
    }
  }
  for (const run of runsOfText(tokens)) checkRun(run, parent, findings);
}

/**
 * The stretches that Markdown leaves alone. A code span between dollars belongs to its stretch.
 * @param {Token[]} tokens
 * @returns {string[]}
 */
function runsOfText(tokens) {
  const runs = [""];
  tokens.forEach((token, i) => {
    const isText = token.type === "text" && !token.tokens;
    const isFormula =
      token.type === "codespan" &&
      tokens[i - 1]?.raw.endsWith("$") &&
      tokens[i + 1]?.raw[0] === "$";
    if (isText || isFormula) runs[runs.length - 1] += token.raw;
    else runs.push("");
  });
  return runs;
}

/**
 * @param {string} run
 * @param {string} parent
 * @param {Findings} findings
 */
function checkRun(run, parent, findings) {
  for (const match of run.matchAll(/\$\$|\$`([^`]+)`\$|\$([^\s$](?:[^$\n]*[^\s$])?)\$|\$.*/g)) {
    const [text, tex] = [match[0], match[1] ?? match[2]];
    const [before, after] = [run[match.index - 1] ?? " ", run[match.index + text.length] ?? " "];
    if (text === "$$") {
      refuse(text, "Markdown mangles $$ blocks: use a math fence", findings);
    } else if (tex === undefined) {
      refuse(text, "Markdown breaks this formula: write $`...`$, or \\$ for a dollar", findings);
    } else if (!/[\s(]/.test(before) || /\w/.test(after)) {
      refuse(text, "a formula needs a space or ( before it, and no letter after it", findings);
    } else if (parent === "link") {
      refuse(text, "a formula in a link is not shown", findings);
    } else {
      render(tex, false, findings);
    }
  }
}

/**
 * @param {string} tex
 * @param {boolean} displayMode
 * @param {Findings} findings
 */
function render(tex, displayMode, findings) {
  findings.formulas += 1;
  if (/<[a-z]/i.test(tex)) refuse(tex, "< before a letter is taken for HTML", findings);
  if (tex.includes("\\operatorname")) refuse(tex, "GitHub lacks \\operatorname", findings);
  try {
    katex.renderToString(tex, { displayMode, strict: "error", throwOnError: true });
  } catch (error) {
    if (!(error instanceof katex.ParseError)) throw error;
    refuse(tex, error.message, findings);
  }
}

/**
 * @param {string} text
 * @param {string} reason
 * @param {Findings} findings
 */
function refuse(text, reason, findings) {
  findings.problems.push({ text: text.split("\n")[0] ?? "", reason });
}

/** @param {string[]} files */
function main(files) {
  let total = 0;
  for (const file of files) {
    const markdown = readFileSync(file, "utf8");
    const { formulas, problems } = check(markdown);
    total += formulas;
    const messages = problems.map(({ text, reason }) => {
      const line = markdown.split("\n").findIndex((source) => source.includes(text)) + 1;
      return `${file}:${line}: ${reason}\n    ${text}`;
    });
    for (const message of new Set(messages)) console.error(message);
    if (problems.length > 0) process.exitCode = 1;
  }
  console.log(`${total} formulas in ${files.length} files`);
}

/** @returns {string[]} */
function trackedFiles() {
  const listed = execFileSync("git", ["ls-files", "-z", ":/*.md"], { encoding: "utf8" });
  return listed.split("\0").filter((file) => file !== "");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const named = process.argv.slice(2);
  main(named.length > 0 ? named : trackedFiles());
}
