// Sphinx's search ignores numbers. This puts the figures and tables with the given number first.
const KIND_WORDS = {
  figure: ["figure", "figura", "fig"],
  table: ["table", "tabela", "tab"],
};

// The items that a query names: "6.11", "Fig. 6.11", "tabela 5.15" or "protection figure 5.1".
function itemsNamed(query) {
  const words = query.toLowerCase().match(/\b[a-z]\.\d+|\d+(?:\.\d+)?|\p{Letter}+/gu) ?? [];
  return NUMBERED_ITEMS.filter((item) => {
    const number = item.number.toLowerCase();
    const names = [number, ...KIND_WORDS[item.kind], ...item.work.toLowerCase().split(" ")];
    return words.includes(number) && words.every((word) => names.includes(word));
  });
}

// This script loads before Sphinx's own, and the index, which starts the search, after both.
document.addEventListener("DOMContentLoaded", () => {
  const searchText = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const named = itemsNamed(query).map((item) => {
      const title = `${item.label}. ${item.caption}`;
      return [item.page, title, `#${item.anchor}`, item.work, 1000, "", "title"];
    });
    return [...searchText(query, ...terms), ...named.reverse()]; // the last is shown first
  };
});
