// What is wrong with the page at its present width: it scrolls sideways, or a word is broken across lines.
(async () => {
  const frame = () => new Promise(requestAnimationFrame);
  const isTooWide = () => document.documentElement.scrollWidth > innerWidth;
  await frame().then(frame);
  for (let frames = 0; frames < 60 && isTooWide(); frames++) await frame(); // charts take a moment to shrink
  const faults = isTooWide() ? [`the page is ${document.documentElement.scrollWidth} px wide`] : [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = new Range();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (text.parentElement.closest(".visually-hidden, svg")) continue;
    for (const word of text.data.matchAll(/\b[a-z]{3,14}\b/gi)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const lines = new Set([...range.getClientRects()].map(({ top }) => Math.round(top)));
      if (lines.size > 1) faults.push(`“${word[0]}” is broken in ${text.parentElement.outerHTML.slice(0, 120)}`);
    }
  }
  return [...new Set(faults)].slice(0, 4);
})();
