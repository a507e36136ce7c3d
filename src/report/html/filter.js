"use strict";
// The page is complete without this. It only hides the claims that a reader has filtered out.
{
  const form = document.getElementById("filter");
  const { words, status, group } = form.elements;
  const fold = (text) => text.normalize("NFKC").toLowerCase();
  const claims = [...document.querySelectorAll(".claim")].map((element) => ({ element, text: null }));

  const textOf = (claim) => {
    const parts = claim.element.querySelectorAll("header > *, dd, footer, [data-text]");
    return (claim.text ??= fold([...parts].map((part) => part.dataset.text ?? part.textContent).join(" ")));
  };

  const apply = () => {
    const wanted = fold(words.value).split(/\s+/).filter(Boolean);
    for (const claim of claims) {
      const { element } = claim;
      element.hidden = !(
        ["", element.dataset.status].includes(status.value) &&
        ["", element.parentElement.id].includes(group.value) &&
        wanted.every((word) => textOf(claim).includes(word))
      );
    }
    for (const section of document.querySelectorAll(".group")) {
      section.hidden = !section.querySelector(".claim:not([hidden])");
    }
    const shown = claims.filter((claim) => !claim.element.hidden).length;
    form.querySelector("output").value = `${shown} of ${claims.length}`;
    document.getElementById("no-match").hidden = shown > 0;
  };

  const show = (wantedStatus) => {
    [words.value, status.value, group.value] = ["", wantedStatus, ""];
    apply();
  };

  // A link to a claim must work even when the filter hides that claim.
  const reveal = (hash) => {
    const target = document.getElementById(hash.slice(1));
    if (target?.closest("[hidden]")) {
      show("");
      target.scrollIntoView();
    }
  };

  form.addEventListener("input", () => {
    apply();
    // The form sticks to the top, so the first match could otherwise be far above the window.
    const list = document.querySelector("#claims .contents");
    if (list.getBoundingClientRect().bottom < 0) scrollBy(0, list.getBoundingClientRect().bottom);
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", () => show(""));
  addEventListener("hashchange", () => reveal(location.hash));
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href^='#']");
    if (link?.dataset.show) show(link.dataset.show);
    else if (link) reveal(link.hash);
  });

  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll(".claim details:not([open])")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });

  form.hidden = false;
  apply();
}
