// Keep formulas and numbers whole on a narrow page. This script runs before MathJax does.

// Formulas that stand side by side, with \qquad between them, as one above the other.
function stacked(tex) {
  // Sphinx has put the formula in \[ \], and also in a split if it has a line break.
  const [, body] = tex.match(/^\s*\\\[(?:\\begin\{split\})?(.*?)(?:\\end\{split\})?\\\]\s*$/s) ?? [];
  if (!body || body.includes("\\tag")) return tex;
  let depth = 0;
  const tokens = /\\(?:begin|end|left|right|qquad)(?![a-zA-Z])|\\.|[{}]/gs;
  const rows = body.replace(tokens, (token) => {
    if (["{", "\\begin", "\\left"].includes(token)) depth += 1;
    if (["}", "\\end", "\\right"].includes(token)) depth -= 1;
    return token === "\\qquad" && depth === 0 ? "\\\\[4pt]" : token;
  });
  return rows === body ? tex : `\\[\\begin{gathered}${rows}\\end{gathered}\\]`;
}

// Give book.css each formula's width in em, so that it can choose a font size that fits.
function recordWidths() {
  for (const formula of document.querySelectorAll("div.math > mjx-container")) {
    const pixels = formula.firstChild.getBoundingClientRect().width;
    const ems = pixels / parseFloat(getComputedStyle(formula).fontSize);
    if (ems) formula.parentNode.style.setProperty("--ems", ems);
  }
}

if (window.MathJax) {
  if (matchMedia("(max-width: 40rem)").matches) {
    for (const block of document.querySelectorAll("div.math")) {
      block.textContent = stacked(block.textContent);
    }
  }
  MathJax.startup = { pageReady: () => MathJax.startup.defaultPageReady().then(recordWidths) };
}

// In a table of the manual, a number such as 2.2e-16 would break at its exponent.
for (const cell of document.querySelectorAll("table.table td")) {
  if (/^[-−]?[\d.,]+e[-+]?\d+$/.test(cell.textContent.trim())) cell.style.whiteSpace = "nowrap";
}
