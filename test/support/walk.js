/** Every page of a listing or a schema. `readPage` takes a cursor. */
export function pagesOf(readPage) {
  const pages = [readPage()];
  while (pages.at(-1).next) pages.push(readPage(pages.at(-1).next));
  return pages;
}

/** The ids of all operations that browsing reaches. `onPage` sees each page on the way. */
export function everyId(scout, onPage = () => {}) {
  const ids = new Set();
  const visitGroup = (group) => {
    for (const page of pagesOf((cursor) => scout.list({ group, cursor }))) {
      onPage(page);
      for (const { id } of page.operations ?? []) ids.add(id);
      for (const { name } of page.groups ?? []) visitGroup(name);
    }
  };

  visitGroup(undefined);
  return [...ids];
}
