// Sphinx leaves "no-search" parts out of its index, but would still quote them under a result.
addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const textOf = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    for (const part of page.querySelectorAll(".no-search")) part.remove();
    return textOf(page.documentElement.outerHTML, anchor);
  };
});
